// Tells a hot or dead pixel from noise and from a small spot, in one channel.
//
// Light has passed through a lens, so a point of it is shared by its neighbours. Along a row or a
// column through a Gaussian spot of σ = 0.7 pixels, the two neighbours of any sample have at least
// 0.36 of its height on average, and along a diagonal 0.13. A fault of the sensor shares nothing.
// The L.A.Cosmic method of van Dokkum (2001) rests on the same difference.
//
// A photograph or a terrain has sharp detail of its own. There the texture around a sample, and not
// only the sensor's noise, is what it must stand out from.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "colormorph/jobs/impulse_rules.hpp"
#include "colormorph/jobs/impulse_survey.hpp"

namespace colormorph::detail::jobs {

/// Set on simulated spots and hot pixels, and on the Berkeley `train` photographs.
struct SpotTuning {
  // A *shoulder* is the rise of a neighbour above the pixel behind it. A spot rises above two
  // neighbours by at most so many shoulders: 1.9 and 6.7 at σ = 0.7, and a margin for noise.
  float along_axis = 2.6F;
  float along_diagonal = 9;
  float spot_shoulders = 0.9F;  ///< The four shoulders of a spot add up to this, by its height.
  float other_thing = 2;        ///< A shoulder of so many heights belongs to something else.
  float lopsided = 2.5F;        ///< They count for at most so many times those of the lesser axis.
  // Shares of a spike's height.
  float carried_on = 0.3F;  ///< A line whose mean comes this near explains the spike.
  float same = 0.15F;       ///< A neighbour this near is like it.
  float shared = 0.5F;      ///< Another channel whose rise comes this near shares it.
  // The prediction. Its product term is 1.8 times its factors at σ = 0.7.
  float damping = 4;  ///< In variances of the ground.
  float most_product = 2;
  float detail_noise = 1.3F;  ///< Fine detail is noisier than a sample, so its limit is higher.
  // A pixel is calm if its fine detail is under these shares of the change and of the noise's
  // limit.
  float calm_by_change = 1.0F / 7;
  float calm_by_limit = 0.4F;
  // More than these shares of the surroundings are calm: beside a bright thing, and upon it.
  float calm_beside = 0.3F;
  float calm_upon = 0.55F;
  // In a texture, a change is so many times the fine detail of this share of the pixels around.
  float over_texture = 10;
  float texture_share = 0.9F;
  Index texture_radius = 4;
  float over_calmest = 5;  ///< The quick test: the fine detail, by that of the calmest side.
  /// From this share of salt and pepper on, all of it is repaired, and nothing fainter is sought.
  float crowded_share = 0.02F;
};
inline constexpr SpotTuning kSpots;

/// What is left of a sample by a prediction from its eight neighbours. That is exact for slopes,
/// bowls and upright edges, and for a Gaussian spot on the ground, which is the product of a row
/// and a column. So the fine detail of a hot pixel is its height, even on a spot.
template <Index Width = kPlaneWidth>
COLORMORPH_DETAIL_INLINE float fine_detail(const float* p, const ChannelNoise& noise) {
  constexpr Index s = Width;
  const float corners = (p[-s - 1] + p[1 - s] + p[s - 1] + p[s + 1]) / 4;
  const float row = (p[-1] + p[1]) / 2 - corners;
  const float column = (p[-s] + p[s]) / 2 - corners;
  // The product divides by the corners' height, so it is damped where that is only noise.
  const float height = corners - noise.base;
  const float damping = kSpots.damping * (noise.variance + noise.step * noise.step);
  const float product = row * column * height / (height * height + damping);
  const float most = kSpots.most_product * lesser(std::abs(row), std::abs(column));
  return *p - (corners + row + column + lesser(greater(product, -most), most));
}

COLORMORPH_DETAIL_INLINE float mean_beside(const float* p) {
  return (p[-1] + p[1] + p[-kPlaneWidth] + p[kPlaneWidth]) / 4;
}

/// A quick test on the sizes of the fine detail: that of a hot pixel is beyond the noise, and on
/// one side, two pixels away, there is far less. In a texture that must hold for the mean of all
/// four.
COLORMORPH_DETAIL_INLINE float may_be_hot(const float* p, const float* detail,
                                          const ChannelNoise& noise) {
  constexpr Index s = kPlaneWidth;
  const auto side = [detail](Index out, Index along) COLORMORPH_DETAIL_KERNEL {
    return detail[2 * out - along] + detail[2 * out] + detail[2 * out + along];
  };
  const float calmest = lesser(lesser(side(1, s), side(-1, s)), lesser(side(s, 1), side(-s, 1)));
  const float mean = (side(1, s) + side(-1, s) + side(s, 1) + side(-s, 1)) / 4;
  // The darker axis gives the level, because a neighbour may be hot too.
  const float level = lesser(*p, lesser(p[-1] + p[1], p[-s] + p[s]) / 2);
  return truth(3 * *detail > kSpots.over_calmest * greater(calmest, truth(noise.textured) * mean)) *
         truth(*detail * *detail > noise.squared_limit(level));
}

/// One sample in its plane. Gaps beside a pixel hold their mirror images, and others are not read.
class Suspect {
 public:
  Suspect(const float* sample, const float* present, const float* detail, const ChannelNoise& noise)
      : p_(sample), present_(present), detail_(detail), noise_(noise) {}

  /// Whether the four neighbours rise with the sample, or fall with it, as those of a spot do.
  bool is_spot(float height) const {
    const auto share = [&](Index side) {
      const float rise = shoulder(side, 1) / height;
      return std::abs(rise) < kSpots.other_thing ? rise : 0;
    };
    const float row = share(kSteps[0]) + share(-kSteps[0]);
    const float column = share(kSteps[1]) + share(-kSteps[1]);
    // A spot of few photons may have few of them beside it.
    const float chance = std::sqrt(noise_.photon() / std::abs(height));
    // It is round, whereas a ridge or a pair of hot pixels has shoulders along one axis only.
    return lesser(row + column + chance, kSpots.lopsided * (lesser(row, column) + chance)) >
           kSpots.spot_shoulders;
  }

  /// Whether the sample is further from its neighbours' median than noise or a spot can be, and
  /// none of them is like it. In a texture the proposal has already weighed the neighbours.
  bool stands_out() const {
    float v[8];
    for (std::size_t d = 0; d < kSteps.size(); ++d) {
      v[2 * d] = p_[kSteps[d]];
      v[2 * d + 1] = p_[-kSteps[d]];
    }
    sort_eight(v);
    const float level = (v[3] + v[4]) / 2;
    const float height = *p_ - level;
    return std::abs(height) > limit(level) && !is_spot(height) &&
           (noise_.textured || ((sharp(0) || sharp(1)) && alone(height)));
  }

  /// The value in place of a hot or dead pixel, and nothing for any other.
  std::optional<float> repaired() const {
    // Beside a bright thing, some line is level and a part of the surroundings is calm.
    const std::optional<float> level = along_a_line();
    if (level && calm_without(*level, kSpots.calm_beside)) return level;
    // On its slope or its top no line is level, but the prediction holds all around.
    const float detail = fine_detail(p_, noise_);
    // The top of a saturated spot is lower than predicted, and a fault disturbs its neighbours.
    const auto lesser_beside = [this](Index step) {
      return greater(p_[step], p_[-step]) < 255 &&
             greater(detail_[step], detail_[-step]) < *detail_;
    };
    const bool hot = std::abs(detail) > kSpots.detail_noise * limit(*p_ - detail) &&
                     (detail > 0 || *p_ < mean_beside(p_)) &&
                     std::all_of(kSteps.begin(), kSteps.end(), lesser_beside) &&
                     (noise_.grainy || alone(detail)) &&
                     calm_without(*p_ - detail, kSpots.calm_upon);
    return hot ? std::optional(*p_ - detail) : std::nullopt;
  }

 private:
  /// Two axes, and two diagonals.
  static constexpr std::array<Index, 4> kSteps{1, kPlaneWidth, kPlaneWidth + 1, kPlaneWidth - 1};

  float limit(float level) const { return std::sqrt(noise_.squared_limit(level)); }
  float between(Index step) const { return (p_[step] + p_[-step]) / 2; }

  /// Whether, with `level` in place of the sample, more than `share` of the pixels in each of the
  /// two rings around it are calm: their fine detail is only noise, and far less than the change.
  bool calm_without(float level, float share) const {
    if (noise_.textured && !above_texture(std::abs(*p_ - level))) return false;
    const float most =
        lesser(std::abs(*p_ - level) * kSpots.calm_by_change, kSpots.calm_by_limit * limit(level));
    const auto calm_ring = [&](Index radius, auto detail_at) {
      float votes = 0;
      for (Index along = -radius; along < radius; ++along) {
        for (const auto& [y, x] :
             {std::pair{-radius, along}, {radius, -along}, {along, radius}, {-along, -radius}}) {
          if (present_[y * kPlaneWidth + x] != 0) votes += truth(detail_at(y, x) < most) - share;
        }
      }
      return votes > 0;
    };
    // The sample has no part in the fine detail of the outer ring.
    if (!calm_ring(2, [this](Index y, Index x) { return detail_[y * kPlaneWidth + x]; }))
      return false;
    constexpr Index kSide = 5;
    std::array<float, kSide * kSide> window{};
    float* center = window.data() + window.size() / 2;
    for (Index y = -2; y <= 2; ++y)
      std::copy_n(p_ + y * kPlaneWidth - 2, kSide, center + y * kSide - 2);
    *center = level;
    return calm_ring(1, [&](Index y, Index x) {
      return std::abs(fine_detail<kSide>(center + y * kSide + x, noise_));
    });
  }

  /// Whether a change is far greater than nearly all the fine detail around. The eight neighbours
  /// are left out, because the sample has a part in theirs.
  bool above_texture(float change) const {
    float votes = 0;
    for (Index y = -kSpots.texture_radius; y <= kSpots.texture_radius; ++y) {
      for (Index x = -kSpots.texture_radius; x <= kSpots.texture_radius; ++x) {
        const Index at = y * kPlaneWidth + x;
        if (present_[at] == 0 || std::max(std::abs(y), std::abs(x)) < 2) continue;
        votes += truth(kSpots.over_texture * detail_[at] < change) - kSpots.texture_share;
      }
    }
    return votes > 0;
  }

  /// How far a neighbour rises above the pixel behind it, or with a `sign` of -1 falls below it.
  float shoulder(Index side, float sign) const {
    return present_[2 * side] != 0 ? sign * (p_[side] - p_[2 * side]) : 0;
  }

  /// Whether the sample rises or falls more sharply along a line than a spot or noise can.
  bool sharp(std::size_t line) const {
    const Index step = kSteps[line];
    const float rise = *p_ - between(step);
    const float sign = std::copysign(1.0F, rise);
    const float spot = (line < 2 ? kSpots.along_axis : kSpots.along_diagonal) *
                       std::max({shoulder(step, sign), shoulder(-step, sign), 0.0F});
    return std::abs(rise) > std::abs(p_[step] - p_[-step]) &&
           rise * rise > noise_.squared_limit(between(step)) + spot * spot;
  }

  /// Whether no line through the sample carries it on, as an edge or a stroke would.
  bool alone(float height) const {
    return std::all_of(kSteps.begin(), kSteps.end(), [&](Index step) {
      return std::abs(*p_ - between(step)) > kSpots.carried_on * std::abs(height);
    });
  }

  /// The value on the most level line along which the sample is sharp, unless it is part of a
  /// thing.
  std::optional<float> along_a_line() const {
    std::optional<float> level;
    float least_slope = 0;
    for (std::size_t line = 0; line < kSteps.size(); ++line) {
      const float slope = std::abs(p_[kSteps[line]] - p_[-kSteps[line]]);
      if ((!level || slope < least_slope) && sharp(line)) {
        level = between(kSteps[line]);
        least_slope = slope;
      }
    }
    if (!level) return {};
    const float height = *p_ - *level;
    // One like neighbour may be hot too. More, or a like pixel behind it, are a stroke or a mask.
    const auto is_like = [&](Index at) {
      return present_[at] != 0 && std::abs(*p_ - p_[at]) < kSpots.same * std::abs(height);
    };
    int like = 0;
    for (const Index step : kSteps) {
      for (const Index side : {step, -step})
        like += is_like(side) ? (is_like(2 * side) ? 2 : 1) : 0;
    }
    return like <= (noise_.grainy ? 1 : 0) && alone(height) && !is_spot(height) ? level
                                                                                : std::nullopt;
  }

  const float* p_;
  const float* present_;
  const float* detail_;  ///< The size of the fine detail.
  ChannelNoise noise_;
};

}  // namespace colormorph::detail::jobs
