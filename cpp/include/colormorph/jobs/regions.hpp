// Divides a picture into the regions that a person would draw, and traces their borders.
//
// The watershed of a colour gradient cuts the picture into thousands of small basins, whose borders
// include nearly every true boundary. The basins are then merged, weakest border first.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "colormorph/connected/maxima.hpp"
#include "colormorph/connected/zones.hpp"
#include "colormorph/geodesic/basins.hpp"
#include "colormorph/jobs/outliers.hpp"
#include "colormorph/jobs/region_graph.hpp"
#include "colormorph/jobs/samples.hpp"

namespace colormorph {
namespace detail::jobs {

/// Labels from 1 to `count`, and 0 for absent pixels.
struct Partition {
  Image labels;
  Index count = 0;

  PixelIndex* data() { return labels.data<PixelIndex>(); }
  const PixelIndex* data() const { return labels.data<PixelIndex>(); }
};

/// The 4-connected basins of a relief, on the valid pixels of `image`. It takes the steps of
/// `watershed` one by one, since that function would compile every order into this job.
inline Partition find_basins(const ImageView& image, const RealPlane& relief,
                             const Context& context) {
  const Shape& shape = image.shape();
  const PaddedGrid grid(shape, Connectivity::faces, image.valid());
  // The bits of floats that are not negative are in the same order as the floats.
  const ImageView keys(as_bytes(relief.row(0)), shape, {DType::uint32});
  const auto marks = mark_maxima(
      grid, pad_plane<std::uint32_t>(grid, keys, Polarity::dark, context), context.part(0, 0.2));
  const ImageView minima(&marks[grid.cell({})], shape, 1, Space::rgb, {grid.row_step()});
  const PaddedGrid seeds(shape, Connectivity::faces, minima);
  Partition basins{Image(shape, {DType::int32})};
  const auto always = [](Index, std::size_t) { return true; };
  basins.count = number_zones(seeds, first_cells_of_zones(seeds, always, context.part(0.2, 0.3)),
                              basins.labels, context.without_progress());
  BasinFlood<std::uint32_t> flood(grid, keys, basins.labels, {}, context.without_progress());
  flood.flood(context.part(0.3, 1));
  flood.store(basins.labels, context.without_progress());
  zero_absent(image, basins.labels, context);
  return basins;
}

/// Cuts the basins along an ever finer grid of squares, until there are at least `count` pieces.
inline void cut_to_count(const ImageView& image, Partition& basins, Index count,
                         const Context& context) {
  const Shape& shape = image.shape();
  const PaddedGrid grid(shape, Connectivity::faces, image.valid());
  const auto longest = static_cast<std::size_t>(std::max(shape.height, shape.width));
  for (auto side = static_cast<Index>(std::bit_floor(longest)); basins.count < count; side /= 2) {
    const auto labels = pad_plane<PixelIndex>(grid, basins.labels, Polarity::bright, context);
    const auto joins = [&](Index cell, std::size_t k) {
      const Index step = grid.steps()[k];
      const Offset p = grid.position(cell);
      return labels[cell + step] == labels[cell] && (step == -1 ? p.x : p.y) % side != 0;
    };
    basins.count =
        number_zones(grid, first_cells_of_zones(grid, joins, context), basins.labels, context);
  }
}

inline RegionGraph graph_of(const Partition& basins, const BoundaryCues& cues, double unit,
                            const Context& context) {
  const Shape& shape = basins.labels.shape();
  RegionGraph graph(basins.count, unit);
  Pacer pacer(context, shape.pixels());
  const PixelIndex* label = basins.data();
  for (Index y = 0; y < shape.height; ++y) {
    for (Index x = 0; x < shape.width; ++x, ++label, pacer.step()) {
      if (*label == 0) continue;
      Region& region = graph.region(*label - 1);
      ++region.area;
      cues.count(y, x, region.histogram);
      const auto meet = [&](PixelIndex other, double dy, double dx) {
        if (other == 0 || other == *label) return;
        Border& border = graph.border(*label - 1, other - 1);
        ++border.length;
        border.sums += cues.at(static_cast<double>(y) + dy, static_cast<double>(x) + dx);
      };
      if (x + 1 < shape.width) meet(label[1], 0, 0.5);
      if (y + 1 < shape.height) meet(label[shape.width], 0.5, 0);
    }
  }
  return graph;
}

/// The regions of a picture that has `present` valid pixels, and at least one.
inline Partition find_regions(const ImageView& image, Index present, std::optional<Index> count,
                              const Context& context) {
  const double working = std::max(
      kRegions.working_pixels, kRegions.pixels_per_region * static_cast<double>(count.value_or(0)));
  const double ratio = static_cast<double>(present) / working;
  const Index factor = std::max<Index>(1, std::lround(std::sqrt(ratio)));
  // A small picture may be a thumbnail or a detail, so sizes shrink with it only half as fast.
  const double unit = ratio < 1 ? std::sqrt(ratio) : ratio;

  Image clipped = without_outliers(image, present, context);
  Appearance appearance(clipped.shape().pixels() > 0 ? with_mask_of(image, clipped) : image,
                        context);
  clipped = {};
  context.report(0.1);
  const BoundaryCues cues(appearance, factor, context.part(0.1, 0.3));
  const RealPlane relief = cues.relief(appearance, context);
  appearance.planes.clear();
  appearance.coverage = {};
  Partition basins = find_basins(image, relief, context.part(0.3, 0.6));
  cut_to_count(image, basins, count.value_or(0), context.without_progress());

  RegionGraph graph = graph_of(basins, cues, unit, context.part(0.6, 0.75));
  graph.merge(count.value_or(1),
              count ? std::numeric_limits<double>::infinity() : kRegions.sure_border,
              context.part(0.75, 0.95));
  if (count && graph.count() > *count) {
    throw std::invalid_argument("the valid pixels form " + std::to_string(graph.count()) +
                                " islands, and no region can span two of them; raise count to at "
                                "least that, or leave it out");
  }

  Buffer<PixelIndex> numbers = filled_buffer(basins.count, PixelIndex{0}, context);
  basins.count = 0;
  Pacer pacer(context.part(0.95, 1), image.shape().pixels());
  for (Index i = 0; i < image.shape().pixels(); ++i, pacer.step()) {
    PixelIndex& label = basins.data()[i];
    if (label == 0) continue;
    PixelIndex& number = numbers[graph.root(label - 1)];
    if (number == 0) number = static_cast<PixelIndex>(++basins.count);
    label = number;
  }
  return basins;
}

}  // namespace detail::jobs

/// Divides a picture into 4-connected regions, and numbers them from 1 in raster order. `out` is
/// int32. There are exactly `count` regions, or without it as many as have sure borders.
inline void regions(const ImageView& image, const MutableImageView& out,
                    std::optional<Index> count = {}, const Context& context = {}) {
  using namespace detail;
  using namespace detail::jobs;
  require_output(image, out, DType::int32, 1);
  require(image.shape().depth <= 1,
          "regions and contours need a picture; pass one slice of a volume at a time");
  require_indexable((image.shape().height + 3) * (image.shape().width + 1));
  const Index present = count_present(image, context.without_progress());
  require(count.value_or(1) >= 1, "count must be at least 1");
  if (present == 0) return zero_absent(image, out, context);
  if (count && *count > present) {
    throw std::invalid_argument("count is " + std::to_string(*count) + ", but the image has only " +
                                std::to_string(present) + " valid pixels; ask for fewer regions");
  }
  // Without its margin of absent pixels, a picture is reduced in the same way wherever it lies.
  const Box box = valid_box(image, context);
  copy_image(find_regions(crop(image, box), present, count, context).labels, crop(out, box),
             context.without_progress());
  zero_absent(image, out, context);
}

/// Marks the borders of `regions`, one pixel wide: each pixel whose right or lower neighbour lies
/// in another region. `out` is Boolean.
inline void contours(const ImageView& image, const MutableImageView& out,
                     std::optional<Index> count = {}, const Context& context = {}) {
  using namespace detail;
  require_output(image, out, DType::boolean, 1);
  const Shape& shape = image.shape();
  Image labels(shape, {DType::int32, 1});
  regions(image, labels, count, context);
  parallel_runs(shape, context.without_progress(), [&](const Run& run) {
    const std::int32_t* label = labels.data<std::int32_t>() + run.index(shape);
    auto* marks = as<std::uint8_t>(out.at(run.start));
    for (Index i = 0; i < run.count; ++i, ++label) {
      const auto differs = [&](Index step) { return label[step] != 0 && label[step] != *label; };
      marks[i] = *label != 0 && ((run.start.x + i + 1 < shape.width && differs(1)) ||
                                 (run.start.y + 1 < shape.height && differs(shape.width)));
    }
  });
}

}  // namespace colormorph
