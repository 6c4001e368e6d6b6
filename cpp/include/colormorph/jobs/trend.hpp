// The part of a background that spans the whole image: a polynomial of the second degree.
//
// An opening cannot see a lens's vignetting under a wide specimen, and it flattens a slope near the
// border. So that part is fitted first, and the opening only has to find what is left.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "colormorph/jobs/samples.hpp"

namespace colormorph::detail::jobs {

/// Set on the three shaded slides of the experiments, and on drawn signals in Gaussian and Poisson
/// noise. Heights above the surface are shares of the range of the points.
struct BackgroundTuning {
  // The trend.
  std::array<Index, 3> samples{1024, 160, 32};  ///< The most along an axis, for 1, 2 and 3 axes.
  Index block = 4;                  ///< Of each square of so many samples, only the lowest counts.
  std::size_t points_per_term = 3;  ///< With fewer, the surface would follow things on the ground.
  int rounds = 24;                  ///< Of reweighting.
  double pull_above = 0.1;          ///< Of a point above the surface, against one below it.
  double least_height = 0.003;      ///< Bounds the weight of a point on the surface.
  int settled_round = 10;           ///< From this round on, points lose their pull
  double far_above = 0.03;          ///< if they are more than about this high.
  // Its rival, which is fitted to the differences between points.
  Index lags_per_axis = 8;  ///< The points of a pair lie this share of the image apart.
  std::size_t most_pairs = 700;
  int pair_rounds = 10;      ///< Of reweighting.
  double clear_gain = 0.85;  ///< It wins if it leaves at most this share of the median difference.
  /// There is no trend if none leaves at most this share, and the median difference is within
  double needless_gain = 1.03;
  double mere_noise =
      0.3;  ///< this share of the range of the quietest blocks, which is about 2.5 σ.
  // Texture is no noise, so noise that neighbours share is at most a share of that range.
  double most_noise = 0.6;
  double quiet_share = 0.1;
  double signal_range = 2.5;  ///< The factor for a signal's blocks, which hold fewer samples.
  // Photon counts. The squared number of ones, over that of zeros times that of twos, is 2.
  std::array<double, 2> poisson_ratio{1.3, 3.5};
  double least_low_counts = 0.1;  ///< The share of those three; it is less from a mean of 5 on.
  float least_noise = 0.4F;       ///< In counts. Most neighbours are equal, which hides the noise.
  // The opening. The side of a cell is the square root of the radius, plus 1.
  Index least_cell = 3;       ///< In pixels.
  Index smoothing_ratio = 2;  ///< Of the disk's radius to that of the mean that hides its facets.
  // The mean level. Heights are in units of the noise as cells.hpp measures it, about σ.
  float most_smoothing = 1;      ///< A greater change by that mean would blur an edge.
  float noise_per_depth = 1.3F;  ///< Of a cell's lowest value under its mean.
  /// In each round, a cell of ground lies so far above the level, give or take the leeway
  struct Clipping {
    float expected;
    float leeway;
  };
  std::array<Clipping, 2> clipping{{{1, 1}, {0, 0.3F}}};
  float standard_errors = 3;  ///< and so many standard errors of its mean.
  float joint_error = 0.4F;   ///< That of the mean with its neighbours, as a share of its own.
  Index noise_margin = 2;     ///< In cells: how much wider a thing is in the measure of the noise.
  double window_ratio = 2;    ///< Of the radius of the mean over such cells to the disk's.
  float least_ground = 0.002F;  ///< With a smaller share of them in its window, it fades out.
  /// Noise that neighbours share may be a specimen's texture, so it needs more ground: this times
  /// the part of it that is no grain. Less clips dense tissue, and more biases crowded things.
  float ground_in_texture = 1.3F;
  double darkest_ratio = 20;  ///< Dividing by a ground so far below the peak would only show noise.
};
inline constexpr BackgroundTuning kBackground;

inline constexpr std::size_t kTerms = 10;
using Terms = std::array<double, kTerms>;

inline Terms terms_at(double z, double y, double x) {
  return {1, z, y, z * z, z * y, y * y, x, z * x, y * x, x * x};
}

/// One channel's trend, over positions in the whole image.
struct Trend {
  Terms coefficients{};
  /// The greatest value to which it was fitted.
  double peak = 0;
  /// The value of one photon if the channel holds low counts, and otherwise 0.
  double count = 0;
  /// What neighbours share is texture if it varies more than this.
  double most_noise = 0;

  /// The coefficients of 1, x and x² along a row.
  std::array<double, 3> along(Index slice, Index row) const {
    const Terms t = terms_at(static_cast<double>(slice), static_cast<double>(row), 1);
    std::array<double, 3> sums{};
    for (std::size_t k = 0; k < kTerms; ++k)
      sums[k < 6 ? 0 : k < 9 ? 1 : 2] += coefficients[k] * t[k];
    return sums;
  }
};

/// Solves normal equations, of which the lower triangle is given, by elimination. A term that the
/// earlier ones explain, such as z in a picture, gets no coefficient.
inline Terms solve(std::array<Terms, kTerms> a, Terms b) {
  Terms least{};
  for (std::size_t k = 0; k < kTerms; ++k) least[k] = 1e-9 * a[k][k];
  for (std::size_t k = 0; k < kTerms; ++k) {
    for (std::size_t i = k + 1; a[k][k] > least[k] && i < kTerms; ++i) {
      const double factor = a[i][k] / a[k][k];
      for (std::size_t j = k + 1; j <= i; ++j) a[i][j] -= factor * a[j][k];
      b[i] -= factor * b[k];
    }
  }
  Terms x{};
  for (std::size_t k = kTerms; k-- > 0;) {
    if (a[k][k] <= least[k]) continue;
    for (std::size_t i = k + 1; i < kTerms; ++i) b[k] -= a[i][k] * x[i];
    x[k] = b[k] / a[k][k];
  }
  return x;
}

struct Point {
  Terms terms{};
  double value = std::numeric_limits<double>::infinity();
};

inline double height_above(const Terms& surface, const Point& point) {
  double above = point.value;
  for (std::size_t k = 0; k < kTerms; ++k) above -= surface[k] * point.terms[k];
  return above;
}

/// The fit by least squares in which each point has `weight(point)`.
template <class Weight>
Terms weighted_fit(const std::vector<Point>& points, Weight weight) {
  std::array<Terms, kTerms> normal{};
  Terms right{};
  for (const Point& point : points) {
    const double pull = weight(point);
    for (std::size_t i = 0; i < kTerms; ++i) {
      const double term = pull * point.terms[i];
      if (term == 0) continue;
      for (std::size_t j = 0; j <= i; ++j) normal[i][j] += term * point.terms[j];
      right[i] += term * point.value;
    }
  }
  return solve(normal, right);
}

/// The surface that runs along the lowest points: a quantile regression by reweighted least
/// squares. After the first rounds, points far above the surface lose their pull altogether.
inline Terms lower_envelope(std::vector<Point> points, const Context& context) {
  const auto by_value = [](const Point& a, const Point& b) { return a.value < b.value; };
  const auto ends = std::minmax_element(points.begin(), points.end(), by_value);
  const double lowest = ends.first->value;
  const double span = ends.second->value - lowest;
  for (Point& point : points) point.value = span > 0 ? (point.value - lowest) / span : 0;
  Terms fit{};
  for (int round = 0; span > 0 && round < kBackground.rounds; ++round) {
    context.check();
    fit = weighted_fit(points, [&](const Point& point) {
      const double above = height_above(fit, point);
      const double pull = above > 0 ? kBackground.pull_above : 1;
      double weight = round == 0 ? 1 : pull / (std::abs(above) + kBackground.least_height);
      if (round >= kBackground.settled_round && above > 0)
        weight /= 1 + above * above / (kBackground.far_above * kBackground.far_above);
      return weight;
    });
  }
  for (double& coefficient : fit) coefficient *= span;
  fit[0] += lowest;
  return fit;
}

/// Differences between the points of a grid, along each axis. Missing points are infinite.
inline std::vector<Point> pairs_of(const std::vector<Point>& points, const Shape& grid) {
  std::vector<std::pair<Index, Index>> all;
  Index step = 1;
  for (const Index length : {grid.width, grid.height, grid.depth}) {
    const Index lag = ceil_div(length, kBackground.lags_per_axis);
    for (Index i = 0; i < grid.pixels(); ++i) {
      if (i / step % length + lag >= length) continue;
      if (std::isfinite(points.data()[i].value - points.data()[i + lag * step].value))
        all.emplace_back(i, i + lag * step);
    }
    step *= length;
  }
  std::vector<Point> pairs(std::min(all.size(), kBackground.most_pairs));
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const auto [first, second] = all[i * all.size() / pairs.size()];
    const Point& other = points.data()[second];
    pairs[i] = points.data()[first];
    pairs[i].value -= other.value;
    for (std::size_t k = 0; k < kTerms; ++k) pairs[i].terms[k] -= other.terms[k];
  }
  return pairs;
}

inline double median_misfit(const Terms& surface, const std::vector<Point>& points) {
  std::vector<double> misfits(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    misfits[i] = std::abs(height_above(surface, points[i]));
  const auto middle = misfits.begin() + std::ssize(misfits) / 2;
  std::nth_element(misfits.begin(), middle, misfits.end());
  return *middle;
}

/// A frame or a hard shadow bends the lower envelope. But few pairs of points lie across its edge,
/// so a robust fit to their differences (with Cauchy's weights) keeps its shape. Under wide tissue
/// that fit is the poorer one, so it is taken only where it is clearly better.
inline Terms fit_surface(std::vector<Point> points, const Shape& grid, double quiet,
                         const Context& context) {
  const std::vector<Point> pairs = pairs_of(points, grid);
  std::erase_if(points, [](const Point& point) { return std::isinf(point.value); });
  if (points.size() < kBackground.points_per_term * kTerms) return {};
  const Point anchor = points[points.size() / 2];
  const Terms envelope = lower_envelope(std::move(points), context);
  if (pairs.size() < kBackground.points_per_term * kTerms) return envelope;
  Terms rival{};
  double scale = median_misfit(rival, pairs);
  const double misfit_of_envelope = median_misfit(envelope, pairs);
  if (scale <= kBackground.needless_gain * misfit_of_envelope &&
      scale <= kBackground.mere_noise * quiet)
    return {anchor.value};
  for (int round = 0; scale > 0 && round < kBackground.pair_rounds; ++round) {
    rival = weighted_fit(pairs, [&](const Point& pair) {
      const double misfit = height_above(rival, pair) / scale;
      return 1 / (1 + misfit * misfit);
    });
    scale = median_misfit(rival, pairs);
  }
  rival[0] = height_above(rival, anchor);  // Any will do that leaves small numbers.
  return scale < kBackground.clear_gain * misfit_of_envelope ? rival : envelope;
}

/// The range of the quietest blocks, from each one's lowest point and highest value. Those with no
/// range at all are clipped or blank, and say nothing.
inline double quiet_range(const std::vector<Point>& lowest, std::vector<double> highest) {
  for (std::size_t i = 0; i < lowest.size(); ++i) highest[i] -= lowest[i].value;
  std::erase_if(highest, [](double range) { return range <= 0; });
  if (highest.empty()) return 0;
  const auto quiet = highest.begin() + static_cast<Index>(kBackground.quiet_share *
                                                          static_cast<double>(highest.size()));
  std::nth_element(highest.begin(), quiet, highest.end());
  return *quiet;
}

/// Tells photon counts, of any gain and offset, by how often their three lowest values occur.
class LowCounts {
 public:
  void add(double value) {
    total_ += std::isnan(value) ? 0 : 1;
    if (!(value <= lowest_.back().value)) return;
    Level* at = std::find_if(lowest_.data(), &lowest_.back(),
                             [=](const Level& l) { return value <= l.value; });
    if (value < at->value) {
      std::copy_backward(at, &lowest_.back(), &lowest_.back() + 1);
      *at = {value, 0};
    }
    ++at->times;
  }

  /// The value of one photon, or 0.
  double count() const {
    constexpr double kRounding = 0.01;  // Of the values, in counts.
    const auto [zero, one, two] = lowest_;
    const double step = one.value - zero.value;
    const double ratio = one.times * one.times / (zero.times * two.times);
    const bool even = std::abs(two.value - one.value - step) < kRounding * step;
    const bool low = zero.times + one.times + two.times > kBackground.least_low_counts * total_;
    const bool poisson =
        ratio > kBackground.poisson_ratio[0] && ratio < kBackground.poisson_ratio[1];
    // On a ground of very few photons most twos belong to things, and only whole steps tell.
    const bool sparse = step == 1 && zero.times > one.times + two.times;
    return even && low && (poisson || sparse) ? step : 0;
  }

 private:
  struct Level {
    double value = std::numeric_limits<double>::infinity();
    double times = 0;
  };
  std::array<Level, 3> lowest_;
  double total_ = 0;
};

/// Fits each channel's trend to `sample`, which holds every `step`-th pixel of the image along each
/// axis. Only the darkest pixel of each small block counts, or the brightest for a `light` ground.
inline std::vector<Trend> fit_trends(const ImageView& sample, const Offset& step, bool light,
                                     const Context& context) {
  constexpr Index kSide = kBackground.block;
  const Shape& shape = sample.shape();
  const Shape blocks(shape.depth, ceil_div(shape.height, kSide), ceil_div(shape.width, kSide));
  const auto channels = static_cast<std::size_t>(data_channels(sample.format()));
  const double sign = light ? -1 : 1;
  std::vector<Trend> trends(channels);
  std::vector<std::vector<Point>> points(
      channels, std::vector<Point>(static_cast<std::size_t>(blocks.pixels())));
  std::vector<std::vector<double>> highest(
      channels, std::vector(points[0].size(), std::numeric_limits<double>::lowest()));
  std::vector<LowCounts> counts(channels);
  SampleReader reader(sample);
  for (Index row = 0; row < shape.rows(); ++row) {
    const Index z = row / shape.height;
    const Index y = row % shape.height;
    for_each_part({{z, y, 0}, shape.width}, [&](const Run& part, Index first) {
      const ColorBlock& block = reader.read(part);
      for (std::size_t k = 0; k < channels; ++k) {
        const Index start = (z * blocks.height + y / kSide) * blocks.width;
        Point* line = points[k].data() + start;
        double* tops = highest[k].data() + start;
        for (Index x = first; x < first + part.count; ++x) {
          const double value = block[static_cast<int>(k)][x - first];
          if (value > trends[k].peak) trends[k].peak = value;
          counts[k].add(value);
          tops[x / kSide] = greater(tops[x / kSide], sign * value);
          if (!(sign * value < line[x / kSide].value)) continue;
          line[x / kSide] = {
              terms_at(static_cast<double>(z * step.z), static_cast<double>(y * step.y),
                       static_cast<double>(x * step.x)),
              sign * value};
        }
      }
    });
  }
  parallel_for(std::ssize(trends), context.workers(), context, [&](Index k, int) {
    const bool signal = shape.height == 1 || shape.width == 1;
    const double quiet =
        (signal ? kBackground.signal_range : 1) * quiet_range(points.data()[k], highest.data()[k]);
    trends.data()[k].most_noise = kBackground.most_noise * quiet;
    trends.data()[k].count = counts.data()[k].count();
    trends.data()[k].coefficients =
        fit_surface(std::move(points.data()[k]), blocks, quiet, context);
    for (double& coefficient : trends.data()[k].coefficients) coefficient *= sign;
  });
  return trends;
}

}  // namespace colormorph::detail::jobs
