// The distances between the colours of zones. They serve as *terms*, which `score_rule.hpp` sums
// along a zone's border, and as the costs by which an extremum chooses a neighbour to merge with.
#pragma once

#include <algorithm>
#include <cmath>

#include "colormorph/sieve/coordinates.hpp"

#if COLORMORPH_DETAIL_X86
#include <emmintrin.h>
#endif

namespace colormorph::detail::sieves {

/// A power of two that brings a vector near to length 1.
inline double normalizing_factor(const double* vector, int count) {
  double most = 0x1p-1000;
  for (int k = 0; k < count; ++k) most = std::max(most, std::abs(vector[k]));
  return most > 0x1p-200 && most < 0x1p200 ? 1 : std::ldexp(1.0, -std::ilogb(most));
}

/// Every term of a score is a multiple of 2^`low` and less than 2^`high`.
struct BitRange {
  int low = 0;
  int high = 0;
};

class ColorDistances : public ColorCoordinates {
 public:
  ColorDistances(const ImageView& image, const SieveOptions& options, const Context& context)
      : ColorCoordinates(image, options, context),
        metric_(options.metric),
        merge_metric_(options.merge_metric) {
    if (!is_combined(metric_) && !is_combined(merge_metric_)) return;
    require(holds_rgb(space_), "the combined metrics are defined in RGB; use the space 'rgb'");
    white_ = rgb_scale(format_);
  }

  /// What a pair of pixels adds to a score, in units of `unit()`. It is rounded to a whole number,
  /// except for lengths between float pixels, which have no natural step.
  double term(Handle a, Handle b) const {
    if (packed_) return metric_ == VectorMetric::l2 ? packed_term(a, b) : packed_l1(a, b) * 0x1p16;
    const double d = distance(metric_, a, b);
    if (is_angular(metric_)) return round_to_integer(d * 0x1p32);
    return is_float(format_.dtype) ? d : round_to_integer(d * 0x1p16);
  }

  /// Calls `loop(term)`. For 8-bit colours under `l2`, that `term` is inlined and gives an integer.
  COLORMORPH_DETAIL_INLINE void with_term(const auto& loop) const {
    if (packed_ && metric_ == VectorMetric::l2)
      return loop([](Handle a, Handle b) { return packed_term(a, b); });
    loop([this](Handle a, Handle b) { return term(a, b); });
  }

  /// Calls `loop(merge_cost)`, in the same way.
  COLORMORPH_DETAIL_INLINE void with_cost(const auto& loop) const {
    if (packed_ && merge_metric_ == VectorMetric::l2) {
      return loop(
          [mask = cost_mask()](Handle a, Handle b) { return packed_square(a & mask, b & mask); });
    }
    loop([this](Handle a, Handle b) { return merge_cost(a, b); });
  }

  double unit() const {
    if (is_angular(metric_)) return 0x1p-32;
    return is_float(format_.dtype) ? 1 : 0x1p-16;
  }

  /// The bits that the terms of this image can occupy.
  BitRange term_bits() const {
    if (is_angular(metric_)) return {0, 34};
    const int high = std::ilogb(greatest_ * (components_ + 1) / unit()) + 2;
    if (!is_float(format_.dtype)) return {0, high};
    // The least distance other than 0 is one unit in the last place of the smallest coordinate, and
    // a double has 52 more bits below its leading one. `shares` leaves room for the luminance
    // weights and the polar conversion, which can make a distance smaller still.
    const int digits = unconverted_ && format_.dtype == DType::float32 ? 24 : 53;
    const int shares = metric_ == VectorMetric::luminance || is_polar(space_) ? 40 : 0;
    return {std::max(std::ilogb(least_) - digits - 52 - shares, -1074), high};
  }

  /// A number that rises with the distance by which an extremum chooses its neighbour.
  COLORMORPH_DETAIL_INLINE double merge_cost(Handle a, Handle b) const {
    if (packed_) {
      const Handle mask = cost_mask();
      return merge_metric_ == VectorMetric::l2 ? packed_square(a & mask, b & mask)
                                               : packed_l1(a & mask, b & mask);
    }
    const double d = distance(merge_metric_, a, b);
    // Trigonometry and powers leave noise in the last places, which would split ties.
    const bool powers = merge_metric_ == VectorMetric::minkowski && integers();
    return is_angular(merge_metric_) || is_polar(space_) || powers ? round_to_integer(d * 0x1p32)
                                                                   : d;
  }

 private:
  /// Rounds to the nearest integer, with no call into the library. `v` is not negative.
  static double round_to_integer(double v) { return v < 0x1p52 ? (v + 0x1p52) - 0x1p52 : v; }

  /// The bytes of a packed colour that count in `merge_cost`.
  Handle cost_mask() const { return components_ == 4 ? ~Handle{0} : 0xffffff; }

  static int packed_l1(Handle a, Handle b) {
    const auto gap = [&](int k) { return std::abs(byte(a, k) - byte(b, k)); };
    return gap(0) + gap(1) + gap(2) + gap(3);
  }

  /// The squared distance. Every x86-64 processor has SSE2, which takes all four bytes at once.
  COLORMORPH_DETAIL_INLINE static int packed_square(Handle a, Handle b) {
#if COLORMORPH_DETAIL_X86
    const auto widen = [](Handle color) {
      return _mm_unpacklo_epi8(_mm_cvtsi32_si128(static_cast<int>(color)), _mm_setzero_si128());
    };
    const __m128i gaps = _mm_sub_epi16(widen(a), widen(b));
    const __m128i halves = _mm_madd_epi16(gaps, gaps);
    return _mm_cvtsi128_si32(_mm_add_epi32(halves, _mm_srli_epi64(halves, 32)));
#else
    const auto square = [&](int k) {
      return (byte(a, k) - byte(b, k)) * (byte(a, k) - byte(b, k));
    };
    return square(0) + square(1) + square(2) + square(3);
#endif
  }

  static std::int32_t packed_term(Handle a, Handle b) {
    return static_cast<std::int32_t>((std::sqrt(packed_square(a, b)) * 0x1p16 + 0x1p52) - 0x1p52);
  }

  double distance(const SieveMetric& metric, Handle first, Handle second) const {
    if (metric != VectorMetric::l2 || split_) return any_distance(metric, first, second);
    double buffers[2][4];
    buffers[0][0] = buffers[1][0] = 0;  // GCC cannot tell that there is a first component.
    const double* a = coordinates(first, buffers[0]);
    const double* b = coordinates(second, buffers[1]);
    return euclidean_length(components_,
                            [=](int k) COLORMORPH_DETAIL_KERNEL { return a[k] - b[k]; });
  }

  /// Any metric. `distance` treats the usual one, `l2`, by itself, so that its code stays short.
  double any_distance(const SieveMetric& metric, Handle first, Handle second) const {
    double buffers[2][4];
    buffers[0][0] = buffers[1][0] = 0;  // GCC cannot tell that there is a first component.
    const double* a = coordinates(first, buffers[0]);
    const double* b = coordinates(second, buffers[1]);
    const int n = components_;
    const auto delta = [&](int k) COLORMORPH_DETAIL_KERNEL {
      return split_ ? (a[k] - b[k]) + (low_bits(first, k) - low_bits(second, k)) : a[k] - b[k];
    };
    if (metric == VectorMetric::l2) return euclidean_length(n, delta);
    if (metric == VectorMetric::luminance) {
      return std::abs(luminance(first) - luminance(second)) /
             (has_rgb_luma() ? 256 : luma_channels());
    }
    if (metric == VectorMetric::minkowski || metric == VectorMetric::l1) {
      const auto norm = [&](int count, const auto& gap) {
        return metric == VectorMetric::l1 ? sum_of_magnitudes(count, gap)
                                          : minkowski_distance(metric.exponent, count, gap);
      };
      if (!is_polar(space_)) return norm(n, delta);
      const double turn = std::abs(hue_difference({a[5], 0}, {b[5], 0}));
      const double gaps[] = {a[0] - b[0], a[4] - b[4], (a[4] + b[4]) * turn / 360};
      return norm(3, [&](int k) { return gaps[k]; });
    }
    const double p = metric == VectorMetric::angle ? normalizing_factor(a, n) : 1;
    const double q = metric == VectorMetric::angle ? normalizing_factor(b, n) : 1;
    return vector_distance(
        metric.metric, n, white_, [&](int k) { return a[k] * p; }, [&](int k) { return b[k] * q; });
  }

  SieveMetric metric_;
  SieveMetric merge_metric_;
  double white_ = 1;
};

}  // namespace colormorph::detail::sieves
