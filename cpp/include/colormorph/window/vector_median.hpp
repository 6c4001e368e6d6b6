// The pixels of least and greatest aggregate distance in each window (Evans 2010, eq. 5 to 7).
#pragma once

#include <cmath>
#include <memory>
#include <numbers>

#include "colormorph/color/vector_metric.hpp"
#include "colormorph/morphology/apply.hpp"
#include "colormorph/window/lattice.hpp"

namespace colormorph {
namespace detail::windows {

/// A pair's term is its distance, and is the vote for both pixels.
class DistanceRule final : public PairwiseRule {
 public:
  DistanceRule(const PixelFormat& format, VectorDistance distance)
      : PairwiseRule(format, {.first = {1, 1}, .second = {1, 1}}),
        distance_(distance),
        full_(is_combined(distance.metric) ? rgb_scale(format) : 1) {}

  void terms(Rows<const double> a, Rows<const double> b, Index count, double* out,
             Buffer<double>& /*spare*/) const override {
    using enum VectorMetric;
    const VectorMetric metric = distance_.metric;
    if (components() == 3) {
      if (metric == luminance) return of_three<luminance>(a, b, count, out);
      if (metric == angle) return of_three<angle>(a, b, count, out);
      if (metric == combined) return of_three<combined>(a, b, count, out);
      if (metric == combined_white) return of_three<combined_white>(a, b, count, out);
      if (metric == minkowski) return of_three<minkowski>(a, b, count, out);
      return metric == l1 ? of_three<l1>(a, b, count, out) : of_three<l2>(a, b, count, out);
    }
    if (metric == l1 || metric == l2) return norms(a, b, count, out);
    for (Index i = 0; i < count; ++i) {
      out[i] = vector_distance(
          distance_, components(), full_, [&](int k) { return a[k][i]; },
          [&](int k) { return b[k][i]; }, format().role);
    }
  }

  double bound(double span) const override {
    using enum VectorMetric;
    if (distance_ == l1) return span * components();
    if (distance_ == luminance) return span;
    if (is_angular(distance_.metric)) return distance_ == angle ? std::numbers::pi : 1;
    return span * std::pow(components(), 1 / distance_.exponent);
  }

  FloatTerms float_terms() const override {
    if (distance_ == VectorMetric::l1) return of_three_floats<VectorMetric::l1>;
    return distance_ == VectorMetric::l2 ? of_three_floats<VectorMetric::l2> : nullptr;
  }

 private:
  /// With the metric and three channels as constants, the loop vectorises.
  template <VectorMetric Kind>
  void of_three(Rows<const double> a, Rows<const double> b, Index count, double* out) const {
    vectorized([=, full = full_, p = distance_.exponent, role = format().role]()
                   COLORMORPH_DETAIL_KERNEL {
                     VectorDistance distance = Kind;
                     distance.exponent = p;
                     COLORMORPH_DETAIL_INDEPENDENT
                     for (Index i = 0; i < count; ++i) {
                       out[i] = vector_distance(
                           distance, 3, full, [&](int k) { return a[k][i]; },
                           [&](int k) { return b[k][i]; }, role);
                     }
                   });
  }

  template <VectorMetric Kind>
  static void of_three_floats(Rows<const float> a, Rows<const float> b, Index count, double gain,
                              std::int32_t* out) {
    vectorized([=, scale = static_cast<float>(gain)]() COLORMORPH_DETAIL_KERNEL {
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index i = 0; i < count; ++i) {
        const auto gap = [&](int k) COLORMORPH_DETAIL_KERNEL { return a[k][i] - b[k][i]; };
        const float norm = Kind == VectorMetric::l1 ? sum_of_magnitudes(3, gap)
                                                    : std::sqrt(sum_of_squares(3, gap));
        out[i] = static_cast<std::int32_t>(scale * norm);
      }
    });
  }

  /// L1 or L2 for any number of channels. The loop over the pixels is innermost, so it vectorises.
  void norms(Rows<const double> a, Rows<const double> b, Index count, double* out) const {
    vectorized([=, channels = components(), squares = distance_ == VectorMetric::l2]()
                   COLORMORPH_DETAIL_KERNEL {
                     for (Index i = 0; i < count; ++i) out[i] = 0;
                     for (int k = 0; k < channels; ++k) {
                       const auto gap = [p = a[k], q = b[k]](Index i) { return p[i] - q[i]; };
                       add_component(squares ? Metric::l2 : Metric::l1, 1, count, gap, out);
                     }
                     for (Index i = 0; squares && i < count; ++i) out[i] = std::sqrt(out[i]);
                   });
  }

  VectorDistance distance_;
  double full_;
};

/// The sum of distances as a window order: its erosion is the vector median, and its dilation the
/// vector outlier.
struct ByDistance {
  VectorDistance metric;

  LatticePtr lattice(const ImageView& image, const Context& /*context*/) const {
    auto rule = std::make_unique<DistanceRule>(image.format(), metric);
    return std::make_unique<WindowLattice>(image, std::move(rule), EmptyWindow::own_pixel);
  }
};

}  // namespace detail::windows

/// The pixel f(x + b) whose distances to the rest of its window have the least sum. A tie goes to
/// the lesser channels, and an empty window leaves the pixel as it is. `metric` is a
/// `VectorMetric` or a Minkowski exponent.
inline void vector_median(const ImageView& image, const MutableImageView& out,
                          const Footprint& footprint, VectorDistance metric = VectorMetric::l2,
                          const Context& context = {}) {
  using namespace detail;
  apply_chain(image, out, erode(footprint), windows::ByDistance{metric}, context);
}

/// The pixel of the same window with the greatest sum. A tie goes to the greater channels.
inline void vector_outlier(const ImageView& image, const MutableImageView& out,
                           const Footprint& footprint, VectorDistance metric = VectorMetric::l2,
                           const Context& context = {}) {
  using namespace detail;
  // A dilation reads the mirrored footprint, so it is mirrored beforehand.
  apply_chain(image, out, dilate(footprint.mirrored()), windows::ByDistance{metric}, context);
}

}  // namespace colormorph
