// The norms from which the distances between colours are made. Terms are added in the sequence of
// the components, so a distance has the same bits wherever it is computed.
#pragma once

#include <algorithm>
#include <cmath>

#include "colormorph/color/power.hpp"
#include "colormorph/core/buffer.hpp"

namespace colormorph {

/// `minkowski` is the p-th root of the sum of p-th powers, for an exponent p that is given with it.
enum class Metric { l1, l2, linf, minkowski };

namespace detail {

template <class Gap>
COLORMORPH_DETAIL_INLINE auto sum_of_magnitudes(int count, const Gap& gap) {
  auto sum = std::abs(gap(0));
  for (int k = 1; k < count; ++k) sum += std::abs(gap(k));
  return sum;
}

template <class Gap>
COLORMORPH_DETAIL_INLINE auto sum_of_squares(int count, const Gap& gap) {
  auto sum = gap(0) * gap(0);
  for (int k = 1; k < count; ++k) sum += gap(k) * gap(k);
  return sum;
}

/// The Euclidean length of `component(0)` to `component(count - 1)`, without overflow or underflow.
template <class F>
COLORMORPH_DETAIL_INLINE double euclidean_length(int count, F component) {
  const double sum = sum_of_squares(count, component);
  if (sum > 0x1p-900 && sum < 0x1p900) return std::sqrt(sum);
  const double scale = sum < 1 ? 0x1p600 : 0x1p-600;
  const auto scaled = [&](int k) COLORMORPH_DETAIL_KERNEL { return component(k) * scale; };
  return std::sqrt(sum_of_squares(count, scaled)) / scale;
}

/// (Σ |gap(k)|^p)^(1/p). The gaps are divided by the largest, so that no power overflows.
template <class Gap>
COLORMORPH_DETAIL_INLINE double minkowski_distance(double p, int channels, const Gap& gap) {
  const double finite = std::min(p, 1e300);
  double largest = 0;
  for (int k = 0; k < channels; ++k) largest = std::max(largest, std::abs(gap(k)));
  double sum = 0;
  const auto add = [&](int k) COLORMORPH_DETAIL_KERNEL {
    sum += binary_exp(finite * binary_log(std::abs(gap(k)) / (largest > 0 ? largest : 1)));
  };
  // Three are written out, because a compiler does not unroll so long a body by itself.
  if (channels == 3) add(0), add(1), add(2);
  for (int k = 0; channels != 3 && k < channels; ++k) add(k);
  return largest * binary_exp(binary_log(sum) * (1 / finite));
}

/// For many colours at once, a component at a time: adds the term of `gap(i)` to each total. Only
/// `l2` has a weight, and its root is still to be taken. The metric is not `minkowski`.
template <class Gap>
COLORMORPH_DETAIL_INLINE void add_component(Metric metric, double weight, Index count,
                                            const Gap& gap, double* totals) {
  COLORMORPH_DETAIL_INDEPENDENT
  for (Index i = 0; i < count; ++i) {
    const double d = std::abs(gap(i));
    const double term = metric == Metric::l2 ? weight * (d * d) : d;
    totals[i] = metric == Metric::linf ? std::max(totals[i], term) : totals[i] + term;
  }
}

}  // namespace detail
}  // namespace colormorph
