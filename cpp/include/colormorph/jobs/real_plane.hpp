// Planes of floats, and the linear filters that the search for boundaries needs.
//
// Each filter takes a *coverage*: a plane that says how much of each pixel is part of the image,
// from 0 to 1. Values are averaged with those weights (normalised convolution; Knutsson and Westin
// 1993), so an absent pixel counts as little as one beyond the border.
#pragma once

#include <algorithm>
#include <cmath>

#include "colormorph/separable/blur.hpp"

namespace colormorph::detail::jobs {

/// Calls `f(y)` for each row of a picture, on several threads.
template <class F>
void for_each_row(const Shape& shape, const Context& context, F f) {
  parallel_ranges(shape.height, (Index{1} << 17) / shape.width, context.without_progress(),
                  [&](Index begin, Index end) {
                    for (Index y = begin; y < end; ++y) f(y);
                  });
}

class RealPlane {
 public:
  RealPlane() = default;
  /// Not initialised.
  explicit RealPlane(const Shape& shape) : shape_(shape), values_(shape.pixels()) {}
  /// Holds `value(i)` at each pixel, counted in raster order.
  template <class F>
  RealPlane(const Shape& shape, const Context& context, F value) : RealPlane(shape) {
    for_each_row(shape, context, [&](Index y) {
      for (Index i = y * shape.width, end = i + shape.width; i < end; ++i) values_[i] = value(i);
    });
  }

  const Shape& shape() const { return shape_; }
  MutableImageView view() { return {values_.data(), shape_}; }
  float& operator[](Index i) { return values_[i]; }
  float operator[](Index i) const { return values_[i]; }
  float* row(Index y) { return values_.data() + y * shape_.width; }
  const float* row(Index y) const { return values_.data() + y * shape_.width; }

  /// The value at a place of a picture that is `factor` times as large, by bilinear interpolation.
  float enlarged(double y, double x, Index factor) const {
    const double step = 1 / static_cast<double>(factor);
    const double v = std::max((y + 0.5) * step - 0.5, 0.0);
    const double u = std::max((x + 0.5) * step - 0.5, 0.0);
    const auto top = static_cast<Index>(v);
    const auto left = static_cast<Index>(u);
    const Index right = std::min(left + 1, shape_.width - 1);
    const auto along = [&](const float* r) {
      return r[left] + (r[right] - r[left]) * (u - static_cast<double>(left));
    };
    const double above = along(row(top));
    const double below = along(row(std::min(top + 1, shape_.height - 1)));
    return static_cast<float>(above + (below - above) * (v - static_cast<double>(top)));
  }

 private:
  Shape shape_;
  Buffer<float> values_;
};

/// The sum of `value(i)` over each square of `factor` × `factor` pixels, over the square's area.
template <class F>
RealPlane reduce_plane(const Shape& shape, Index factor, const Context& context, F value) {
  const Shape small(ceil_div(shape.height, factor), ceil_div(shape.width, factor));
  return {small, context, [&](Index i) {
            const Index top = i / small.width * factor;
            const Index left = i % small.width * factor;
            double sum = 0;
            for (Index y = top; y < std::min(top + factor, shape.height); ++y) {
              for (Index x = left; x < std::min(left + factor, shape.width); ++x) {
                sum += value(y * shape.width + x);
              }
            }
            return static_cast<float>(sum / static_cast<double>(factor * factor));
          }};
}

/// A weighted sum over its weight, or 0 where there was nothing to sum.
inline float weighted_mean(float sum, float weight) { return weight > 0 ? sum / weight : 0; }

/// A Gaussian mean of the covered pixels.
class GaussianMean {
 public:
  GaussianMean(const RealPlane& coverage, double sigma, const Context& context)
      : coverage_(coverage),
        sigma_(sigma),
        context_(context.without_progress()),
        weights_(coverage.shape(), context, [&](Index i) { return coverage[i]; }) {
    gaussian_sums(weights_.view(), sigma, context_);
  }

  RealPlane operator()(const RealPlane& plane) const {
    return of_weighted([&](Index i) { return plane[i] * coverage_[i]; });
  }

  /// The same for a `value(i)` that has already been multiplied by the coverage.
  template <class F>
  RealPlane of_weighted(F value) const {
    RealPlane sums(coverage_.shape(), context_, value);
    gaussian_sums(sums.view(), sigma_, context_);
    return {sums.shape(), context_, [&](Index i) { return weighted_mean(sums[i], weights_[i]); }};
  }

 private:
  const RealPlane& coverage_;
  double sigma_;
  Context context_;
  RealPlane weights_;
};

/// Calls `f(i, dy, dx)` with the central differences at each pixel. A pixel stands in for a
/// neighbour that is not covered.
template <class F>
void for_each_slope(const RealPlane& plane, const RealPlane& coverage, const Context& context,
                    F f) {
  const Shape& shape = plane.shape();
  for_each_row(shape, context, [&](Index y) {
    const Index up = y > 0 ? -shape.width : 0;
    const Index down = y + 1 < shape.height ? shape.width : 0;
    for (Index x = 0; x < shape.width; ++x) {
      const Index i = y * shape.width + x;
      const auto at = [&](Index step) { return plane[coverage[i + step] > 0 ? i + step : i]; };
      f(i, (at(down) - at(up)) / 2, (at(x + 1 < shape.width ? 1 : 0) - at(x > 0 ? -1 : 0)) / 2);
    }
  });
}

/// The gradient of several planes together: their greatest rate of change in any one direction (Di
/// Zenzo 1986). `plane(k)` makes each in turn.
template <class F>
RealPlane joint_gradient(Index planes, const RealPlane& coverage, const Context& context, F plane) {
  const auto zeros = [&] {
    return RealPlane(coverage.shape(), context, [](Index) { return 0.0F; });
  };
  RealPlane yy = zeros();
  RealPlane xy = zeros();
  RealPlane xx = zeros();
  for (Index k = 0; k < planes; ++k) {
    for_each_slope(plane(k), coverage, context, [&](Index i, float dy, float dx) {
      yy[i] += dy * dy;
      xy[i] += dx * dy;
      xx[i] += dx * dx;
    });
  }
  return {coverage.shape(), context, [&](Index i) {
            const float half = (xx[i] - yy[i]) / 2;
            return std::sqrt((xx[i] + yy[i]) / 2 + std::sqrt(half * half + xy[i] * xy[i]));
          }};
}

}  // namespace colormorph::detail::jobs
