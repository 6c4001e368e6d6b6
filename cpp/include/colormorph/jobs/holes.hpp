// The holes of a fill, peeled from the outside in. A pixel's *depth* is the number of its layer.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "colormorph/jobs/layers.hpp"
#include "colormorph/jobs/samples.hpp"

namespace colormorph::detail::jobs {

/// Set on the Berkeley `train` photographs with added marks. fill.hpp describes the steps.
struct FillTuning {
  int known_layers = 3;  ///< So many layers around the holes take part, and show their edges.
  int far_steps = 3;     ///< Steps whose taps lie as far away as the pixel is deep.
  double nearer = 0.7;   ///< The factor by which the taps come nearer in each later step.
  int rounds = 3;        ///< Of diffusion. Each measures the directions anew.
  int steps_per_round = 4;
  double least_roughness = 0.03;  ///< Of the roughest direction's; it bounds the anisotropy.
  int copy_passes = 2;            ///< In which a hole tries its neighbours' choices.
  // The plate, set on voids in the heights of Zion National Park and on those photographs.
  int plate_steps = 6;         ///< Its steps with far taps,
  double plate_nearer = 0.55;  ///< and its factor for the later ones.
  double momentum = 0.55;      ///< The share of its last change that a far step repeats.
  double overshoot = 0.4;      ///< A far step goes so much further than the cubics say.
  double slope_length = 40;    ///< In pixels. Over longer ways, a slope says less and less.
  int settling_steps = 3;      ///< On the biharmonic equation itself.
  double enough_trust = 0.75;  ///< From here on, the steps that the plate replaces are left out.
  /// The squared second differences over the squared first ones are 0 on a ramp, 1 at a sharp edge
  /// and 1.5 in white noise. The plate is trusted fully below one ratio, and not above the other.
  std::array<double, 2> surface_ratios{0.75, 0.95};
  /// For colours and 8-bit samples, where a slope is more often a blurred edge that soon ends.
  std::array<double, 2> photograph_ratios{0.2, 0.45};

  /// How far the fill of holes of at most this depth reaches: once the depth for the layers, and a
  /// geometric series for the taps; another for a `smooth` fill's plate, or else once the depth for
  /// the copies; and then the steps of fixed reach.
  constexpr Index reach(Index depth, bool smooth = true) const {
    const double last = smooth ? plate_steps + plate_nearer / (1 - plate_nearer) : 1;
    const double depths = 1 + far_steps + nearer / (1 - nearer) + last;
    return static_cast<Index>(depths * static_cast<double>(depth)) + 2 +
           Index{rounds} * (steps_per_round + known_layers) +
           Index{2} * (smooth ? settling_steps : copy_passes);
  }
};
inline constexpr FillTuning kFill;

template <class F>
void for_nodes(Index first, Index last, const Context& context, F f) {
  parallel_ranges(last - first, 16384, context, [&](Index begin, Index end) {
    for (Index node = first + begin; node < first + end; ++node) f(node);
  });
}

inline constexpr Index kAnyDepth = std::numeric_limits<Index>::max();

/// The pixels that take part in a fill, as *nodes*: the holes in order of depth, and then the known
/// pixels near them.
class Holes {
 public:
  using Node = std::int32_t;

  /// Leaves out the holes that are deeper than `deepest`, or that no known pixel can reach.
  Holes(const ImageView& image, const ImageView& where, Index deepest, const Context& context)
      : raster_(image.shape()), nodes_(image.shape().pixels()) {
    require(where.shape() == image.shape() && where.format().bytes() == 1,
            "the mask of the holes needs the image's shape, and one byte for each pixel");
    classify(image, where, context);
    Pixels outermost;
    const Node* const first = nodes_.data();
    for (const Node* hole = first;
         (hole = std::find(hole, first + nodes_.size(), kHole)) != first + nodes_.size(); ++hole) {
      const auto pixel = static_cast<PixelIndex>(hole - first);
      if (pixel % 65536 == 0) context.check();
      bool touches = false;
      raster_.for_each_neighbor(pixel, [&](PixelIndex n, Index) { touches |= first[n] == kKnown; });
      if (touches) outermost.push_back(pixel);
    }
    for (const PixelIndex pixel : outermost) enter(pixel, kHole);
    for (Pixels layer = outermost; !layer.empty();) {
      ends_.push_back(size());
      if (depth() >= deepest) break;
      layer = raster_.around(layer, context, [&](PixelIndex p) { return enter(p, kHole); });
    }
    for (int i = 0; i < kFill.known_layers; ++i) {
      outermost =
          raster_.around(outermost, context, [&](PixelIndex p) { return enter(p, kKnown); });
      if (i == 0) with_rim_ = size();
    }
  }

  const Raster& raster() const { return raster_; }
  Index size() const { return std::ssize(pixels_); }
  /// The greatest depth.
  Index depth() const { return std::ssize(ends_) - 1; }
  /// The number of holes of at most a depth.
  Index within(Index deep) const { return ends_.data()[std::min(deep, depth())]; }
  Index holes() const { return ends_.back(); }
  /// The number of holes and of the known pixels that touch one.
  Index with_rim() const { return with_rim_; }
  PixelIndex pixel(Index node) const { return pixels_.data()[node]; }
  /// Negative for a pixel that takes no part.
  Node node(Index pixel) const { return nodes_[pixel]; }

  Index depth_of(Index node) const {
    return std::upper_bound(ends_.begin(), ends_.end(), node) - ends_.begin();
  }

  /// Calls `f(first, share)` for steps whose taps lie at first as far away as a hole is deep, and
  /// then nearer and nearer. The holes before `first` are too shallow to have taps at that share.
  template <class F>
  void for_tap_steps(int far_steps, double nearer, F f) const {
    double share = 1;
    for (int step = 1; std::ceil(1 / share) <= static_cast<double>(depth()); ++step) {
      f(within(static_cast<Index>(std::ceil(1 / share)) - 1), share);
      if (step >= far_steps) share *= nearer;
    }
  }

  /// Calls `f(node, outer, depth)` for the holes, layer by layer. Those below `outer` are done.
  template <class F>
  void for_layers(const Context& context, F f) const {
    for (Index deep = 0; deep < depth(); ++deep) {
      const Index outer = within(deep);
      for_nodes(outer, within(deep + 1), context, [&](Index node) { f(node, outer, deep + 1); });
    }
  }

  /// Whether a pixel has a colour to give.
  bool known(Index pixel) const { return node(pixel) == kKnown || node(pixel) >= holes(); }

 private:
  static constexpr Node kAbsent = -3;
  static constexpr Node kKnown = -2;
  static constexpr Node kHole = -1;

  void classify(const ImageView& image, const ImageView& where, const Context& context) {
    const PixelFormat& format = image.format();
    parallel_runs(image.shape(), context.without_progress(), [&](const Run& run) {
      Node* nodes = &nodes_[run.index(image.shape())];
      std::fill_n(nodes, run.count, kKnown);
      for_each_absent(image, run, [&](const Run& gap) {
        std::fill_n(&nodes_[gap.index(image.shape())], gap.count, kAbsent);
      });
      for (Index i = 0; format.role == ChannelRole::color_and_opacity && i < run.count; ++i) {
        if (transparent(format, image.at(run.start) + i * format.bytes())) nodes[i] = kAbsent;
      }
      const auto* hole = as<std::uint8_t>(where.at(run.start));
      for_each_lane(0, run.count, [=](Index i) { nodes[i] = hole[i] != 0 ? kHole : nodes[i]; });
    });
  }

  bool enter(PixelIndex pixel, Node kind) {
    if (nodes_[pixel] != kind) return false;
    nodes_[pixel] = static_cast<Node>(pixels_.size());
    pixels_.push_back(pixel);
    return true;
  }

  Raster raster_;
  Buffer<Node> nodes_;
  Pixels pixels_;
  std::vector<Index> ends_{0};
  Index with_rim_ = 0;
};

/// The greatest depth, up to `deepest`, of a hole in the box.
inline Index hole_depth(const ImageView& image, const ImageView& where, const Box& box,
                        Index deepest, const Context& context) {
  const Holes holes(image, where, deepest, context);
  for (Index node = holes.holes() - 1; node >= 0; --node) {
    const Offset p = holes.raster().position(holes.pixel(node));
    if (inside(shape_of(box), p - box.low)) return holes.depth_of(node);
  }
  return 0;
}

}  // namespace colormorph::detail::jobs
