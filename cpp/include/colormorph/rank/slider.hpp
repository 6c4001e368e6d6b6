// The k-th least key of any window, at a cost that follows the window's height.
//
// The window slides along each row, and has a flag for each place of places.hpp. A step clears
// one flag and sets one for each chord. A flag is a byte, because storing a byte is faster than
// changing a bit. Each block of flags is transposed, as 8 × 8, so that its eight words, each
// shifted by one more bit, add up to the block's bits in the sequence of the places.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <vector>

#include "colormorph/rank/places.hpp"

namespace colormorph::detail {

/// A window with no pixel gives `empty`. It spoils the region's places.
inline void rank_by_sliding(const RankWindow& window, SortedRegion& region,
                            const MutableImageView& out, std::uint64_t empty,
                            const Context& context) {
  const Shape& shape = region.shape();
  const Shape& size = out.shape();
  constexpr PixelIndex kByteOrder = std::endian::native == std::endian::big ? 7 : 0;
  std::transform(region.places_at({}), region.places_at({shape.depth, 0, 0}), region.places_at({}),
                 [](PixelIndex p) { return p / 64 * 64 + p % 8 * 8 + (p / 8 % 8 ^ kByteOrder); });
  struct ColumnSpan {
    Index begin;
    Index end;
  };
  std::vector<ColumnSpan> spans;
  spans.reserve(window.chords.size());
  for (const auto& [start, length] : window.chords) {
    spans.push_back({Run{start}.index(shape), Run{start}.index(shape) + length});
  }
  std::vector<PixelIndex> answers(static_cast<std::size_t>(size.width));
  for (Index r = 0; r < size.rows(); ++r) {
    const Offset first_pixel{r / size.height, r % size.height, 0};
    region.sets.assign(region.absent() / 8 + 1, 0);
    vectorized([first = spans.data(), last = spans.data() + spans.size(), width = size.width,
                flags = as<std::uint8_t>(as_bytes(region.sets.data())),
                row = region.places_at(first_pixel), answer = answers.data(),
                index_of = window.index_of.data(), absent = region.absent(),
                has_absent = region.has_absent()]() COLORMORPH_DETAIL_KERNEL {
      const auto bits_of = [flags](PixelIndex start) COLORMORPH_DETAIL_KERNEL {
        std::uint64_t bits = 0;
        COLORMORPH_DETAIL_UNROLL
        for (Index i = 0; i < 8; ++i) {
          std::uint64_t word = 0;
          std::memcpy(&word, flags + start + 8 * i, 8);
          bits += word << i;
        }
        return bits;
      };
      // The first window starts from the answer of the one above it.
      PixelIndex start = answer[0] < absent ? answer[0] / 64 * 64 : 0;
      PixelIndex below = 0;
      PixelIndex valid = 0;
      for (const ColumnSpan* s = first; s != last; ++s) {
        for (Index i = s->begin; i < s->end; ++i) {
          const PixelIndex place = row[i];
          flags[place] = 1;
          below += PixelIndex{place < start};
          valid += PixelIndex{place < absent};
        }
      }
      for (Index x = 0; x < width; ++x) {
        answer[x] = valid == 0 ? absent : find_place(index_of[valid], start, below, bits_of);
        PixelIndex left = 0;
        for (const ColumnSpan* s = first; s != last; ++s) {
          const PixelIndex leaving = row[x + s->begin];
          const PixelIndex entering = row[x + s->end];
          flags[leaving] = 0;
          flags[entering] = 1;
          left += PixelIndex{leaving < start};
          below += PixelIndex{entering < start};
          if (has_absent) valid += PixelIndex{entering < absent} - PixelIndex{leaving < absent};
        }
        below -= left;
      }
    });
    region.write_keys(answers.data(), size.width, empty, out.at(first_pixel));
    context.check();
  }
}

}  // namespace colormorph::detail
