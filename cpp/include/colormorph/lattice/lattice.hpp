// What every operator built from erosions and dilations asks of an order. Keys, window orders
// and structuring functions each answer in their own way, and the operators are written once.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "colormorph/color/convert.hpp"
#include "colormorph/core/footprint.hpp"
#include "colormorph/core/parallel.hpp"

namespace colormorph::detail {

enum class Extremum { least, greatest };

constexpr Extremum opposite(Extremum e) {
  return e == Extremum::least ? Extremum::greatest : Extremum::least;
}

/// An erosion, inf f(x + b), or a dilation, sup f(x − b). Pixels outside the image, and
/// absent ones, take no part.
struct Step {
  Extremum extremum;
  const Footprint* footprint;
  /// Whether the image and the footprint are the transposes of the caller's. That matters where an
  /// offset has a value of its own, or a place in a scan of the window.
  bool transposed = false;

  /// The offsets that the step reads in an image of this shape; there may be none.
  Footprint window(const Shape& shape) const {
    const Footprint part = clipped(*footprint, shape);
    return extremum == Extremum::least ? part : part.mirrored();
  }

  /// How far from a pixel the step reads along each axis, on the farther side.
  Offset reach() const { return greatest_of(footprint->high(), -footprint->low()); }

  /// How many pixels the step adds to the longest side of the region that a tile reads.
  Index halo() const {
    const Offset span = footprint->high() - footprint->low();
    return std::max({span.z, span.y, span.x, Index{1}});
  }
};

/// Steps in the order in which they are applied. An empty chain gives its input.
using Chain = std::vector<Step>;

inline Chain operator+(Chain first, const Chain& then) {
  first.insert(first.end(), then.begin(), then.end());
  return first;
}

inline Chain erode(const Footprint& b) { return {{Extremum::least, &b}}; }
inline Chain dilate(const Footprint& b) { return {{Extremum::greatest, &b}}; }
inline Chain open(const Footprint& b) { return erode(b) + dilate(b); }
inline Chain close(const Footprint& b) { return dilate(b) + erode(b); }

inline bool any_step(const std::vector<Chain>& chains, const std::function<bool(const Step&)>& f) {
  return std::any_of(chains.begin(), chains.end(),
                     [&](const Chain& c) { return std::any_of(c.begin(), c.end(), f); });
}

/// Only then can a pixel's window be empty.
inline bool lacks_origin(const Step& step) { return !step.footprint->contains({}); }

/// How far from a pixel the input can affect the result of any of the chains, along each axis.
inline Offset reach_of(const std::vector<Chain>& chains) {
  Offset most;
  for (const Chain& chain : chains) {
    Offset sum;
    for (const Step& step : chain) sum = sum + step.reach();
    most = greatest_of(most, sum);
  }
  return most;
}

/// As a number of repeats: go on until nothing changes.
inline constexpr Index kUnbounded = -1;

/// What an operator is going to ask of a lattice, so that the cheapest kind can be chosen.
struct Workload {
  const std::vector<Chain>& chains;
  Index repeats = 1;  ///< Or `kUnbounded`.
};

/// Takes the values of one run of pixels, with one pointer for each chain. Threads call it at
/// the same time, for different runs; each pixel comes exactly once. The values of absent pixels
/// are arbitrary, and may not even be decoded: operators use `on_valid`.
using RunSink = std::function<void(const Run&, std::span<const std::byte* const>)>;

/// An image with pixels, as the values in which its order computes.
class Lattice {
 public:
  explicit Lattice(const ImageView& image) : image_(image) {}
  Lattice(const Lattice&) = delete;
  Lattice& operator=(const Lattice&) = delete;
  virtual ~Lattice() = default;

  const ImageView& image() const { return image_; }

  /// The layout of one value. Unless a lattice says otherwise, its values are the pixels.
  virtual PixelFormat value_format() const { return image_.format(); }

  /// Runs each chain on `from`, an image of values, or on the image itself if that is null.
  /// An empty window gives the greatest colour of the image's valid pixels in an erosion, and the
  /// least in a dilation. The image's border mode is not read here: see `BorderLattice`.
  virtual void sweep(const Image* from, const std::vector<Chain>& chains, const RunSink& sink,
                     const Context& context) const = 0;

  /// Writes the result of a chain as pixels. Absent ones are not written.
  virtual void sweep_to_pixels(const Image* from, const Chain& chain, const MutableImageView& out,
                               const Context& context) const;

  /// Whether a step's result is that of `combine` over the window's values, in any sequence.
  virtual bool compares_keys() const { return false; }

  /// The lesser or greater of each pair of values. `out` overlaps neither.
  virtual void combine(Extremum extremum, const std::byte* a, const std::byte* b, Index count,
                       std::byte* out) const = 0;

  /// Values as pixels in the image's format, clipped to its range if they have left it.
  virtual void decode(const std::byte* values, Index count, std::byte* pixels) const {
    copy_bytes(pixels, values, count * image_.format().bytes());
  }

  /// The format for which to make a gauge that measures values in the space `measured`.
  virtual PixelFormat color_format(Space /*measured*/) const { return image_.format(); }

  /// The distances between two runs of values, never clipped, as `float32` or `float64`.
  virtual void measure(const Gauge& gauge, const std::byte* a, const std::byte* b, Index count,
                       DType dtype, std::byte* out) const {
    const Index bytes = image_.format().bytes();
    Buffer<std::byte> pixels(2 * count * bytes);
    decode(a, count, pixels.data());
    decode(b, count, pixels.data() + count * bytes);
    measure_run(gauge, bytes, pixels.data(), pixels.data() + count * bytes, count, dtype, out);
  }

  /// Values as the image's channels in its own layout and units, never clipped or rounded.
  virtual void channels(const std::byte* values, Index count, double* out) const {
    const PixelFormat& format = image_.format();
    Buffer<std::byte> pixels(count * format.bytes());
    decode(values, count, pixels.data());
    load_samples(pixels.data(), count * format.channels, format.dtype, out);
  }

 private:
  ImageView image_;
};

using LatticePtr = std::unique_ptr<const Lattice>;

/// A sink that hands `sink` only the stretches of valid pixels.
inline RunSink on_valid(const Lattice& lattice, RunSink sink) {
  if (!lattice.image().masked()) return sink;
  return [&lattice, bytes = lattice.value_format().bytes(), sink = std::move(sink)](const Run& run,
                                                                                    auto values) {
    std::vector<const std::byte*> moved;
    for_each_valid(lattice.image(), run, [&](const Run& part) {
      if (part.start == run.start) return sink(part, values);
      moved.assign(values.begin(), values.end());
      for (const std::byte*& first : moved) first += (part.start.x - run.start.x) * bytes;
      sink(part, moved);
    });
  };
}

/// The result of a chain as a whole image of values, with zeros for absent pixels.
inline Image sweep_to_image(const Lattice& lattice, const Image* from, const Chain& chain,
                            const Context& context) {
  Image result(lattice.image().shape(), lattice.value_format());
  const auto keep = [view = result.view()](const Run& run, auto values) {
    copy_bytes(view.at(run.start), values[0], run.count * view.format().bytes());
  };
  lattice.sweep(from, {chain}, on_valid(lattice, keep), context);
  zero_absent(lattice.image(), result, context);
  return result;
}

inline void Lattice::sweep_to_pixels(const Image* from, const Chain& chain,
                                     const MutableImageView& out, const Context& context) const {
  const auto decode_to_out = [&](const Run& run, auto values) {
    decode(values[0], run.count, out.at(run.start));
  };
  sweep(from, {chain}, on_valid(*this, decode_to_out), context);
}

}  // namespace colormorph::detail
