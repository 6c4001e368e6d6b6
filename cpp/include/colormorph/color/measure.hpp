// Distances between colours (Angulo 2007, section 2).
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>
#include <vector>

#include "colormorph/color/block.hpp"
#include "colormorph/color/norms.hpp"

namespace colormorph {

/// How far apart two colours are.
struct Measure {
  Space space = Space::rgb;
  Metric metric = Metric::l2;
  /// With `l2`, one for each component: the distance is the root of the weighted sum of squares.
  std::vector<double> weights = {};
  /// With `l2`, a matrix row by row, whose lower triangle is read: the distance is Mahalanobis's.
  std::vector<double> covariance = {};
  /// How many components count. 0 means every channel in RGB, and three in the other spaces.
  int components = 0;
  /// With `minkowski`: a finite number of at least 1.
  double exponent = 2;
};

namespace detail {

/// The inverse of the Cholesky factor of a covariance matrix, row by row.
inline std::vector<double> whitening(std::vector<double> m, std::size_t n) {
  std::vector<double> inverse(n * n, 0.0);
  for (std::size_t i = 0; i < n; ++i) {
    const double variance = m[i * n + i];
    for (std::size_t j = 0; j <= i; ++j) {
      double rest = m[i * n + j];
      for (std::size_t k = 0; k < j; ++k) rest -= m[i * n + k] * m[j * n + k];
      require(j < i || rest > 1e-14 * variance,
              "the covariance must be positive definite; add a small number to its diagonal");
      m[i * n + j] = j < i ? rest / m[j * n + j] : std::sqrt(rest);
    }
    for (std::size_t j = 0; j <= i; ++j) {
      double rest = i == j ? 1 : 0;
      for (std::size_t k = j; k < i; ++k) rest -= m[i * n + k] * inverse[k * n + j];
      inverse[i * n + j] = rest / m[i * n + i];
    }
  }
  return inverse;
}

/// Computes the distances of a `Measure`, which it has checked against one format of pixels.
class Gauge {
 public:
  Gauge(Measure measure, const PixelFormat& format) : m_(std::move(measure)), format_(format) {
    require(m_.components >= 0, "a measure's number of components must not be negative");
    if (m_.components == 0) m_.components = component_count(format, m_.space);
    const auto n = static_cast<std::size_t>(m_.components);
    require(holds_rgb(m_.space) || n == 3, "Lab, LSH and HSL have three components");
    if (m_.metric == Metric::minkowski) {
      require(m_.exponent >= 1 && std::isfinite(m_.exponent),
              "a Minkowski exponent must be a finite number of at least 1");
      if (m_.exponent == 1 || m_.exponent == 2)
        m_.metric = m_.exponent == 1 ? Metric::l1 : Metric::l2;
    }
    require(m_.weights.empty() || m_.covariance.empty(), "give weights or a covariance, not both");
    require(m_.metric == Metric::l2 || (m_.weights.empty() && m_.covariance.empty()),
            "weights and covariance go with the metric l2");
    require(m_.weights.empty() || m_.weights.size() == n,
            "give one weight for each component of the colour");
    require(m_.covariance.empty() || m_.covariance.size() == n * n,
            "the covariance needs one row and one column for each component of the colour");
    if (!m_.covariance.empty()) whitening_ = whitening(m_.covariance, n);
    if (!m_.weights.empty()) {
      // Equal weights become 1, which keeps sums of integer squares exact.
      weight_ = *std::max_element(m_.weights.begin(), m_.weights.end());
      for (double& w : m_.weights) {
        require(w >= 0 && weight_ > 0 && std::isfinite(w),
                "weights must be finite, none negative and at least one positive");
        w /= weight_;
      }
    }
    if (is_polar(m_.space)) unit_ = polar_unit(format);
    block(1);
  }

  Space space() const { return m_.space; }

  ColorBlock block(Index capacity = kBlock) const {
    return {format_, m_.space, m_.components, capacity};
  }

  /// Numbers that rise with the distance between each colour of `a` and its partner in `b`, or
  /// the only colour of `b`. They take no root, so integer colours tie exactly.
  void compare(const ColorBlock& a, const ColorBlock& b, double* out) const {
    if (is_polar(m_.space) || !whitening_.empty() || m_.metric == Metric::minkowski)
      return compare_one_by_one(a, b, out);
    const Index count = a.size();
    const bool single = b.size() == 1;
    std::fill_n(out, count, 0.0);
    for (int k = 0; k < m_.components; ++k) {
      const double w = m_.weights.empty() ? 1 : m_.weights[static_cast<std::size_t>(k)];
      if (w == 0) continue;
      vectorized([=, metric = m_.metric, p = a[k], q = b[k]]() COLORMORPH_DETAIL_KERNEL {
        if (single)
          return add_component(
              metric, w, count, [p, only = q[0]](Index i) { return p[i] - only; }, out);
        add_component(metric, w, count, [=](Index i) { return p[i] - q[i]; }, out);
      });
    }
  }

  /// The distances themselves.
  void distances(const ColorBlock& a, const ColorBlock& b, double* out) const {
    compare(a, b, out);
    for (Index i = 0; sums_powers() && i < a.size(); ++i)
      out[i] = std::pow(out[i], 1 / m_.exponent);
    vectorized([out, count = a.size(), root = m_.metric == Metric::l2, weight = weight_,
                unit = unit_]() COLORMORPH_DETAIL_KERNEL {
      for (Index i = 0; root && i < count; ++i) out[i] = std::sqrt(out[i] * weight);
      for (Index i = 0; unit != 1 && i < count; ++i) out[i] /= unit;
    });
  }

 private:
  /// Small whole powers of integers are exact, so `compare` gives their sum and takes no root.
  bool sums_powers() const {
    return m_.metric == Metric::minkowski && m_.exponent <= 6 &&
           m_.exponent == std::rint(m_.exponent);
  }

  /// What `compare` gives for the differences of the components, which it spoils.
  double minkowski(double* delta) const {
    double* const end = delta + m_.components;
    std::transform(delta, end, delta, [](double d) { return std::abs(d); });
    double sum = 0;
    if (sums_powers()) {
      for (; delta != end; ++delta) {
        double power = *delta;
        for (int k = 1; k < m_.exponent; ++k) power *= *delta;
        sum += power;
      }
      return sum;
    }
    // Powers of ratios to the greatest difference cannot overflow. Summed in sorted order, they tie
    // for colours whose differences are the same but for their places.
    const double greatest = *std::max_element(delta, end);
    if (!(greatest > 0 && std::isfinite(std::accumulate(delta, end, 0.0))))
      return std::accumulate(delta, end, 0.0);
    std::sort(delta, end);
    for (; delta != end - 1; ++delta) sum += std::pow(*delta / greatest, m_.exponent);
    return greatest * std::pow(sum + 1, 1 / m_.exponent);
  }

  /// L or S in units in which those of integer pixels are whole numbers.
  double whole(double v) const {
    const double scaled = v * unit_;
    const double nearest = std::rint(scaled);
    return unit_ != 1 && std::abs(scaled - nearest) < 1e-9 ? nearest : scaled;
  }

  /// 2 (1 − cos θ), exact at the angles where it is rational.
  static double squared_chord(double degrees) {
    for (const auto& [angle, value] : {std::pair(60.0, 1.0), {90.0, 2.0}, {120.0, 3.0}}) {
      if (degrees == angle) return value;
    }
    const double half = std::sin(degrees * (std::numbers::pi / 360));
    return 4 * half * half;
  }

  double polar(const ColorBlock& a, Index i, const ColorBlock& b, Index j, double* delta) const {
    const double s = whole(a[1][i]);
    const double t = whole(b[1][j]);
    const double turn = hue_difference(a.hue(i), b.hue(j));
    delta[0] = whole(a[0][i]) - whole(b[0][j]);
    delta[1] = s - t;
    delta[2] = turn * (255 * unit_) / 180;
    if (!m_.weights.empty() || !whitening_.empty()) return quadratic(delta);
    const double l = std::abs(delta[0]);
    const double ds = std::abs(delta[1]);
    if (m_.metric == Metric::l2) return l * l + ds * ds + s * t * squared_chord(std::abs(turn));
    const double hue = (s + t) * std::abs(turn) / 360;
    if (m_.metric == Metric::minkowski) {
      delta[2] = hue;
      return minkowski(delta);
    }
    const double total = m_.metric == Metric::l1 ? l + ds + hue : std::max({l, ds, hue});
    // The hue term is a fraction: drop the rounding noise that would split a tie.
    return unit_ != 1 ? std::rint(total * 0x1p28) * 0x1p-28 : total;
  }

  double quadratic(const double* delta) const {
    const auto n = static_cast<std::size_t>(m_.components);
    double sum = 0;
    for (std::size_t k = 0; k < n; ++k) {
      if (whitening_.empty()) {
        sum += m_.weights[k] * (delta[k] * delta[k]);
        continue;
      }
      double white = 0;
      for (std::size_t c = 0; c <= k; ++c) white += whitening_[k * n + c] * delta[c];
      sum += white * white;
    }
    return sum;
  }

  void compare_one_by_one(const ColorBlock& a, const ColorBlock& b, double* out) const {
    std::vector<double> delta(static_cast<std::size_t>(m_.components));
    for (Index i = 0; i < a.size(); ++i) {
      const Index j = b.size() == 1 ? 0 : i;
      if (is_polar(m_.space)) {
        out[i] = polar(a, i, b, j, delta.data());
        continue;
      }
      for (int k = 0; k < m_.components; ++k) delta.data()[k] = a[k][i] - b[k][j];
      out[i] = m_.metric == Metric::minkowski ? minkowski(delta.data()) : quadratic(delta.data());
    }
  }

  Measure m_;
  PixelFormat format_;
  std::vector<double> whitening_;
  double weight_ = 1;
  double unit_ = 1;
};

}  // namespace detail
}  // namespace colormorph
