// The k-th least key of a box, at a cost that hardly depends on its size.
//
// A box holds the pixels that lie both in certain columns and in certain rows. So its set of places
// (see places.hpp) is the AND of two sets of bits. The set of its columns serves every box
// below it, and the set of its rows every box beside it, so no set is changed for a single box.
// A strip of neighbouring boxes moves down together, one in each SIMD lane.
#pragma once

#include <algorithm>
#include <cstdint>

#include "colormorph/flat/kernel.hpp"
#include "colormorph/rank/places.hpp"

namespace colormorph::detail {

class BoxStrip {
 public:
  static constexpr Index kBoxes = SortedRegion::kSlack;

  /// The `count` boxes whose first columns are `left` and those after it.
  BoxStrip(const RankWindow& window, SortedRegion& region, Index left, Index count)
      : window_(window),
        region_(region),
        left_(left),
        count_(count),
        blocks_(region.absent() / 64 + 1) {
    std::fill_n(absent_, kBoxes, region.absent());
    region.sets.resize(static_cast<std::size_t>((count + 1) * blocks_));
    std::fill_n(column_set(0), blocks_, 0);
    flip(columns(0, window.extent.x), column_set(0));
    for (Index x = 1; x < count; ++x) {
      std::copy_n(column_set(x - 1), blocks_, column_set(x));
      flip(columns(x - 1, 1), column_set(x));
      flip(columns(x - 1 + window.extent.x, 1), column_set(x));
    }
  }

  /// Puts the boxes at the top of slice `z`, and gives the places of their answers.
  const PixelIndex* start(Index z) {
    const Offset& extent = window_.extent;
    top_ = {z, 0, left_};
    std::fill_n(row_set(), blocks_, 0);
    flip(rows(0, extent.y), row_set());
    // How many places of box x lie below a limit, given how many of the box to its left do.
    const auto recount = [&](Index x, PixelIndex limit, PixelIndex before) {
      const auto in_columns = [&](Index from, Index n) {
        PixelIndex count = 0;
        for_each_place(columns(from, n).within(rows(0, extent.y)),
                       [&](PixelIndex place) { count += PixelIndex{place < limit}; });
        return count;
      };
      if (x == 0) return in_columns(0, extent.x);
      return before + in_columns(x - 1 + extent.x, 1) - in_columns(x - 1, 1);
    };
    for (Index x = 0; x < count_; ++x) {
      const Index last = std::max<Index>(x - 1, 0);
      start_[x] = start_[last];
      below_[x] = recount(x, start_[x], below_[last]);
      valid_[x] = region_.has_absent() ? recount(x, region_.absent(), valid_[last])
                                       : static_cast<PixelIndex>(window_.size);
      search(x, x + 1);
    }
    return answers_;
  }

  /// Moves the boxes down a row, and gives the places of their answers.
  const PixelIndex* step_down() {
    const Offset& extent = window_.extent;
    flip(rows(0, 1), row_set());
    flip(rows(extent.y, 1), row_set());
    for (Index z = 0; z < extent.z; ++z) {
      const PixelIndex* leaving = region_.places_at(top_ + Offset{z, 0, 0});
      const PixelIndex* entering = region_.places_at(top_ + Offset{z, extent.y, 0});
      correct_counts(leaving, entering, start_, below_);
      if (region_.has_absent()) correct_counts(leaving, entering, absent_, valid_);
    }
    ++top_.y;
    search(0, count_);
    return answers_;
  }

 private:
  std::uint64_t* column_set(Index box) { return region_.sets.data() + box * blocks_; }
  std::uint64_t* row_set() { return column_set(count_); }

  /// `n` whole columns of the region, counted from the strip's left.
  Box columns(Index x, Index n) const {
    const Shape& shape = region_.shape();
    return {{0, 0, left_ + x}, {shape.depth - 1, shape.height - 1, left_ + x + n - 1}};
  }
  /// `n` rows across the strip, counted from the boxes' top.
  Box rows(Index y, Index n) const {
    const Offset& extent = window_.extent;
    return {top_ + Offset{y, 0}, top_ + Offset{extent.z - 1, y + n - 1, count_ + extent.x - 2}};
  }

  template <class F>
  void for_each_place(const Box& part, F f) {
    const Offset size = part.size();
    const Index pitch = region_.shape().width;
    for (Index z = 0; z < size.z; ++z) {
      const PixelIndex* places = region_.places_at(part.low + Offset{z, 0, 0});
      for (Index y = 0; y < size.y; ++y) {
        for (Index x = 0; x < size.x; ++x) f(places[y * pitch + x]);
      }
    }
  }

  /// Adds the pixels of a part of the region to a set, or removes them.
  void flip(const Box& part, std::uint64_t* set) {
    for_each_place(part, [set](PixelIndex p) { set[p / 64] ^= std::uint64_t{1} << (p % 64); });
  }

  /// Corrects how many places of each box lie below its limit, for a row that leaves and one that
  /// enters.
  void correct_counts(const PixelIndex* leaving, const PixelIndex* entering,
                      const PixelIndex* limits, PixelIndex* counts) const {
    vectorized([=, width = window_.extent.x](auto bytes) COLORMORPH_DETAIL_KERNEL {
      using V = typename Lanes<std::int32_t, decltype(bytes)::value>::Vector;
      constexpr Index kLanes = Index{sizeof(V)} / 4;
      constexpr Index kWays = 4;
      for (Index x = 0; x < kBoxes; x += kWays * kLanes) {
        V limit[kWays];
        V count[kWays];
        COLORMORPH_DETAIL_UNROLL
        for (Index w = 0; w < kWays; ++w) {
          load_vector(as_bytes(limits + x + w * kLanes), limit[w]);
          load_vector(as_bytes(counts + x + w * kLanes), count[w]);
        }
        for (Index i = x; i < x + width; ++i) {
          COLORMORPH_DETAIL_UNROLL
          for (Index w = 0; w < kWays; ++w) {
            V in;
            V gone;
            load_vector(as_bytes(entering + i + w * kLanes), in);
            load_vector(as_bytes(leaving + i + w * kLanes), gone);
            count[w] = in < limit[w] ? count[w] + 1 : count[w];
            count[w] = gone < limit[w] ? count[w] - 1 : count[w];
          }
        }
        COLORMORPH_DETAIL_UNROLL
        for (Index w = 0; w < kWays; ++w) store_vector(count[w], as_bytes(counts + x + w * kLanes));
      }
    });
  }

  /// Finds the answers of the boxes from `begin` up to `end`.
  void search(Index begin, Index end) {
    vectorized([=, this, in_columns = column_set(0), in_rows = row_set(), blocks = blocks_,
                index_of = window_.index_of.data(),
                absent = region_.absent()]() COLORMORPH_DETAIL_KERNEL {
      for (Index x = begin; x < end; ++x) {
        const auto bits_of = [in_rows, own = in_columns + x * blocks](PixelIndex start) {
          return own[start / 64] & in_rows[start / 64];
        };
        answers_[x] = valid_[x] == 0
                          ? absent
                          : find_place(index_of[valid_[x]], start_[x], below_[x], bits_of);
      }
    });
  }

  const RankWindow& window_;
  SortedRegion& region_;
  Index left_;
  Index count_;
  Index blocks_;
  Offset top_;  // The low corner of the first box.
  // For each box: the state of `find_place`, the number of valid pixels, and the answer.
  PixelIndex start_[kBoxes] = {};
  PixelIndex below_[kBoxes] = {};
  PixelIndex valid_[kBoxes] = {};
  PixelIndex answers_[kBoxes] = {};
  PixelIndex absent_[kBoxes] = {};  // The limit below which a place is valid.
};

/// A window with no pixel gives `empty`.
inline void rank_in_boxes(const RankWindow& window, SortedRegion& region,
                          const MutableImageView& out, std::uint64_t empty,
                          const Context& context) {
  const Shape& size = out.shape();
  for (Offset p; p.x < size.width; p.x += BoxStrip::kBoxes) {
    const Index count = std::min(BoxStrip::kBoxes, size.width - p.x);
    BoxStrip strip(window, region, p.x, count);
    for (p.z = 0; p.z < size.depth; ++p.z) {
      for (p.y = 0; p.y < size.height; ++p.y) {
        region.write_keys(p.y == 0 ? strip.start(p.z) : strip.step_down(), count, empty, out.at(p));
        context.check();
      }
    }
  }
}

}  // namespace colormorph::detail
