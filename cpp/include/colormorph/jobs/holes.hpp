// The holes of a fill, peeled from the outside in. A pixel's *depth* is the number of its layer.
#pragma once

#include <algorithm>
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

  /// How far the fill of holes of at most this depth reaches: once the depth for the layers, a
  /// geometric series for the taps and once for the copies, and then the steps of fixed reach.
  constexpr Index reach(Index depth) const {
    const double depths = 1 + far_steps + nearer / (1 - nearer) + 1;
    return static_cast<Index>(depths * static_cast<double>(depth)) + 1 +
           Index{rounds} * (steps_per_round + known_layers) + Index{2} * copy_passes;
  }
};
inline constexpr FillTuning kFill;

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
    }
  }

  const Raster& raster() const { return raster_; }
  Index size() const { return std::ssize(pixels_); }
  /// The greatest depth.
  Index depth() const { return std::ssize(ends_) - 1; }
  /// The number of holes of at most a depth.
  Index within(Index deep) const { return ends_.data()[std::min(deep, depth())]; }
  Index holes() const { return ends_.back(); }
  PixelIndex pixel(Index node) const { return pixels_.data()[node]; }
  /// Negative for a pixel that takes no part.
  Node node(Index pixel) const { return nodes_[pixel]; }

  Index depth_of(Index node) const {
    return std::upper_bound(ends_.begin(), ends_.end(), node) - ends_.begin();
  }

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
