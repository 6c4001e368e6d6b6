// What makes a pixel an impulse, and what it is replaced by.
//
// There are two kinds. A *stuck* sample lies at either end of the range (salt and pepper), and the
// other channels of its pixel still tell how that pixel differs from its neighbours. A *stray*
// pixel has any colour, and is told by how far it lies from what its neighbours predict. That
// residual is split into brightness and chroma, and each part is compared with its own local
// mean; in a photograph chroma is far the smoother, so it gives most strays away.
//
// A first guess by medians keeps impulses out of the predictions, and the verdict refines it. Where
// hardly any pixel lies outside the range of its neighbours the picture is taken to be clean, and
// only an isolated, gross outlier is repaired. That keeps fine lines, text and texture.
//
// These rules know nothing of noise or of spots, so impulse_spots.hpp checks what they propose.
//
// Each rule is for one pixel of `N` channels, 1 or 3, whose values run from 0 to 255. None has a
// branch, so that a loop over it vectorises; a truth is a float that is 0 or 1.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

#include "colormorph/jobs/samples.hpp"

namespace colormorph::detail::jobs {

/// Set on the Berkeley `train` photographs with added noise. Sizes are in levels.
struct ImpulseTuning {
  // The first guess.
  Linear odd{0.75F, 15};  ///< How far beyond all neighbours but one is odd, by their middle spread.
  float isolated = 30;    ///< So far outside the range of all its neighbours, a sample is counted.
  // A part is noisy if more than these shares of the pixels within the radius are so counted.
  Index census_radius = 7;
  float stuck_share = 0.006F;
  float stray_share = 0.015F;
  /// From this share of salt and pepper on, the median of a 3 × 3 window is too often stuck itself.
  float dense_share = 0.12F;
  /// One end may outnumber the other by chance. The margin that it needs grows by this, times the
  /// share of impulses and its distance from the sound samples.
  float clipping_doubt = 0.03F;
  // The prediction.
  float agreement = 50;  ///< Added to the gap within a pair, so that no pair takes all the weight.
  float diagonal = 0.15F;  ///< The weight of a diagonal pair, which lies further away.
  // The usual residual is a mean within the radius. A prior of half a pixel keeps it defined.
  Index usual_radius = 2;
  float prior_pixels = 0.5F;
  float prior_brightness = 5;
  float prior_chroma = 2;
  // The axes of the ellipse outside which a pixel is stray, by the usual residual.
  Linear brightness{12, 20};
  Linear gray{4, 24};  ///< Without chroma to go by, the test of brightness has to be the keener.
  Linear chroma{3.5F, 4};
  float chroma_leak = 0.03F;  ///< The share of a change of brightness that may show as chroma.
  float most_alone = 2;       ///< The distance from like neighbours counts up to so many residuals.
  // In a clean part a pixel must be this isolated, and the ellipse's squared size is this.
  float clean_isolation = 20;
  float clean_limit = 2.5F;
  // The repair.
  float far_off = 2;      ///< So far above the usual residuals, a channel is wrong.
  float sharing = 1.25F;  ///< Channels share no detail where chroma is this many times as rough.

  /// How far the result depends on the image: the guess reads one pixel before the census, and
  /// two before two rounds of prediction and judgment. Beside a gap, or in a line one pixel thin,
  /// each of the three steps that read neighbours may read three pixels further.
  constexpr Index reach(bool gaps) const {
    return std::max(1 + census_radius, 2 + 2 * (1 + usual_radius)) + (gaps ? 3 * 3 : 0);
  }
};
inline constexpr ImpulseTuning kImpulses;

COLORMORPH_DETAIL_INLINE void sort_two(float& a, float& b) {
  const float least = lesser(a, b);
  b = greater(a, b);
  a = least;
}

/// Batcher's network.
COLORMORPH_DETAIL_INLINE void sort_eight(float (&v)[8]) {
  sort_two(v[0], v[1]), sort_two(v[2], v[3]), sort_two(v[4], v[5]), sort_two(v[6], v[7]);
  sort_two(v[0], v[2]), sort_two(v[1], v[3]), sort_two(v[4], v[6]), sort_two(v[5], v[7]);
  sort_two(v[1], v[2]), sort_two(v[5], v[6]);
  sort_two(v[0], v[4]), sort_two(v[1], v[5]), sort_two(v[2], v[6]), sort_two(v[3], v[7]);
  sort_two(v[2], v[4]), sort_two(v[3], v[5]);
  sort_two(v[1], v[2]), sort_two(v[3], v[4]), sort_two(v[5], v[6]);
}

COLORMORPH_DETAIL_INLINE float truth(bool condition) { return condition ? 1.0F : 0.0F; }
COLORMORPH_DETAIL_INLINE float at_end(float value) {
  return truth(lesser(value, 255 - value) <= 0);
}

/// The size of every plane, in which a pixel is one number. As constants, they spare the rules
/// below a register for each address.
inline constexpr Index kPlaneWidth = 320;
inline constexpr Index kPlaneHeight = 112;
inline constexpr Index kPlaneGuard = 16;
inline constexpr Index kPlaneSpacing = kPlaneWidth * kPlaneHeight + 3 * kPlaneGuard;

/// Where each plane begins in the working memory.
enum ImpulsePlane : Index {
  kPresent = kPlaneGuard,  ///< 0 at a gap.
  kStray = kPresent + kPlaneSpacing,
  /// How far a sample lies outside the range of its neighbours, at most.
  kIsolation = kStray + kPlaneSpacing,
  /// Three counts as the digits of a number in base 256: pixels, isolated stray ones, and isolated
  /// stuck ones. They are first the pixel's own, and then sums over 15 × 15.
  kCounts = kIsolation + kPlaneSpacing,
  kBrightness = kCounts + kPlaneSpacing,  ///< The mean of the believed channels.
  /// Three planes: 1 at a pixel that is no impulse, and there the sizes of its residual's two
  /// parts. Then their sums over columns of five.
  kResiduals = kBrightness + kPlaneSpacing,
  kColumns = kResiduals + 3 * kPlaneSpacing,
  /// Three channels as they are believed to be, and as their neighbours predict them.
  kBelieved = kColumns + 3 * kPlaneSpacing,
  kPredicted = kBelieved + 3 * kPlaneSpacing,
  kGiven = kPredicted + 3 * kPlaneSpacing,  ///< All the channels as they were read.
};

template <int N>
struct ImpulseRules {
  float* planes;
  const float* given;  ///< The first of the channels that are being repaired.
  float dense;  ///< 1 if salt and pepper is so dense that few samples are isolated for the census.

  /// Believes the median of the 3 × 3 window in place of a sample that may be stuck, and of a
  /// pixel that has at most one neighbour like it.
  COLORMORPH_DETAIL_INLINE void guess(Index i) const {
    constexpr Index s = kPlaneWidth;
    float median[N];
    float odd = 0;
    float outside = 0;
    float outside_at_end = 0;
    COLORMORPH_DETAIL_UNROLL
    for (int k = 0; k < N; ++k) {
      const float* p = given + k * kPlaneSpacing + i;
      float v[8] = {p[-s - 1], p[-s], p[1 - s], p[-1], p[1], p[s - 1], p[s], p[s + 1]};
      sort_eight(v);
      median[k] = lesser(greater(*p, v[3]), v[4]);
      odd = greater(odd, truth(greater(*p - v[6], v[1] - *p) > kImpulses.odd(v[5] - v[2])));
      const float own = greater(*p - v[7], v[0] - *p);
      outside = greater(outside, own);
      outside_at_end = greater(outside_at_end, at_end(*p) * own);
    }
    COLORMORPH_DETAIL_UNROLL
    for (int k = 0; k < N; ++k) {
      const float x = given[k * kPlaneSpacing + i];
      planes[kBelieved + k * kPlaneSpacing + i] = odd + at_end(x) > 0 ? median[k] : x;
    }
    planes[kStray + i] = odd;
    planes[kIsolation + i] = outside;
    const float digit =
        outside_at_end > kImpulses.isolated ? 65536.0F : 256 * truth(outside > kImpulses.isolated);
    planes[kCounts + i] = planes[kPresent + i] * (1 + digit);
  }

  /// Writes two planes to be summed over 5 × 5: a sample that is at no end, and as the digits of a
  /// number in base 32, whether it is at no end, at 0 and at 255.
  COLORMORPH_DETAIL_INLINE void tally(Index i, int k) const {
    const float x = given[k * kPlaneSpacing + i];
    const float sound = planes[kPresent + i] * (1 - at_end(x));
    planes[kResiduals + i] = sound * x;
    planes[kResiduals + kPlaneSpacing + i] =
        sound + planes[kPresent + i] * (32 * truth(x <= 0) + 1024 * truth(x >= 255));
  }

  /// A better guess among dense salt and pepper: the mean of the nearest samples that are at no
  /// end. Where one end outnumbers the other by more than those, the picture itself is clipped.
  COLORMORPH_DETAIL_INLINE void guess_among_stuck(Index i, int k, float share) const {
    constexpr Index s = kPlaneWidth;
    const float* p = given + k * kPlaneSpacing + i;
    const auto digits = static_cast<std::int32_t>(planes[kPredicted + kPlaneSpacing + i]);
    const auto sound = static_cast<float>(digits & 31);
    const auto whiter = static_cast<float>((digits >> 10) - ((digits >> 5) & 31));
    // The wide window counts for little, unless the narrow one has nothing.
    constexpr float kWide = 0.01F;
    constexpr Index steps[] = {-1, 1, -s, s, -s - 1, 1 - s, s - 1, s + 1};
    float sum = kWide * planes[kPredicted + i];
    float total = kWide * sound;
    COLORMORPH_DETAIL_UNROLL
    for (int d = 0; d < 8; ++d) {
      const float weight = (d < 4 ? 2.0F : 1.0F) * (1 - at_end(p[steps[d]]));
      sum += weight * p[steps[d]];
      total += weight;
    }
    const float mean = sum / greater(total, kWide);
    const float end = 255 * truth(whiter > 0);
    const float doubt = 1 + kImpulses.clipping_doubt * share * std::abs(end - mean);
    const float guess = std::abs(whiter) >= doubt * sound ? end : mean;
    planes[kBelieved + k * kPlaneSpacing + i] = at_end(*p) > 0 ? guess : *p;
    planes[kStray + i] = 0;
  }

  /// What is left of a pixel's samples by their prediction.
  struct Residual {
    float of[N];
    float stuck[N];
    float brightness = 0;  ///< The mean over the samples that are not stuck.
    float chroma = 0;      ///< The greatest difference of one of them from that mean.
    float samples = 0;     ///< Their number.
  };

  /// A sample is stuck if it lies at an end of the range and is not believed.
  COLORMORPH_DETAIL_INLINE Residual residual(Index i, const float (&prediction)[N],
                                             float may_be_stuck) const {
    Residual r{};
    COLORMORPH_DETAIL_UNROLL
    for (int k = 0; k < N; ++k) {
      const float x = given[k * kPlaneSpacing + i];
      r.of[k] = x - prediction[k];
      r.stuck[k] = may_be_stuck * at_end(x) * truth(x != planes[kBelieved + k * kPlaneSpacing + i]);
      r.brightness += (1 - r.stuck[k]) * r.of[k];
      r.samples += 1 - r.stuck[k];
    }
    r.brightness /= greater(r.samples, 1.0F);
    COLORMORPH_DETAIL_UNROLL
    for (int k = 0; k < N; ++k) {
      r.chroma = greater(r.chroma, (1 - r.stuck[k]) * std::abs(r.of[k] - r.brightness));
    }
    return r;
  }

  /// The prediction is a weighted mean of the four pairs of opposite neighbours. A pair that agrees
  /// weighs most, so that it follows edges and lines.
  COLORMORPH_DETAIL_INLINE void predict(Index i) const {
    constexpr Index steps[] = {1, kPlaneWidth, kPlaneWidth + 1, kPlaneWidth - 1};
    float prediction[N] = {};
    float total = 0;
    COLORMORPH_DETAIL_UNROLL
    for (int d = 0; d < 4; ++d) {
      const float* before = planes + kBelieved + i - steps[d];
      const float* after = planes + kBelieved + i + steps[d];
      float gap = kImpulses.agreement * N;
      COLORMORPH_DETAIL_UNROLL
      for (int k = 0; k < N; ++k)
        gap += std::abs(before[k * kPlaneSpacing] - after[k * kPlaneSpacing]);
      const float weight = (d < 2 ? 1 : kImpulses.diagonal) / (gap * gap);
      total += weight;
      COLORMORPH_DETAIL_UNROLL
      for (int k = 0; k < N; ++k)
        prediction[k] += weight * (before[k * kPlaneSpacing] + after[k * kPlaneSpacing]);
    }
    float sum = 0;
    COLORMORPH_DETAIL_UNROLL
    for (int k = 0; k < N; ++k) {
      planes[kPredicted + k * kPlaneSpacing + i] = prediction[k] *= 0.5F / total;
      sum += planes[kBelieved + k * kPlaneSpacing + i];
    }
    planes[kBrightness + i] = sum * (1.0F / N);
    const Residual r = residual(i, prediction, 1);
    const float sound = planes[kPresent + i] * (1 - planes[kStray + i]) * lesser(r.samples, 1.0F);
    planes[kResiduals + i] = sound;
    planes[kResiduals + kPlaneSpacing + i] = sound * std::abs(r.brightness);
    planes[kResiduals + 2 * kPlaneSpacing + i] = sound * r.chroma;
  }

  /// The sum of one plane of the residuals over the 24 pixels around.
  COLORMORPH_DETAIL_INLINE float around(Index plane, Index i) const {
    const float* c = planes + kColumns + plane * kPlaneSpacing + i;
    return c[-2] + c[-1] + c[0] + c[1] + c[2] - planes[kResiduals + plane * kPlaneSpacing + i];
  }

  /// The mean distance of a brightness from those of the two neighbours that are most like it.
  COLORMORPH_DETAIL_INLINE float from_nearest(Index i, float own) const {
    constexpr Index s = kPlaneWidth;
    constexpr Index steps[] = {-s - 1, -s, 1 - s, -1, 1, s - 1, s, s + 1};
    float nearest = 255;
    float second = 255;
    COLORMORPH_DETAIL_UNROLL
    for (int d = 0; d < 8; ++d) {
      const float apart = std::abs(planes[kBrightness + i + steps[d]] - own);
      second = lesser(second, greater(nearest, apart));
      nearest = lesser(nearest, apart);
    }
    return (nearest + second) / 2;
  }

  /// Decides what to believe. A round that is not the last takes every part of the picture to be
  /// noisy, and says so with a `suspicion` of 1.
  COLORMORPH_DETAIL_INLINE void judge(Index i, float suspicion) const {
    constexpr float kNever = std::numeric_limits<float>::max();
    const auto digits = static_cast<std::int32_t>(lesser(planes[kCounts + i], 0x1p24F));
    const auto pixels = static_cast<float>(digits & 255);
    const auto common = [&](std::int32_t count, float share) COLORMORPH_DETAIL_KERNEL {
      return greater(suspicion, truth(static_cast<float>(count) > greater(share * pixels, 1.0F)));
    };
    float prediction[N];
    float expected = 0;
    COLORMORPH_DETAIL_UNROLL
    for (int k = 0; k < N; ++k)
      expected += prediction[k] = planes[kPredicted + k * kPlaneSpacing + i];
    const Residual r =
        residual(i, prediction, greater(dense, common(digits >> 16, kImpulses.stuck_share)));

    const float share = 1 / (around(0, i) + kImpulses.prior_pixels);
    const float usual = (around(1, i) + kImpulses.prior_brightness) * share;
    const float usual_chroma = N > 1 ? (around(2, i) + kImpulses.prior_chroma) * share : 0;

    // A pixel is stray if its residual lies outside an ellipse whose axes grow with those means.
    const float size = std::abs(r.brightness);
    const float alone =
        lesser(from_nearest(i, expected * (1.0F / N) + r.brightness), kImpulses.most_alone * size);
    const float y = (size + alone) / (N > 1 ? kImpulses.brightness(usual) : kImpulses.gray(usual));
    const float c = r.chroma / (kImpulses.chroma(usual_chroma) + kImpulses.chroma_leak * size);
    const float in_clean_part =
        planes[kIsolation + i] > kImpulses.clean_isolation ? kImpulses.clean_limit : kNever;
    const float limit =
        common((digits >> 8) & 255, kImpulses.stray_share) > 0 ? 1.0F : in_clean_part;
    const float odd = truth(y * y + c * c > limit);
    planes[kStray + i] = odd;

    // A stray pixel takes its prediction; but if only one of three channels is far off, as in a hot
    // pixel of one colour, the others are kept. A stuck sample also takes as much of the other
    // channels' residual as channels have in common there.
    const float far = usual + usual_chroma + kImpulses.far_off;
    float far_off = 0;
    COLORMORPH_DETAIL_UNROLL
    for (int k = 0; k < N; ++k) far_off += truth(std::abs(r.of[k]) > far);
    const float kept_if_stray = far_off == 1 ? far : -1.0F;
    const float kept = odd > 0 ? kept_if_stray : kNever;
    const float shared = lesser(greater(kImpulses.sharing - usual_chroma / usual, 0.0F), 1.0F);
    const float detail = (1 - odd) * shared * r.brightness;
    COLORMORPH_DETAIL_UNROLL
    for (int k = 0; k < N; ++k) {
      const float x = given[k * kPlaneSpacing + i];
      const float repaired = lesser(greater(prediction[k] + detail, 0.0F), 255.0F);
      planes[kBelieved + k * kPlaneSpacing + i] =
          r.stuck[k] + truth(std::abs(r.of[k]) > kept) > 0 ? repaired : x;
    }
  }
};

}  // namespace colormorph::detail::jobs
