// Parts things that touch: a watershed of the distance map, from its peaks of enough height.
//
// Each pixel climbs to a peak along the steepest slope, which gives many small basins. Their
// saddles are then visited from the highest down, and two basins merge unless the lower peak stands
// high enough above the saddle. That height is the peak's dynamic (Grimaud 1992), so the result has
// one part for each h-maximum, and only the saddles have to be sorted (Chazal et al. 2013).
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "colormorph/labels/distance.hpp"
#include "colormorph/labels/objects.hpp"

namespace colormorph {
namespace detail {

/// Numbers the parts of the labels in `links`, which has a place for each pixel. `distances` is
/// their packed transform, and is spoiled.
inline Index split_at_necks(const ImageView& labels, PixelIndex* links, Image& distances,
                            double height, const Spacing& spacing, const Context& context) {
  const Shape& shape = labels.shape();
  const float* relief = distances.data<float>();
  const std::vector<Offset> offsets = neighbors(shape, Connectivity::full);
  std::vector<float> lengths;
  lengths.reserve(offsets.size());
  for (const auto& [z, y, x] : offsets) {
    lengths.push_back(static_cast<float>(std::hypot(static_cast<double>(z) * spacing.z,
                                                    static_cast<double>(y) * spacing.y,
                                                    static_cast<double>(x) * spacing.x)));
  }
  // Calls `f(p, q, k)` for each pixel `p` of a run, and its neighbours `q` in the same object at
  // the first so many offsets.
  const auto for_each_pair = [&](const Run& run, std::size_t count, auto f) {
    const Index first = run.index(shape);
    for (Index i = 0; i < run.count; ++i) {
      const Index p = first + i;
      if (relief[p] == 0) continue;
      const Offset at = run.start + Offset{0, 0, i};
      const std::uint64_t own = label_at(labels, at);
      for (std::size_t k = 0; k < count; ++k) {
        const Index q = p + Run{offsets[k]}.index(shape);
        const Offset beside = at + offsets[k];
        if (inside(shape, beside) && relief[q] > 0 && label_at(labels, beside) == own)
          f(static_cast<PixelIndex>(p), static_cast<PixelIndex>(q), k);
      }
    }
  };
  const auto higher = [=](PixelIndex a, PixelIndex b) {
    return relief[a] > relief[b] || (relief[a] == relief[b] && a < b);
  };

  parallel_runs(shape, context.part(0, 0.4), [&](const Run& run) {
    const auto first = static_cast<PixelIndex>(run.index(shape));
    std::iota(&links[first], &links[first] + run.count, first);
    float steepest = 0;
    for_each_pair(run, offsets.size(), [&](PixelIndex p, PixelIndex q, std::size_t k) {
      const float slope = (relief[q] - relief[p]) / lengths[k];
      if (!higher(q, p) || (links[p] != p && !(slope > steepest))) return;
      links[p] = q;
      steepest = slope;
    });
  });

  struct Saddle {
    float level;
    PixelIndex a;
    PixelIndex b;
  };
  std::vector<Saddle> saddles;
  Pacer pacer(context.part(0.4, 0.8), shape.pixels());
  for_each_row(shape, [&](const Run& row) {
    pacer.step(row.count);
    for_each_pair(row, offsets.size() / 2, [&](PixelIndex p, PixelIndex q, std::size_t) {
      const Saddle saddle{std::min(relief[p], relief[q]), find_root(links, p), find_root(links, q)};
      if (saddle.a == saddle.b) return;
      if (saddles.empty() || saddles.back().a != saddle.a || saddles.back().b != saddle.b)
        saddles.push_back(saddle);
      saddles.back().level = std::max(saddles.back().level, saddle.level);
    });
  });
  std::stable_sort(saddles.begin(), saddles.end(),
                   [](const Saddle& a, const Saddle& b) { return a.level > b.level; });
  for (const Saddle& saddle : saddles) {
    pacer.step();
    const auto [peak, lower] =
        std::minmax({find_root(links, saddle.a), find_root(links, saddle.b)}, higher);
    const double depth = double{relief[lower]} - saddle.level;
    if (!(depth >= height && depth > 0)) links[lower] = peak;
  }

  // The distances make room for each part's number, which is kept at its peak.
  const Index pixels = shape.pixels();
  for (PixelIndex p = 0; p < pixels; ++p) {
    if (relief[p] > 0) links[p] = find_root(links, p);
  }
  for_each_lane(0, pixels, [=](Index p) { links[p] = relief[p] > 0 ? links[p] : Link::kBorder; });
  std::memset(distances.data(), 0, static_cast<std::size_t>(pixels) * sizeof(float));
  auto* numbers = distances.data<PixelIndex>();
  PixelIndex count = 0;
  for (PixelIndex& link : std::span(links, static_cast<std::size_t>(pixels))) {
    if (link != Link::kBorder && numbers[link] == 0) numbers[link] = ++count;
    link = link != Link::kBorder ? numbers[link] : 0;
  }
  return count;
}

}  // namespace detail

/// Parts each object at the necks that are at least `height` deep in its distance map, and numbers
/// the connected parts from 1 in raster order. `out` is one channel of int32. It gives their count.
inline Index split_labels(const ImageView& labels, const MutableImageView& out, double height = 1,
                          const Spacing& spacing = {}, const Context& context = {}) {
  using namespace detail;
  require(height >= 0, "the height must not be negative");
  require_output(labels, out, DType::int32, 1);
  require_indexable(labels.shape().pixels());
  Image distances(labels.shape(), {DType::float32});
  distance_transform(labels, distances, spacing, context.part(0, 0.4));
  if (labels.shape().pixels() == 0) return 0;
  Index count = 0;
  write_packed(out, context, [&](const MutableImageView& parts) {
    count = split_at_necks(labels, as<PixelIndex>(parts.row(0)), distances, height, spacing,
                           context.part(0.4, 1));
  });
  return count;
}

}  // namespace colormorph
