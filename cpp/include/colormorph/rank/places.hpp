// The k-th least key of a large window, for keys of any width.
//
// The keys of a region are sorted once, which gives every pixel a *place* of its own. A window is
// then a set of places, and its answer is the k-th of them. Places are grouped in blocks of 64.
// From one window to the next the answer seldom moves far. So the search keeps the block of the
// last answer, and how many of the window's places lie below it; it corrects that count for the
// pixels that enter and leave, and goes on from there, block by block.
//
// The search needs the window's places in a block as 64 bits. slider.hpp has them for any
// window, and box.hpp, sooner, for a box.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "colormorph/core/cpu.hpp"
#include "colormorph/core/sort.hpp"
#include "colormorph/rank/window.hpp"

namespace colormorph::detail {

/// The position of the set bit that has `before` others below it, by bisection with no branch.
COLORMORPH_DETAIL_INLINE PixelIndex select_bit(std::uint64_t bits, PixelIndex before) {
  PixelIndex position = 0;
  COLORMORPH_DETAIL_UNROLL
  for (PixelIndex half = 32; half > 0; half /= 2) {
    const std::uint64_t lower = bits & ((std::uint64_t{1} << (position + half)) - 1);
    position += half & (0U - PixelIndex{static_cast<PixelIndex>(std::popcount(lower)) <= before});
  }
  return position;
}

/// The window's place of sorted index `wanted`. `start` is the first place of a block, and `below`
/// of the window's places come before it; both move to the answer's block. `bits_of(start)` gives
/// the window's places in a block.
template <class Bits>
COLORMORPH_DETAIL_INLINE PixelIndex find_place(PixelIndex wanted, PixelIndex& start,
                                               PixelIndex& below, const Bits& bits_of) {
  const auto count = [](std::uint64_t b) { return static_cast<PixelIndex>(std::popcount(b)); };
  std::uint64_t bits = 0;
  if (below > wanted) {
    while (below > wanted) below -= count(bits = bits_of(start -= 64));
  } else {
    for (; below + count(bits = bits_of(start)) <= wanted; start += 64) below += count(bits);
  }
  return start + select_bit(bits, wanted - below);
}

/// The places of a region's pixels. Its memory is used again for the next region.
class SortedRegion {
 public:
  /// Vector code may read this many places beyond the last pixel's.
  static constexpr Index kSlack = 64;

  /// A good size for the output of a region. Sorting the halo is wasted work, but in a large region
  /// a window's places lie far apart.
  static Offset tile(const RankWindow& window) {
    const Offset& extent = window.extent;
    return {extent.z == 1 ? 1 : 2 * extent.z + 4, 2 * extent.y + 24,
            round_up(3 * extent.x + 16, 64)};
  }

  /// Sorts the valid keys, and notes the place of each pixel.
  void sort(const ImageView& region, const Context& context) {
    shape_ = region.shape();
    key_bytes_ = region.format().bytes();
    const Index pixels = shape_.pixels();
    require_indexable(pixels);
    sorted_.grow(2 * pixels);
    place_of_.grow(pixels + kSlack);
    Index count = 0;
    visit_unsigned(region.format().bytes(), [&, width = shape_.width](auto key) {
      Entry* end = sorted_.data();
      for (Index r = 0; r < shape_.rows(); ++r) {
        const auto* keys = as<decltype(key)>(region.row(r));
        const std::uint8_t* valid = region.valid_at({r / shape_.height, r % shape_.height, 0});
        for (Index x = 0; x < width; ++x) {
          if (!valid || valid[x] != 0) *end++ = {keys[x], static_cast<PixelIndex>(r * width + x)};
        }
      }
      count = end - sorted_.data();
    });
    sort_entries(sorted_.data(), sorted_.data() + count, count, context);

    // All the absent pixels share one place, in a block after the others.
    absent_ = static_cast<PixelIndex>(round_up(count, 64));
    has_absent_ = count < pixels;
    std::fill(place_of_.data() + (has_absent_ ? 0 : pixels), place_of_.data() + pixels + kSlack,
              absent_);
    for (Index i = 0; i < count; ++i) place_of_[sorted_[i].item] = static_cast<PixelIndex>(i);
  }

  const Shape& shape() const { return shape_; }
  PixelIndex* places_at(const Offset& p) { return place_of_.data() + Run{p}.index(shape_); }
  /// The place of every absent pixel, and the answer of an empty window.
  PixelIndex absent() const { return absent_; }
  bool has_absent() const { return has_absent_; }

  /// Writes the keys of some places, with `empty` for that of absent pixels.
  void write_keys(const PixelIndex* places, Index count, std::uint64_t empty,
                  std::byte* out) const {
    visit_unsigned(key_bytes_, [&](auto key) {
      using K = decltype(key);
      std::transform(places, places + count, as<K>(out), [&](PixelIndex place) {
        return static_cast<K>(place == absent_ ? empty : sorted_[place].word);
      });
    });
  }

  /// Working memory for sets of places.
  std::vector<std::uint64_t> sets;

 private:
  Shape shape_;
  Index key_bytes_ = 0;
  Buffer<Entry> sorted_;
  Buffer<PixelIndex> place_of_;
  PixelIndex absent_ = 0;
  bool has_absent_ = false;
};

}  // namespace colormorph::detail
