// The region adjacency graph of an image's flat zones, kept up to date through merges.
//
// Most zones of a photograph are single pixels, so a stored list of edges would cost more than the
// merging itself. A zone is instead a circular list of *pieces*, and a piece is one of two things:
//
// - a pixel, whose neighbours are read from the grid;
// - a list of neighbours, which replaced a zone's pieces when its borders were last asked for.
//
// A merge splices two circular lists and links two roots of a union-find, in constant time. The
// pieces may then list a neighbour twice, or list a zone that has since become part of another, or
// list the zone itself. `borders` resolves these entries, and only for the zone that it is given.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "colormorph/connected/zones.hpp"
#include "colormorph/core/cpu.hpp"
#include "colormorph/sieve/coordinates.hpp"

namespace colormorph::detail::sieves {

/// `condition ? a : b` without a branch, for conditions that the processor cannot predict.
constexpr std::uint32_t select(bool condition, std::uint32_t a, std::uint32_t b) {
  return b ^ ((a ^ b) & (0U - std::uint32_t{condition}));
}

/// The record of a zone. A rule (see `merging.hpp`) derives its own record from this one, so that
/// all the fields share a cache line.
struct Zone {
  Handle color;
  std::uint32_t area;  ///< 0 once the zone is part of another.
  bool queued;         ///< It is in the queue of zones to examine.
};

/// A neighbour, and the number of pairs of adjacent pixels shared with it.
struct Border {
  ZoneId zone;
  std::uint32_t pairs;
};

using Borders = std::span<const Border>;

/// What a rule finds a zone to be. One that is both a maximum and a minimum counts as a maximum.
enum class Extremum : std::int8_t { minimum = -1, none = 0, maximum = 1 };

template <class Record>
class ZoneGraph {
 public:
  ZoneGraph(const ImageView& image, Connectivity connectivity, const ColorCoordinates& colors,
            const Context& context)
      : context_(context.without_progress()), pixels_(image.shape().pixels()) {
    const Shape& shape = image.shape();
    for (const Offset& o : neighbors(shape, connectivity)) {
      steps_.push_back(static_cast<ZoneId>((o.z * shape.height + o.y) * shape.width + o.x));
    }
    if (pairs() > Index{kNoZone}) {
      throw std::length_error(
          "a colour sieve takes fewer than 2**32 pairs of adjacent pixels; process the image in "
          "tiles, or lower the connectivity");
    }
    records_ = Buffer<Record>(pixels_);
    slots_ = Buffer<Slot>(pixels_);
    chunks_ = Buffer<Chunk>(2 * pairs() / kChunk + pixels_ / kListedArea + 1);
    if (pixels_ > 0)
      label_zones(PaddedGrid(shape, connectivity, image.valid()), colors, context.part(0, 0.9));
    for_each_number(pixels_, context.part(0.9, 1), [&](ZoneId pixel) {
      const ZoneId zone = flat_zone(pixel);
      if (zone == kNoZone) return;
      if (zone == pixel) return void(++zones_);
      ++records_[zone].area;
      // A pixel that lies wholly inside its zone has no border, and stays out of the list.
      if (slots_[pixel].content != kPixel) std::swap(slots_[zone].next, slots_[pixel].next);
    });
  }

  Index pixels() const { return pixels_; }
  /// At least the number of pairs of adjacent pixels.
  Index pairs() const { return pixels_ * std::ssize(steps_) / 2; }
  Index zones() const { return zones_; }
  Record& operator[](ZoneId zone) { return records_[zone]; }

  /// The zone that a pixel is in now.
  COLORMORPH_DETAIL_INLINE ZoneId find(ZoneId pixel) {
    // The root is nearly always within two links. Following both costs less than a mispredicted
    // branch.
    const ZoneId ancestor = slots_[slots_[pixel].parent].parent;
    if (slots_[ancestor].parent == ancestor) [[likely]]
      return ancestor;
    ZoneId root = ancestor;
    while (slots_[root].parent != root) {
      Slot& slot = slots_[root];
      root = slot.parent = slots_[slot.parent].parent;
    }
    return slots_[pixel].parent = root;
  }

  /// Before any merge: the zone of a pixel, or `kNoZone` if it is absent.
  ZoneId flat_zone(ZoneId pixel) const { return slots_[pixel].parent; }

  /// Before any merge: calls `f(outer)` for each pair of adjacent pixels across a zone's border.
  /// The record of the pixel `outer` holds its colour.
  template <class F>
  COLORMORPH_DETAIL_INLINE void for_each_border_pair(ZoneId zone, F f) const {
    ZoneId pixel = zone;
    do {
      for_each_outward(pixel, f);
    } while ((pixel = slots_[pixel].next) != zone);
  }

  /// Makes `other` part of `zone`, which comes first in raster order.
  void join(ZoneId zone, ZoneId other) {
    slots_[other].parent = zone;
    records_[zone].area += records_[other].area;
    records_[other].area = 0;
    std::swap(slots_[zone].next, slots_[other].next);
    --zones_;
  }

  /// The neighbours of a zone, each once. The list lasts until the next call.
  Borders borders(ZoneId zone) {
    std::size_t count = 0;
    ZoneId at = zone;
    do {
      // A zone is listed when its tally leaves 0, and this one must not be.
      slots_[zone].tally = 1;
      const ZoneId pixel = std::exchange(at, slots_[at].next);
      const std::uint32_t content = slots_[pixel].content;
      count =
          (content & kPixel) != 0 ? read_pixel(pixel, content, count) : read_list(content, count);
    } while (at != zone);
    slots_[zone].tally = 0;
    const std::span result(found_.data(), count);
    for (Border& border : result) border.pairs = std::exchange(slots_[border.zone].tally, 0);
    if (records_[zone].area >= kListedArea) {
      slots_[zone].next = zone;
      slots_[zone].content = write_list(result);
    }
    return result;
  }

  /// The piece after this one in its zone. A zone's first piece has the number of the zone.
  ZoneId next_piece(ZoneId piece) const { return slots_[piece].next; }

  /// `borders(zone)` follows a chain of reads: the zone, each of its pieces, and the neighbours
  /// that those name. These prefetch them, and each needs the one before to have arrived.
  COLORMORPH_DETAIL_INLINE void prefetch_zone(ZoneId zone) const {
    prefetch(&records_[zone]);
    prefetch(&slots_[zone]);
  }
  COLORMORPH_DETAIL_INLINE void prefetch_piece(ZoneId piece) const {
    prefetch(&slots_[slots_[piece].next]);
    if (slots_[piece].content < kEnd) prefetch(&chunks_[slots_[piece].content]);
  }
  COLORMORPH_DETAIL_INLINE void prefetch_neighbors(ZoneId piece) const {
    const std::uint32_t content = slots_[piece].content;
    if (content < kEnd) {
      prefetch_chunk(chunks_[content]);
    } else if (content >= (kPixel | kSurrounded)) {
      for (const ZoneId step : steps_) prefetch_zone(piece + step);
    }
  }

 private:
  /// Smaller zones are read from the grid each time, which costs less than keeping their lists.
  static constexpr std::uint32_t kListedArea = 4;
  static constexpr std::uint32_t kChunk = 7;
  static constexpr std::uint32_t kPixel = 0x80000000;
  static constexpr std::uint32_t kSurrounded = 0x40000000;
  static constexpr std::uint32_t kEnd = kPixel - 1;
  /// Once in so many reads of a pixel or chunk, `found_` gets room for as many more. A read adds at
  /// most 26 neighbours, and `write_list` needs 6 entries to spare.
  static constexpr std::size_t kReads = 64;
  static constexpr std::size_t kRoom = 32 * kReads;

  /// One for each pixel: its link in the union-find, and its piece. They share a cache line, so a
  /// zone that has been found as a neighbour is quick to examine next.
  struct Slot {
    ZoneId parent;
    std::uint32_t tally;  ///< 0, except while `borders` counts the pairs shared with this zone.
    ZoneId next;          ///< The next piece of the zone.
    /// For a pixel: the flag `kPixel`, the flag `kSurrounded` if all its neighbours are valid
    /// pixels, and a bit for each direction that leads out of its flat zone.
    /// For a list: the index of its first chunk, or `kEnd` if it is empty.
    std::uint32_t content;
  };

  /// A list of neighbours is a linked list of chunks, each of one cache line.
  struct Chunk {
    std::uint32_t next;
    std::uint32_t count;
    Border borders[kChunk];
  };

  /// Finds the flat zones, and makes each pixel a piece of its own.
  void label_zones(const PaddedGrid& grid, const ColorCoordinates& colors, const Context& context) {
    require_indexable(grid.cells());
    Buffer<Handle> handles = filled_buffer(grid.cells(), Handle{0}, context);
    for_each_pixel(grid, context.part(0, 0.1), [&](ZoneId pixel, Index cell) {
      handles[cell] = colors.store().of_pixel(pixel);
    });
    const std::vector<Index>& steps = grid.steps();
    const auto equal = [&](Index cell, std::size_t k) {
      return colors.same(handles[cell], handles[cell + steps[k]]);
    };
    const Buffer<PixelIndex> firsts = first_cells_of_zones(grid, equal, context.part(0.1, 0.6));
    parallel_runs(grid.shape(), context.part(0.6, 1), [&](const Run& run) {
      const Index start = grid.cell(run.start);
      std::uint32_t contents[kLongestRun];
      find_directions(&firsts[start], run.count, steps, contents);
      PixelIndex first = Link::kBorder;
      ZoneId zone = kNoZone;
      auto pixel = static_cast<ZoneId>(run.index(grid.shape()));
      for (Index i = 0, cell = start; i < run.count; ++i, ++cell, ++pixel) {
        if (firsts[cell] != first) {
          first = firsts[cell];
          zone = first == Link::kBorder ? kNoZone : pixel;
          if (first < cell) zone = pixel_number(grid, first);
        }
        const bool inner = contents[i] % kSurrounded == 0;
        slots_[pixel] = {zone, /*tally=*/0, pixel, inner ? kPixel : contents[i]};
        if (inner && zone != pixel) continue;
        records_[pixel] = {};
        records_[pixel].color = handles[cell];
        records_[pixel].area = zone == pixel ? 1 : 0;
      }
    });
  }

  /// The `Slot::content` of `count` pixels in a row, from the first cells of their zones.
  static void find_directions(const PixelIndex* firsts, Index count,
                              const std::vector<Index>& steps, std::uint32_t* contents) {
    std::fill_n(contents, count, kPixel | kSurrounded);
    for (std::uint32_t direction = 1; const Index step : steps) {
      for (Index i = 0; i < count; ++i) {
        const PixelIndex other = firsts[i + step];
        const std::uint32_t outward = other != firsts[i] ? direction : 0;
        contents[i] = other == Link::kBorder ? contents[i] & ~kSurrounded : contents[i] | outward;
      }
      direction *= 2;
    }
  }

  /// Calls `f(neighbor)` for the neighbours of a pixel that lie outside its flat zone.
  COLORMORPH_DETAIL_INLINE void for_each_outward(ZoneId pixel, const auto& f) const {
    for (std::uint32_t left = slots_[pixel].content % kSurrounded; left != 0; left &= left - 1) {
      f(pixel + steps_[static_cast<std::size_t>(std::countr_zero(left))]);
    }
  }

  /// Prefetches what a chunk leads to.
  COLORMORPH_DETAIL_INLINE void prefetch_chunk(const Chunk& chunk) const {
    if (chunk.next != kEnd) prefetch(&chunks_[chunk.next]);
    for (const Border& border : Borders(chunk.borders, chunk.count)) prefetch_zone(border.zone);
  }

  /// Makes room in `found_` for the neighbours of one more pixel or chunk.
  COLORMORPH_DETAIL_INLINE Border* room_after(std::size_t count) {
    if (--reads_left_ == 0) [[unlikely]] {
      context_.check();
      found_.resize(std::max(found_.size(), count + kRoom));
      reads_left_ = kReads;
    }
    return found_.data();
  }

  /// Adds to the tally of a pixel's zone, and appends that zone to `found` if it is new.
  COLORMORPH_DETAIL_INLINE void count_pairs(ZoneId pixel, std::uint32_t pairs, Border* found,
                                            std::size_t& count) {
    const ZoneId other = find(pixel);
    const std::uint32_t before = slots_[other].tally;
    slots_[other].tally = before + pairs;
    found[count].zone = other;
    prefetch(&records_[other]);
    count += std::size_t{before == 0};
  }

  /// Counts the pairs that a pixel is in. Gives the new length of `found_`.
  COLORMORPH_DETAIL_INLINE std::size_t read_pixel(ZoneId pixel, std::uint32_t content,
                                                  std::size_t count) {
    Border* found = room_after(count);
    // A loop of fixed length is predicted, which is worth more than to skip a few directions.
    if ((content & kSurrounded) != 0) [[likely]] {
      for (const ZoneId step : steps_) count_pairs(pixel + step, 1, found, count);
    } else {
      for_each_outward(pixel, [&](ZoneId other) { count_pairs(other, 1, found, count); });
    }
    return count;
  }

  /// Counts the pairs that a list names, and frees its chunks. Gives the new length of `found_`.
  COLORMORPH_DETAIL_INLINE std::size_t read_list(std::uint32_t first, std::size_t count) {
    while (first != kEnd) {
      Border* found = room_after(count);
      Chunk& chunk = chunks_[first];
      prefetch_chunk(chunk);
      for (const auto [other, pairs] : Borders(chunk.borders, chunk.count)) {
        count_pairs(other, pairs, found, count);
      }
      first = std::exchange(chunk.next, std::exchange(free_, first));
    }
    return count;
  }

  /// Copies borders into chunks, and gives the first of them.
  std::uint32_t write_list(Borders borders) {
    std::uint32_t first = kEnd;
    for (std::size_t i = 0; i < borders.size(); i += kChunk) {
      const std::uint32_t index =
          free_ != kEnd ? std::exchange(free_, chunks_[free_].next) : used_++;
      Chunk& chunk = chunks_[index];
      chunk.next = std::exchange(first, index);
      chunk.count = static_cast<std::uint32_t>(std::min<std::size_t>(kChunk, borders.size() - i));
      // A copy of fixed length is a few instructions; `found_` has room to spare.
      copy_bytes(as_bytes(chunk.borders), as_bytes(&borders[i]), sizeof chunk.borders);
    }
    return first;
  }

  Context context_;
  Index pixels_;
  Index zones_ = 0;
  std::vector<ZoneId> steps_;  ///< From a pixel's number to its neighbours', modulo 2^32.
  Buffer<Record> records_;     ///< Set only at the first pixel and the rim of each flat zone.
  Buffer<Slot> slots_;
  Buffer<Chunk> chunks_;       ///< Room for the worst case; only those in use are ever touched.
  std::uint32_t used_ = 0;     ///< The chunks from this one on have never been used.
  std::uint32_t free_ = kEnd;  ///< The first of the chunks that have been freed.
  std::vector<Border> found_;  ///< The result of `borders`.
  std::size_t reads_left_ = 1;
};

}  // namespace colormorph::detail::sieves
