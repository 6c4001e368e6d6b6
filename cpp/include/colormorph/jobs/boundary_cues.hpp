// The evidence for a boundary at each place of a picture.
//
// A sharp change of colour is weak evidence, because grass and fur are full of them. People draw a
// boundary where the *distribution* of colours or of texture changes (Martin, Fowlkes and Malik
// 2004). They compare the histograms of two half discs in eight directions. Here each bin of the
// histogram is a plane, smoothed by a Gaussian, and one joint gradient of the planes' square roots
// serves for all directions: it is the rate at which the Hellinger distance grows.
//
// All this is measured on a reduced copy of the picture, so that it does not depend on the camera's
// resolution. Only the relief, whose watershed places the boundaries, has the full size.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "colormorph/core/range.hpp"
#include "colormorph/jobs/components.hpp"
#include "colormorph/jobs/real_plane.hpp"

namespace colormorph::detail::jobs {

/// Set on every third Berkeley `train` photograph, and by eye on other pictures. Sigmas are in
/// pixels of the reduced copy, and colours in standard deviations of the picture.
struct RegionTuning {
  double working_pixels =
      481 * 321;                   ///< The size of the reduced copy is that of those photographs,
  double pixels_per_region = 500;  ///< or more, so that it still shows many small regions.
  /// Of Lab. Shade and gloss change the lightness within one object, so a and b count double.
  std::array<double, 3> weights{1, 2, 2};
  /// Lightness starts here, so that opaque black differs from nothing at all.
  std::array<double, 3> origins{-50, 0, 0};
  // The scale of each cue. Histograms are measured on a copy that is reduced by 2 again.
  double grain_sigma = 0.6;
  double edge_sigma = 1;
  double wide_edge_sigma = 2;  ///< Added to the relief, so that soft edges have crests too.
  double clutter_sigma = 12;
  float texture_sigma = 2;
  float overall_sigma = 4;
  // The histograms.
  float half_contrast = 0.04F;  ///< The slope per pixel whose contrast is 0.5.
  float least_contrast = 0.1F;  ///< The first and the last bin of the contrast.
  float most_contrast = 0.85F;
  float most_color = 1.8F;  ///< The bins of a colour run this far to either side of the mean.
  float bin_floor =
      0.01F;  ///< A square root is steep near 0, where one pixel would count too much.
  // Added to each cue of a border: a small share of its usual value, below which it says no more.
  double edge_floor = 0.004;
  double clutter_floor = 0.02;
  double texture_floor = 0.02;
  double overall_floor = 0.08;
  double directions_floor = 0.05;
  double contents_floor = 0.25;
  // The merging. The powers of the cues, in `border_strength`, were set in the same way.
  double sliver = 100;         ///< In pixels. Beside a strong edge slivers would outlast regions.
  double regrowth = 1.25;      ///< A region's borders are weighed again when it has grown so much.
  double sure_border = 0.012;  ///< Stronger borders agree best with those that people drew.
};
inline constexpr RegionTuning kRegions;

/// One to three planes in which distances say how different two pixels look. Their means are 0 and
/// their variances add up to 1, so exposure and units do not matter. Absent pixels hold 0.
struct Appearance {
  std::vector<RealPlane> planes;
  RealPlane coverage;

  Appearance(const ImageView& image, const Context& context) {
    const Shape& shape = image.shape();
    coverage = {shape, context, [&](Index i) {
                  return !image.masked() || is_present(image, {i / shape.width, i % shape.width})
                             ? 1.0F
                             : 0.0F;
                }};
    const PixelFormat& format = image.format();
    const bool colors = has_opacity(format) || holds_colors(image, context);
    for (int k = 0; k < (colors ? 3 : std::min(format.channels, 3)); ++k)
      planes.emplace_back(shape);
    if (colors) {
      read_lab(image, context);
    } else {
      read_components(image, context);
    }
    standardize(context);
  }

 private:
  /// Three or four channels are bands too, unless it is known what value is white.
  static bool holds_colors(const ImageView& image, const Context& context) {
    const PixelFormat& format = image.format();
    if (format.role != ChannelRole::color || format.channels < 3 || format.channels > 4)
      return false;
    if (!holds_rgb(format.space) || is_byte(format.dtype) || format.dtype == DType::uint16)
      return true;
    // Resampling and noise leave floats a little outside 0 to 1; more means other units.
    const auto [low, high] = sample_range(image, 3, context.without_progress());
    return is_float(format.dtype) && low >= -1 && high <= 2;
  }

  void read_lab(const ImageView& image, const Context& context) {
    const PixelFormat& format = image.format();
    const bool translucent = has_opacity(format);
    const double opaque = rgb_scale(format);
    parallel_runs(image.shape(), context.without_progress(), [&](const Run& run) {
      ColorBlock lab(format, Space::lab, 3);
      ColorBlock channels(format, format.space, format.channels);
      Buffer<std::byte> scratch;
      for_each_block(run.count, [&](Index at, Index count) {
        const std::byte* pixels =
            valid_pixels(image, {run.start + Offset{0, 0, at}, count}, scratch);
        if (pixels != nullptr) lab.read(pixels, count);
        if (pixels != nullptr && translucent) channels.read(pixels, count);
        const Index first = run.index(image.shape()) + at;
        for (int k = 0; k < 3; ++k) {
          for (Index i = 0; i < count; ++i) {
            float& value = planes.data()[k][first + i];
            value = 0;
            if (coverage[first + i] == 0) continue;
            const double opacity = translucent ? channels[format.channels - 1][i] / opaque : 1;
            value = static_cast<float>((lab[k][i] - kRegions.origins.data()[k]) *
                                       kRegions.weights.data()[k] * opacity);
          }
        }
      });
    });
  }

  void read_components(const ImageView& image, const Context& context) {
    const Index count = std::ssize(planes);
    Image scores(image.shape(), {DType::float32, static_cast<int>(count)});
    principal_components(image, scores, context.without_progress());
    for (Index k = 0; k < count; ++k) {
      planes.data()[k] = {image.shape(), context,
                          [&](Index i) { return scores.data<float>()[i * count + k]; }};
    }
  }

  void standardize(const Context& context) {
    const Shape& shape = coverage.shape();
    const auto sum = [&](auto value) {
      std::vector<double> rows(static_cast<std::size_t>(shape.height));
      for_each_row(shape, context, [&](Index y) {
        double total = 0;
        for (Index i = y * shape.width; i < (y + 1) * shape.width; ++i)
          total += value(i) * coverage[i];
        rows.data()[y] = total;
      });
      return std::accumulate(rows.begin(), rows.end(), 0.0);
    };
    const double area = sum([](Index) { return 1.0; });
    std::vector<double> means;
    double variance = 0;
    for (const RealPlane& plane : planes) {
      const double mean = means.emplace_back(sum([&](Index i) { return double{plane[i]}; }) / area);
      variance += sum([&](Index i) { return (plane[i] - mean) * (plane[i] - mean); }) / area;
    }
    require(std::isfinite(variance), "regions need finite colours of moderate size");
    const double gain = variance > 0 ? 1 / std::sqrt(variance) : 0;
    for (std::size_t k = 0; k < planes.size(); ++k) {
      planes[k] = {shape, context, [&](Index i) {
                     return static_cast<float>((planes[k][i] - means[k]) * gain * coverage[i]);
                   }};
    }
  }
};

/// Where the parts of a histogram start. Each part sums to the number of pixels.
struct Bins {
  static constexpr Index kDirections = 0;  ///< Four directions of the gradient, and "none".
  static constexpr Index kContrasts = 5;   ///< Five strengths of the gradient.
  static constexpr Index kColors = 10;     ///< `kLevels` for each plane of the appearance.
  static constexpr Index kLevels = 10;
  static constexpr Index kAll = kColors + 3 * kLevels;
};
using Histogram = std::array<double, Bins::kAll>;

/// What is measured along a boundary.
struct Cues {
  double edge = 0;            ///< The gradient of the colours.
  double clutter = 0;         ///< The mean of that gradient over a wide neighbourhood.
  double texture_change = 0;  ///< The gradient of the histogram of directions.
  double overall_change = 0;  ///< The gradient of the whole histogram, at twice that scale.

  Cues& operator+=(const Cues& other) {
    edge += other.edge;
    clutter += other.clutter;
    texture_change += other.texture_change;
    overall_change += other.overall_change;
    return *this;
  }
};

class BoundaryCues {
 public:
  /// The reduced copy has one pixel for each square of `factor` × `factor`.
  BoundaryCues(const Appearance& full, Index factor, const Context& context) : factor_(factor) {
    const Shape& shape = full.coverage.shape();
    coverage_ = reduce_plane(shape, factor, context, [&](Index i) { return full.coverage[i]; });
    for (const RealPlane& plane : full.planes) {
      const RealPlane sums =
          reduce_plane(shape, factor, context, [&](Index i) { return plane[i]; });
      colors_.emplace_back(sums.shape(), context,
                           [&](Index i) { return weighted_mean(sums[i], coverage_[i]); });
    }
    edge_ = color_gradient(colors_, coverage_, kRegions.edge_sigma, context);
    clutter_ = GaussianMean(coverage_, kRegions.clutter_sigma, context)(edge_);
    context.report(0.2);
    describe_texture(context);
    compare_histograms(context);
    context.report(0.6);
  }

  /// A plane of the full size whose crests are the places where a boundary may run.
  RealPlane relief(const Appearance& full, const Context& context) const {
    const auto factor = static_cast<float>(factor_);
    RealPlane sum = color_gradient(full.planes, full.coverage, std::max(1.0F, factor / 2), context);
    const RealPlane wide = color_gradient(colors_, coverage_, kRegions.wide_edge_sigma, context);
    for_each_row(sum.shape(), context, [&](Index y) {
      for (Index x = 0; x < sum.shape().width; ++x) {
        sum.row(y)[x] = factor * sum.row(y)[x] +
                        wide.enlarged(static_cast<double>(y), static_cast<double>(x), factor_);
      }
    });
    return sum;
  }

  /// At a place of the full picture, which may lie between two pixels.
  Cues at(double y, double x) const {
    return {edge_.enlarged(y, x, factor_), clutter_.enlarged(y, x, factor_),
            texture_change_.enlarged(y, x, 2 * factor_),
            overall_change_.enlarged(y, x, 2 * factor_)};
  }

  /// Counts a pixel of the full picture in a histogram.
  void count(Index y, Index x, Histogram& histogram) const {
    for_each_bin(y / factor_ * coverage_.shape().width + x / factor_,
                 [&](Index bin, float share) { histogram.data()[bin] += share; });
  }

 private:
  static RealPlane color_gradient(const std::vector<RealPlane>& planes, const RealPlane& coverage,
                                  double sigma, const Context& context) {
    const GaussianMean smooth(coverage, sigma, context);
    return joint_gradient(std::ssize(planes), coverage, context,
                          [&](Index k) { return smooth(planes.data()[k]); });
  }

  /// Texture is the finest gradient of the first plane: its strength, from 0 to 1, and its angle.
  /// The angle is doubled, so that opposite gradients count as one direction.
  void describe_texture(const Context& context) {
    for (RealPlane* plane : {&contrast_, &cosine_, &sine_}) *plane = RealPlane(coverage_.shape());
    const RealPlane fine = GaussianMean(coverage_, kRegions.grain_sigma, context)(colors_[0]);
    for_each_slope(fine, coverage_, context, [&](Index i, float dy, float dx) {
      const float square = dx * dx + dy * dy;
      contrast_[i] = std::sqrt(square) / (std::sqrt(square) + kRegions.half_contrast);
      cosine_[i] = weighted_mean(dx * dx - dy * dy, square);
      sine_[i] = weighted_mean(2 * dx * dy, square);
    });
  }

  /// Calls `f(bin, share)` for the bins that a reduced pixel falls in. A value is shared between
  /// the two nearest bins, so that a smooth ramp makes no boundary where it passes from one to the
  /// next.
  template <class F>
  void for_each_bin(Index i, F f) const {
    const auto share = [&](Index first, Index bins, float value, float low, float high) {
      const float place =
          std::clamp((value - low) / (high - low), 0.0F, 1.0F) * static_cast<float>(bins - 1);
      const Index below = std::min(static_cast<Index>(place), bins - 2);
      f(first + below, static_cast<float>(below + 1) - place);
      f(first + below + 1, place - static_cast<float>(below));
    };
    f(Bins::kDirections + (cosine_[i] > 0 ? 0 : 2), contrast_[i] * cosine_[i] * cosine_[i]);
    f(Bins::kDirections + (sine_[i] > 0 ? 1 : 3), contrast_[i] * sine_[i] * sine_[i]);
    f(Bins::kDirections + 4, 1 - contrast_[i]);
    share(Bins::kContrasts, Bins::kColors - Bins::kContrasts, contrast_[i], kRegions.least_contrast,
          kRegions.most_contrast);
    for (Index k = 0; k < std::ssize(colors_); ++k) {
      share(Bins::kColors + k * Bins::kLevels, Bins::kLevels, colors_.data()[k][i],
            -kRegions.most_color, kRegions.most_color);
    }
  }

  /// Histograms change slowly, so their planes are reduced by 2 again.
  void compare_histograms(const Context& context) {
    const Shape& shape = coverage_.shape();
    const RealPlane coverage =
        reduce_plane(shape, 2, context, [&](Index i) { return coverage_[i]; });
    std::vector<RealPlane> bins(
        static_cast<std::size_t>(Bins::kColors + std::ssize(colors_) * Bins::kLevels));
    for (RealPlane& bin : bins) bin = {coverage.shape(), context, [](Index) { return 0.0F; }};
    for_each_row(coverage.shape(), context, [&](Index row) {
      for (Index y = 2 * row; y < std::min(2 * row + 2, shape.height); ++y) {
        for (Index x = 0; x < shape.width; ++x) {
          const Index i = y * shape.width + x;
          for_each_bin(i, [&](Index bin, float share) {
            bins.data()[bin].row(row)[x / 2] += share * coverage_[i] / 4;
          });
        }
      }
    });
    const auto change = [&](Index count, float sigma) {
      const GaussianMean smooth(coverage, sigma, context);
      return joint_gradient(count, coverage, context, [&](Index k) {
        const RealPlane mean = smooth.of_weighted([&](Index i) { return bins.data()[k][i]; });
        return RealPlane(mean.shape(), context,
                         [&](Index i) { return sigma * std::sqrt(mean[i] + kRegions.bin_floor); });
      });
    };
    texture_change_ = change(Bins::kContrasts, kRegions.texture_sigma);
    overall_change_ = change(std::ssize(bins), kRegions.overall_sigma);
  }

  Index factor_;
  RealPlane coverage_;
  std::vector<RealPlane> colors_;
  RealPlane contrast_, cosine_, sine_;
  RealPlane edge_, clutter_, texture_change_, overall_change_;
};

}  // namespace colormorph::detail::jobs
