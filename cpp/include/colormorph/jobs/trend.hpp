// The part of a background that spans the whole image: a polynomial of the second degree.
//
// An opening cannot see a lens's vignetting under a wide specimen, and it flattens a slope near the
// border. So that part is fitted first, and the opening only has to find what is left.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "colormorph/jobs/samples.hpp"

namespace colormorph::detail::jobs {

/// Set on the three shaded slides of the experiments. Heights above the surface are shares of the
/// range of the points.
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
  // The opening. The side of a cell is the square root of the radius.
  Index least_cell = 2;       ///< In pixels.
  Index smoothing_ratio = 2;  ///< Of the disk's radius to that of the mean that hides its facets.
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

/// The surface that runs along the lowest points: a quantile regression by reweighted least
/// squares. After the first rounds, points far above the surface lose their pull altogether.
inline Terms lower_envelope(const std::vector<Point>& points, const Context& context) {
  const auto by_value = [](const Point& a, const Point& b) { return a.value < b.value; };
  const auto [lowest, highest] = std::minmax_element(points.begin(), points.end(), by_value);
  const double span = highest->value - lowest->value;
  Terms fit{};
  for (int round = 0; span > 0 && round < kBackground.rounds; ++round) {
    context.check();
    std::array<Terms, kTerms> normal{};
    Terms right{};
    for (const Point& point : points) {
      const double value = (point.value - lowest->value) / span;
      double above = value;
      for (std::size_t k = 0; k < kTerms; ++k) above -= fit[k] * point.terms[k];
      const double pull = above > 0 ? kBackground.pull_above : 1;
      double weight = round == 0 ? 1 : pull / (std::abs(above) + kBackground.least_height);
      if (round >= kBackground.settled_round && above > 0)
        weight /= 1 + above * above / (kBackground.far_above * kBackground.far_above);
      for (std::size_t i = 0; i < kTerms; ++i) {
        const double term = weight * point.terms[i];
        if (term == 0) continue;
        for (std::size_t j = 0; j < kTerms; ++j) normal[i][j] += term * point.terms[j];
        right[i] += term * value;
      }
    }
    fit = solve(normal, right);
  }
  for (double& coefficient : fit) coefficient *= span;
  fit[0] += lowest->value;
  return fit;
}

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
  SampleReader reader(sample);
  for (Index row = 0; row < shape.rows(); ++row) {
    const Index z = row / shape.height;
    const Index y = row % shape.height;
    for_each_part({{z, y, 0}, shape.width}, [&](const Run& part, Index first) {
      const ColorBlock& block = reader.read(part);
      for (std::size_t k = 0; k < channels; ++k) {
        Point* line = points[k].data() + (z * blocks.height + y / kSide) * blocks.width;
        for (Index x = first; x < first + part.count; ++x) {
          const double value = block[static_cast<int>(k)][x - first];
          if (value > trends[k].peak) trends[k].peak = value;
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
    std::vector<Point>& own = points.data()[k];
    std::erase_if(own, [](const Point& point) { return std::isinf(point.value); });
    if (own.size() < kBackground.points_per_term * kTerms) return;
    trends.data()[k].coefficients = lower_envelope(own, context);
    for (double& coefficient : trends.data()[k].coefficients) coefficient *= sign;
  });
  return trends;
}

}  // namespace colormorph::detail::jobs
