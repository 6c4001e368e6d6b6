// Greedy merging in a region adjacency graph: the weakest border always goes first.
//
// A border's strength comes from the means of the cues along all of it, as in an ultrametric
// contour map (Arbeláez, Maire, Fowlkes and Malik 2011), and from the two regions that it parts.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <numeric>
#include <queue>
#include <unordered_map>
#include <utility>
#include <vector>

#include "colormorph/connected/union_find.hpp"
#include "colormorph/jobs/boundary_cues.hpp"

namespace colormorph::detail::jobs {

struct Region {
  double area = 0;
  Histogram histogram{};
};

struct Border {
  double length = 0;
  Cues sums;
};

/// The χ² distances between the histograms of two regions: over the directions, and over all bins.
inline std::pair<double, double> histogram_distances(const Region& a, const Region& b) {
  // Divided first and summed afterwards, so that the divisions are vectorised.
  std::array<float, Bins::kAll> terms{};
  const double scale_a = 1 / a.area;
  const double scale_b = 1 / b.area;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const auto p = static_cast<float>(a.histogram[k] * scale_a);
    const auto q = static_cast<float>(b.histogram[k] * scale_b);
    terms[k] = (p - q) * (p - q) / (p + q + 1e-9F);
  }
  const float directions = std::accumulate(terms.begin(), terms.begin() + Bins::kContrasts, 0.0F);
  return {std::sqrt(directions),
          std::sqrt(std::accumulate(terms.begin() + Bins::kContrasts, terms.end(), directions))};
}

/// How surely a border parts two things. `unit` is the area, in pixels, that counts as 1.
///
/// It is a product of powers, so a border needs support from every cue.
inline double border_strength(const Border& border, const Region& a, const Region& b, double unit) {
  const double edge = border.sums.edge / border.length + kRegions.edge_floor;
  const double clutter = border.sums.clutter / border.length + kRegions.clutter_floor;
  const double texture = border.sums.texture_change / border.length + kRegions.texture_floor;
  const double overall = border.sums.overall_change / border.length + kRegions.overall_floor;
  const auto distances = histogram_distances(a, b);
  const double directions = distances.first + kRegions.directions_floor;
  const double contents = distances.second + kRegions.contents_floor;
  // Near the smaller area, as in Ward's method: a small region needs more evidence to stay.
  const double size = a.area * b.area / (a.area + b.area) / unit;
  const double grown = size / (size + kRegions.sliver);
  const double length = border.length / std::sqrt(unit);
  const double squared = edge * edge / clutter * texture * overall * contents;
  return squared * squared * overall * directions * size * grown * grown / std::sqrt(length);
}

class RegionGraph {
 public:
  RegionGraph(Index regions, double unit)
      : unit_(unit), count_(regions), nodes_(static_cast<std::size_t>(regions)), links_(regions) {
    std::iota(links_.begin(), links_.end(), PixelIndex{0});
  }

  /// For filling in the graph, before any merge.
  Region& region(PixelIndex number) { return nodes_[number].region; }
  Border& border(PixelIndex a, PixelIndex b) {
    const auto [found, added] = between_.try_emplace(key(a, b), arcs_.size());
    if (added) {
      arcs_.push_back({{}, a, b});
      nodes_[a].arcs.push_back(found->second);
      nodes_[b].arcs.push_back(found->second);
    }
    return arcs_[found->second].border;
  }

  /// Merges until `fewest` regions are left, or until every border is stronger than `limit`.
  void merge(Index fewest, double limit, const Context& context) {
    Pacer pacer(context, 2 * std::ssize(arcs_) + 16 * count_);
    for (Node& node : nodes_) node.weighed_area = node.region.area;
    for (ArcIndex arc = 0; arc < arcs_.size(); ++arc, pacer.step(2)) weigh(arc);
    while (count_ > fewest && !queue_.empty()) {
      const auto [strength, arc] = queue_.top();
      queue_.pop();
      if (arcs_[arc].gone || arcs_[arc].strength != strength) continue;
      // An arc that has grown stronger keeps its old entry until that comes to the top.
      const double now = strength_of(arcs_[arc]);
      if (now > strength) {
        push(arc, now);
        context.check();
        continue;
      }
      if (now > limit) return;
      remove(arc);
      pacer.step(16);
    }
  }

  Index count() const { return count_; }
  /// The region that one of the first regions is now part of.
  PixelIndex root(PixelIndex number) { return find_root(links_.data(), number); }

 private:
  using ArcIndex = std::uint32_t;
  using QueueEntry = std::pair<double, ArcIndex>;

  struct Node {
    Region region;
    std::vector<ArcIndex> arcs;  ///< Some of them may be gone.
    double weighed_area = 0;     ///< Its area when all its arcs were last weighed.
  };
  struct Arc {
    Border border;
    PixelIndex a = 0;
    PixelIndex b = 0;
    /// That of its newest entry in the queue.
    double strength = std::numeric_limits<double>::infinity();
    bool gone = false;
  };

  static std::uint64_t key(PixelIndex a, PixelIndex b) {
    return std::uint64_t{std::min(a, b)} << 32 | std::max(a, b);
  }

  double strength_of(const Arc& arc) const {
    return border_strength(arc.border, nodes_[arc.a].region, nodes_[arc.b].region, unit_);
  }
  void push(ArcIndex arc, double strength) { queue_.emplace(arcs_[arc].strength = strength, arc); }
  void weigh(ArcIndex arc) {
    if (const double now = strength_of(arcs_[arc]); now < arcs_[arc].strength) push(arc, now);
  }

  /// Merges the two regions of an arc. The smaller one hands its arcs to the larger.
  void remove(ArcIndex removed) {
    PixelIndex large = arcs_[removed].a;
    PixelIndex small = arcs_[removed].b;
    if (region(large).area < region(small).area) std::swap(large, small);
    links_[small] = large;
    --count_;
    Node& node = nodes_[large];
    node.region.area += region(small).area;
    for (std::size_t k = 0; k < Bins::kAll; ++k)
      node.region.histogram[k] += region(small).histogram[k];
    // To weigh all its arcs at each merge would take quadratic time, where a wide ground takes in
    // thousands of specks. So that waits until the region has grown by a good share.
    const bool weigh_all = node.region.area > kRegions.regrowth * node.weighed_area;

    for (const ArcIndex index : std::exchange(nodes_[small].arcs, {})) {
      Arc& arc = arcs_[index];
      if (arc.gone) continue;
      between_.erase(key(arc.a, arc.b));
      arc.gone = true;
      if (index == removed) continue;
      (arc.a == small ? arc.a : arc.b) = large;
      const auto [found, added] = between_.try_emplace(key(arc.a, arc.b), index);
      if (added) {
        arc.gone = false;
        node.arcs.push_back(index);
      } else {
        arcs_[found->second].border.length += arc.border.length;
        arcs_[found->second].border.sums += arc.border.sums;
      }
      if (!weigh_all) weigh(found->second);
    }
    if (!weigh_all) return;
    node.weighed_area = node.region.area;
    std::erase_if(node.arcs, [&](ArcIndex index) { return arcs_[index].gone; });
    for (const ArcIndex index : node.arcs) weigh(index);
  }

  double unit_;
  Index count_;
  std::vector<Node> nodes_;
  std::vector<Arc> arcs_;
  Buffer<PixelIndex> links_;
  std::unordered_map<std::uint64_t, ArcIndex> between_;
  std::priority_queue<QueueEntry, std::vector<QueueEntry>, std::greater<>> queue_;
};

}  // namespace colormorph::detail::jobs
