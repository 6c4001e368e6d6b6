// Removes the repeats from a list of pixels, so that far fewer have to be sorted.
//
// A photograph that was once 8-bit has some tens of pixels of each colour, whatever its type is
// now. Each thread keeps a cache of the colours that it has met, a hash table that never grows. A
// pixel that is not in the cache goes on the short list. So a colour may be listed more than once,
// which costs the sort a little time and changes no rank.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "colormorph/core/cpu.hpp"
#include "colormorph/order/palette.hpp"

namespace colormorph::detail {

/// Up to eight bytes as one word. It is put together in a register, since a word that is read from
/// memory just after its parts were written there makes the processor wait.
COLORMORPH_DETAIL_INLINE std::uint64_t load_word(const std::byte* from, Index count) {
  std::uint64_t word = 0;
  Index at = 0;
  const auto take = [&](auto part) COLORMORPH_DETAIL_KERNEL {
    if ((count & Index{sizeof part}) == 0) return;
    copy_bytes(as_bytes(&part), from + at, sizeof part);
    word |= std::uint64_t{part} << (8 * at);
    at += sizeof part;
  };
  take(std::uint64_t{});
  take(std::uint32_t{});
  take(std::uint16_t{});
  take(std::uint8_t{});
  return word;
}

/// Calls `f(at, count)` for the parts of a pixel that `load_word` takes.
template <class F>
COLORMORPH_DETAIL_INLINE void for_each_word(Index bytes, F f) {
  for (Index at = 0; at + 8 <= bytes; at += 8) f(at, 8);
  if (bytes % 8 != 0) f(bytes / 8 * 8, bytes % 8);
}

/// The high bits are the well-mixed ones.
COLORMORPH_DETAIL_INLINE std::uint64_t hash_pixel(const std::byte* pixel, Index bytes) {
  std::uint64_t hash = 0;
  for_each_word(bytes, [&](Index at, Index count) COLORMORPH_DETAIL_KERNEL {
    const std::uint64_t word = load_word(pixel + at, count);
    hash = (std::rotl(hash, 29) ^ word ^ word >> 31) * 0x9e3779b97f4a7c15;
  });
  return hash;
}

/// The same as `!same_bytes`, without a branch.
COLORMORPH_DETAIL_INLINE bool differ(const std::byte* a, const std::byte* b, Index bytes) {
  std::uint64_t bits = 0;
  for_each_word(bytes, [&](Index at, Index count) COLORMORPH_DETAIL_KERNEL {
    bits |= load_word(a + at, count) ^ load_word(b + at, count);
  });
  return bits != 0;
}

/// Whether a sample of packed pixels holds many colours more than once. Among s pixels of an image
/// with d equally common colours, about s² / 2d are repeats. This asks for d below half the pixels.
inline bool has_many_repeats(const ImageView& image) {
  constexpr Index kRepeats = 32;
  const Index count = image.shape().pixels();
  if (count < 4096) return false;
  const Index bytes = image.format().bytes();
  const auto samples = static_cast<Index>(std::sqrt(static_cast<double>(kRepeats * count)));
  const Index stretch = count / samples;
  struct Slot {
    std::uint32_t tag;
    std::uint32_t count;
  };
  const auto bits = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(2 * samples)));
  std::vector<Slot> table(std::size_t{1} << bits);
  Index colors = 0;
  // A colour counts once, so that a blank margin cannot speak for the whole image.
  Index repeated = 0;
  for (Index i = 0; i < samples && repeated < kRepeats; ++i) {
    const Index pixel = i * stretch + i * 2654435761 % stretch;
    const std::uint64_t hash = hash_pixel(image.row(0) + pixel * bytes, bytes);
    const auto tag = static_cast<std::uint32_t>(hash >> (32 - bits));
    std::size_t at = hash >> (64 - bits);
    while (table[at].count > 0 && table[at].tag != tag) at = (at + 1) & (table.size() - 1);
    table[at] = {tag, table[at].count + 1};
    colors += table[at].count == 1 ? 1 : 0;
    repeated += table[at].count == 2 ? 1 : 0;
  }
  return repeated >= kRepeats || colors < samples / 2;
}

class ShortList {
 public:
  /// Of packed pixels, of which there is at least one.
  ShortList(const ImageView& image, const Context& context)
      : places_({1, image.shape().pixels()}, {DType::uint32}) {
    const Index count = image.shape().pixels();
    const Index bytes = image.format().bytes();
    const Index parts = std::clamp<Index>(count >> 18, 1, context.workers());
    part_ = ceil_div(count, parts);
    Buffer<std::byte> lists(count * bytes);  // Only the start of each part is ever touched.
    firsts_.resize(static_cast<std::size_t>(parts) + 1);
    parallel_ranges(count, part_, context, [&](Index begin, Index end) {
      with_pixel_bytes(bytes, [&](auto size) {
        firsts_.data()[begin / part_ + 1] =
            list(image.row(0) + begin * bytes, end - begin, size, &lists[begin * bytes],
                 places_.data<std::uint32_t>() + begin, context);
      });
    });
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
    Image colors({1, firsts_.back()}, image.format());
    for (Index i = 0; i < parts; ++i) {
      const Index* first = firsts_.data() + i;
      copy_bytes(colors.data() + first[0] * bytes, &lists[i * part_ * bytes],
                 (first[1] - first[0]) * bytes);
    }
    colors_ = std::make_shared<const Image>(std::move(colors));
  }

  /// One row that holds each colour at least once.
  const std::shared_ptr<const Image>& colors() const { return colors_; }

  /// From a value for each of `colors` to one row with a value for each pixel.
  Image spread(const std::uint32_t* values, const Context& context) && {
    parallel_ranges(places_.shape().pixels(), part_, context, [&](Index begin, Index end) {
      const std::uint32_t* own = values + firsts_.data()[begin / part_];
      std::uint32_t* places = places_.data<std::uint32_t>() + begin;
      gather_words(own, places, end - begin, places);
    });
    return std::move(places_);
  }

 private:
  /// Lists the pixels of one part, writes the place of each in that list, and gives its length.
  template <class Size>
  static Index list(const std::byte* pixels, Index count, Size bytes, std::byte* colors,
                    std::uint32_t* places, const Context& context) {
    constexpr std::size_t kProbes = 4;
    const int bits =
        std::min(18, static_cast<int>(std::bit_width(static_cast<std::uint64_t>(count - 1) | 1)));
    // The cache holds places in the list. An empty slot says 0, which is a place like any other.
    std::vector<std::uint32_t> memory((std::size_t{1} << bits) + kProbes);
    std::uint32_t* const cache = memory.data();
    copy_bytes(colors, pixels, bytes);
    Index length = 1;
    for_each_block(count, [&](Index begin, Index n) {
      if (begin % 16384 == 0) context.check();
      // Most pixels find their colour in the first slot. Short loops without a branch serve these,
      // so that many reads of the cache and of the list are under way at once.
      const std::byte* const block = pixels + begin * bytes;
      std::uint32_t* const found = places + begin;
      std::uint32_t slots[kBlock];
      Index missed[kBlock];
      Index misses = 0;
      for (Index i = 0; i < n; ++i) {
        slots[i] = static_cast<std::uint32_t>(hash_pixel(block + i * bytes, bytes) >> (64 - bits));
        prefetch(cache + slots[i]);
      }
      for (Index i = 0; i < n; ++i) prefetch(colors + Index{found[i] = cache[slots[i]]} * bytes);
      for (Index i = 0; i < n; ++i) {
        missed[misses] = i;
        misses += differ(colors + Index{found[i]} * bytes, block + i * bytes, bytes) ? 1 : 0;
      }
      for (Index m = 0; m < misses; ++m) {
        const std::byte* pixel = block + missed[m] * bytes;
        std::uint32_t* slot = cache + slots[missed[m]];
        for (const std::uint32_t* last = slot + kProbes - 1;
             differ(colors + Index{*slot} * bytes, pixel, bytes); ++slot) {
          if (*slot != 0 && slot != last) continue;
          copy_bytes(colors + length * bytes, pixel, bytes);
          *slot = static_cast<std::uint32_t>(length++);
          break;
        }
        found[missed[m]] = *slot;
      }
    });
    return length;
  }

  Image places_;
  std::shared_ptr<const Image> colors_;
  Index part_ = 0;             // The pixels that one thread takes.
  std::vector<Index> firsts_;  // Where each part's list starts in `colors_`.
};

}  // namespace colormorph::detail
