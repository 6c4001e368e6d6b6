// Windows that are cut by the image's border or by absent pixels, for a sorting network, which
// takes only whole ones.
//
// Such a window is filled up with the least and the greatest possible key, in such numbers that its
// own answer lands at the index that the network takes. Many such windows are then laid side by
// side, as a small image, and the network filters that.
//
// A rectangle that is cut by one edge needs no such copy. A line beyond that edge is filled with a
// pattern that repeats at the rectangle's length, so every window holds the same numbers of each
// key.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "colormorph/core/absent.hpp"
#include "colormorph/rank/network.hpp"

namespace colormorph::detail {

/// The keys with which windows are filled up.
template <class K>
struct Padding {
  /// The words of a wide key are signed, and a plain key is not.
  explicit Padding(const KeyFormat& keys)
      : least(static_cast<K>(keys.words > 1 ? -kGreatestWord : 0)),
        greatest(static_cast<K>(keys.words > 1 ? kGreatestWord : -1)) {}

  K least;
  K greatest;
};

/// Whether `pad_edges` serves a window in an image of this shape, which has no absent pixels.
inline bool suits_padded_edges(const RankWindow& window, const Shape& shape) {
  return window.is_rectangle() && !Box{}.within(window.reach).empty() &&
         window.extent.y <= shape.height && window.extent.x <= shape.width;
}

/// Fills the lines of a region that lie beyond the image, which is `inside`. The network then gives
/// the right answer for each window that does not hold a corner of the image.
inline void pad_edges(const RankWindow& window, const KeyFormat& keys, const Box& inside,
                      const KeyTile& region) {
  const Box whole = whole_box(region.plane(0).shape());
  const auto pad_line = [&](auto key, Offset first, Index Offset::* along, Index distance) {
    using K = decltype(key);
    const Padding<K> padding(keys);
    const Index period = window.extent.*along;
    // The nearer lines have brought the least keys that a window needs with those alone.
    const PixelIndex* index = window.index_of.data() + window.size - distance * period;
    const Index lows = Index{index[period]} - Index{index[0]};
    Offset next = first;
    ++(next.*along);
    const Index step = region.at(next) - region.at(first);
    const Index length = whole.size().*along;
    for (int plane = 0; plane < keys.channels * keys.words; ++plane) {
      std::byte* line = region.at(first, plane);
      for (Index phase = 0; phase < period; ++phase) {
        const K value = phase < lows ? padding.least : padding.greatest;
        for (Index i = phase; i < length; i += period) *as<K>(line + i * step) = value;
      }
    }
  };
  visit_unsigned(keys.bytes, [&](auto key) {
    for (const auto& [across, along] :
         {std::pair(&Offset::y, &Offset::x), std::pair(&Offset::x, &Offset::y)}) {
      for (Offset p; p.z <= whole.high.z; ++p.z) {
        for (p.*across = 0; p.*across < inside.low.*across; ++(p.*across))
          pad_line(key, p, along, inside.low.*across - p.*across);
        for (p.*across = inside.high.*across + 1; p.*across <= whole.high.*across; ++(p.*across))
          pad_line(key, p, along, p.*across - inside.high.*across);
      }
    }
  });
}

/// One thread's working memory.
class CutWindows {
 public:
  /// Lists the valid pixels of `out` whose windows hold an absent pixel of `region`. If there are
  /// more than `most`, it gives up and returns false.
  bool find(const RankWindow& window, const ImageView& region, const ImageView& out, Index most) {
    const Shape& shape = out.shape();
    positions_.clear();
    if (std::ssize(listed_) < shape.pixels())
      listed_.resize(static_cast<std::size_t>(shape.pixels()));
    const auto listed = [&](const Offset& p) { return listed_.data() + Run{p}.index(shape); };
    const auto list = [&](const Run& part) {
      for (Offset p = part.start; p.x < part.start.x + part.count; ++p.x) {
        if (std::exchange(*listed(p), 1) == 0) positions_.push_back(p);
      }
    };
    for_each_row(region.shape(), [&](const Run& row) {
      if (size() > most) return;
      for_each_absent(region, row, [&](const Run& gap) {
        for (const auto& [start, length] : window.chords) {
          // The windows in which this chord meets the gap.
          const Offset p = gap.start - start;
          const Box met =
              Box{p - Offset{0, length - 1}, p + Offset{0, gap.count - 1}}.within(whole_box(shape));
          if (!met.empty()) for_each_valid(out, {met.low, met.size().x}, list);
        }
      });
    });
    for (const Offset& p : positions_) *listed(p) = 0;
    return size() <= most;
  }

  /// Lists the pixels of a tile whose windows pass both a row and a column of `inside`.
  void find_corners(const RankWindow& window, const Box& inside, const Shape& shape) {
    positions_.clear();
    const auto is_cut = [&](const Offset& p, Index Offset::* axis) {
      return p.*axis < inside.low.*axis || p.*axis + window.extent.*axis - 1 > inside.high.*axis;
    };
    for_each_row(shape, [&](const Run& row) {
      for (Offset p = row.start; is_cut(p, &Offset::y) && p.x < shape.width; ++p.x) {
        if (is_cut(p, &Offset::x)) positions_.push_back(p);
      }
    });
  }

  /// Cuts a tile into cells, and takes the bounding box of the listed windows in each. Where
  /// `is_crowded(box, windows)`, those windows leave the list, and the box is returned instead.
  template <class F>
  std::vector<Box> take_crowded(const Shape& shape, F is_crowded) {
    struct Cell {
      Box box;
      Index windows = 0;
    };
    const Index across = ceil_div(shape.width, kCell);
    std::vector<Cell> cells(static_cast<std::size_t>(ceil_div(shape.height, kCell) * across));
    const auto cell_of = [&](const Offset& p) -> Cell& {
      return cells.data()[p.y / kCell * across + p.x / kCell];
    };
    for (const Offset& p : positions_) {
      auto& [box, windows] = cell_of(p);
      box = windows++ == 0 ? Box{p, p} : hull(box, {p, p});
    }
    std::vector<Box> crowded;
    for (auto& [box, windows] : cells) {
      if (windows == 0 || !is_crowded(box, windows)) continue;
      crowded.push_back(box);
      windows = 0;
    }
    std::erase_if(positions_, [&](const Offset& p) { return cell_of(p).windows == 0; });
    return crowded;
  }

  /// Writes the answers of the listed windows to one channel of `out`. `present` is the region's
  /// mask. A window with no pixel gives `empty`.
  void filter(const RankWindow& window, const RankNetwork& network, const KeyTile& region,
              const ImageView& present, int channel, std::uint64_t empty, const KeyTile& out) {
    const KeyFormat& keys = network.keys();
    const Index width = window.extent.x;
    const Index batch = std::max<Index>(2048 / (width * keys.bytes), 1);
    for (Index first = 0; first < size(); first += batch) {
      const std::span some(positions_.data() + first,
                           static_cast<std::size_t>(std::min(batch, size() - first)));
      filled_.resize({window.extent.z, window.extent.y, batch * width}, keys.bytes, keys.words);
      answers_.resize({1, (std::ssize(some) - 1) * width + 1}, keys.bytes, keys.words);
      if (first == 0) list_members(window, region, present);
      visit_unsigned(keys.bytes, [&](auto key) {
        using K = decltype(key);
        for (int word = 0; word < keys.words; ++word) {
          for (std::byte* to = filled_.at({}, word); const Offset& p : some) {
            fill<K>(window, region.at(p, channel + word), as<std::uint8_t>(present.at(p)),
                    Padding<K>(keys), static_cast<K>(empty), to);
            to += width * keys.bytes;
          }
        }
        network.filter(filled_, 0, answers_);
        for (int word = 0; word < keys.words; ++word) {
          for (const K* answer = as<K>(answers_.at({}, word)); const Offset& p : some) {
            *as<K>(out.at(p, channel + word)) = *std::exchange(answer, answer + width);
          }
        }
      });
    }
  }

 private:
  static constexpr Index kCell = 64;

  /// How many bytes a pixel of the window lies from its low corner, in three layouts.
  struct Member {
    Index key;
    Index mask;
    Index filled;
  };

  Index size() const { return std::ssize(positions_); }

  void list_members(const RankWindow& window, const KeyTile& region, const ImageView& present) {
    members_.clear();
    for (const Offset& b : window.offsets()) {
      members_.push_back({region.at(b) - region.at({}), present.at(b) - present.at({}),
                          filled_.at(b) - filled_.at({})});
    }
  }

  /// Copies the valid keys of one window to its first members, and pads the others.
  template <class K>
  void fill(const RankWindow& window, const std::byte* keys, const std::uint8_t* valid,
            const Padding<K>& padding, K empty, std::byte* to) const {
    const Member* const members = members_.data();
    const Index size = window.size;
    Index n = 0;
    for (Index i = 0; i < size; ++i) {
      const Member& member = members[i];
      const Index next = n + (valid[member.mask] != 0 ? 1 : 0);
      *as<K>(to + members[n].filled) = *as<K>(keys + member.key);
      n = next;
    }
    const Index low_end = n + window.rank - window.index_of.data()[n];
    for (Index i = n; i < size; ++i) {
      *as<K>(to + members[i].filled) = n == 0        ? empty
                                       : i < low_end ? padding.least
                                                     : padding.greatest;
    }
  }

  std::vector<std::uint8_t> listed_;  // All 0 between calls.
  std::vector<Offset> positions_;
  std::vector<Member> members_;
  KeyTile filled_;
  KeyTile answers_;
};

}  // namespace colormorph::detail
