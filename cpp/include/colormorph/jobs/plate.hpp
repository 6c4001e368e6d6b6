// Continues the slopes around a hole into it, as a thin plate bends: the biharmonic fill.
//
// Each node carries a height and a slope. Along a line between two taps a plate is the cubic that
// has their heights and slopes (Gordon and Wixom 1974), so a node takes the mean of those cubics.
// The taps come nearer from step to step, as in fill.hpp. A few steps on the biharmonic equation
// itself then settle the detail.
//
// Slopes only predict where the picture is smooth. In noise, in texture and at a sharp edge they
// would overshoot. So each hole has a *trust* from 0 to 1, and bends only so far.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "colormorph/jobs/links.hpp"

namespace colormorph::detail::jobs {

template <int Axes>
class Plate {
 public:
  /// `colors` holds `channels` values for each node, with a first guess in the holes.
  Plate(const Links<Axes>& links, double* colors, int channels, const Context& context)
      : links_(links),
        holes_(links.holes()),
        context_(context),
        colors_(colors),
        channels_(channels) {}

  /// Changes the colours of the holes, and gives each one's trust. FillTuning explains `ratios`.
  Buffer<double> shape(const std::array<double, 2>& ratios) {
    Buffer<double> trust = measure_trust(ratios[0], ratios[1]);
    if (std::any_of(trust.begin(), trust.end(), [](double share) { return share > 0; })) {
      bend(trust);
      settle(trust);
    }
    return trust;
  }

 private:
  using Node = Holes::Node;
  using Around = typename Links<Axes>::Around;
  using Slope = std::array<double, std::size_t{Axes}>;
  static constexpr int kDegree = Links<Axes>::kDegree;

  /// The squares of the second and of the first differences of the known pixels near a node.
  struct Grain {
    double curvature;
    double slope;
  };

  struct Facet {
    double height;
    Slope slope;
  };

  bool known(Node node) const { return node >= holes_.holes(); }
  double& color(Index node, Index channel) const { return colors_[node * channels_ + channel]; }

  /// Calls `f(axis, the neighbour after, the neighbour before)`.
  template <class F>
  void for_axes(Index node, F f) const {
    const Around& around = links_.neighbors(node);
    unrolled<Axes>([&](auto axis) {
      constexpr std::size_t kBefore = Links<Axes>::before(axis);
      f(std::size_t{axis}, around[kDegree - 1 - kBefore], around[kBefore]);
    });
  }

  Grain grain_of_known(Index node) const {
    Grain sum{};
    for_axes(node, [&](std::size_t, Node after, Node before) {
      for (Index c = 0; known(after) && known(before) && c < channels_; ++c) {
        const double first = color(after, c) - color(node, c);
        const double second = color(node, c) - color(before, c);
        sum.curvature += (first - second) * (first - second);
        sum.slope += first * first + second * second;
      }
    });
    return sum;
  }

  /// The grain spreads into the holes as their colours did: by layers, and then by far taps.
  Buffer<double> measure_trust(double smooth_ratio, double rough_ratio) const {
    Buffer<Grain> grain(holes_.size());
    Buffer<Grain> own(holes_.size());
    const auto mean = [](const Around& nodes, const Buffer<Grain>& of, auto counts) {
      Grain sum{};
      int count = 0;
      for (const Node n : nodes) {
        if (!counts(n)) continue;
        sum = {sum.curvature + of[n].curvature, sum.slope + of[n].slope};
        ++count;
      }
      return count > 0 ? Grain{sum.curvature / count, sum.slope / count} : sum;
    };
    for_nodes(holes_.holes(), holes_.size(), context_,
              [&](Index node) { own[node] = grain_of_known(node); });
    for_nodes(holes_.holes(), holes_.with_rim(), context_, [&](Index node) {
      grain[node] = mean(links_.neighbors(node), own, [&](Node n) { return known(n); });
    });
    holes_.for_layers(context_, [&](Index node, Index outer) {
      grain[node] = mean(links_.neighbors(node), grain,
                         [&](Node n) { return known(n) || (n >= 0 && n < outer); });
    });
    const auto spread = [&](Node n) { return n >= 0 && n < holes_.with_rim(); };
    Buffer<double> trust(holes_.holes());
    for_nodes(0, holes_.holes(), context_, [&](Index node) {
      const Grain around = mean(links_.taps(node, links_.far(node, 1)), grain, spread);
      const double ratio = around.curvature / around.slope;  // NaN if all is flat.
      const double share = (rough_ratio - ratio) / (rough_ratio - smooth_ratio);
      trust[node] = share > 0 ? lesser(share, 1.0) : 0;
    });
    return trust;
  }

  /// From the neighbours along each axis. A known pixel goes by known ones alone.
  Slope slope_at(Index node, Index channel) const {
    Slope slope{};
    const Index least = node < holes_.holes() ? 0 : holes_.holes();
    for_axes(node, [&](std::size_t axis, Index after, Index before) {
      const double rise = color(after >= least ? after : node, channel) -
                          color(before >= least ? before : node, channel);
      slope[axis] = after >= least && before >= least ? rise / 2 : rise;
    });
    return slope;
  }

  /// The mean of the cubics between opposite taps. A missing tap is level with the node.
  COLORMORPH_DETAIL_INLINE Facet between(const Around& taps, double far, double stiffness,
                                         const Facet* facets, const Facet& own) const {
    const Facet level{own.height, {}};
    const auto tap = [&](Node n) { return n >= 0 ? &facets[n * channels_] : &level; };
    const double per_way = 0.75 / far;
    double rise = 0;
    double bow = 0;
    Slope slope{};
    unrolled<kDegree / 2>([&](auto k) {
      constexpr auto kStep = Links<Axes>::step(k);
      constexpr double kWeight = Links<Axes>::nearness(k);
      const Facet& a = *tap(taps[k]);
      const Facet& b = *tap(taps[kDegree - 1 - k]);
      double along = per_way * (a.height - b.height);
      rise += kWeight * ((a.height - own.height) + (b.height - own.height));
      unrolled<Axes>([&](auto i) {
        if (kStep[i] == 0) return;
        along -= kStep[i] * (a.slope[i] + b.slope[i]) / 4;
        bow += kWeight * kStep[i] * (b.slope[i] - a.slope[i]);
      });
      unrolled<Axes>([&](auto i) {
        if (kStep[i] != 0) slope[i] += kWeight * kStep[i] * 2 * Axes / kDegree * along;
      });
    });
    constexpr double kShare = 1 / Links<Axes>::total_nearness();
    return {own.height + kShare * (rise + stiffness * far / 2 * bow), slope};
  }

  void bend(const Buffer<double>& trust) {
    Buffer<Facet> facets(holes_.size() * channels_);
    Buffer<Facet> next(facets.size());  // Before a step, it holds those of the step before.
    for_nodes(0, holes_.size(), context_, [&](Index node) {
      for (Index c = 0, i = node * channels_; c < channels_; ++c, ++i)
        next[i] = facets[i] = {color(node, c), slope_at(node, c)};
    });
    holes_.for_tap_steps(kFill.plate_steps, kFill.plate_nearer, [&](Index first, double share) {
      const double momentum = share == 1 ? kFill.momentum : 0;
      for_nodes(first, holes_.holes(), context_, [&](Index node) {
        if (trust[node] == 0) return;
        const Index far = links_.far(node, share);
        const Around taps = links_.taps(node, far);
        const double way = static_cast<double>(far) / kFill.slope_length;
        const double stiffness = trust[node] / (1 + way * way);
        for (Index c = 0, i = node * channels_; c < channels_; ++c, ++i) {
          Facet made = between(taps, static_cast<double>(far), stiffness, &facets[c], facets[i]);
          made.height += momentum * (facets[i].height - next[i].height);
          for (std::size_t k = 0; k < Axes; ++k)
            made.slope[k] += momentum * (facets[i].slope[k] - next[i].slope[k]);
          next[i] = made;
        }
      });
      std::swap_ranges(&next[first * channels_], next.data() + holes_.holes() * channels_,
                       &facets[first * channels_]);
    });
    for (Index i = 0; i < holes_.holes() * channels_; ++i) {
      if (std::isfinite(facets[i].height)) colors_[i] = facets[i].height;
    }
  }

  /// Of one channel, whose value at node 0 `values` points to.
  COLORMORPH_DETAIL_INLINE double laplacian(const double* values, Index node) const {
    const double own = values[node * channels_];
    const auto rise = [&](Index n) { return values[(n >= 0 ? n : node) * channels_] - own; };
    double sum = 0;
    for_axes(node, [&](std::size_t, Node a, Node b) { sum += rise(a) + rise(b); });
    return sum;
  }

  /// Richardson's iteration, with steps from the roots of a Chebyshev polynomial.
  void settle(const Buffer<double>& trust) {
    constexpr double kLargestEigenvalue = 16 * Axes * Axes;
    Buffer<double> curvature(holes_.with_rim() * channels_);
    for (int step = 1; step <= kFill.settling_steps; ++step) {
      const double root = std::sin(std::numbers::pi * step / (2 * kFill.settling_steps + 1));
      const double rate = 1 / (kLargestEigenvalue * root * root);
      for (Index c = 0; c < channels_; ++c) {
        for_nodes(0, holes_.with_rim(), context_, [&](Index node) {
          curvature[node * channels_ + c] = laplacian(colors_ + c, node);
        });
        for_nodes(0, holes_.holes(), context_, [&](Index node) {
          if (trust[node] == 0) return;
          const double change = rate * trust[node] * laplacian(&curvature[c], node);
          if (std::isfinite(change)) color(node, c) -= change;
        });
      }
    }
  }

  const Links<Axes>& links_;
  const Holes& holes_;
  Context context_;
  double* colors_;
  Index channels_;
};

}  // namespace colormorph::detail::jobs
