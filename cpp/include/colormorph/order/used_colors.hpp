// The set of the colours in some images whose pixels have up to three bytes: a bit for each colour.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>
#include <vector>

#include "colormorph/order/codec.hpp"
#include "colormorph/order/palette.hpp"

namespace colormorph::detail {

/// A colour's *word* is its bytes, mixed so that similar colours have close words. A *page* is 256
/// consecutive words. For large images a word is also the number of its colour's bit. Small ones
/// cannot pay for clearing and counting 2²⁴ bits, so only the pages that they use get bits.
class UsedColors {
 public:
  static constexpr Index kMostBytes = 3;

  UsedColors(const Images& images, const Context& context)
      : images_(images),
        mix_{images[0].format().bytes() == 3},
        shuffle_(in_memory_order(images[0].format())) {
    const Index pixels = images[0].shape().pixels();
    Index pages = (Index{1} << (8 * images[0].format().bytes())) / kPage;
    if (mix_.three_bytes && pixels < (Index{1} << 19)) {
      new_page_.resize(static_cast<std::size_t>(pages));
      old_page_.push_back(0);
      numbers_ = Buffer<std::uint32_t>(pixels * std::ssize(images));
      pages = std::min(pages, pixels * std::ssize(images) + 1);
    }
    const std::vector<Bitmap> seen = mark(pages * kCellsPerPage, context.part(0, 0.9));
    count(seen, (renumbers() ? std::ssize(old_page_) : pages) * kCellsPerPage,
          context.part(0.9, 1));
  }

  Index size() const { return cells_[cells_.size() - 1].end; }

  /// The words of the colours, in the sequence of their bits.
  Buffer<std::uint32_t> words(const Context& context) const {
    Buffer<std::uint32_t> list(size());
    parallel_ranges(cells_.size(), kGrain, context, [&](Index begin, Index end) {
      std::uint32_t* next = list.data() + (begin > 0 ? cells_[begin - 1].end : 0);
      for (Index c = begin; c < end; ++c) {
        const Index page = renumbers() ? old_page_.data()[c / kCellsPerPage] : c / kCellsPerPage;
        const Index first = page * kPage + c % kCellsPerPage * 32;
        for (std::uint32_t bits = cells_[c].bits; bits != 0; bits &= bits - 1)
          *next++ = static_cast<std::uint32_t>(first + std::countr_zero(bits));
      }
    });
    return list;
  }

  void to_pixels(const std::uint32_t* words, Index count, std::byte* pixels) const {
    shuffle_.narrow(words, count, pixels, mix_);
  }

  /// Gives each pixel of a run of one of the images its entry of `table`, which has one for each of
  /// `words()`. An absent pixel gets any entry.
  void look_up(int which, const Run& run, const std::uint32_t* table, std::uint32_t* out) const {
    const std::uint32_t* numbers = out;
    if (renumbers()) {
      numbers = numbers_.data() + place_of(which, run);
    } else if (Buffer<std::byte> scratch; !read_words(which, run, scratch, out)) {
      std::fill_n(out, run.count, 0U);
    }
    vectorized([=, count = run.count, cells = cells_.data()]() COLORMORPH_DETAIL_KERNEL {
      COLORMORPH_DETAIL_UNROLL
      for (Index i = 0; i < count; ++i) {
        const Cell& cell = cells[numbers[i] / 32];
        out[i] =
            cell.end - static_cast<std::uint32_t>(std::popcount(cell.bits >> (numbers[i] % 32)));
      }
      gather_words(table, out, count, out);
    });
  }

 private:
  static constexpr std::uint32_t kPage = 256;
  static constexpr std::uint32_t kCellsPerPage = kPage / 32;
  static constexpr Index kGrain = Index{1} << 14;

  using Bitmap = Buffer<std::uint32_t>;

  struct Cell {
    std::uint32_t bits;  // Which of 32 colours are in use.
    std::uint32_t end;   // How many are in use in this cell and all earlier ones.
  };

  /// Moves the low bits of all three bytes to the low end of a word. It is its own inverse.
  struct Mix {
    bool three_bytes;

    template <class Word>
    COLORMORPH_DETAIL_INLINE void operator()(Word& word) const {
      const Word second = (word ^ (word >> 5)) & (three_bytes ? 0x38U : 0U);
      const Word third = (word ^ (word >> 10)) & (three_bytes ? 0xc0U : 0U);
      word ^= second ^ (second << 5) ^ third ^ (third << 10);
    }
  };

  static std::vector<int> in_memory_order(const PixelFormat& format) {
    std::vector<int> bytes(static_cast<std::size_t>(format.bytes()));
    std::iota(bytes.rbegin(), bytes.rend(), 0);
    return bytes;
  }

  bool renumbers() const { return !new_page_.empty(); }

  Index place_of(int which, const Run& run) const {
    return which * images_[0].shape().pixels() + run.index(images_[0].shape());
  }

  /// False if the run has no valid pixel. Otherwise an absent one gets the word of a valid one.
  bool read_words(int which, const Run& run, Buffer<std::byte>& scratch,
                  std::uint32_t* words) const {
    const ImageView& image = images_.data()[which];
    const std::byte* pixels = valid_pixels(image, run, scratch);
    if (pixels != nullptr) shuffle_.widen(pixels, run.count, words, mix_, image.strides().row);
    return pixels != nullptr;
  }

  /// From words to the numbers of their bits. A page that has no bits yet is given cleared ones.
  void renumber(std::uint32_t* words, Index count, std::uint32_t* bits) {
    std::uint16_t* const pages = new_page_.data();
    const auto add = [&](std::uint32_t own) {
      std::fill_n(bits + old_page_.size() * kCellsPerPage, kCellsPerPage, 0U);
      old_page_.push_back(static_cast<std::uint16_t>(own));
      return pages[own] = static_cast<std::uint16_t>(old_page_.size() - 1);
    };
    for (Index i = 0; i < count; ++i) {
      // Page 0 keeps its number from the start, so for any other a 0 says that it is new.
      for (; i < count; ++i) {
        const std::uint32_t word = words[i];
        const std::uint32_t page = pages[word / kPage];
        if (page == 0 && word >= kPage) [[unlikely]]
          break;
        words[i] = page * kPage + word % kPage;
      }
      if (i < count) words[i] = add(words[i] / kPage) * kPage + words[i] % kPage;
    }
  }

  /// Each worker sets the bits of the colours that it meets in a bitmap of its own.
  std::vector<Bitmap> mark(Index cells, const Context& context) {
    const Shape& shape = images_[0].shape();
    const Index most = renumbers() ? 1 : std::min(context.workers(), 8);
    const auto workers = static_cast<int>(std::clamp<Index>(shape.pixels() >> 19, 1, most));
    std::vector<Bitmap> seen(static_cast<std::size_t>(workers));
    // A narrow strip holds few colours, whose bits then stay in the cache.
    constexpr Index kStrip = 512;
    const Index rows = std::max<Index>(64, (Index{1} << 18) / shape.width);
    parallel_for(ceil_div(shape.rows(), rows), workers, context, [&](Index task, int worker) {
      Bitmap& own = seen.data()[worker];
      if (own.size() == 0) {
        own = Bitmap(cells);
        std::fill_n(own.data(), renumbers() ? kCellsPerPage : cells, 0U);
      }
      alignas(kLine) std::uint32_t words[kStrip];
      Buffer<std::byte> scratch;
      for (int which = 0; which < std::ssize(images_); ++which) {
        for (Index x = 0; x < shape.width; x += kStrip) {
          context.check();
          const Index n = std::min(kStrip, shape.width - x);
          for (Index r = task * rows; r < std::min(shape.rows(), (task + 1) * rows); ++r) {
            const Run run{{r / shape.height, r % shape.height, x}, n};
            std::uint32_t* numbers = renumbers() ? &numbers_[place_of(which, run)] : words;
            if (!read_words(which, run, scratch, numbers)) {
              std::fill_n(numbers, n, 0U);
              continue;
            }
            if (renumbers()) renumber(numbers, n, own.data());
            set_bits(numbers, n, own.data());
          }
        }
      }
    });
    return seen;
  }

  static void set_bits(const std::uint32_t* numbers, Index count, std::uint32_t* bits) {
    vectorized([=]() COLORMORPH_DETAIL_KERNEL {
      COLORMORPH_DETAIL_UNROLL
      for (Index i = 0; i < count; ++i) bits[numbers[i] / 32] |= 1U << (numbers[i] % 32);
    });
  }

  /// Fills the cells from the workers' bitmaps.
  void count(const std::vector<Bitmap>& seen, Index cells, const Context& context) {
    cells_ = Buffer<Cell>(cells);
    std::vector<std::uint32_t> firsts(static_cast<std::size_t>(ceil_div(cells, kGrain)));
    parallel_ranges(cells, kGrain, context.part(0, 0.5), [&](Index begin, Index end) {
      vectorized([=, &seen, out = cells_.data(), total = firsts.data() + begin / kGrain]()
                     COLORMORPH_DETAIL_KERNEL {
                       std::uint32_t used = 0;
                       for (Index c = begin; c < end; ++c) {
                         std::uint32_t bits = 0;
                         for (const Bitmap& own : seen) bits |= own.size() > 0 ? own[c] : 0;
                         used += static_cast<std::uint32_t>(std::popcount(bits));
                         out[c] = {bits, used};
                       }
                       *total = used;
                     });
    });
    std::exclusive_scan(firsts.begin(), firsts.end(), firsts.begin(), 0U);
    parallel_ranges(cells, kGrain, context.part(0.5, 1), [&](Index begin, Index end) {
      const std::uint32_t first = firsts.data()[begin / kGrain];
      for (Index c = begin; first > 0 && c < end; ++c) cells_[c].end += first;
    });
  }

  Images images_;
  Mix mix_;
  ByteShuffle shuffle_;
  // These three are empty unless only the pages in use have bits.
  std::vector<std::uint16_t> new_page_;  // From a page's own number to its place among those.
  std::vector<std::uint16_t> old_page_;  // And back.
  Buffer<std::uint32_t> numbers_;        // Of each pixel's bit.
  Buffer<Cell> cells_;
};

}  // namespace colormorph::detail
