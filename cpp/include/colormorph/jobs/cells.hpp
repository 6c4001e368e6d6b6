// Shrinks an image, less its trend, to cells, and finds the level of the ground in them.
//
// An opening of the cells' lowest values passes under every thing, but it runs along the floor of
// the noise. So it serves only to tell which cells are ground: those whose mean lies within the
// noise of it. The mean of those then lifts it to the mean level, much as the sky is found by
// clipping in astronomy (Bertin and Arnouts 1996). The noise is measured in each cell, and opened
// too, so that it follows the light and leaves out the things.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>

#include "colormorph/jobs/disk.hpp"
#include "colormorph/jobs/ground.hpp"
#include "colormorph/separable/blur.hpp"

namespace colormorph::detail::jobs {

inline constexpr float kUnseen = std::numeric_limits<float>::infinity();

struct Cells {
  Image lowest;  ///< The least median of 3 × 3 pixels, which no dead pixel or line pulls down.
  Image mean;
  Image grain;  ///< The mean difference between pixels two apart.
  /// The grain, or more if many pixels share their noise. That shows in how far the lowest lies
  /// under the mean.
  Image noise;
};

/// Gathers some rows of an image, less the trend, column by column. A row holds one channel after
/// another, each between margins. Absent pixels and the margins are `kUnseen`.
class Columns {
 public:
  Columns(const ImageView& image, const Ground& ground)
      : ground_(ground),
        shape_(image.shape()),
        reader_(image),
        length_((shape_.width + 2 * kMargin) * std::ssize(ground.trends)),
        rows_(kParts * length_) {
    std::fill(rows_.begin(), rows_.end(), kUnseen);
  }

  void clear() {
    std::fill_n(part(kLowest), length_, kUnseen);
    std::fill(part(kSum), rows_.end(), 0.0F);
  }

  void add(Index z, Index y) {
    for (Index next = z == z_ && y == y_ + 1 ? y + 1 : y - 1; next <= y + 1; ++next) load(z, next);
    z_ = z;
    y_ = y;
    const float* own = row(y);
    float* medians = part(kMedians);
    for_each_lane(0, length_, [=, above = row(y - 1), below = row(y + 1)](Index i) {
      medians[i] = median(above[i], own[i], below[i]);
    });
    for_each_lane(kMargin, length_ - kMargin,
                  [=, lowest = part(kLowest), sum = part(kSum), count = part(kCount)](Index i) {
                    const bool seen = own[i] < kUnseen;
                    const float middle = median(medians[i - 1], medians[i], medians[i + 1]);
                    lowest[i] = lesser(lowest[i], seen ? middle : kUnseen);
                    sum[i] += seen ? own[i] : 0.0F;
                    count[i] += seen ? 1.0F : 0.0F;
                  });
    for_each_lane(kMargin, length_ - kMargin,
                  [=, sum = part(kDifferences), count = part(kPairs)](Index i) {
                    const float difference = std::abs(own[i - 1] - own[i + 1]);
                    sum[i] += difference < kUnseen ? difference : 0.0F;
                    count[i] += difference < kUnseen ? 1.0F : 0.0F;
                  });
  }

  /// Joins the columns into one row of cells.
  void write(Cells& cells, Index cell_row) {
    const Index channels = std::ssize(ground_.trends);
    const Index width = cells.mean.shape().width;
    float* lowest = as<float>(cells.lowest.view().row(cell_row));
    float* mean = as<float>(cells.mean.view().row(cell_row));
    float* grain = as<float>(cells.grain.view().row(cell_row));
    float* noise = as<float>(cells.noise.view().row(cell_row));
    for (Index k = 0; k < channels; ++k) {
      const auto most = static_cast<float>(ground_.trends.data()[k].most_noise);
      Index end = ground_.cell - ground_.origin.x % ground_.cell;
      for (Index cx = 0, x = 0; cx < width; ++cx, end += ground_.cell) {
        float least = kUnseen;
        float sums[kParts - kSum] = {};
        for (; x < std::min(end, shape_.width); ++x) {
          least = lesser(least, part(kLowest)[start(k) + x]);
          for (int p = kSum; p < kParts; ++p) sums[p - kSum] += part(p)[start(k) + x];
        }
        const auto [sum, count, differences, pairs] = sums;
        const Index at = cx * channels + k;
        lowest[at] = count > 0 ? least : kNothing;
        mean[at] = sum / count;
        const float depth =
            (mean[at] - least) * kBackground.noise_per_depth;  // NaN if none is seen.
        grain[at] = differences / greater(pairs, 1.0F);
        noise[at] = greater(lesser(depth, most), grain[at]);
      }
    }
  }

 private:
  static constexpr Index kMargin = 1;
  /// The rows of `rows_`, after three of the image.
  enum Part : std::uint8_t { kMedians = 3, kLowest, kSum, kCount, kDifferences, kPairs, kParts };

  /// Of two seen values it is the greater, and of one that one.
  COLORMORPH_DETAIL_INLINE static float median(float a, float b, float c) {
    const float least = lesser(a, b);
    const float middle = greater(least, lesser(greater(a, b), c));
    return middle < kUnseen ? middle : lesser(least, c);
  }

  float* part(Index which) { return &rows_[which * length_]; }
  float* row(Index y) { return part((y + 3) % 3); }
  Index start(Index channel) const { return channel * (shape_.width + 2 * kMargin) + kMargin; }

  void load(Index z, Index y) {
    if (y < 0 || y >= shape_.height) {
      std::fill_n(row(y), length_, kUnseen);
      return;
    }
    double trend[kBlock];
    for_each_part({{z, y, 0}, shape_.width}, [&](const Run& run, Index first) {
      const ColorBlock& block = reader_.read(run);
      for (int k = 0; k < block.components(); ++k) {
        ground_.trend(k, run, trend);
        for_each_lane(0, run.count,
                      [in = block[k], less = +trend, sign = ground_.light ? -1.0 : 1.0,
                       to = row(y) + start(k) + first](Index i) {
                        to[i] = lesser(kUnseen, static_cast<float>(sign * (in[i] - less[i])));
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

inline Cells shrink(const ImageView& image, const Ground& ground, const Context& context) {
  const Shape& shape = image.shape();
  const Shape small = ground.cells(shape);
  const PixelFormat format{DType::float32, data_channels(image.format())};
  Cells cells{Image(small, format), Image(small, format), Image(small, format),
              Image(small, format)};
  const Index side = ground.cell;
  const auto begin = [&](Index cell, Index start) {
    return std::max<Index>(cell * side - start % side, 0);
  };
  const Index grain = (Index{1} << 17) / (shape.width * side * std::min(side, shape.depth));
  parallel_ranges(small.rows(), grain, context, [&](Index first, Index last) {
    Columns columns(image, ground);
    for (Index row = first; row < last; ++row) {
      const Index cz = row / small.height;
      const Index cy = row % small.height;
      columns.clear();
      const Index z_end = std::min(begin(cz + 1, ground.origin.z), shape.depth);
      const Index y_end = std::min(begin(cy + 1, ground.origin.y), shape.height);
      for (Index z = begin(cz, ground.origin.z); z < z_end; ++z) {
        context.check();
        for (Index y = begin(cy, ground.origin.y); y < y_end; ++y) columns.add(z, y);
      }
      columns.write(cells, row);
    }
  });
  return cells;
}

/// Calls `f(i)` for each sample of some cells.
template <class F>
void for_each_sample(const Image& cells, const Context& context, F f) {
  parallel_ranges(cells.shape().pixels() * cells.view().format().channels, Index{1} << 18, context,
                  [&](Index begin, Index end) { for_each_lane(begin, end, f); });
}

/// The noise of the ground in each cell. It is NaN in absent ones.
inline Image noise_of_ground(Cells& cells, const Ground& ground, bool gaps,
                             const Context& context) {
  triangle_mean(cells.noise, 1, context);
  Image noise = by_disk(open, cells.noise, ground.noise_radius(), gaps, context);
  const Index channels = std::ssize(ground.trends);
  for (Index k = 0; k < channels; ++k) {
    const float least = kBackground.least_noise * static_cast<float>(ground.trends.data()[k].count);
    float* own = noise.data<float>() + k;
    for (Index i = 0; least > 0 && i < noise.shape().pixels(); ++i)
      own[i * channels] = greater(own[i * channels], least);
  }
  return noise;
}

/// The opening, blurred to hide the disk's facets, but not across an edge.
inline Image floor_of_ground(const Cells& cells, const float* noise, const Ground& ground,
                             bool gaps, const Context& context) {
  const Image opened = by_disk(open, cells.lowest, ground.radius, gaps, context);
  Image floor(opened.shape(), opened.view().format());
  copy_image(opened, floor, context);
  // This also gives values to the absent cells that the interpolation reads.
  triangle_mean(floor, ground.smoothing(), context);
  for_each_sample(floor, context,
                  [=, to = floor.data<float>(), sharp = as<float>(opened.view().row(0))](Index i) {
                    const float most = kBackground.most_smoothing * noise[i];
                    to[i] = greater(lesser(to[i], sharp[i] + most),
                                    sharp[i] - most);  // NaN sets no limit.
                  });
  return floor;
}

/// A mean with weights that fall off linearly, which finds 0 beyond the border.
inline void blur_cells(Image& cells, Index radius, const Context& context) {
  const auto width = static_cast<double>(radius + 1);
  const LinePass pass = weighted_sum(
      radius, [=](Index d) { return (width - static_cast<double>(d)) / (width * width); });
  along_axis(cells, &Offset::x, pass, context);
  if (cells.shape().height > 1) along_axis(cells, &Offset::y, pass, context);
  if (cells.shape().depth > 1) along_axis(cells, &Offset::z, pass, context);
}

/// The share of each cell's window that must be ground to lift the floor all the way. In dense
/// tissue, a few cells of like texture would otherwise pass for noisy ground.
inline Image ground_needed(Image grain, const float* noise, const Ground& ground,
                           const Context& context) {
  for_each_sample(grain, context, [=, to = grain.data<float>()](Index i) {
    const float shared = 1 - to[i] / noise[i];  // NaN in absent cells.
    to[i] = shared > 0 ? kBackground.ground_in_texture * shared : 0.0F;
  });
  blur_cells(grain, ground.window(), context);
  return grain;
}

/// The mean level of the ground in each cell. A cell is ground if its mean lies near the level, and
/// its neighbours do not lie above it together, as they do in a faint thing and at a thing's rim.
inline Image level_of_ground(Cells cells, const Ground& ground, bool gaps, const Context& context) {
  const Image noises = noise_of_ground(cells, ground, gaps, context);
  const auto* noise = as<float>(noises.view().row(0));
  Image levels = floor_of_ground(cells, noise, ground, gaps, context);
  const Image needs = ground_needed(std::move(cells.grain), noise, ground, context);

  const float error =
      kBackground.standard_errors / std::sqrt(static_cast<float>(ground.cell_pixels()));
  const float* mean = cells.mean.data<float>();
  float* level = levels.data<float>();
  Image rises = std::move(cells.lowest);  // These two have served, and give their memory.
  Image shares = std::move(cells.noise);
  float* rise = rises.data<float>();
  float* share = shares.data<float>();
  for (const BackgroundTuning::Clipping& round : kBackground.clipping) {
    const float alone = round.leeway + error;
    const float together = round.leeway + kBackground.joint_error * error;
    for_each_sample(levels, context, [=, expected = round.expected](Index i) {
      const float excess = mean[i] - level[i] - expected * noise[i];
      const float most = 2 * alone * noise[i];  // One hot or dead pixel does not speak for all.
      rise[i] = std::isnan(excess) ? 0.0F : greater(lesser(excess, most), -most);
    });
    blur_cells(rises, 1, context);
    for_each_sample(levels, context, [=, expected = round.expected](Index i) {
      const float above = mean[i] - level[i];
      const float near = std::abs(above - expected * noise[i]) <= alone * noise[i] ? 1.0F : 0.0F;
      share[i] = rise[i] <= together * noise[i] ? near : 0.0F;
      rise[i] = share[i] > 0 ? above : 0.0F;
    });
    blur_cells(rises, ground.window(), context);
    blur_cells(shares, ground.window(), context);
    for_each_sample(levels, context, [=, needed = as<float>(needs.view().row(0))](Index i) {
      level[i] += rise[i] / greater(greater(share[i], needed[i]), kBackground.least_ground);
    });
  }
  return levels;
}

}  // namespace colormorph::detail::jobs
