// The mean over a square by running sums, at a cost that does not grow with the square.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "colormorph/separable/passes.hpp"

namespace colormorph::detail {

inline constexpr std::uint16_t kLeftOut = 65535;

/// The mean of the values that are not `kLeftOut`, within `half` pixels in each slice; `half` is at
/// most 256. Running sums of floats would depend on where a tile begins, so these are integers.
inline void square_mean(const std::uint16_t* values, std::uint16_t* means, const Shape& shape,
                        Index half, const Context& context) {
  const Index width = shape.width;
  const Index height = shape.height;
  const Index band = std::max<Index>(256, 4 * half);
  const Index bands = ceil_div(height, band);
  const int workers = shape.pixels() > 50000 ? context.workers() : 1;
  parallel_for(shape.depth * bands, workers, context, [&](Index task, int) {
    // The low 40 bits hold a sum, and the rest a count. A sum has at most 35, and loses its last
    // 4 to fit the integers that vectors can convert.
    std::vector<std::uint64_t> columns(static_cast<std::size_t>(width + 2 * half));
    std::vector<std::uint64_t> before(columns.size() + 1);
    const Index first = task / bands * height * width;
    const auto slide = [&](Index y, bool add) {
      if (y < 0 || y >= height) return;
      for_each_lane(
          0, width, [add, in = &values[first + y * width], to = columns.data() + half](Index x) {
            const std::uint64_t v = in[x] == kLeftOut ? 0 : in[x] + (std::uint64_t{1} << 40);
            to[x] += add ? v : 0 - v;
          });
    };
    const Index top = task % bands * band;
    for (Index y = top - half; y < top + half; ++y) slide(y, true);
    for (Index y = top; y < std::min(top + band, height); ++y) {
      slide(y + half, true);
      std::partial_sum(columns.begin(), columns.end(), before.begin() + 1);
      for_each_lane(0, width,
                    [left = before.data(), right = before.data() + 2 * half + 1,
                     to = &means[first + y * width]](Index x) {
                      const std::uint64_t both = right[x] - left[x];
                      const auto count = static_cast<float>(static_cast<std::int32_t>(both >> 40));
                      const auto sum =
                          static_cast<float>(static_cast<std::int32_t>((both >> 4) & 0x7FFFFFFF));
                      to[x] = static_cast<std::uint16_t>(
                          static_cast<std::int32_t>(16 * sum / std::max(count, 1.0F)));
                    });
      slide(y - half, false);
    }
  });
}

}  // namespace colormorph::detail
