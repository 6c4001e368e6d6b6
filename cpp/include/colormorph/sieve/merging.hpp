// The region merging that all colour sieves share (Evans 2010, Fig. 13).
//
// A sieve takes the smallest extreme flat zone, merges it with its nearest neighbour in colour, and
// repeats. A *rule* says which zones are extreme. To test every zone after each merge would be far
// too slow, so each zone is in one of two conditions:
//
// - It is in a priority queue by area, and may or may not be extreme. It is examined only when it
//   reaches the front, so a large zone costs nothing while small ones merge into it.
// - It has been examined and is not extreme. The rule then watches it, and has it pushed again as
//   soon as a merge nearby may have changed that.
//
// So the first zone in the queue that proves extreme is the smallest extremum of the image.
#pragma once

#include <algorithm>
#include <concepts>
#include <limits>
#include <type_traits>
#include <utility>
#include <vector>

#include "colormorph/sieve/centers.hpp"
#include "colormorph/sieve/hull_rule.hpp"
#include "colormorph/sieve/queue.hpp"
#include "colormorph/sieve/score_rule.hpp"

namespace colormorph::detail::sieves {

/// The merging tells a rule of every change. In `update`, the rule must call `push(other)` for each
/// watched zone that the change may have made extreme.
template <class R>
concept ExtremumRule =
    requires(R rule, ZoneId zone, Border border, Borders borders, Handle color, void push(ZoneId)) {
      { rule.classify(zone, borders) } -> std::same_as<Extremum>;
      rule.start(Context{});                // Merging is about to begin.
      rule.prefetch_zone(zone);             // The zone will soon be examined.
      rule.watch(zone);                     // `classify` has just found that it is not extreme.
      rule.unwatch(zone);                   // The zone is about to be queued, or joined.
      rule.recolor(zone, borders, color);   // The zone is about to take a new colour.
      rule.join(zone, zone, border.pairs);  // The second zone has become part of the first.
      rule.update(zone, borders, push);     // The new colour has led to all its joins.
    };

/// The flat zones of an image, with all that is needed to tell which are extreme.
template <ExtremumRule Rule>
struct FlatZones {
  FlatZones(const ImageView& image, const SieveOptions& options, const Context& context)
      : colors(image, options, context.part(0, 0.2)),
        graph(image, options.connectivity, colors, context.part(0.2, 0.6)),
        rule(graph, colors, options, context.part(0.6, 1)) {}

  ColorDistances colors;
  typename Rule::Graph graph;
  Rule rule;
};

template <ExtremumRule Rule>
class RegionMerging : FlatZones<Rule> {
  using FlatZones<Rule>::colors;
  using FlatZones<Rule>::graph;
  using FlatZones<Rule>::rule;

 public:
  RegionMerging(const ImageView& image, const SieveOptions& options, const Context& context)
      : FlatZones<Rule>(image, options, context.part(0, 0.8)),
        merge_color_(options.merge_color),
        centers_(colors.store(), graph.pixels(), options, context.part(0.8, 0.9)) {
    rule.start(context.part(0.9, 0.95));
    history_.shape = image.shape();
    history_.zones = graph.zones();
    history_.flat_zones = Buffer<ZoneId>(graph.pixels());
    history_.joins = Buffer<Join>(graph.zones());
    for_each_number(graph.pixels(), context.part(0.95, 1), [&](ZoneId pixel) {
      const ZoneId zone = history_.flat_zones[pixel] = graph.flat_zone(pixel);
      if (zone == pixel) return push(zone);
      if (zone != kNoZone) centers_.merge(zone, pixel);
    });
  }

  /// Sieves until no extremum has fewer than `area` pixels. Call it once.
  History run(Index area, const Context& context) {
    const Context quiet = context.without_progress();
    while (graph.zones() > 1 && queue_.advance(quiet) && queue_.scale() < area) {
      for (;;) {
        const auto [zone, queued_area] = queue_.pop();
        if (zone == kNoZone) break;
        prefetch_ahead();
        // A zone that has grown since it was pushed has a later entry too.
        if (graph[zone].area == queued_area) examine(zone);
        if (++work_ > 4096) report(area, context);
      }
    }
    history_.colors = colors.release();
    return std::move(history_);
  }

 private:
  void report(Index area, const Context& context) {
    work_ = 0;
    const auto merged = static_cast<double>(history_.length) / static_cast<double>(history_.zones);
    context.report(std::max(merged, (queue_.scale() - 1) / static_cast<double>(area)));
  }

  /// Above scale 1, successive zones of the queue lie far apart in memory. So the data of the next
  /// few are prefetched, in the stages that `ZoneGraph::prefetch_zone` describes.
  void prefetch_ahead() {
    if (queue_.scale() == 1 || std::exchange(position_, queue_.peek(0)) == queue_.peek(0)) return;
    const auto due = [&](std::size_t steps) {
      return queue_.peek(steps) != kNoZone && graph[queue_.peek(steps)].area == queue_.scale();
    };
    if (queue_.peek(12) != kNoZone) {
      graph.prefetch_zone(queue_.peek(12));
      rule.prefetch_zone(queue_.peek(12));
    }
    if (due(8)) graph.prefetch_piece(queue_.peek(8));
    if (due(5)) graph.prefetch_piece(graph.next_piece(queue_.peek(5)));
    if (due(2)) {
      graph.prefetch_neighbors(queue_.peek(2));
      graph.prefetch_neighbors(graph.next_piece(queue_.peek(2)));
    }
  }

  void push(ZoneId zone) {
    graph[zone].queued = true;
    queue_.push(zone, graph[zone].area);
  }

  /// Merges the zone if it is extreme, and otherwise has it watched.
  void examine(ZoneId zone) {
    graph[zone].queued = false;
    const Borders borders = graph.borders(zone);
    if (borders.empty()) return;  // The zone is a whole island of valid pixels.
    work_ += borders.size();
    const Extremum extremum = rule.classify(zone, borders);
    if (extremum == Extremum::none) return rule.watch(zone);

    const Borders closest = closest_borders(zone, borders);
    // The combined metrics overflow on huge floats, and then no neighbour may be the closest.
    const ZoneId neighbor = closest.empty() ? borders[0].zone : break_tie(zone, closest);
    graph.prefetch_piece(neighbor);
    const Handle color = merged_color(zone, neighbor, extremum);
    const bool neighbor_changes = !colors.same(graph[neighbor].color, color);
    // Zones of one colour that touch are one zone, so to recolour them is to merge them.
    if (!colors.same(graph[zone].color, color)) {
      recolor(zone, borders, neighbor_changes || closest.empty() ? borders : closest, color);
    }
    if (neighbor_changes) {
      const Borders others = graph.borders(neighbor);
      recolor(neighbor, others, others, color);
    }
    history_.joins[history_.length - 1].ends_merge = 1;
  }

  /// The borders with the neighbours that are nearest in colour. They last until the next call.
  Borders closest_borders(ZoneId zone, Borders borders) {
    if (closest_.size() < borders.size()) [[unlikely]]
      closest_.resize(2 * borders.size());
    Border* closest = closest_.data();
    std::uint32_t count = 0;
    colors.with_cost([&, own = graph[zone].color](const auto& cost_of) COLORMORPH_DETAIL_KERNEL {
      auto least = std::numeric_limits<decltype(cost_of(own, own))>::max();
      for (const Border& border : borders) {
        const auto cost = cost_of(own, graph[border.zone].color);
        count = select(cost < least, 0, count);
        // The fields were stored one by one just now, and to load both at once would stall.
        closest[count].zone = border.zone;
        closest[count].pairs = border.pairs;
        count += std::uint32_t{cost <= least};
        least = std::min(least, cost);
      }
    });
    return {closest, count};
  }

  /// Chooses among neighbours that are equally near; of several with one colour, the first in
  /// raster order.
  ZoneId break_tie(ZoneId zone, Borders closest) {
    ZoneId best = closest[0].zone;
    for (const Border& border : closest.subspan(1)) {
      const Handle color = graph[border.zone].color;
      const Handle best_color = graph[best].color;
      if (colors.same(color, best_color) ? border.zone < best
                                         : colors.wins_tie(graph[zone].color, color, best_color)) {
        best = border.zone;
      }
    }
    return best;
  }

  /// The colour that an extremum and its chosen neighbour will share; see `MergeColor`.
  Handle merged_color(ZoneId zone, ZoneId neighbor, Extremum extremum) {
    const Handle own = graph[zone].color;
    const Handle other = graph[neighbor].color;
    if (!centers_.wanted()) {
      const bool by_size = merge_color_ == MergeColor::largest || extremum == Extremum::minimum;
      return by_size && graph[zone].area > graph[neighbor].area ? own : other;
    }
    centers_.merge(zone, neighbor);
    const Handle center = colors.add_candidate(centers_.center(zone));
    if (merge_color_ == MergeColor::mean_guided || merge_color_ == MergeColor::median_guided) {
      return colors.merge_cost(center, own) < colors.merge_cost(center, other) ? own : other;
    }
    colors.keep_candidate();
    return center;
  }

  /// Gives a zone a new colour, and joins it to the neighbours that have that colour. Those are
  /// all among `candidates`.
  void recolor(ZoneId zone, Borders borders, Borders candidates, Handle color) {
    work_ += borders.size();
    rule.recolor(zone, borders, color);
    graph[zone].color = color;
    rule.unwatch(zone);
    const Index before = history_.length;
    for (const Border& border : candidates) {
      if (colors.same(graph[border.zone].color, color)) zone = join(zone, border, color);
    }
    // A zone that has grown needs an entry with its new area, even if it has an older one.
    if (history_.length != before || !graph[zone].queued) push(zone);
    rule.update(zone, borders, [this](ZoneId other) {
      if (graph[other].queued) return;
      graph.prefetch_piece(other);
      rule.unwatch(other);
      push(other);
    });
  }

  /// Unites two zones of one colour, and records that in the history. Gives the union.
  ZoneId join(ZoneId recolored, Border border, Handle color) {
    const ZoneId zone = std::min(recolored, border.zone);
    const ZoneId other = std::max(recolored, border.zone);
    rule.unwatch(border.zone);
    graph.join(zone, other);
    rule.join(zone, other, border.pairs);
    centers_.merge(zone, other);
    history_.joins[history_.length++] = {zone, other, color, queue_.scale() & 0x7fffffff,
                                         /*ends_merge=*/0};
    return zone;
  }

  MergeColor merge_color_;
  Centers centers_;
  ZoneQueue queue_;
  ZoneId position_ = kNoZone;    ///< The front of the queue at the last prefetch.
  std::vector<Border> closest_;  ///< The result of `closest_borders`.
  History history_;
  std::size_t work_ = 0;  ///< Borders read since progress was last reported.
};

/// Checks the options, and calls `f(std::type_identity<Rule>{})` with the method's rule.
template <class F>
auto with_rule(const ImageView& image, const SieveOptions& options, F f) {
  if (options.method != SieveMethod::ccs) return f(std::type_identity<ScoreRule>{});
  require(image.format().channels <= (image.format().role == ChannelRole::bands ? 3 : 4),
          "the convex colour sieve takes up to three channels and alpha; for more, use the method "
          "'vamocs' or 'vams'");
  require(!options.extrema && !options.normalize && options.metric == VectorMetric::l2,
          "the convex colour sieve has no scores, so leave out extrema, normalize and metric");
  return f(std::type_identity<HullRule>{});
}

inline History sieve_history(const ImageView& image, Index area, const SieveOptions& options,
                             const Context& context) {
  return with_rule(image, options, [&]<class Rule>(std::type_identity<Rule>) {
    return RegionMerging<Rule>(image, options, context.part(0, 0.1))
        .run(area, context.part(0.1, 1));
  });
}

}  // namespace colormorph::detail::sieves
