// The distances of the vector median and of the colour sieves (Evans 2010, eq. 5, 8 and 9).
//
// The formulas branch on no value and call no library function but the square root, so they
// vectorise, and give the same bits on every platform. Each is symmetric to the last bit.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "colormorph/color/block.hpp"
#include "colormorph/color/norms.hpp"

namespace colormorph {

/// How two pixels differ as vectors.
enum class VectorMetric {
  l1,
  l2,
  /// The difference in what the order `Luminance` compares first, in the units of a channel.
  luminance,
  /// In radians, seen from black (eq. 8). The angle to black itself is 0.
  angle,
  /// The angle and the Euclidean distance together, from 0 to 1 (eq. 9).
  combined,
  /// The same, with the angle seen from white where that is the smaller.
  combined_white,
  /// (Σ |Δ|^p)^(1/p), as in eq. 5. To ask for it, pass the number p in place of a metric.
  minkowski,
};

/// A `VectorMetric`, or the exponent of a Minkowski distance. Pass either where this is wanted.
struct VectorDistance {
  constexpr VectorDistance(VectorMetric named = VectorMetric::l2) : metric(named) {}

  /// `p` is from 1 to infinity.
  VectorDistance(double p) : metric(p == 1 ? VectorMetric::l1 : VectorMetric::l2) {
    detail::require(p >= 1, "the exponent of a Minkowski distance must be at least 1");
    if (p == 1 || p == 2) return;
    metric = VectorMetric::minkowski;
    exponent = p;
  }

  bool operator==(const VectorDistance&) const = default;

  VectorMetric metric;
  /// Only for `VectorMetric::minkowski`.
  double exponent = 2;
};

namespace detail {

/// Whether a metric needs to know the value of white.
constexpr bool is_combined(VectorMetric metric) {
  return metric == VectorMetric::combined || metric == VectorMetric::combined_white;
}

/// Whether a metric has no unit: an angle, or a number from 0 to 1.
constexpr bool is_angular(VectorMetric metric) {
  return metric == VectorMetric::angle || is_combined(metric);
}

/// The share of component `k` in the luminance of a pixel. Bands share equally.
constexpr double luminance_share(int channels, int k, ChannelRole role = ChannelRole::color) {
  if (channels > 4 || role == ChannelRole::bands) return 1.0 / channels;
  if (channels <= 2) return k == 0 ? 1 : 0;
  return k < 3 ? kLuma[k] / 256.0 : 0;
}

/// atan2(y, x) for y ≥ 0, within 1e-13; 0 at the origin.
COLORMORPH_DETAIL_INLINE double upper_atan2(double y, double x) {
  constexpr double kPi = std::numbers::pi;
  const double run = std::abs(x);
  const double low = std::min(y, run);
  const double high = std::max(y, run);
  // Turning by π/4 leaves a tangent of at most √2 − 1, where the Taylor series is short.
  const bool turned = low > (std::numbers::sqrt2 - 1) * high;
  const double below = turned ? low + high : high;
  const double t = (turned ? low - high : low) / (below > 0 ? below : 1);
  const double u = t * t;
  const double v = u * u;
  const auto pair = [u](double n) COLORMORPH_DETAIL_KERNEL { return 1 / n - u * (1 / (n + 2)); };
  const double head = pair(1) + v * (pair(5) + v * (pair(9) + v * pair(13)));
  const double tail = pair(17) + v * (pair(21) + v * (pair(25) + v * pair(29)));
  const double octant = t * (head + (v * v) * (v * v) * tail) + (turned ? kPi / 4 : 0);
  const double quadrant = y > run ? kPi / 2 - octant : octant;
  return x < 0 ? kPi - quadrant : quadrant;
}

/// Eq. 8, for the vectors whose components are `a(k)` and `b(k)`. Unlike an arc cosine, it keeps
/// small angles, and gives exactly 0 between greys and to black.
template <class A, class B>
COLORMORPH_DETAIL_INLINE double vector_angle(int channels, const A& a, const B& b) {
  double dot = 0;
  double area = 0;  // The square of that of the vectors' parallelogram.
  for (int k = 0; k < channels; ++k) dot += a(k) * b(k);
  if (channels <= 4) {
    // Written out, because a loop over the pairs would keep the caller's from vectorising.
    const auto square = [&](int j, int k) COLORMORPH_DETAIL_KERNEL {
      const double cross = a(j) * b(k) - a(k) * b(j);
      return cross * cross;
    };
    if (channels >= 2) area = square(0, 1);
    if (channels >= 3) area = area + square(0, 2) + square(1, 2);
    if (channels == 4) area = area + square(0, 3) + square(1, 3) + square(2, 3);
  } else {
    // Lagrange's identity takes linear time, but leaves only rounding noise of a tiny angle.
    double aa = 0;
    double bb = 0;
    for (int k = 0; k < channels; ++k) {
      aa += a(k) * a(k);
      bb += b(k) * b(k);
    }
    area = aa * bb - dot * dot;
    area = area > aa * bb * (channels * 0x1p-51) ? area : 0;
  }
  return upper_atan2(std::sqrt(area), dot);
}

/// Eq. 9. `length` is the Euclidean distance over that from black to white. Values outside the
/// colour cube can exceed a right angle or a length of 1, and count as that much.
COLORMORPH_DETAIL_INLINE double combined_distance(double angle, double length) {
  const double turn = std::min(angle * (2 / std::numbers::pi), 1.0);
  return turn + (1 - turn) * std::min(length, 1.0);
}

/// The distance between two pixels whose components are `a(k)` and `b(k)`, in the order R, G, B.
/// `full` is the value of each component of white. With a constant metric and `channels`, a
/// loop around this vectorises.
template <class A, class B>
COLORMORPH_DETAIL_INLINE double vector_distance(VectorDistance distance, int channels, double full,
                                                const A& a, const B& b,
                                                ChannelRole role = ChannelRole::color) {
  const VectorMetric metric = distance.metric;
  const auto gap = [&](int k) COLORMORPH_DETAIL_KERNEL { return a(k) - b(k); };
  if (metric == VectorMetric::minkowski)
    return minkowski_distance(distance.exponent, channels, gap);
  if (metric == VectorMetric::l1) return sum_of_magnitudes(channels, gap);
  if (metric == VectorMetric::luminance) {
    double luma = 0;
    for (int k = 0; k < channels; ++k) luma += luminance_share(channels, k, role) * gap(k);
    return std::abs(luma);
  }
  const double sum = sum_of_squares(channels, gap);
  if (metric == VectorMetric::l2) return std::sqrt(sum);

  double angle = vector_angle(channels, a, b);
  if (metric == VectorMetric::angle) return angle;
  if (metric == VectorMetric::combined_white) {
    const auto a_from_white = [&](int k) COLORMORPH_DETAIL_KERNEL { return full - a(k); };
    const auto b_from_white = [&](int k) COLORMORPH_DETAIL_KERNEL { return full - b(k); };
    angle = std::min(angle, vector_angle(channels, a_from_white, b_from_white));
  }
  return combined_distance(angle, std::sqrt(sum * (1 / (channels * full * full))));
}

}  // namespace detail
}  // namespace colormorph
