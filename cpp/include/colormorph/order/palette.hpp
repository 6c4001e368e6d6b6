// The distinct colours of an image, from least to greatest.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>

#include "colormorph/color/block.hpp"
#include "colormorph/core/parallel.hpp"

namespace colormorph::detail {

/// `out[i] = table[index(i)]`, for rows of `bytes` bytes. It prefetches `Ahead` rows on, if any.
template <Index Ahead = 16, class F>
void gather_rows(const std::byte* table, Index bytes, Index count, std::byte* out, F index) {
  with_pixel_bytes(bytes, [=](auto size) {
    for (Index i = 0; i < count; ++i) {
      if constexpr (Ahead > 0)
        prefetch(table + Index{index(std::min(i + Ahead, count - 1))} * size);
      copy_bytes(out + i * size, table + Index{index(i)} * size, size);
    }
  });
}

/// `out[i] = table[indices[i]]`. `out` may be `indices`.
inline void gather_words(const std::uint32_t* table, const std::uint32_t* indices, Index count,
                         std::uint32_t* out) {
  COLORMORPH_DETAIL_UNROLL
  for (Index i = 0; i < count; ++i) out[i] = table[indices[i]];
}

/// It holds no colours, but the place of each in the pixels that were ranked. A filter's result is
/// made of colours from nearby, so those pixels are in the cache, where a sorted copy would not be.
/// They must therefore outlive it, unchanged.
struct Palette {
  ImageView pixels = {};  ///< Packed.
  Buffer<PixelIndex> places = {};
  /// The owner of the pixels, unless they are the caller's.
  std::shared_ptr<const Image> memory = {};

  Index size() const { return places.size(); }

  /// Writes the colours of `count` ranks.
  void look_up(const std::uint32_t* ranks, Index count, std::byte* out) const {
    const Index bytes = pixels.format().bytes();
    for_each_block(count, [&](Index at, Index n) {
      PixelIndex found[kBlock];
      gather_words(places.data(), ranks + at, n, found);
      gather_rows<0>(pixels.row(0), bytes, n, out + at * bytes,
                     [&found](Index i) { return found[i]; });
    });
  }

  /// All the colours, as one row.
  Image colors(const Context& context) const {
    Image row({1, size()}, pixels.format());
    const Index bytes = pixels.format().bytes();
    parallel_ranges(size(), Index{1} << 16, context, [&](Index begin, Index end) {
      gather_rows(pixels.row(0), bytes, end - begin, row.data() + begin * bytes,
                  [own = places.data() + begin](Index i) { return own[i]; });
    });
    return row;
  }
};

}  // namespace colormorph::detail
