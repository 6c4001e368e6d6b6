// The flat zones of an image and who touches whom, kept up to date through merges.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "colormorph/core/cpu.hpp"
#include "colormorph/core/neighborhood.hpp"
#include "colormorph/sieve/palette.hpp"

namespace colormorph::detail::sieves {

/// What every rule keeps of a zone. A rule adds its own fields, to share the cache line.
struct Zone {
  Handle color;
  std::uint32_t area : 31;    ///< 0 once the zone is part of another.
  std::uint32_t waiting : 1;  ///< It is on the agenda.
};

/// A neighbour, and the number of pairs of adjacent pixels shared with it.
struct Border {
  ZoneId zone;
  std::uint32_t pairs;
};

using Borders = std::span<const Border>;

/// No graph is built. A zone is a ring of pieces, and a piece is either a pixel, whose neighbours
/// the grid gives, or a list that an earlier look at a larger zone left behind. So a merge splices
/// two rings in constant time, and the work is done when a zone's borders are asked for.
template <class Record>
class ZoneGraph {
 public:
  ZoneGraph(const Shape& shape, Connectivity connectivity, const Palette& palette,
            const Context& context)
      : context_(context), pixels_(shape.pixels()) {
    const std::vector<Offset> offsets = neighbors(shape, connectivity);
    for (const Offset& o : offsets) {
      steps_.push_back(static_cast<ZoneId>((o.z * shape.height + o.y) * shape.width + o.x));
    }
    if (pairs() > Index{kNone}) {
      throw std::length_error(
          "a colour sieve takes fewer than 2**32 pairs of adjacent pixels; process the image in "
          "tiles, or lower the connectivity");
    }
    records_ = Buffer<Record>(pixels_);
    pieces_ = Buffer<Piece>(pixels_);
    chunks_ = Buffer<Chunk>(2 * pairs() / kChunk + pixels_ / kListedArea + 1);
    read_pixels(shape, offsets, palette, context.part(0, 0.7));
    join_flat_zones(context.part(0.7, 1));
  }

  Index pixels() const { return pixels_; }
  /// At least the number of pairs of adjacent pixels.
  Index pairs() const { return pixels_ * std::ssize(steps_) / 2; }
  Index zones() const { return zones_; }
  Record& operator[](ZoneId zone) { return records_[zone]; }

  ZoneId find(ZoneId pixel) {
    // Two steps nearly always do, and taking both costs less than a branch that guesses wrong.
    ZoneId up = pieces_[pieces_[pixel].parent].parent;
    if (pieces_[up].parent == up) return up;
    while (up != pieces_[up].parent) up = pieces_[up].parent;
    while (pieces_[pixel].parent != up) pixel = std::exchange(pieces_[pixel].parent, up);
    return up;
  }

  /// Before any merge: the zone of a pixel.
  ZoneId flat_zone(ZoneId pixel) const { return pieces_[pixel].parent; }

  /// Before any merge: calls `f(other)` for each adjacent pixel of another colour.
  template <class F>
  void for_each_unlike(ZoneId pixel, F f) const {
    for (std::uint32_t ways = pieces_[pixel].content & ~kPixel; ways != 0; ways &= ways - 1) {
      f(pixel + steps_[static_cast<std::size_t>(std::countr_zero(ways))]);
    }
  }

  /// Makes `other` part of `zone`, which comes first in raster order.
  void join(ZoneId zone, ZoneId other) {
    pieces_[other].parent = zone;
    records_[zone].area += records_[other].area;
    records_[other].area = 0;
    std::swap(pieces_[zone].next, pieces_[other].next);
    --zones_;
  }

  /// The neighbours of a zone, each once. The list lasts until the next call.
  Borders borders(ZoneId zone) {
    count_ = pending_ = 0;
    ZoneId at = zone;
    do {
      Piece& piece = pieces_[at];
      at = piece.next;
      prefetch(&pieces_[at]);
      if ((piece.content & kPixel) != 0) {
        read_pixel(zone, piece);
      } else {
        read_list(zone, piece.content);
      }
    } while (at != zone);
    tally();
    if (records_[zone].area >= kListedArea) pieces_[zone] = {zone, zone, write_list(), 0};
    return {found_.data(), count_};
  }

  /// Starts to fetch what `borders(zone)` will read. Stages 0 to 2 each need the one before.
  template <int Stage>
  COLORMORPH_DETAIL_INLINE void anticipate(ZoneId zone) const {
    if constexpr (Stage == 0) {
      prefetch(&records_[zone]);
      prefetch(&pieces_[zone]);
    } else if constexpr (Stage == 1) {
      prefetch(&pieces_[pieces_[zone].next]);
      const std::uint32_t content = pieces_[zone].content;
      if (content < kEnd) prefetch(&chunks_[content]);
    } else {
      const std::uint32_t content = pieces_[zone].content;
      for (std::uint32_t i = 0; content < kEnd && i < chunks_[content].count; ++i) {
        const ZoneId other = chunks_[content].borders[i].zone;
        prefetch(&pieces_[other]);
        prefetch(&records_[other]);
      }
      for (std::size_t k = 0; content >= kPixel && k < steps_.size(); ++k) {
        const ZoneId other = zone + ((content >> k & 1) != 0 ? steps_[k] : 0);
        prefetch(&pieces_[other]);
        prefetch(&records_[other]);
      }
    }
  }

 private:
  /// Smaller zones are read from the grid each time, which costs less than keeping their lists.
  static constexpr std::uint32_t kListedArea = 4;
  static constexpr std::uint32_t kChunk = 7;
  static constexpr std::size_t kBatch = 128;
  static constexpr std::uint32_t kPixel = 0x80000000;
  static constexpr std::uint32_t kEnd = kPixel - 1;

  /// One for each pixel. Finding a zone thus fetches the start of its ring too.
  struct Piece {
    ZoneId parent;
    ZoneId next;
    /// `kPixel` and a bit for each direction that may lead out of the zone, or a first chunk.
    std::uint32_t content;
    std::uint32_t slot;  ///< Where the zone was last put in a list of borders.
  };

  /// One cache line of a list.
  struct Chunk {
    std::uint32_t next;
    std::uint32_t count;
    Border borders[kChunk];
  };

  void read_pixels(const Shape& shape, const std::vector<Offset>& offsets, const Palette& palette,
                   const Context& context) {
    const ColorStore& store = palette.store();
    parallel_runs(shape, context, [&](const Run& run) {
      const auto ways_at = [&](Index x) {
        std::uint32_t ways = 0;
        for (std::size_t k = 0; k < offsets.size(); ++k) {
          if (inside(shape, Offset{run.start.z, run.start.y, x} + offsets[k])) ways |= 1U << k;
        }
        return ways;
      };
      const std::uint32_t inner = ways_at(1);
      auto pixel = static_cast<ZoneId>(run.index(shape));
      for (Index x = run.start.x; x < run.start.x + run.count; ++x, ++pixel) {
        const std::uint32_t ways = x == 0 || x == shape.width - 1 ? ways_at(x) : inner;
        const Handle color = store.of_pixel(pixel);
        std::uint32_t alike = 0;
        for (std::size_t k = 0; k < steps_.size(); ++k) {
          if ((ways >> k & 1) == 0) continue;
          alike |= std::uint32_t{palette.same(color, store.of_pixel(pixel + steps_[k]))} << k;
        }
        // Until the zones are joined, `next` holds the ways to earlier pixels of the same colour.
        const std::uint32_t earlier = alike & ((1U << steps_.size() / 2) - 1);
        pieces_[pixel] = {pixel, earlier, kPixel | (ways & ~alike), 0};
        if (earlier != 0) continue;
        Record record{};
        record.color = color;
        record.area = 1;
        records_[pixel] = record;
      }
    });
  }

  void join_flat_zones(const Context& context) {
    for_each_number(pixels_, context.part(0, 0.5), [&](ZoneId pixel) {
      std::uint32_t ways = std::exchange(pieces_[pixel].next, pixel);
      for (; ways != 0; ways &= ways - 1) {
        const ZoneId a = find(pixel);
        const ZoneId b = find(pixel + steps_[static_cast<std::size_t>(std::countr_zero(ways))]);
        pieces_[std::max(a, b)].parent = std::min(a, b);
      }
    });
    zones_ = pixels_;
    for_each_number(pixels_, context.part(0.5, 1), [&](ZoneId pixel) {
      if (pieces_[pixel].parent == pixel) return;
      const ZoneId zone = pieces_[pieces_[pixel].parent].parent;
      pieces_[pixel].parent = zone;
      ++records_[zone].area;
      --zones_;
      // A pixel inside its zone has nothing to say about borders.
      if (pieces_[pixel].content != kPixel) std::swap(pieces_[zone].next, pieces_[pixel].next);
    });
  }

  void read_pixel(ZoneId zone, Piece& piece) {
    const auto pixel = static_cast<ZoneId>(&piece - pieces_.data());
    std::size_t count = pending_;
    std::uint32_t inward = 0;
    for (std::uint32_t ways = piece.content & ~kPixel; ways != 0; ways &= ways - 1) {
      const int way = std::countr_zero(ways);
      const ZoneId other = find(pixel + steps_[static_cast<std::size_t>(way)]);
      prefetch(&records_[other]);
      batch_[count] = {other, 1};
      count += other != zone ? 1 : 0;
      inward |= std::uint32_t{other == zone} << way;
    }
    piece.content &= ~inward;
    pending_ = count;
    if (count >= kBatch) tally();
  }

  /// Reads a list and frees its chunks.
  void read_list(ZoneId zone, std::uint32_t first) {
    while (first != kEnd) {
      Chunk& chunk = chunks_[first];
      if (chunk.next != kEnd) prefetch(&chunks_[chunk.next]);
      for (const Border& border : Borders(chunk.borders, chunk.count))
        prefetch(&pieces_[border.zone]);
      std::size_t count = pending_;
      for (const Border& border : Borders(chunk.borders, chunk.count)) {
        const ZoneId other = find(border.zone);
        prefetch(&records_[other]);
        batch_[count] = {other, border.pairs};
        count += other != zone ? 1 : 0;
      }
      first = std::exchange(chunk.next, std::exchange(free_, first));
      pending_ = count;
      if (count >= kBatch) tally();
    }
  }

  /// Moves the batch to the list, adding up the borders with one neighbour. Working in batches
  /// lets the cache fetch many neighbours at once.
  void tally() {
    if (const std::size_t room = count_ + pending_ + kChunk; room > found_.size()) {
      found_.resize(2 * room);
    }
    if (pending_ >= kBatch && ++batches_ % 256 == 0) context_.check();
    Border* found = found_.data();
    auto count = static_cast<std::uint32_t>(count_);
    for (const Border& border : Borders(batch_, pending_)) {
      Piece& piece = pieces_[border.zone];
      found[count] = {border.zone, 0};
      std::uint32_t slot = std::min(piece.slot, count);
      slot = found[slot].zone == border.zone ? slot : count;
      found[slot].pairs += border.pairs;
      piece.slot = slot;
      count += slot == count ? 1 : 0;
    }
    count_ = count;
    pending_ = 0;
  }

  std::uint32_t write_list() {
    std::uint32_t first = kEnd;
    for (std::size_t i = 0; i < count_; i += kChunk) {
      const std::uint32_t index =
          free_ != kEnd ? std::exchange(free_, chunks_[free_].next) : used_++;
      Chunk& chunk = chunks_[index];
      chunk.next = std::exchange(first, index);
      chunk.count = static_cast<std::uint32_t>(std::min<std::size_t>(kChunk, count_ - i));
      // A copy of fixed length is a few instructions; the list has room to spare.
      copy_bytes(as_bytes(chunk.borders), as_bytes(&found_[i]), sizeof chunk.borders);
    }
    return first;
  }

  Context context_;
  Index pixels_;
  Index zones_ = 0;
  std::vector<ZoneId> steps_;  ///< From a pixel's number to its neighbours', modulo 2^32.
  Buffer<Record> records_;     ///< Set only at the first pixel of each flat zone.
  Buffer<Piece> pieces_;
  Buffer<Chunk> chunks_;  ///< Room for the worst case; only those in use are ever touched.
  std::uint32_t used_ = 0;
  std::uint32_t free_ = kEnd;
  std::vector<Border> found_;
  std::size_t count_ = 0;
  Border batch_[kBatch + 32] = {};
  std::size_t pending_ = 0;
  std::size_t batches_ = 0;
};

}  // namespace colormorph::detail::sieves
