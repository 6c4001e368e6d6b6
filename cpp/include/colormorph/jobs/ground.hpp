// What the steps of a background share, and the last of them, which takes the ground away.
//
// The ground is a trend (trend.hpp) plus the level of what the trend leaves. As in ImageJ's rolling
// ball (Sternberg 1983), that level is found on a shrunken image, of *cells* of pixels (cells.hpp),
// and `apply_ground` brings it back to full size. A larger radius has larger cells, so it costs no
// more. A light ground is turned upside down, so that the same steps serve it.
//
// Cells are packed float32, and NaN where all their pixels are absent.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "colormorph/core/neighborhood.hpp"
#include "colormorph/jobs/trend.hpp"

namespace colormorph::detail::jobs {

/// What the steps share. It describes the whole image, of which they may be given a tile.
struct Ground {
  std::vector<Trend> trends;
  bool light = false;
  /// The image's `valid_box`. Cells and trends are counted from its corner.
  Box box;
  /// The side of a cell, and the radius of the opening in cells.
  Index cell = 1;
  Index radius = 1;
  /// Where the tile begins in the box.
  Offset origin;

  Index smoothing() const { return std::max<Index>(radius / kBackground.smoothing_ratio, 1); }
  /// The radius in cells of the mean over those that are ground.
  Index window() const {
    return std::lrint(kBackground.window_ratio * static_cast<double>(radius)) + 1;
  }
  Index noise_radius() const { return radius + kBackground.noise_margin; }
  /// How far the ground depends on the image: the opening, the blur and each round's window, a cell
  /// each for shrinking, for the noise and for enlarging, and two pixels for a pixel's neighbours.
  Index reach() const {
    return (std::max(2 * radius + smoothing(), 2 * noise_radius()) +
            std::ssize(kBackground.clipping) * (window() + 1) + 3) *
               cell +
           2;
  }
  /// The pixels of a whole cell.
  Index cell_pixels() const {
    const auto [z, y, x] = box.size();
    return std::min(cell, z) * std::min(cell, y) * std::min(cell, x);
  }

  /// The cell that holds a position of the tile, along one axis.
  Index cell_of(Index position, Index start) const { return (position + start % cell) / cell; }
  Shape cells(const Shape& s) const {
    return {cell_of(s.depth - 1, origin.z) + 1, cell_of(s.height - 1, origin.y) + 1,
            cell_of(s.width - 1, origin.x) + 1};
  }

  /// Writes a channel's trend along a run of the tile.
  void trend(int channel, const Run& run, double* out) const {
    const Offset p = run.start + origin;
    const std::array<double, 3> c = trends.data()[channel].along(p.z, p.y);
    for_each_lane(0, run.count, [=, first = static_cast<double>(p.x)](Index i) {
      const double x = first + static_cast<std::int32_t>(i);
      out[i] = c[0] + x * (c[1] + x * c[2]);
    });
  }
};

/// Two neighbouring cells along an axis, and the share of the second in a pixel between them.
struct Between {
  Index first;
  Index second;
  float share;

  Between(Index position, Index start, Index side, Index cells) {
    // In half pixels, from the centre of the cell before the first.
    const Index from = 2 * (position + start % side) + 1 + side;
    first = std::max<Index>(from / (2 * side) - 1, 0);
    second = std::min(from / (2 * side), cells - 1);
    share = static_cast<float>(from % (2 * side)) / static_cast<float>(2 * side);
  }
};

/// Adds up to half a unit to a run's values, or takes it, evenly spread over the image (the
/// additive sequence of the plastic number). Rounding then keeps their mean, where it would
/// otherwise lose the same fraction of a count at every pixel.
inline void dither(const Offset& start, Index count, double* values) {
  constexpr std::array kSteps{0.6180339887, 0.5698402910, 0.7548776662};
  const double row =
      static_cast<double>(start.z) * kSteps[0] + static_cast<double>(start.y) * kSteps[1];
  for (Index i = 0; i < count; ++i) {
    const double turns = row + static_cast<double>(start.x + i) * kSteps[2];
    values[i] +=
        0.999 * (turns - static_cast<double>(static_cast<Index>(turns)) - 0.5);  // Never a tie.
  }
}

/// Writes the ground itself, or with `correct` the image without it: less a dark ground, or over a
/// light one and times white. An opacity is copied.
inline void apply_ground(const ImageView& image, const MutableImageView& out,
                         const ImageView& cells, const Ground& ground, bool correct,
                         const Context& context) {
  const PixelFormat& format = image.format();
  const Shape& shape = image.shape();
  const Shape& small = cells.shape();
  const int channels = data_channels(format);
  const double white = visit_dtype(format.dtype, [&](auto sample) {
    const bool unit = is_float(format.dtype) || format.dtype == DType::boolean;
    return unit ? 1 : static_cast<double>(std::numeric_limits<decltype(sample)>::max());
  });
  std::vector<std::int32_t> lefts;
  std::vector<float> shares;
  for (Index x = 0; x < shape.width; ++x) {
    const Between between(x, ground.origin.x, ground.cell, small.width);
    lefts.push_back(static_cast<std::int32_t>(between.first));
    shares.push_back(between.first == between.second ? 0 : between.share);
  }
  const auto mix = [](float a, float b, float share) { return a + share * (b - a); };
  parallel_ranges(shape.rows(), (Index{1} << 17) / shape.width, context, [&](Index top, Index end) {
    SampleReader reader(image);
    Buffer<float> line((small.width + 1) * channels);
    std::fill(line.begin(), line.end(), 0.0F);
    double trend[kBlock];
    for (Index row = top; row < end; ++row) {
      const Run whole{{row / shape.height, row % shape.height, 0}, shape.width};
      const Between z(whole.start.z, ground.origin.z, ground.cell, small.depth);
      const Between y(whole.start.y, ground.origin.y, ground.cell, small.height);
      const auto at = [&](Index cz, Index cy) { return as<float>(cells.at({cz, cy, 0})); };
      for_each_lane(0, small.width * channels,
                    [=, to = line.data(), a = at(z.first, y.first), b = at(z.first, y.second),
                     c = at(z.second, y.first), d = at(z.second, y.second)](Index i) {
                      to[i] = mix(mix(a[i], b[i], y.share), mix(c[i], d[i], y.share), z.share);
                    });
      for_each_part(whole, [&](const Run& part, Index first) {
        ColorBlock& block = reader.read(part);
        for (int k = 0; k < channels; ++k) {
          ground.trend(k, part, trend);
          double* level = trend;
          const float* values = line.data() + k;
          const double sign = ground.light ? -1 : 1;
          for (Index i = 0; i < part.count; ++i) {
            const float* left = values + Index{lefts.data()[first + i]} * channels;
            level[i] += sign * mix(left[0], left[channels], shares.data()[first + i]);
          }
          if (correct && !ground.light && !is_float(format.dtype) &&
              ground.trends.data()[k].count > 0)
            dither(part.start + ground.origin, part.count, level);
          const double darkest =
              greater(ground.trends.data()[k].peak / kBackground.darkest_ratio, 1e-300);
          for_each_lane(0, part.count, [=, v = block[k], light = ground.light](Index i) {
            const double flat = light ? white * v[i] / greater(level[i], darkest) : v[i] - level[i];
            const double result = correct ? flat : level[i];
            v[i] = std::isnan(v[i]) ? 0 : result;
          });
        }
        std::byte* to = out.at(part.start);
        const std::byte* from = image.at(part.start);
        const Index bytes = format.bytes();
        if (channels < format.channels) copy_bytes(to, from, part.count * bytes);
        block.write(to, part.count);
        for (Index i = 0; channels < format.channels && i < part.count; ++i) {
          if (transparent(format, from + i * bytes))
            copy_pixel(to + i * bytes, from + i * bytes, bytes);
        }
      });
    }
  });
  copy_absent(image, out, context);
}

}  // namespace colormorph::detail::jobs
