// The steps that find the smooth ground under small things, and take it away.
//
// The ground is a trend (trend.hpp) plus an opening of what the trend leaves. As in ImageJ's
// rolling ball (Sternberg 1983), the opening is made on a shrunken image: `shrink` gives each
// *cell* of pixels its least value, and after the opening and a blur `apply_ground` brings
// it back to full size. A larger radius has larger cells, so it costs no more. A light ground is
// turned upside down, so that the same opening serves it.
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
  /// How far the ground depends on the image: the opening and the blur, a cell each for shrinking
  /// and enlarging, and a pixel for the mean of 3 × 3.
  Index reach() const { return (2 * radius + smoothing() + 2) * cell + 1; }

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

/// The rows of a slice less the trend, each as the mean of 3 × 3 pixels, so that noise does not
/// pull the ground down. A row holds one channel after another.
class MeanRows {
 public:
  MeanRows(const ImageView& image, const Ground& ground)
      : ground_(ground),
        shape_(image.shape()),
        reader_(image),
        length_((shape_.width + 2) * std::ssize(ground.trends)),
        rows_(5 * length_) {
    std::fill(rows_.begin(), rows_.end(), kNothing);
  }

  /// Lowers `least`, a row of `length()` values that starts one before the first pixel, to the
  /// means of row `y`.
  void lower(Index z, Index y, float* least) {
    for (Index next = z == z_ && y == y_ + 1 ? y + 1 : y - 1; next <= y + 1; ++next) load(z, next);
    z_ = z;
    y_ = y;
    float* sums = &rows_[3 * length_];
    float* counts = &rows_[4 * length_];
    const float* own = row(y);
    for_each_lane(0, length_, [=, above = row(y - 1), below = row(y + 1)](Index i) {
      const auto or_zero = [](float v) { return v == v ? v : 0.0F; };
      const auto counted = [](float v) { return v == v ? 1.0F : 0.0F; };
      sums[i] = or_zero(above[i]) + or_zero(own[i]) + or_zero(below[i]);
      counts[i] = counted(above[i]) + counted(own[i]) + counted(below[i]);
    });
    for_each_lane(1, length_ - 1, [=](Index i) {
      const float mean =
          (sums[i - 1] + sums[i] + sums[i + 1]) / (counts[i - 1] + counts[i] + counts[i + 1]);
      least[i] = std::isnan(own[i]) ? least[i] : lesser(least[i], mean);
    });
  }

  Index length() const { return length_; }

 private:
  float* row(Index y) { return &rows_[(y + 3) % 3 * length_]; }

  void load(Index z, Index y) {
    if (y < 0 || y >= shape_.height) {
      std::fill_n(row(y), length_, kNothing);
      return;
    }
    double trend[kBlock];
    for_each_part({{z, y, 0}, shape_.width}, [&](const Run& part, Index first) {
      const ColorBlock& block = reader_.read(part);
      for (int k = 0; k < block.components(); ++k) {
        ground_.trend(k, part, trend);
        for_each_lane(0, part.count,
                      [in = block[k], less = +trend, sign = ground_.light ? -1.0 : 1.0,
                       to = row(y) + k * (shape_.width + 2) + 1 + first](Index i) {
                        to[i] = static_cast<float>(sign * (in[i] - less[i]));
                      });
      }
    });
  }

  const Ground& ground_;
  Shape shape_;
  SampleReader reader_;
  Index length_;
  Buffer<float> rows_;
  Index z_ = -1;
  Index y_ = -1;
};

inline Image shrink(const ImageView& image, const Ground& ground, const Context& context) {
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  const Shape& shape = image.shape();
  const int channels = data_channels(image.format());
  Image cells(ground.cells(shape), {DType::float32, channels});
  const Shape& small = cells.shape();
  const Index side = ground.cell;
  const auto begin = [&](Index cell, Index start) {
    return std::max<Index>(cell * side - start % side, 0);
  };
  const Index grain = (Index{1} << 17) / (shape.width * side * std::min(side, shape.depth));
  parallel_ranges(small.rows(), grain, context, [&](Index first, Index last) {
    MeanRows rows(image, ground);
    Buffer<float> least(rows.length());
    for (Index row = first; row < last; ++row) {
      const Index cz = row / small.height;
      const Index cy = row % small.height;
      std::fill(least.begin(), least.end(), kInfinity);
      const Index z_end = std::min(begin(cz + 1, ground.origin.z), shape.depth);
      const Index y_end = std::min(begin(cy + 1, ground.origin.y), shape.height);
      for (Index z = begin(cz, ground.origin.z); z < z_end; ++z) {
        context.check();
        for (Index y = begin(cy, ground.origin.y); y < y_end; ++y) rows.lower(z, y, least.data());
      }
      float* out = as<float>(cells.view().row(row));
      for (int k = 0; k < channels; ++k) {
        const float* in = &least[k * (shape.width + 2) + 1];
        Index end = side - ground.origin.x % side;
        for (Index cx = 0, x = 0; cx < small.width; ++cx, end += side) {
          float value = kInfinity;
          for (; x < std::min(end, shape.width); ++x) value = lesser(value, in[x]);
          out[cx * channels + k] = value < kInfinity ? value : kNothing;
        }
      }
    }
  });
  return cells;
}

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
