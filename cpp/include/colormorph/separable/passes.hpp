// Separable filters: a 1-D pass along each axis of a picture or a volume in turn.
//
// `along_axis` does all that the passes have in common, as DIPlib's separable framework does. It
// copies a *bundle* of neighbouring lines into a buffer, continues them beyond the border, runs the
// pass, and copies the result back. So a pass sees the same layout along every axis, stays in the
// cache, and knows nothing of threads, borders or cancellation.
#pragma once

#include <algorithm>
#include <functional>

#include "colormorph/core/cpu.hpp"
#include "colormorph/core/parallel.hpp"

namespace colormorph::detail {

/// Runs `body(i)` from `begin` to `end` in vector instructions. It must capture by value, and no
/// step may depend on another.
template <class Body>
void for_each_lane(Index begin, Index end, Body body) {
  vectorized([=]() COLORMORPH_DETAIL_KERNEL {
    COLORMORPH_DETAIL_INDEPENDENT
    for (Index i = begin; i < end; ++i) body(i);
  });
}

/// Lines side by side: sample `i` of line `k` is at `i * lines + k`, in `in` and in `out`.
struct Bundle {
  /// The most lines. Both buffers have as many floats to spare, so a pass may work in such blocks.
  static constexpr Index kMostLines = 64;

  const float* in;
  float* out;
  Index length;
  Index lines;
  /// In the plane, that sample is number `first + i * stride + k`.
  Index first = 0;
  Index stride = 0;
};

struct LinePass {
  /// How far the pass reads beyond the ends of a line, and what it finds there. Give absent pixels
  /// that value too.
  Index margin = 0;
  float outside = 0;
  std::function<void(const Bundle&)> run;
};

/// Replaces each line of each channel along an axis by what the pass makes of it.
inline void along_axis(const MutableImageView& plane, Index Offset::* axis, const LinePass& pass,
                       const Context& context) {
  require(plane.format().dtype == DType::float32 && plane.packed(),
          "a separable filter needs packed float32");
  const Shape& shape = plane.shape();
  if (shape.pixels() == 0) return;
  const Index channels = plane.format().channels;
  const Index row = shape.width * channels;
  const Index length = Offset{shape.depth, shape.height, shape.width}.*axis;
  // A *sheet* is the `stride` lines that are interleaved in memory.
  const Index stride = Offset{shape.height * row, row, channels}.*axis;
  const Index sheets = shape.pixels() * channels / (length * stride);
  const Index most = std::min(stride, Bundle::kMostLines);
  const Index bundles = ceil_div(stride, most);
  const Index room = (length + 2 * pass.margin) * most + Bundle::kMostLines;
  parallel_ranges(sheets * bundles, (Index{1} << 17) / room, context, [&](Index begin, Index end) {
    Buffer<float> in(room);
    Buffer<float> out(room);
    for (Index task = begin; task < end; ++task) {
      const Index first = task % bundles * most;
      const Index lines = std::min(most, stride - first);
      const auto copy = [&](const float* from, Index from_step, float* to, Index to_step) {
        if (lines == stride) return void(std::copy_n(from, length * lines, to));
        vectorized([=, rows = length]() COLORMORPH_DETAIL_KERNEL {
          for (Index i = 0; i < rows; ++i) {
            COLORMORPH_DETAIL_INDEPENDENT
            for (Index k = 0; k < lines; ++k) to[i * to_step + k] = from[i * from_step + k];
          }
        });
      };
      const Index number = task / bundles * length * stride + first;
      float* samples = as<float>(plane.row(0)) + number;
      float* inner = std::fill_n(in.data(), pass.margin * lines, pass.outside);
      copy(samples, stride, inner, lines);
      std::fill_n(inner + length * lines, pass.margin * lines + Bundle::kMostLines, pass.outside);
      pass.run({inner, out.data(), length, lines, number, stride});
      copy(out.data(), lines, samples, stride);
    }
  });
}

}  // namespace colormorph::detail
