// Grows a sparse set of pixels by one layer of neighbours at a time.
//
// Every pixel of a layer is judged before any of them joins. So the result does not depend on the
// order of the pixels, and after n layers it depends only on what lies within n pixels. That is
// what lets a tile with a halo give the same result as the whole image.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

#include "colormorph/core/context.hpp"
#include "colormorph/core/cpu.hpp"
#include "colormorph/core/neighborhood.hpp"

namespace colormorph::detail::jobs {

using Pixels = std::vector<PixelIndex>;

/// The pixels of a shape by their numbers in raster order, each with 8 or 26 neighbours.
class Raster {
 public:
  explicit Raster(const Shape& shape)
      : shape_(shape), offsets_(neighbors(shape, Connectivity::full)) {
    require_indexable(shape.pixels());
    for (const Offset& offset : offsets_) steps_.push_back(number(offset));
  }

  const Shape& shape() const { return shape_; }
  /// Offset `k` is the opposite of offset `size() - 1 - k`.
  const std::vector<Offset>& offsets() const { return offsets_; }
  Index step(std::size_t k) const { return steps_[k]; }
  Index number(const Offset& p) const { return (p.z * shape_.height + p.y) * shape_.width + p.x; }

  Offset position(PixelIndex pixel) const {
    const auto width = static_cast<PixelIndex>(shape_.width);
    const auto height = static_cast<PixelIndex>(shape_.height);
    const PixelIndex row = pixel / width;
    const PixelIndex slice = row < height ? 0 : row / height;
    return {Index{slice}, Index{row - slice * height}, Index{pixel - row * width}};
  }

  /// Calls `f(neighbor, k)` for each offset `k` that leads to a pixel of the image.
  template <class F>
  void for_each_neighbor(PixelIndex pixel, F f) const {
    const Offset p = position(pixel);
    const Offset corner = offsets_.back();
    const bool interior = inside(shape_, p - corner) && inside(shape_, p + corner);
    const auto visit = [&, steps = steps_.data()](std::size_t k) {
      f(static_cast<PixelIndex>(Index{pixel} + steps[k]), static_cast<Index>(k));
    };
    if (interior && steps_.size() == 8) {  // The usual case.
      COLORMORPH_DETAIL_UNROLL
      for (std::size_t k = 0; k < 8; ++k) visit(k);
      return;
    }
    for (std::size_t k = 0; k < steps_.size(); ++k) {
      if (interior || inside(shape_, p + offsets_[k])) visit(k);
    }
  }

  /// The neighbours of `layer` for which `claim(pixel)` is true. It must mark them, so that it is
  /// true only once.
  template <class Claim>
  Pixels around(const Pixels& layer, const Context& context, Claim claim) const {
    Pixels next;
    for (std::size_t i = 0; i < layer.size(); ++i) {
      if (i % 65536 == 0) context.check();
      for_each_neighbor(layer[i], [&](PixelIndex neighbor, Index) {
        if (claim(neighbor)) next.push_back(neighbor);
      });
    }
    return next;
  }

 private:
  Shape shape_;
  std::vector<Offset> offsets_;
  std::vector<Index> steps_;
};

}  // namespace colormorph::detail::jobs
