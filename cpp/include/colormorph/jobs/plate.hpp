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

  /// Each hole's trust. FillTuning explains `ratios`. The grain spreads into the holes as their
  /// colours do: by layers, and then by far taps.
  Buffer<double> measure_trust(const std::array<double, 2>& ratios) const {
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
    holes_.for_layers(context_, [&](Index node, Index outer, Index) {
      grain[node] = mean(links_.neighbors(node), grain,
                         [&](Node n) { return known(n) || (n >= 0 && n < outer); });
    });
    const auto spread = [&](Node n) { return n >= 0 && n < holes_.with_rim(); };
    Buffer<double> trust(holes_.holes());
    for_nodes(0, holes_.holes(), context_, [&](Index node) {
      const Grain around = mean(links_.farthest(node), grain, spread);
      const double ratio = around.curvature / around.slope;  // NaN if all is flat.
      const double share = (ratios[1] - ratio) / (ratios[1] - ratios[0]);
      trust[node] = share > 0 ? lesser(share, 1.0) : 0;
    });
    return trust;
  }

  /// Changes the colours of the holes, one channel after another.
  void shape(const Buffer<double>& trust) {
    if (std::none_of(trust.begin(), trust.end(), [](double share) { return share > 0; })) return;
    Buffer<double> heights(holes_.size());
    for (Index c = 0; c < channels_; ++c) {
      bend(trust, c, heights.data());
      settle(trust, heights.data());
      for (Index node = 0; node < holes_.holes(); ++node) {
        if (std::isfinite(heights[node])) color(node, c) = heights[node];
      }
    }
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

  /// What the cubics of one step share at one depth.
  struct Span {
    double slope_per_rise;
    double height_per_bow;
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
  COLORMORPH_DETAIL_INLINE Facet between(const Around& taps, const Span& span, double trust,
                                         const Facet* facets, double height) const {
    const Facet level{height, {}};
    const auto tap = [&](Node n) { return n >= 0 ? &facets[n] : &level; };
    double rise = -0.0;  // Unlike 0, it costs no addition.
    double bow = -0.0;
    Slope slope;
    slope.fill(-0.0);
    unrolled<kDegree / 2>([&](auto k) {
      constexpr auto kStep = Links<Axes>::step(k);
      constexpr double kWeight = Links<Axes>::nearness(k);
      const Facet& a = *tap(taps[k]);
      const Facet& b = *tap(taps[kDegree - 1 - k]);
      rise += kWeight * ((a.height - height) + (b.height - height));
      double sum = -0.0;
      double turn = -0.0;
      unrolled<Axes>([&](auto i) {
        if (kStep[i] == 0) return;
        sum += kStep[i] * (a.slope[i] + b.slope[i]);
        turn += kStep[i] * (b.slope[i] - a.slope[i]);
      });
      bow += kWeight * turn;
      const double along = span.slope_per_rise * (a.height - b.height) - sum / 4;
      unrolled<Axes>([&](auto i) {
        if (kStep[i] != 0) slope[i] += kWeight * kStep[i] * 2 * Axes / kDegree * along;
      });
    });
    constexpr double kShare = 1 / Links<Axes>::total_nearness();
    return {height + kShare * (rise + trust * span.height_per_bow * bow), slope};
  }

  void bend(const Buffer<double>& trust, Index channel, double* heights) {
    Buffer<Facet> facets(holes_.size());
    Buffer<Facet> next(facets.size());  // Before a step, it holds those of the step before.
    for_nodes(0, holes_.size(), context_, [&](Index node) {
      next[node] = facets[node] = {color(node, channel), slope_at(node, channel)};
    });
    Buffer<Span> spans(holes_.depth() + 1);
    Index done = 0;
    holes_.for_tap_steps(kFill.plate_steps, kFill.plate_nearer, [&](Index first, double share) {
      std::copy(&facets[done], &facets[first], &next[done]);
      done = first;
      for (Index depth = holes_.depth_of(first); depth < spans.size(); ++depth) {
        const double far = std::floor(share * static_cast<double>(depth));
        const double way = far / kFill.slope_length;
        spans[depth] = {0.75 / far, far / 2 / (1 + way * way)};
      }
      const double momentum = share == 1 ? kFill.momentum : 0;
      const double beyond = share == 1 ? kFill.overshoot : 0;
      const auto push = [=](double made, double now, double before) {
        return made + beyond * (made - now) + momentum * (now - before);
      };
      for_nodes(
          first, holes_.holes(), context_, [&, share, push](Index node) COLORMORPH_DETAIL_KERNEL {
            if (trust[node] == 0) return;
            const Facet now = facets[node];
            const Facet made = between(links_.taps_at(node, share), spans[links_.depth(node)],
                                       trust[node], facets.data(), now.height);
            Facet& to = next[node];
            to.height = push(made.height, now.height, to.height);
            unrolled<Axes>(
                [&](auto k) { to.slope[k] = push(made.slope[k], now.slope[k], to.slope[k]); });
          });
      std::swap(facets, next);
    });
    for (Index node = 0; node < holes_.size(); ++node) heights[node] = facets[node].height;
  }

  COLORMORPH_DETAIL_INLINE double laplacian(const double* values, Index node) const {
    const auto rise = [&](Index n) { return values[n >= 0 ? n : node] - values[node]; };
    double sum = 0;
    for_axes(node, [&](std::size_t, Node a, Node b) { sum += rise(a) + rise(b); });
    return sum;
  }

  /// Richardson's iteration, with steps from the roots of a Chebyshev polynomial.
  void settle(const Buffer<double>& trust, double* heights) {
    constexpr double kLargestEigenvalue = 16 * Axes * Axes;
    Buffer<double> curvature(holes_.with_rim());
    for (int step = 1; step <= kFill.settling_steps; ++step) {
      const double root = std::sin(std::numbers::pi * step / (2 * kFill.settling_steps + 1));
      const double rate = 1 / (kLargestEigenvalue * root * root);
      for_nodes(0, holes_.with_rim(), context_,
                [&](Index node) { curvature[node] = laplacian(heights, node); });
      for_nodes(0, holes_.holes(), context_, [&](Index node) {
        if (trust[node] > 0)
          heights[node] -= rate * trust[node] * laplacian(curvature.data(), node);
      });
    }
  }

  const Links<Axes>& links_;
  const Holes& holes_;
  Context context_;
  double* colors_;
  Index channels_;
};

}  // namespace colormorph::detail::jobs
