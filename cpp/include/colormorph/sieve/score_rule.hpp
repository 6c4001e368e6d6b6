// The extrema of the methods `vams` and `vamocs` (Evans 2010, sections 4.3 and 4.4).
//
// A zone's score is the sum of the colour distances over the pairs of adjacent pixels across its
// border, divided by its area or by the number of those pairs. A zone is a maximum if no neighbour
// scores higher, and a minimum if none scores lower. The sums are kept up to date through merges,
// and `thresholds.hpp` tells which zones a changed score may have made extreme.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "colormorph/sieve/exact_sums.hpp"
#include "colormorph/sieve/graph.hpp"
#include "colormorph/sieve/thresholds.hpp"

namespace colormorph::detail::sieves {

/// An `ExtremumRule`; `merging.hpp` says when each of its functions is called.
class ScoreRule {
 public:
  struct Record : Zone {
    std::uint32_t divisor;  ///< The area, or the pairs of adjacent pixels across the border.
    double score;
    ExactSums::Word sum;
  };
  static_assert(sizeof(Record) == 32);
  using Graph = ZoneGraph<Record>;

  ScoreRule(Graph& graph, const ColorDistances& colors, const SieveOptions& options,
            const Context& context)
      : graph_(graph), colors_(colors), sums_(colors.term_bits(), graph.pixels(), graph.pairs()) {
    const bool vams = options.method == SieveMethod::vams;
    const auto extrema = options.extrema.value_or(vams ? SieveExtrema::maxima : SieveExtrema::both);
    wanted_ = {extrema != SieveExtrema::minima, extrema != SieveExtrema::maxima};
    by_area_ = options.normalize ? options.normalize == SieveNormalization::area : vams;
    score_zones(context);
  }

  double score(ZoneId zone) const { return graph_[zone].score * colors_.unit(); }

  COLORMORPH_DETAIL_INLINE Extremum classify(ZoneId zone, Borders borders) {
    double most = graph_[zone].score;
    double least = most;
    ZoneId higher = zone;
    ZoneId lower = zone;
    for (const Border& border : borders) {
      const double score = graph_[border.zone].score;
      prefetch_zone(border.zone);
      higher = select(score > most, border.zone, higher);
      lower = select(score < least, border.zone, lower);
      most = std::max(most, score);
      least = std::min(least, score);
    }
    best_neighbors_ = {higher, lower};
    if (higher == zone && (wanted_[kMaxima] || lower == zone)) return Extremum::maximum;
    return lower == zone && wanted_[kMinima] ? Extremum::minimum : Extremum::none;
  }

  void start(const Context& context) {
    thresholds_ = Thresholds(graph_.pixels());
    parallel_ranges(graph_.pixels(), Index{1} << 17, context, [&](Index begin, Index end) {
      for (auto zone = static_cast<ZoneId>(begin); zone < end; ++zone) {
        if (graph_.flat_zone(zone) != zone) continue;
        for (const std::uint32_t kind : kKinds) thresholds_.clear(side_of(zone, kind));
      }
    });
  }

  /// The two sides of a zone share a cache line.
  COLORMORPH_DETAIL_INLINE void prefetch_zone(ZoneId zone) const {
    thresholds_.prefetch_side(side_of(zone, kMaxima));
  }

  COLORMORPH_DETAIL_INLINE void watch(ZoneId zone) {
    for (const std::uint32_t kind : kKinds) {
      if (!wanted_[kind]) continue;
      const ZoneId watched = best_neighbors_[kind];
      thresholds_.watch(side_of(zone, kind), side_of(watched, kind), midpoint(zone, watched, kind));
    }
  }

  COLORMORPH_DETAIL_INLINE void unwatch(ZoneId zone) {
    for (const std::uint32_t kind : kKinds) thresholds_.cancel(side_of(zone, kind));
  }

  COLORMORPH_DETAIL_INLINE void recolor(ZoneId zone, Borders borders, Handle color) {
    ExactSums::Word sum = 0;
    sums_.clear(zone, sum);
    colors_.with_term([&, before = graph_[zone].color](const auto& term) COLORMORPH_DETAIL_KERNEL {
      for (const auto [neighbor, pairs] : borders) {
        Record& other = graph_[neighbor];
        const auto after = term(color, other.color);
        sums_.replace(neighbor, other.sum, pairs, term(before, other.color), after);
        sums_.replace(zone, sum, pairs, decltype(after){}, after);
      }
    });
    graph_[zone].sum = sum;
    rescore(zone);
    // In a loop of their own the divisions do not wait for the square roots.
    rescore_neighbors(borders);
  }

  /// The two zones have one colour by now, so their shared border adds nothing to either sum.
  COLORMORPH_DETAIL_INLINE void join(ZoneId zone, ZoneId other, std::uint32_t shared_pairs) {
    sums_.add(zone, graph_[zone].sum, other, graph_[other].sum);
    const std::uint32_t both = graph_[zone].divisor + graph_[other].divisor;
    graph_[zone].divisor = by_area_ ? both : std::max(both - 2 * shared_pairs, 1U);
    rescore(zone);
    for (const std::uint32_t kind : kKinds) {
      thresholds_.transfer(side_of(zone, kind), side_of(other, kind));
    }
  }

  COLORMORPH_DETAIL_INLINE void update(ZoneId zone, Borders /*borders*/, const auto& push) {
    for (const Side* side = risen_.data(); side != risen_end_; ++side) {
      // A join or a push may have cancelled the threshold since.
      if (!thresholds_.reached(*side, level(*side))) continue;
      move_threshold(*side, graph_.find(zone_of(thresholds_.watched(*side))), push);
    }
    for (const std::uint32_t kind : kKinds) {
      const Side side = *fallen_end_ = side_of(zone, kind);
      fallen_end_ += int{thresholds_.may_cross(side, level(side))};
    }
    for (const Side* side = fallen_.data(); side != fallen_end_; ++side) {
      thresholds_.for_each_crossed(*side, level(*side), [&](Side watcher) COLORMORPH_DETAIL_KERNEL {
        move_threshold(watcher, zone_of(*side), push);
      });
    }
  }

 private:
  /// The kinds of extremum, as in a `Side` and as indices of `wanted_` and `best_neighbors_`.
  static constexpr std::uint32_t kMaxima = 0;
  static constexpr std::uint32_t kMinima = 1;
  static constexpr std::uint32_t kKinds[] = {kMaxima, kMinima};

  /// A score as a level of `thresholds.hpp`: its leading bits, from 1 to 2^31, reversed for minima.
  /// Close scores may share a level, which costs a needless examination but no accuracy.
  static std::uint32_t level(double score, std::uint32_t kind) {
    const auto leading = static_cast<std::uint32_t>(std::bit_cast<std::uint64_t>(score) >> 32);
    return (leading ^ select(kind == kMinima, 0x7fffffff, 0)) + 1;
  }
  std::uint32_t level(Side side) const { return level(graph_[zone_of(side)].score, kind_of(side)); }

  std::uint32_t midpoint(ZoneId zone, ZoneId watched, std::uint32_t kind) const {
    return level((graph_[zone].score + graph_[watched].score) / 2, kind);
  }

  /// When a threshold is crossed, the watched zone often still has a higher level than its watcher.
  /// A new threshold between the two then saves examining the watcher. If no level lies between
  /// them, the watcher is pushed.
  COLORMORPH_DETAIL_INLINE void move_threshold(Side watcher, ZoneId watched, const auto& push) {
    const std::uint32_t kind = kind_of(watcher);
    const std::uint32_t threshold = midpoint(zone_of(watcher), watched, kind);
    if (threshold <= level(watcher) || threshold >= level(graph_[watched].score, kind)) {
      return push(zone_of(watcher));
    }
    thresholds_.cancel(watcher);
    thresholds_.watch(watcher, side_of(watched, kind), threshold);
  }

  COLORMORPH_DETAIL_INLINE double rescore(ZoneId zone) {
    Record& record = graph_[zone];
    return record.score = sums_.quotient_of(zone, record.sum, record.divisor);
  }

  /// Computes the neighbours' scores, and lists for `update` the sides that have met a threshold. A
  /// side is always written to the lists but only sometimes counted, which needs no branch.
  COLORMORPH_DETAIL_INLINE void rescore_neighbors(Borders borders) {
    if (risen_.size() < 2 * borders.size() + 2) [[unlikely]] {
      risen_.resize(4 * borders.size() + 64);
      fallen_.resize(risen_.size());
    }
    Side* risen = risen_.data();
    Side* fallen = fallen_.data();
    for (const Border& border : borders) {
      const ZoneId neighbor = border.zone;
      const double score = rescore(neighbor);
      for (const std::uint32_t kind : kKinds) {
        const Side side = side_of(neighbor, kind);
        const bool reached = thresholds_.reached(side, level(score, kind));
        const bool may_cross = thresholds_.may_cross(side, level(score, kind));
        *risen = *fallen = side;
        risen += int{reached};
        fallen += int{may_cross};
      }
    }
    risen_end_ = risen;
    fallen_end_ = fallen;
  }

  /// Computes the first score of every flat zone.
  void score_zones(const Context& context) {
    const Index grain = ceil_div(Index{1} << 17, colors_.store().format().channels);
    parallel_ranges(graph_.pixels(), grain, context, [&](Index begin, Index end) {
      for (auto zone = static_cast<ZoneId>(begin); zone < end; ++zone) {
        if (graph_.flat_zone(zone) != zone) continue;
        Record& record = graph_[zone];
        ExactSums::Word sum = 0;
        std::uint32_t pairs = 0;
        sums_.clear(zone, sum);
        colors_.with_term([&, own = record.color](const auto& term) COLORMORPH_DETAIL_KERNEL {
          graph_.for_each_border_pair(zone, [&](ZoneId other) COLORMORPH_DETAIL_KERNEL {
            const auto added = term(own, graph_[other].color);
            sums_.replace(zone, sum, 1, decltype(added){}, added);
            if (++pairs % 65536 == 0) context.check();
          });
        });
        record.sum = sum;
        record.divisor = by_area_ ? record.area : std::max(pairs, 1U);
        rescore(zone);
      }
    });
  }

  Graph& graph_;
  const ColorDistances& colors_;
  ExactSums sums_;
  Thresholds thresholds_;  ///< Empty until `start`: to find extrema or scores needs none.
  /// From `recolor` to `update`: the sides that have risen to their own thresholds, and those that
  /// may have fallen to a watcher's.
  std::vector<Side> risen_;
  std::vector<Side> fallen_;
  Side* risen_end_ = nullptr;
  Side* fallen_end_ = nullptr;
  std::array<ZoneId, 2> best_neighbors_{};  ///< Of the zone last classified.
  std::array<bool, 2> wanted_{};            ///< Whether each kind is to be merged.
  bool by_area_ = false;
};

}  // namespace colormorph::detail::sieves
