// Weighted sums and means along the axes.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "colormorph/separable/passes.hpp"

namespace colormorph::detail {

/// The pass that sums the samples within `radius`, each times `weight(distance)`. The order of the
/// terms is fixed, so a tile with a halo gives the same bits as the whole image.
template <class Weight>
LinePass weighted_sum(Index radius, Weight weight) {
  std::vector<float> taps;
  for (Index d = -radius; d <= radius; ++d) taps.push_back(static_cast<float>(weight(std::abs(d))));
  const auto run = [radius, taps](const Bundle& bundle) {
    vectorized([=, tap = taps.data() + radius]() COLORMORPH_DETAIL_KERNEL {
      constexpr Index kSums = Bundle::kMostLines;  // So many stay in registers over all the taps.
      for (Index at = 0; at < bundle.length * bundle.lines; at += kSums) {
        float sums[kSums] = {};
        for (Index d = -radius; d <= radius; ++d) {
          const float* in = bundle.in + at + d * bundle.lines;
          for (Index i = 0; i < kSums; ++i) sums[i] += tap[d] * in[i];
        }
        std::copy_n(sums, kSums, bundle.out + at);
      }
    });
  };
  return {radius, 0, run};
}

/// Makes of such a sum the mean of the samples that are present. NaN marks the absent ones.
inline LinePass mean_of_present(const LinePass& sum) {
  const auto run = [sum](const Bundle& bundle) {
    const Index before = sum.margin * bundle.lines;
    const Index size = bundle.length * bundle.lines;
    const Index room = size + 2 * before + Bundle::kMostLines;
    Buffer<float> memory(2 * room);
    float* values = memory.data();
    float* present = values + room;
    for_each_lane(0, room, [=, in = bundle.in - before](Index i) {
      values[i] = std::isnan(in[i]) ? 0.0F : in[i];
      present[i] = std::isnan(in[i]) ? 0.0F : 1.0F;
    });
    float* weights = values;  // The values are no longer needed by then.
    sum.run({values + before, bundle.out, bundle.length, bundle.lines});
    sum.run({present + before, weights, bundle.length, bundle.lines});
    for_each_lane(0, size, [=, out = bundle.out](Index i) { out[i] /= weights[i]; });
  };
  return {sum.margin, std::numeric_limits<float>::quiet_NaN(), run};
}

/// Convolves with a Gaussian whose peak is 1, and finds 0 beyond the border. For a mean, divide by
/// the same sums of a plane that is 1 at the valid pixels (Knutsson and Westin 1993).
inline void gaussian_sums(const MutableImageView& plane, double sigma, const Context& context) {
  constexpr double kCut = 2.5;  // In sigmas. About 1% of the weight lies further out.
  const LinePass pass = weighted_sum(std::lround(kCut * sigma), [=](Index d) {
    return std::exp(static_cast<double>(-d * d) / (2 * sigma * sigma));
  });
  if (plane.shape().depth > 1) along_axis(plane, &Offset::z, pass, context.without_progress());
  along_axis(plane, &Offset::y, pass, context.part(0, 0.5));
  along_axis(plane, &Offset::x, pass, context.part(0.5, 1));
}

/// The mean within `radius` along each axis in turn, with weights that fall off linearly. NaN marks
/// an absent sample, which takes a value too if one is that near.
inline void triangle_mean(const MutableImageView& plane, Index radius, const Context& context) {
  const LinePass pass =
      mean_of_present(weighted_sum(radius, [=](Index d) { return radius + 1 - d; }));
  along_axis(plane, &Offset::x, pass, context.part(0, 0.5));
  along_axis(plane, &Offset::y, pass, context.part(0.5, 1));
  if (plane.shape().depth > 1) along_axis(plane, &Offset::z, pass, context.without_progress());
}

/// The two samples that lie `distance` steps to either side, or the center, and their weight.
struct Tap {
  Index distance = 0;
  int weight = 1;
};

/// A short symmetric pass for a caller that already holds a tile with its halo: the sum of the
/// taps, in their order, over `Divisor`. Neighbours along the axis lie `step` apart.
template <int Divisor, Tap... Taps, class T>
void sum_taps(const T* in, T* out, Index step, Index begin, Index end) {
  for_each_lane(begin, end, [=](Index i) {
    const auto term = [=](Tap tap) {
      const Index far = tap.distance * step;
      return static_cast<T>(tap.weight) * (tap.distance == 0 ? in[i] : in[i - far] + in[i + far]);
    };
    out[i] = (... + term(Taps)) / Divisor;
  });
}

}  // namespace colormorph::detail
