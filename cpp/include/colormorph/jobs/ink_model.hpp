// How much ink lies on a pixel, if the ink lets the picture through.
//
// By the law of Beer and Lambert, such ink multiplies the light, and so adds to the *density*,
// which is minus the light's logarithm: density = picture + amount × ink (Ruifrok and Johnston
// 2001). The ink's density is the usual step from beside a mark into it. The picture's is unknown,
// but it varies as it does around the marks: along grey for print, and along two stains for tissue.
// Generalised least squares then gives the amount that is least disturbed by that variation.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "colormorph/jobs/samples.hpp"

namespace colormorph::detail::jobs {

/// Set on print under drawn highlighters and stamps, and on slides with real and drawn pen.
/// Densities are natural logarithms.
struct UnmixTuning {
  double flare = 0.015;       ///< Of white. It is added to the light, so that black has a density.
  double least_step = 0.05;   ///< A step with less color than this says nothing about the ink.
  double noise = 0.01;        ///< The least deviation of the picture's density in any channel,
  double shading = 0.3;       ///< and in all at once, since print may lie under the ink alone.
  double most_excess = 1.15;  ///< Of a pixel's amount over that of the light around it.
  Index enclosed_width = 4;   ///< Print is closed in by one layer for each so many pixels of width.
  Index edge = 1;             ///< Layers beyond the marks that may still hold some ink.
  Index ring = 4;             ///< Layers beyond those, which show the picture.
};
inline constexpr UnmixTuning kUnmix;

/// The density of a light, which is a share of white and has the flare in it.
inline float density_of(float light) { return -std::log(light); }

/// What is known of the ink and of the picture around it. These are sums of integers, so those of
/// several tiles add up exactly.
class InkSums {
 public:
  explicit InkSums(Index channels)
      : channels_(channels), sums_(static_cast<std::size_t>(histogram(channels))) {}
  InkSums(Index channels, const std::vector<std::int64_t>& sums) : InkSums(channels) {
    require(sums.size() == sums_.size(), "the sums are those of another image");
    sums_ = sums;
  }

  const std::vector<std::int64_t>& values() const { return sums_; }

  /// Adds the density of a pixel that has no ink.
  void add_picture(const float* density) {
    const auto fixed = [&](Index k) { return static_cast<std::int64_t>(density[k] * kSteps); };
    ++sums_[0];
    for (Index j = 0; j < channels_; ++j) {
      sums_.data()[1 + j] += fixed(j);
      for (Index k = 0; k <= j; ++k) sums_.data()[product(j, k)] += fixed(j) * fixed(k);
    }
  }

  /// Adds the step from a pixel beside a mark to one in it. The step is divided by its color, the
  /// spread of its channels, so that thick and thin ink agree; and it counts by that color.
  void add_step(const float* beside, const float* inked) {
    const auto step = [&](Index k) { return static_cast<double>(inked[k] - beside[k]); };
    double sum = 0;
    double squares = 0;
    for (Index k = 0; k < channels_; ++k) {
      sum += step(k);
      squares += step(k) * step(k);
    }
    const auto count = static_cast<double>(channels_);
    const double color = std::sqrt(std::max(squares - sum * sum / count, 0.0) / count);
    if (color < kUnmix.least_step) return;
    for (Index k = 0; k < channels_; ++k) {
      const double bin =
          std::clamp(step(k) / color * kBinsPerUnit + kZeroBin + 0.5, 0.0, kBins - 1.0);
      sums_.data()[histogram(k) + static_cast<Index>(bin)] +=
          static_cast<std::int64_t>(color * kSteps);
    }
  }

  double mean(Index k) const { return per_pixel(1 + k) / kSteps; }
  /// For `k <= j`.
  double covariance(Index j, Index k) const {
    return per_pixel(product(j, k)) / (kSteps * kSteps) - mean(j) * mean(k);
  }

  /// A channel of the ink's density, up to a common factor; 0 if there were no steps. It is the
  /// median of the shortest half of the steps, which those onto or off print do not move.
  double ink(Index k) const {
    std::vector<std::int64_t> below(kBins + 1);
    const auto* bins = sums_.data() + histogram(k);
    std::partial_sum(bins, bins + kBins, below.begin() + 1);
    if (below.back() == 0) return 0;
    const auto reaching = [&](std::int64_t weight) {
      return std::ranges::lower_bound(below, weight) - below.begin();
    };
    const std::int64_t half = (below.back() + 1) / 2;
    Index first = 0;
    Index last = kBins;
    for (Index from = 0; below.data()[from] + half <= below.back(); ++from) {
      const Index to = reaching(below.data()[from] + half);
      if (to - from >= last - first) continue;
      first = from;
      last = to;
    }
    const Index middle = reaching((below.data()[first] + below.data()[last] + 1) / 2) - 1;
    return std::max(static_cast<double>(middle - kZeroBin) / kBinsPerUnit, 0.0);
  }

 private:
  static constexpr double kSteps = 1024;  ///< To a unit of density.
  static constexpr double kBinsPerUnit = 128;
  static constexpr Index kBins = 2560;
  static constexpr Index kZeroBin = 512;

  // The layout: a count, the sums of densities and of their products, and the steps' histograms.
  Index product(Index j, Index k) const { return 1 + channels_ * (1 + j) + k; }
  Index histogram(Index k) const { return product(channels_, 0) + k * kBins; }
  double per_pixel(Index at) const {
    return static_cast<double>(sums_.data()[at]) /
           static_cast<double>(std::max<std::int64_t>(sums_[0], 1));
  }

  Index channels_;
  std::vector<std::int64_t> sums_;
};

/// The ink's density, and the weights of the channels that measure its amount.
struct InkModel {
  std::vector<double> ink;
  std::vector<double> weights;
  /// What the weights measure on average where there is no ink.
  double blank = 0;

  /// The weights are C⁻¹ ink / (inkᵀ C⁻¹ ink), where C is the picture's covariance.
  InkModel(const InkSums& sums, Index channels) {
    std::vector<double> matrix;
    for (Index j = 0; j < channels; ++j) {
      ink.push_back(sums.ink(j));
      for (Index k = 0; k < channels; ++k) {
        matrix.push_back(sums.covariance(std::max(j, k), std::min(j, k)) +
                         kUnmix.shading * kUnmix.shading +
                         (j == k ? kUnmix.noise * kUnmix.noise : 0));
      }
    }
    weights = solve(std::move(matrix), ink);
    const double unit = std::inner_product(ink.begin(), ink.end(), weights.begin(), 0.0);
    for (Index k = 0; k < channels && unit > 0; ++k) {
      weights.data()[k] /= unit;
      blank += weights.data()[k] * sums.mean(k);
    }
  }

  /// The amount of ink, plus what the picture makes of itself there.
  double amount(const float* density) const {
    return std::inner_product(weights.begin(), weights.end(), density, -blank);
  }

  /// Takes an amount out of a pixel's light. What exceeds `most` changes only its color.
  void remove(double amount, double most, std::vector<double>& light) const {
    // A JPEG file keeps the luma of ITU-R BT.601 sharp.
    constexpr std::array<double, 3> kLuma{0.299, 0.587, 0.114};
    double luma = 0;
    double luma_with_excess = 0;
    for (std::size_t k = 0; k < light.size(); ++k) {
      const double weight = light.size() == kLuma.size() ? kLuma[k] : 1;
      luma += weight * light[k];
      light[k] *= std::exp(amount * ink[k]);
      luma_with_excess += weight * light[k] * (amount > most ? std::exp(-most * ink[k]) : 0);
    }
    if (amount <= most) return;
    for (double& channel : light) channel *= luma / luma_with_excess;
  }

 private:
  /// Gauss-Jordan elimination. A positive definite matrix needs no pivoting.
  static std::vector<double> solve(std::vector<double> matrix, std::vector<double> right) {
    const std::size_t n = right.size();
    for (std::size_t pivot = 0; pivot < n; ++pivot) {
      for (std::size_t j = 0; j < n; ++j) {
        if (j == pivot) continue;
        const double factor = matrix[j * n + pivot] / matrix[pivot * n + pivot];
        for (std::size_t k = pivot; k < n; ++k) matrix[j * n + k] -= factor * matrix[pivot * n + k];
        right[j] -= factor * right[pivot];
      }
    }
    for (std::size_t j = 0; j < n; ++j) right[j] /= matrix[j * n + j];
    return right;
  }
};

}  // namespace colormorph::detail::jobs
