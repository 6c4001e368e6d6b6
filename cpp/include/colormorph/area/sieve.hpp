// The sequential sieves AOC and ACO (Evans 2010, eq. 3 and 4; Bangham et al. 1996): an area
// opening and closing for every area from 2 up.
//
// Before the step for area s + 1 no extremum has fewer than s pixels. So that step only merges the
// maxima of exactly s pixels with their highest neighbours, and then the minima with their lowest.
// A zone can become extreme only by a merge of its own. So zones wait in a priority queue by size,
// and each is examined once, when s is its size.
//
// An extremum usually stays one as it grows, and to scan its whole border at each merge would take
// quadratic time. So it keeps its neighbours in a heap by level, its *frontier*, and scans only the
// pixels that it has gained since.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "colormorph/connected/level_queue.hpp"
#include "colormorph/connected/planes.hpp"
#include "colormorph/connected/tree.hpp"
#include "colormorph/connected/zones.hpp"
#include "colormorph/morphology/filters.hpp"

namespace colormorph {
namespace detail {

class SequentialSieve {
 public:
  SequentialSieve(LevelPlane& plane, Index area, const Context& context)
      : plane_(plane),
        steps_(plane.grid().steps()),
        links_(first_cells_of_zones(plane, context)),
        next_(plane.grid().cells()),
        nodes_(plane.grid().cells()),
        area_(std::min(area, plane.grid().shape().pixels())),
        pacer_(context.without_progress()) {
    plane.grid().for_each_cell(context.without_progress(), [&](Index cell) {
      const auto p = static_cast<PixelIndex>(cell);
      nodes_[p] = {1, plane.levels[p], kNoFrontier, 0};
      next_[p] = p;
      if (links_[p] == p) return;
      ++nodes_[links_[p]].size;
      std::swap(next_[p], next_[links_[p]]);
    });
    plane.grid().for_each_cell(context.without_progress(), [&](Index cell) {
      if (links_[cell] == cell) push_flat_zone(static_cast<PixelIndex>(cell));
    });
  }

  /// Sieves the plane in place. Call either this or `hierarchy`, once.
  void run(const Context& context) {
    merge_all(context);
    plane_.grid().for_each_cell(context.without_progress(),
                                [&](Index p) { plane_.levels[p] = nodes_[root(p)].level; });
  }

  /// Sieves, and gives the merges. The value of a join is the number of a pixel that has, in the
  /// input, the level of the merged zone.
  Hierarchy hierarchy(const Context& context) {
    const PaddedGrid& grid = plane_.grid();
    const Context quiet = context.without_progress();
    Hierarchy result{.shape = grid.shape(), .flat_zones = Buffer<ZoneId>(grid.shape().pixels())};
    // While it merges, the sieve calls a zone by its root cell. This table translates that.
    struct Names {
      ZoneId zone;
      PixelIndex source;
    };
    Buffer<Names> names(grid.cells());
    for_each_pixel(grid, quiet, [&](ZoneId pixel, Index cell) {
      const PixelIndex first = links_[cell];
      result.flat_zones[pixel] = first == Link::kBorder ? kNoZone
                                 : first == cell        ? pixel
                                                        : pixel_number(grid, first);
      names[cell] = {pixel, pixel};
    });
    grid.for_each_cell(quiet, [&](Index cell) { result.zones += links_[cell] == cell ? 1 : 0; });
    result.joins = Buffer<Join>(result.zones);
    next_join_ = result.joins.data();
    merge_all(context.part(0, 0.95));
    result.length = next_join_ - result.joins.data();
    for_each_number(result.length, context.part(0.95, 1), [&](Index i) {
      Join& join = result.joins[i];
      Names& extremum = names[join.zone];
      Names& neighbor = names[join.other];
      join.zone = std::min(extremum.zone, neighbor.zone);
      join.other = std::max(extremum.zone, neighbor.zone);
      join.value = neighbor.source;
      extremum = neighbor = {join.zone, join.value};
    });
    return result;
  }

 private:
  enum Kind : std::uint8_t { kMaximum, kMinimum };

  static constexpr PixelIndex kNoFrontier = ~PixelIndex{0};
  /// Smaller zones are scanned afresh at each merge, which is cheaper than keeping a frontier.
  static constexpr PixelIndex kSmall = 6;

  /// One for each cell. A zone goes by its root in `links_`, and only that node is up to date.
  struct Node {
    PixelIndex size;
    Level level;
    PixelIndex frontier;
    PixelIndex queued_by;  ///< The `id` of the last frontier whose heap took this zone.
  };

  /// The neighbours of a growing extremum. Its heap is right only while they keep their levels, and
  /// only an extremum changes its level. A maximum has no maximum beside it, so the neighbours that
  /// can change are extrema of the opposite kind, and those are kept in a list of their own.
  struct alignas(kLine) Frontier {
    Kind kind = kMaximum;
    PixelIndex id = 0;
    /// In the zone's list, the `unscanned` pixels after `anchor` are those that it has gained.
    PixelIndex anchor = 0;
    PixelIndex unscanned = 0;
    CellHeap heap;
    std::vector<PixelIndex> opposites;
  };

  /// A zone that may be an extremum of one kind.
  struct Candidate {
    Level level;  ///< The complement of 2 × size + kind: the smallest first, and maxima first.
    PixelIndex zone;
    PixelIndex newest;    ///< One of the pixels to scan, for prefetching.
    PixelIndex frontier;  ///< For prefetching too.
  };

  void merge_all(const Context& context) {
    std::vector<Candidate> candidates;
    for (Index round = 0; queue_.take(candidates, pacer_); ++round) {
      const PixelIndex size = ~candidates[0].level / 2;
      merge_extrema(candidates, size, static_cast<Kind>(~candidates[0].level % 2));
      // Each doubling of the size costs about the same.
      if (round < 1024 || round % 1024 == 0)
        context.report(std::log(size + 1) / std::log(area_ + 1));
    }
  }

  /// Merges the zones that still have this size and are extreme. They lie far apart in memory, so
  /// the data of those that come soon is prefetched.
  void merge_extrema(const std::vector<Candidate>& candidates, PixelIndex size, Kind kind) {
    const Index row = plane_.grid().row_step();
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      if (size > 1 && i + 4 < candidates.size()) {
        const Candidate& later = candidates[i + 4];
        for (const Index cell :
             {later.newest - row, Index{later.newest}, later.newest + row, Index{later.zone}}) {
          prefetch(&links_[cell]);
          prefetch(&next_[cell]);
          prefetch(&nodes_[cell - 1]);
          prefetch(&nodes_[cell + 1]);
        }
        if (later.frontier != kNoFrontier) prefetch(&frontiers_[later.frontier]);
        if (candidates[i + 2].frontier != kNoFrontier) {
          const Frontier& next = frontiers_[candidates[i + 2].frontier];
          next.heap.fetch();
          prefetch(next.opposites.data());
          prefetch(&next_[next.anchor]);
        }
      }
      const PixelIndex zone = candidates[i].zone;
      if (links_[zone] != zone || nodes_[zone].size != size) continue;
      // A zone that is a whole island of valid pixels has no neighbour to merge with.
      if (find_nearest(zone, kind) && !nearest_.empty()) merge(zone, kind);
    }
  }

  /// Queues a zone of the input, unless the neighbours of its first pixel already show that it is
  /// not extreme. In a photograph they mostly do.
  void push_flat_zone(PixelIndex p) {
    bool higher = false;
    bool lower = false;
    for (const Index step : steps_) {
      higher |= plane_.levels[p + step] > plane_.levels[p];
      const bool inside = links_[p + step] != Link::kBorder;
      lower |= plane_.levels[p + step] < plane_.levels[p] && inside;
    }
    if (!higher) push(p, p, kMaximum);
    if (!lower) push(p, p, kMinimum);
  }

  PixelIndex root(Index cell) { return find_root(links_.data(), static_cast<PixelIndex>(cell)); }

  /// The level, turned upside down for minima, so that one code serves both kinds.
  Level height(PixelIndex zone, Kind kind) const {
    return kind == kMinimum ? ~nodes_[zone].level : nodes_[zone].level;
  }

  void push(PixelIndex zone, PixelIndex newest, Kind kind) {
    const Node& node = nodes_[zone];
    if (node.size >= area_) return drop_frontier(zone);
    queue_.push({~(2 * node.size + kind), zone, newest, node.frontier});
  }

  /// Calls `f(neighbour)` around the `count` pixels that follow `p`, for as long as it gives true.
  ///
  /// From a pixel to its neighbours' links and on to their roots is a chain of cache misses. Taking
  /// pixels in batches lets those overlap. The batches start small, since `f` often stops at once.
  template <class F>
  bool scan(PixelIndex zone, PixelIndex p, PixelIndex count, F f) {
    constexpr PixelIndex kLargestBatch = 32;
    PixelIndex pixels[kLargestBatch];
    PixelIndex others[kLargestBatch * 26];
    const Index row = plane_.grid().row_step();
    for (PixelIndex batch = 1; count > 0; batch = std::min(4 * batch, kLargestBatch)) {
      const std::span taken(pixels, std::min(batch, count));
      count -= static_cast<PixelIndex>(taken.size());
      pacer_.step(std::ssize(taken));
      for (PixelIndex& pixel : taken) {
        pixel = p = next_[p];
        for (const Index cell : {p - row, Index{p}, p + row}) prefetch(&links_[cell]);
      }
      std::size_t found = 0;
      for (const PixelIndex pixel : taken) {
        for (const Index step : steps_) {
          const PixelIndex link = others[found] = links_[pixel + step];
          found += std::size_t{link != zone} & std::size_t{link != Link::kBorder};
        }
      }
      for (const PixelIndex link : std::span(others, found)) {
        prefetch(&links_[link]);
        prefetch(&nodes_[link]);
      }
      for (const PixelIndex link : std::span(others, found)) {
        const PixelIndex other = root(link);
        if (other != zone && !f(other)) return false;
      }
    }
    return true;
  }

  /// Whether the zone is an extremum of this kind. If so, `nearest_` holds the neighbours that it
  /// merges with, and the zone has a complete frontier unless it is small.
  bool find_nearest(PixelIndex zone, Kind kind) {
    nearest_.clear();
    others_remain_ = false;
    if (nodes_[zone].frontier != kNoFrontier && !extend_frontier(zone)) drop_frontier(zone);
    if (nodes_[zone].frontier == kNoFrontier) {
      const bool is_small = nodes_[zone].size < kSmall;
      const bool extreme = scan(zone, zone, nodes_[zone].size, [&](PixelIndex other) {
        if (height(other, kind) > height(zone, kind)) return false;
        if (is_small) consider(other, kind);
        return true;
      });
      if (is_small || !extreme) return extreme;
      create_frontier(zone, kind);
      extend_frontier(zone);
    }
    Frontier& own = frontiers_[nodes_[zone].frontier];
    if (own.kind == kind) consider_frontier(zone, own);
    return own.kind == kind;
  }

  /// Queues the neighbours of the zone's new pixels. False if one shows that it is not extreme.
  bool extend_frontier(PixelIndex zone) {
    Frontier& own = frontiers_[nodes_[zone].frontier];
    const Level ceiling = height(zone, own.kind);
    return scan(zone, own.anchor, std::exchange(own.unscanned, 0), [&](PixelIndex other) {
      if (height(other, own.kind) > ceiling) return false;
      if (is_opposite(other, own.kind)) {
        if (!own.opposites.empty() && own.opposites.back() == other) return true;
        own.opposites.push_back(other);
        frontiers_[nodes_[other].frontier].opposites.push_back(zone);
      } else if (std::exchange(nodes_[other].queued_by, own.id) != own.id) {
        own.heap.push(height(other, own.kind), other);
      }
      return true;
    });
  }

  bool is_opposite(PixelIndex zone, Kind kind) const {
    return nodes_[zone].frontier != kNoFrontier && frontiers_[nodes_[zone].frontier].kind != kind;
  }

  /// Keeps in `nearest_` the neighbours that are nearest in level of those considered so far.
  void consider(PixelIndex other, Kind kind) {
    if (!nearest_.empty() && height(other, kind) != height(nearest_[0], kind)) {
      others_remain_ = true;
      if (height(other, kind) < height(nearest_[0], kind)) return;
      nearest_.clear();
    }
    nearest_.push_back(other);
  }

  /// Considers the opposite extrema and the top of the heap. A neighbour that is no longer an
  /// opposite extremum moves to the heap, and entries that are out of date are dropped.
  void consider_frontier(PixelIndex zone, Frontier& own) {
    std::vector<PixelIndex>& opposites = own.opposites;
    for (PixelIndex& opposite : opposites) opposite = root(opposite);
    std::sort(opposites.begin(), opposites.end());
    opposites.erase(std::unique(opposites.begin(), opposites.end()), opposites.end());
    pacer_.step(std::ssize(opposites));
    std::erase_if(opposites, [&](PixelIndex other) {
      if (is_opposite(other, own.kind)) return false;
      if (other != zone) own.heap.push(height(other, own.kind), other);
      return true;
    });
    for (const PixelIndex opposite : opposites) consider(opposite, own.kind);

    for (; !own.heap.empty(); own.heap.pop()) {
      pacer_.step();
      const PixelIndex other = root(own.heap.cell());
      if (other == zone || height(other, own.kind) != own.heap.level()) continue;
      consider(other, own.kind);
      if (own.heap.level() < height(nearest_[0], own.kind)) break;
    }
  }

  /// Moves an extremum to the level of its nearest neighbours, and makes them one zone.
  void merge(PixelIndex zone, Kind kind) {
    const PixelIndex frontier = std::exchange(nodes_[zone].frontier, kNoFrontier);
    const PixelIndex anchor = frontier != kNoFrontier ? frontiers_[frontier].anchor : zone;
    const PixelIndex before = nodes_[zone].size;
    nodes_[zone].level = nodes_[nearest_[0]].level;
    for (PixelIndex other : nearest_) {
      if (other == zone || links_[other] != other) continue;
      drop_frontier(other);
      if (next_join_ != nullptr) *next_join_++ = {zone, other, 0, before & 0x7fffffff, 0};
      std::swap(next_[anchor], next_[other]);
      if (nodes_[other].size > nodes_[zone].size) std::swap(zone, other);
      links_[other] = zone;
      nodes_[zone].size += nodes_[other].size;
    }
    if (next_join_ != nullptr) next_join_[-1].ends_merge = 1;
    nodes_[zone].frontier = frontier;
    if (frontier != kNoFrontier) frontiers_[frontier].unscanned = nodes_[zone].size - before;
    push(zone, next_[anchor], kind);
    // Only a zone that has merged with all its neighbours can turn into the other kind.
    if (!others_remain_) push(zone, zone, kind == kMaximum ? kMinimum : kMaximum);
  }

  void create_frontier(PixelIndex zone, Kind kind) {
    if (free_frontiers_.empty()) {
      free_frontiers_.push_back(static_cast<PixelIndex>(frontiers_.size()));
      frontiers_.emplace_back();
    }
    nodes_[zone].frontier = free_frontiers_.back();
    free_frontiers_.pop_back();
    frontiers_[nodes_[zone].frontier] = {kind, ++last_id_, zone, nodes_[zone].size, {}, {}};
    frontiers_[nodes_[zone].frontier].heap.reserve(32);
  }

  void drop_frontier(PixelIndex zone) {
    const PixelIndex frontier = std::exchange(nodes_[zone].frontier, kNoFrontier);
    if (frontier == kNoFrontier) return;
    frontiers_[frontier] = {};
    free_frontiers_.push_back(frontier);
  }

  LevelPlane& plane_;
  std::vector<Index> steps_;
  Buffer<PixelIndex> links_;
  Buffer<PixelIndex> next_;  // A zone's pixels form a circular list.
  Buffer<Node> nodes_;
  Index area_;
  LevelQueue<Candidate> queue_;
  std::vector<Frontier> frontiers_;
  std::vector<PixelIndex> free_frontiers_;
  std::vector<PixelIndex> nearest_;
  bool others_remain_ = false;  // Whether the zone has neighbours besides the nearest.
  PixelIndex last_id_ = 0;
  Join* next_join_ = nullptr;  // Where to record merges, if they are wanted.
  Pacer pacer_;
};

}  // namespace detail

/// An area opening and closing for each area from 2 to `area`, at the cost of a few of them.
/// `First::opening` gives AOC, and `First::closing` ACO.
inline void area_sieve(const ImageView& image, const MutableImageView& out, Index area,
                       const Order& order = Luminance{}, First first = First::opening,
                       Connectivity connectivity = Connectivity::full,
                       const Context& context = {}) {
  using namespace detail;
  require_area(area);
  const Polarity polarity = first == First::closing ? Polarity::dark : Polarity::bright;
  apply_to_planes({image}, out, order, connectivity, context, [&](Planes& planes) {
    const Context& rest = planes.context;
    LevelPlane plane(planes.grid, std::move(planes.keys[0]), polarity, rest.part(0, 0.05));
    SequentialSieve(plane, area, rest.part(0.05, 0.1)).run(rest.part(0.1, 1));
    return std::move(plane).to_keys(rest);
  });
}

}  // namespace colormorph
