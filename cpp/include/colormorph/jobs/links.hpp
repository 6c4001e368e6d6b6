// The neighbours and the far taps of a fill's nodes, for a number of axes that the compiler knows.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <type_traits>
#include <utility>

#include "colormorph/jobs/holes.hpp"

namespace colormorph::detail::jobs {

/// Calls `f` with each constant from 0 to `Count - 1`.
template <int Count, class F>
COLORMORPH_DETAIL_INLINE void unrolled(F f) {
  [&]<std::size_t... K>(std::index_sequence<K...>) {
    (f(std::integral_constant<std::size_t, K>{}), ...);
  }(std::make_index_sequence<std::size_t{Count}>{});
}

template <int Axes>
class Links {
 public:
  using Node = Holes::Node;
  static constexpr int kDegree = Axes == 2 ? 8 : 26;
  /// A node for each of the raster's offsets. A missing one is negative.
  using Around = std::array<Node, std::size_t{kDegree}>;

  /// Offset `k`, from the fastest axis to the slowest.
  static constexpr std::array<int, std::size_t{Axes}> step(std::size_t k) {
    std::array<int, std::size_t{Axes}> offset{};
    k += k >= kDegree / 2 ? 1 : 0;  // The centre is no neighbour.
    for (int& part : offset) {
      part = static_cast<int>(k % 3) - 1;
      k /= 3;
    }
    return offset;
  }
  /// The offset that goes one step back along an axis.
  static constexpr std::size_t before(std::size_t axis) {
    return kDegree / 2 - (axis == 0 ? 1 : axis == 1 ? 3 : 9);
  }
  /// The inverse of an offset's squared length.
  static constexpr double nearness(std::size_t k) {
    int squared = 0;
    for (const int part : step(k)) squared += part * part;
    return 1.0 / squared;
  }
  static constexpr double total_nearness() {
    double total = 0;
    for (std::size_t k = 0; k < kDegree; ++k) total += nearness(k);
    return total;
  }

  Links(const Holes& holes, const Context& context)
      : holes_(holes), neighbors_(holes.size()), farthest_(holes.holes()), places_(holes.size()) {
    const Shape& shape = holes.raster().shape();
    const Offset corner = holes.raster().offsets().back();
    const auto room = [](Index at, Index length, Index live) {
      return live != 0 ? std::min(at, length - 1 - at) : Index{std::numeric_limits<Node>::max()};
    };
    for_nodes(0, holes.size(), context, [&](Index node) {
      const Offset p = holes.raster().position(holes.pixel(node));
      places_[node].room = static_cast<Node>(
          std::min({room(p.z, shape.depth, corner.z), room(p.y, shape.height, corner.y),
                    room(p.x, shape.width, corner.x)}));
      neighbors_[node] = taps(node, 1);
    });
    holes.for_layers(context, [&](Index node, Index, Index depth) {
      places_[node].depth = static_cast<Node>(depth);
      farthest_[node] = taps(node, depth);
    });
  }

  const Holes& holes() const { return holes_; }
  const Around& neighbors(Index node) const { return neighbors_[node]; }
  /// The taps that lie as far away as a hole is deep. Most steps use them.
  const Around& farthest(Index hole) const { return farthest_[hole]; }
  Index depth(Index hole) const { return places_[hole].depth; }

  /// The taps at a share of that distance, in whole steps.
  COLORMORPH_DETAIL_INLINE Around taps_at(Index hole, double share) const {
    return share == 1 ? farthest(hole)
                      : taps(hole, static_cast<Index>(share * places_[hole].depth));
  }

 private:
  /// The nodes that lie `far` steps from one in each direction.
  COLORMORPH_DETAIL_INLINE Around taps(Index node, Index far) const {
    if (far > places_[node].room) return taps_at_border(node, far);
    Around found{};
    unrolled<kDegree>([&](auto k) { found[k] = at(node, far, k); });
    return found;
  }

  /// A hole's depth, and a node's distance from the image's border.
  struct Place {
    Node depth;
    Node room;
  };

  Node at(Index node, Index far, std::size_t k) const {
    return holes_.node(Index{holes_.pixel(node)} + far * holes_.raster().step(k));
  }

  Around taps_at_border(Index node, Index far) const {
    const Raster& raster = holes_.raster();
    const Offset p = raster.position(holes_.pixel(node));
    Around found{};
    for (std::size_t k = 0; k < kDegree; ++k) {
      const Offset& o = raster.offsets()[k];
      const bool there = inside(raster.shape(), p + Offset{far * o.z, far * o.y, far * o.x});
      found[k] = there ? at(node, far, k) : -1;
    }
    return found;
  }

  const Holes& holes_;
  Buffer<Around> neighbors_;
  Buffer<Around> farthest_;
  Buffer<Place> places_;
};

}  // namespace colormorph::detail::jobs
