// Copies an array of any layout to an image: one with its channels first, or a view that is
// flipped, turned, thinned out, or has some of its channels left out or reversed.
#pragma once

#include <algorithm>
#include <cstdlib>

#include "colormorph/core/channels.hpp"
#include "colormorph/core/tiling.hpp"

namespace colormorph::detail {

/// Samples that lie any number of bytes apart along each axis, even none or a negative number.
struct StridedArray {
  const std::byte* first = nullptr;
  Shape shape;
  PixelFormat format;
  Offset steps;
  Index channel_step = 0;

  const std::byte* at(const Offset& p) const {
    return first + p.z * steps.z + p.y * steps.y + p.x * steps.x;
  }
};

inline void copy_strided_run(const StridedArray& array, const Run& run, std::byte* out) {
  const std::byte* in = array.at(run.start);
  const Index size = size_of(array.format.dtype);
  const Index bytes = array.format.bytes();
  if (array.steps.x == size && array.format.channels > 1)
    return join_channels(array.format, in, array.channel_step, run.count, out);
  const auto copy_each = [step = array.steps.x, bytes, count = run.count](
                             const std::byte* from, std::byte* to, auto length) {
    COLORMORPH_DETAIL_UNROLL
    for (Index i = 0; i < count; ++i) copy_bytes(to + i * bytes, from + i * step, length);
  };
  if (array.channel_step == size && array.format.channels > 2)
    return with_pixel_bytes(bytes, [&](auto length) { copy_each(in, out, length); });
  visit_unsigned(size, [&](auto sample) {
    for (Index k = 0; k < array.format.channels; ++k) {
      copy_each(in + k * array.channel_step, out + k * size,
                std::integral_constant<Index, sizeof sample>{});
    }
  });
}

inline void copy_strided(const StridedArray& array, const MutableImageView& out,
                         const Context& context) {
  require_output(array.shape, out, array.format.dtype, array.format.channels);
  if (array.shape.pixels() == 0) return;
  // A run is short enough that what it reads and writes stays in the L1 cache. In a transposed
  // array each of its samples has a cache line of its own, which the next rows then read too.
  const bool transposed =
      array.shape.height > 1 && std::abs(array.steps.x) > std::abs(array.steps.y);
  const Index lines = array.channel_step == size_of(array.format.dtype) ? 1 : array.format.channels;
  const Index columns =
      std::min(array.shape.width,
               transposed ? std::max<Index>(16, 128 / lines)
                          : std::max<Index>(64, (Index{16} << 10) / array.format.bytes()));
  const Index rows = std::max<Index>(1, (Index{1} << 20) / (columns * array.format.bytes()));
  parallel_tiles({whole_box(array.shape), {1, rows, columns}}, context, [&](const Box& tile) {
    for (Offset p = tile.low; p.y <= tile.high.y; ++p.y)
      copy_strided_run(array, {p, tile.size().x}, out.at(p));
  });
}

}  // namespace colormorph::detail
