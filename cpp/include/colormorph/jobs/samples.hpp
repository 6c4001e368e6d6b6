// How the jobs read a picture: as numbers, with NaN where there is nothing to see.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "colormorph/color/block.hpp"
#include "colormorph/core/absent.hpp"
#include "colormorph/core/range.hpp"
#include "colormorph/core/tiling.hpp"
#include "colormorph/separable/passes.hpp"

namespace colormorph::detail::jobs {

inline constexpr float kNothing = std::numeric_limits<float>::quiet_NaN();

/// A threshold that rises with some measure of the picture.
struct Linear {
  float slope;
  float offset;
  COLORMORPH_DETAIL_INLINE float operator()(float x) const { return slope * x + offset; }
};

/// Whether some pixels may be absent or transparent.
inline bool has_gaps(const ImageView& image) {
  return image.masked() || image.format().role == ChannelRole::color_and_opacity;
}

/// The least box around the valid pixels. It is empty if there are none.
inline Box valid_box(const ImageView& image, const Context& context) {
  const Shape& shape = image.shape();
  if (!image.masked()) return whole_box(shape);
  Box box{{shape.depth, shape.height, shape.width}, {-1, -1, -1}};
  for (Index row = 0; row < shape.rows(); ++row) {
    context.check();
    for_each_valid(
        image, {{row / shape.height, row % shape.height, 0}, shape.width}, [&](const Run& run) {
          const auto [z, y, x] = run.start;
          box.low = {std::min(box.low.z, z), std::min(box.low.y, y), std::min(box.low.x, x)};
          box.high = {z, std::max(box.high.y, y), std::max(box.high.x, x + run.count - 1)};
        });
  }
  return box;
}

/// The channels that hold data, which are all but an opacity.
inline int data_channels(const PixelFormat& format) {
  return format.channels - (format.role == ChannelRole::color_and_opacity ? 1 : 0);
}

/// Whether a pixel has an opacity, and that is 0.
inline bool transparent(const PixelFormat& format, const std::byte* pixel) {
  return format.role == ChannelRole::color_and_opacity &&
         visit_dtype(format.dtype, [&](auto sample) {
           return as<decltype(sample)>(pixel)[format.channels - 1] == 0;
         });
}

/// The range to which the jobs' thresholds are relative: the type's for uint8, and otherwise that
/// of the values, since wider types are seldom used in full.
inline std::pair<double, double> working_range(const ImageView& image, const Context& context) {
  if (!holds_rgb(image.format().space)) return {0, 1};
  if (image.format().dtype == DType::uint8) return {0, 255};
  return sample_range(image, data_channels(image.format()), context);
}

/// From the units of an image with that range to *levels*, of which the range has 255.
inline double gain_to_levels(double low, double high) {
  return high > low ? 255 / (high - low) : 1;
}

/// Reads up to `kBlock` pixels as RGB or as bands. Absent and wholly transparent ones are NaN.
class SampleReader {
 public:
  /// Three components of a grey image are three copies of it.
  SampleReader(const ImageView& image, int components)
      : image_(image), block_(image.format(), Space::rgb, components) {}
  explicit SampleReader(const ImageView& image)
      : SampleReader(image, data_channels(image.format())) {}

  ColorBlock& read(const Run& run) {
    const PixelFormat& format = image_.format();
    const Index bytes = format.bytes();
    const std::byte* pixels = image_.at(run.start);
    if (image_.masked() && !holds_rgb(format.space)) {
      // An absent pixel may hold values that have no conversion.
      if (cleaned_.size() == 0) cleaned_ = Buffer<std::byte>(kBlock * bytes);
      copy_bytes(cleaned_.data(), pixels, run.count * bytes);
      for_each_absent(image_, run, [&](const Run& gap) {
        std::fill_n(&cleaned_[(gap.start.x - run.start.x) * bytes], gap.count * bytes, std::byte{});
      });
      pixels = cleaned_.data();
    }
    block_.read(pixels, run.count);
    for_each_absent(image_, run,
                    [&](const Run& gap) { erase(gap.start.x - run.start.x, gap.count); });
    for (Index i = 0; format.role == ChannelRole::color_and_opacity && i < run.count; ++i) {
      if (transparent(format, pixels + i * bytes)) erase(i, 1);
    }
    return block_;
  }

 private:
  void erase(Index first, Index count) {
    for (int k = 0; k < block_.components(); ++k) std::fill_n(block_[k] + first, count, kNothing);
  }

  ImageView image_;
  ColorBlock block_;
  Buffer<std::byte> cleaned_;
};

/// Calls `f(part, first)` for the parts of a run that fit a block; `first` counts from its start.
template <class F>
void for_each_part(const Run& run, F f) {
  for_each_block(run.count, [&](Index first, Index count) {
    f(Run{run.start + Offset{0, 0, first}, count}, first);
  });
}

/// As `std::min` and `std::max`, but by value, which lets more loops vectorise.
template <class T>
COLORMORPH_DETAIL_INLINE T lesser(T a, T b) {
  return b < a ? b : a;
}
template <class T>
COLORMORPH_DETAIL_INLINE T greater(T a, T b) {
  return b > a ? b : a;
}

}  // namespace colormorph::detail::jobs
