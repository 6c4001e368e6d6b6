// What the whole of a slice says about its noise and its impulses.
//
// A camera's noise has the variance "read noise plus gain times level" (Foi et al. 2008). That line
// is fitted to a fixed sample of short runs of pixels, so tiles can collect the sample in any
// order. The same runs show whether salt, pepper or stray values are common, and whether the
// picture has a texture of its own, which that noise does not explain. Values are in levels.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "colormorph/jobs/impulse_rules.hpp"

namespace colormorph::detail::jobs {

/// Set on simulated photon counts and spots, and on the Berkeley `train` photographs.
struct NoiseTuning {
  // One run is drawn for so many pixels, within these limits.
  Index pixels_per_run = 160;
  Index least_runs = 1024;
  Index most_runs = 4096;
  Index fewest_to_fit = 25;  ///< With fewer runs, the noise is taken to be one step.
  // A sample is beyond the noise if it is off by so many deviations, and by so many photons. The
  // second holds where counts are low, and their tail is longer than a normal one.
  float deviations = 7;
  float photons = 4.5F;
  // The fit.
  float least_step = 0.001F;  ///< In levels. Less than this is only rounding.
  Index step_sightings = 4;   ///< A step that is seen so often is that of one count.
  float trim = 3.5F;  ///< A run that is rougher by so many deviations holds more than noise.
  int trim_rounds = 3;
  float darkest_variance = 0.25F;  ///< The line ends at this share of the darkest group's variance.
  float few_counts = 2;  ///< A ground with a lesser deviation, in counts, has few photons.
  // Outliers.
  float gross = 4;         ///< A gross one is off by so many usual differences.
  float near_top = 190;    ///< In levels: a spike that comes this high reaches the top.
  float stray = 30;        ///< In levels: a lesser spike does not count as a stray.
  float over_relief = 3;   ///< A stray is so many times as high as the relief of its run.
  float in_texture = 8;    ///< On a level run, the squared limit of the noise is divided by this.
  float unshared = 0.75F;  ///< The neighbours of salt lie this share of the way down to the ground.
  // Samples of a kind are common from these shares on. Hot pixels are rarer than common strays.
  float common_stuck = 0.005F;
  float common_strays = 0.02F;
  float common_strays_of_color = 0.002F;  ///< Where channels share their detail.
  float common_falls = 0.004F;  ///< Strays that fall, but not to 0, as no fault of a sensor does.
  float common_photons = 0.04F;
  float common_at_top = 0.008F;
  // Texture. Of the runs of white noise, 1% have a pit of 2.3 deviations, 0.3% are rough (and 1.5%
  // with hot pixels), and half bend more than they zigzag, give or take 0.035 in a group.
  float deep_pit = 3.5F;  ///< In deviations.
  float common_pits = 0.01F;
  float rough = 3;  ///< In deviations.
  float common_rough = 0.025F;
  float white_bends = 0.58F;
  int white_groups = 2;  ///< One group may be white by chance, or because it is black.
};
inline constexpr NoiseTuning kNoise;

/// The noise of one channel.
struct ChannelNoise {
  float base = 0;       ///< A dark level,
  float variance = 0;   ///< the variance there and below,
  float gain = 0;       ///< and its rise with the level, which is the size of a photon.
  float step = 0;       ///< The least difference of two values.
  float salt = 0;       ///< The share of samples that are stuck at 255, or 0 if they are rare.
  float pepper = 0;     ///< The same at 0.
  float strays = 0;     ///< The share of other spikes, by that at which they are common.
  bool shared = false;  ///< Whether its fine detail is in the next channel too, as in a photograph.
  bool grainy = false;  ///< Whether neighbours mostly differ, as those in masks and maps do not.
  bool textured = false;  ///< Whether it has fine detail that is neither noise nor spots.

  COLORMORPH_DETAIL_INLINE float photon() const { return greater(gain, step); }
  COLORMORPH_DETAIL_INLINE float variance_at(float level) const {
    return variance + gain * greater(level - base, 0.0F);
  }
  /// The square of the greatest difference from `level` that noise explains.
  COLORMORPH_DETAIL_INLINE float squared_limit(float level) const {
    const float least = kNoise.photons * photon();
    return greater(kNoise.deviations * kNoise.deviations * variance_at(level), least * least);
  }
};

inline constexpr Index kRunLength = 5;
using SampledRun = std::array<float, kRunLength>;

/// The floats in a record of `sample_runs`: the run's number, and then each channel's samples.
inline Index run_record_size(int channels) { return 1 + kRunLength * channels; }

/// Records of the runs of slice `z` that start in `core`, and have no gap. They are spread over
/// the rows and columns of `frame`, which may reach beyond the image if that is a tile.
inline std::vector<float> sample_runs(const ImageView& image, Index z, const Box& frame,
                                      const Box& core, double low, double high) {
  const bool upright = frame.size().x < kRunLength;
  const Index columns = frame.size().x - (upright ? 0 : kRunLength - 1);
  const Index rows = frame.size().y - (upright ? kRunLength - 1 : 0);
  if (columns <= 0 || rows <= 0) return {};
  const Index starts = rows * columns;
  const Index runs = std::min(
      starts, std::clamp(starts / kNoise.pixels_per_run, kNoise.least_runs, kNoise.most_runs));
  const int channels = data_channels(image.format());
  const double gain = gain_to_levels(low, high);
  const Index length = upright ? 1 : kRunLength;
  SampleReader reader(image);
  std::vector<float> records;
  std::vector<float> record(static_cast<std::size_t>(run_record_size(channels)));
  for (Index n = 0; n < runs; ++n) {
    // Each run has a stretch of its own, and a scrambled place in it, so that no pattern aliases.
    const Index first = n * starts / runs;
    const Index scrambled = (n * n * 2654435761) >> 8;
    const Index at = first + scrambled % ((n + 1) * starts / runs - first);
    const Index y = frame.low.y + at / columns;
    const Index x = frame.low.x + at % columns;
    if (y < core.low.y || y > core.high.y || x < core.low.x || x > core.high.x) continue;
    record[0] = static_cast<float>(n);
    for (Index done = 0; done < kRunLength; done += length) {
      const ColorBlock& block = reader.read({{z, y + done, x}, length});
      for (int k = 0; k < channels; ++k) {
        std::transform(block[k], block[k] + length, record.begin() + 1 + k * kRunLength + done,
                       [&](double value) { return static_cast<float>((value - low) * gain); });
      }
    }
    if (std::none_of(record.begin(), record.end(), [](float v) { return std::isnan(v); })) {
      records.insert(records.end(), record.begin(), record.end());
    }
  }
  return records;
}

inline float mean_of(const SampledRun& v) {
  return (v[0] + v[1] + v[2] + v[3] + v[4]) / kRunLength;
}

inline float median_of(const SampledRun& v) {
  const float a = greater(lesser(v[0], v[1]), lesser(v[3], v[4]));
  const float b = lesser(greater(v[0], v[1]), greater(v[3], v[4]));
  return greater(lesser(a, b), lesser(greater(a, b), v[2]));
}

/// Finds the shares of salt and of pepper. Noise thins out toward the ends of the range, whereas
/// stuck samples pile up there, far from their neighbours.
inline void find_stuck(std::span<const SampledRun> runs, ChannelNoise& noise) {
  float differences = 0;
  float pairs = 0;
  float black = 0;
  for (const SampledRun& v : runs) {
    black += v[2] <= 0 ? 1.0F : 0.0F;
    if (lesser(v[1], v[2]) <= 0 || greater(v[1], v[2]) >= 255) continue;
    differences += std::abs(v[1] - v[2]);
    pairs += 1;
  }
  const float gross = lesser(kNoise.gross * differences / greater(pairs, 1.0F), 255.0F / 2);
  const auto count = static_cast<float>(runs.size());
  const auto share_at = [&](float end) {
    float at_end = 0;
    float far = 0;
    float halfway = 0;
    for (const SampledRun& v : runs) {
      const float ground = std::abs(end - median_of(v));
      const float own = std::abs(end - v[2]);
      at_end += own == 0 && ground > 0 ? 1.0F : 0.0F;
      // A saturated spot draws its neighbours toward the end too.
      const float behind = greater(std::abs(end - v[0]), std::abs(end - v[4]));
      if (ground <= gross || std::abs(end - (v[1] + v[3]) / 2) < kNoise.unshared * behind) continue;
      far += own == 0 ? 1.0F : 0.0F;
      halfway += own > 0 && own <= 0.51F * ground ? 1.0F : 0.0F;
    }
    return far > halfway && far > kNoise.common_stuck * count + 1 ? at_end / count : 0.0F;
  };
  noise.salt = share_at(255);
  // Where zeros are the ground, as among low counts, they are not pepper.
  noise.pepper = noise.salt > 0 || 4 * black < count ? share_at(0) : 0;
}

/// The least height by which samples often stand above two equal neighbours: one count.
inline float find_step(std::span<const SampledRun> runs) {
  std::vector<float> heights;
  for (const SampledRun& v : runs) {
    for (std::size_t i = 1; i + 1 < v.size(); ++i) {
      if (v[i - 1] == v[i + 1] && v[i] > v[i - 1] && v[i] < 255) heights.push_back(v[i] - v[i - 1]);
    }
  }
  if (heights.empty()) return 0;
  const float least = *std::min_element(heights.begin(), heights.end());
  const auto same = [least](float height) { return height < least + kNoise.least_step; };
  return std::count_if(heights.begin(), heights.end(), same) >= kNoise.step_sightings ? least : 0;
}

/// Its variance is 70 times that of the noise, and smooth things add little to it.
inline float fourth_difference(const SampledRun& v) {
  return v[0] - 4 * v[1] + 6 * v[2] - 4 * v[3] + v[4];
}

/// How far the middle of a run rises above both its neighbours, beyond what a spot would.
inline float lone_rise(const SampledRun& v) {
  return v[2] - greater(v[1], v[3]) - 2 * std::max({v[1] - v[0], v[3] - v[4], 0.0F});
}

/// The value that has this share of the others below it. It reorders them.
inline float quantile_of(std::vector<float>& values, float share) {
  const auto at =
      values.begin() + static_cast<Index>(share * static_cast<float>(values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

/// A level, and the variance there.
struct NoisePoint {
  float level;
  float variance;
};

/// The mean of those points that hold only noise. The limit starts low, and grows to fit them.
inline NoisePoint trimmed_mean(std::span<const NoisePoint> group, float step) {
  std::vector<float> variances(group.size());
  std::transform(group.begin(), group.end(), variances.begin(),
                 [](const NoisePoint& point) { return point.variance; });
  constexpr float kQuartileOfChiSquare = 0.1015F;
  NoisePoint mean{0, quantile_of(variances, 0.25F) / kQuartileOfChiSquare};
  for (int round = 0; round < kNoise.trim_rounds; ++round) {
    const float limit = kNoise.trim * kNoise.trim * greater(mean.variance, step * step / 4);
    NoisePoint sum{0, 0};
    float count = 0;
    for (const NoisePoint& point : group) {
      if (point.variance > limit) continue;
      sum = {sum.level + point.level, sum.variance + point.variance};
      count += 1;
    }
    mean = {sum.level / count, sum.variance / count};
  }
  return mean;
}

/// Fits the line of the variance to five equal groups of runs, which go from the darkest to the
/// brightest. `zero` is the level of the value 0.
inline void fit_variance(std::span<const SampledRun> runs, float zero, ChannelNoise& noise) {
  if (std::ssize(runs) < kNoise.fewest_to_fit) return;
  std::vector<NoisePoint> points;
  std::vector<float> rises;
  float at_top = 0;
  for (const SampledRun& v : runs) {
    const float fourth = fourth_difference(v);
    points.push_back({mean_of(v), fourth * fourth / 70});
    rises.push_back(lone_rise(v));
    at_top += truth(v[2] > kNoise.near_top && rises.back() > kNoise.stray);
  }
  const auto fifth = [&](std::size_t n) {
    return trimmed_mean(std::span(points).subspan(n * points.size() / 5, points.size() / 5),
                        noise.step);
  };
  const NoisePoint dark = fifth(0);
  const NoisePoint middle = fifth(2);
  const auto slope_to = [&dark](const NoisePoint& to) {
    const float run = to.level - dark.level;
    return run > kNoise.least_step ? greater(to.variance - dark.variance, 0.0F) / run : 0.0F;
  };
  // Things add to the variance of a group, and never take from it.
  const float to_brightest = slope_to(fifth(4));
  noise.gain = lesser(slope_to(fifth(3)), to_brightest);
  // Single photons may stand far above the read noise. Unlike strays, they seldom reach the top.
  const float photon = quantile_of(rises, 1 - kNoise.common_photons);
  if (photon * photon > kNoise.gross * kNoise.gross * dark.variance &&
      at_top < kNoise.common_at_top * static_cast<float>(runs.size())) {
    noise.gain = greater(noise.gain, lesser(photon, to_brightest));
  }

  const float spread = middle.level - dark.level;
  if (spread * spread <= greater(middle.variance, noise.step * noise.step)) {
    // Most of the slice is one ground, and what is darker is so by chance.
    noise.base = middle.level;
    noise.variance = middle.variance;
    // One level says little of the gain. A photon is at least one count, and a ground of many
    // photons has at least the gain that it would have with no offset.
    const float deviation = std::sqrt(middle.variance);
    const float from_zero = greater(middle.level - zero, kNoise.gross * deviation);
    const bool few = deviation < kNoise.few_counts * noise.step;
    noise.gain = greater(noise.gain, few ? noise.step : middle.variance / from_zero);
  } else {
    noise.variance = dark.variance * (noise.gain > 0 ? kNoise.darkest_variance : 1);
    noise.base = dark.level - (noise.gain > 0 ? (dark.variance - noise.variance) / noise.gain : 0);
  }
}

/// Whether a slice has fine detail that is neither noise nor spots. A lens makes no sharp pits, so
/// those are texture. Rough runs are texture too, unless they stand on a ground of white noise.
/// The runs go from the darkest to the brightest.
inline bool has_texture(std::span<const SampledRun> runs, const ChannelNoise& noise) {
  if (std::ssize(runs) < kNoise.fewest_to_fit) return false;
  float pits = 0;
  float rough = 0;
  for (const SampledRun& v : runs) {
    const float deviation = std::sqrt(noise.squared_limit(median_of(v))) / kNoise.deviations;
    pits += truth(lone_rise({-v[0], -v[1], -v[2], -v[3], -v[4]}) > kNoise.deep_pit * deviation);
    rough += truth(std::abs(fourth_difference(v)) > kNoise.rough * std::sqrt(70.0F) * deviation);
  }
  if (pits > kNoise.common_pits * static_cast<float>(runs.size())) return true;
  if (rough < kNoise.common_rough * static_cast<float>(runs.size())) return false;
  int white = 0;
  for (std::size_t n = 0; n < 5; ++n) {
    float votes = 0;
    for (const SampledRun& v : runs.subspan(n * runs.size() / 5, runs.size() / 5)) {
      // The bend of a parabola has 14 times the variance of white noise, and the zigzag 70 times.
      const float bend = std::abs(2 * (v[0] - v[2] + v[4]) - v[1] - v[3]) * std::sqrt(70.0F / 14);
      const float zigzag = std::abs(fourth_difference(v));
      if (bend + zigzag > noise.step) votes += truth(bend > zigzag) - kNoise.white_bends;
    }
    white += votes < 0 ? 1 : 0;
  }
  return white < kNoise.white_groups;
}

inline bool has_end(const SampledRun& v) {
  return std::any_of(v.begin(), v.end(), [](float value) { return at_end(value) > 0; });
}

/// How far the middle of a run lies outside the range of its two neighbours.
inline float spike_of(const SampledRun& v) {
  return greater(v[2] - greater(v[1], v[3]), lesser(v[1], v[3]) - v[2]);
}

/// Finds whether two channels mostly have the same fine detail, which independent noise does not.
/// If so, a spike that only one of them has is a stray, however rough the picture is.
inline void compare_channels(std::span<const SampledRun> one, std::span<const SampledRun> other,
                             ChannelNoise& noise) {
  Index votes = 0;
  float strays = 0;
  for (std::size_t n = 0; n < one.size(); ++n) {
    const float own = fourth_difference(one[n]);
    const bool alike = 2 * std::abs(own - fourth_difference(other[n])) < std::abs(own);
    if (own != 0 && !has_end(one[n]) && !has_end(other[n])) votes += alike ? 1 : -1;
    strays += truth(!alike && spike_of(one[n]) > kNoise.stray);
  }
  noise.shared = votes > 0;
  if (noise.shared && noise.salt + noise.pepper < kNoise.common_strays) {
    noise.strays = strays / static_cast<float>(one.size()) / kNoise.common_strays_of_color;
  }
}

/// Whether the middle of a run is a spike that is neither noise nor a spot.
inline bool is_stray(const SampledRun& v, const ChannelNoise& noise) {
  const float spike = spike_of(v);
  if (spike <= greater(kNoise.stray, kNoise.photons * noise.photon())) return false;
  const float level = (v[1] + v[3]) / 2;
  const auto [least, most] = std::minmax({v[0], v[1], v[3], v[4]});
  // Strays and texture raise the estimate of the noise, so on a level run a part of it is enough.
  const float share = spike > kNoise.over_relief * (most - least) ? kNoise.in_texture : 1;
  return spike > kNoise.over_relief * std::abs(level - (v[0] + v[4]) / 2) &&
         share * spike * spike > noise.squared_limit(level);
}

/// The noise of each channel, from records in the order of their numbers. `unit` is one count of an
/// integer type in levels, and 0 for floats. `zero` is the level of the value 0.
inline std::vector<ChannelNoise> fit_noise(std::span<const float> records, int channels, float unit,
                                           float zero) {
  std::vector<ChannelNoise> all(static_cast<std::size_t>(channels));
  const auto runs_of = [&, size = run_record_size(channels)](Index channel) {
    std::vector<SampledRun> runs(records.size() / static_cast<std::size_t>(size));
    for (Index n = 0; n < std::ssize(runs); ++n) {
      std::copy_n(records.data() + n * size + 1 + channel * kRunLength, kRunLength,
                  runs.data()[n].begin());
    }
    return runs;
  };
  for (int k = 0; k < channels; ++k) {
    ChannelNoise& noise = all.data()[k];
    std::vector<SampledRun> runs = runs_of(k);
    find_stuck(runs, noise);
    if (channels >= 3) compare_channels(runs, runs_of((k + 1) % channels), noise);
    std::erase_if(runs, [&noise](const SampledRun& run) {
      return std::any_of(run.begin(), run.end(), [&noise](float v) {
        return (noise.salt > 0 && v >= 255) || (noise.pepper > 0 && v <= 0);
      });
    });
    noise.step = std::max({find_step(runs), unit, kNoise.least_step});
    // Runs of one level stay in the order of the sample, so only the level chooses a group.
    std::stable_sort(runs.begin(), runs.end(), [](const SampledRun& a, const SampledRun& b) {
      return mean_of(a) < mean_of(b);
    });
    fit_variance(runs, zero, noise);
    noise.textured = has_texture(runs, noise);
    const auto count = [&runs](auto test) {
      return static_cast<float>(std::count_if(runs.begin(), runs.end(), test));
    };
    noise.grainy = 2 * count([](const SampledRun& v) { return v[1] != v[2]; }) >
                   static_cast<float>(runs.size());
    // In a tiny image one hot pixel would be a large share.
    const auto total = static_cast<float>(std::max(std::ssize(runs), kNoise.least_runs / 8));
    const float strays = count([&noise](const SampledRun& v) { return is_stray(v, noise); });
    const float falls = count(
        [&noise](const SampledRun& v) { return v[2] > 0 && v[2] < v[1] && is_stray(v, noise); });
    noise.strays = std::max(
        {noise.strays, strays / total / kNoise.common_strays, falls / total / kNoise.common_falls});
  }
  return all;
}

}  // namespace colormorph::detail::jobs
