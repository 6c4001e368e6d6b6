// Clips the few samples that lie far from all the others, such as hot pixels and stray fill values.
#pragma once

#include <algorithm>
#include <atomic>
#include <vector>

#include "colormorph/jobs/components.hpp"

namespace colormorph::detail::jobs {

/// The *bulk* of a channel is the range of all but one in so many of its samples at either end.
/// Anything that covers more of the picture is a thing in it.
inline constexpr Index kOneOutlierIn = 1000;

/// A copy in which no sample lies further from the bulk than the bulk is wide (after Tukey's
/// fences), or an empty image if none does. A bulk of one value says nothing, and clips nothing.
inline Image without_outliers(const ImageView& image, Index present, const Context& context) {
  const PixelFormat& format = image.format();
  // A byte cannot lie far enough out to matter, and the other samples are not what is seen.
  if (is_byte(format.dtype) || has_opacity(format) || is_polar(format.space)) return {};
  const Image sample = sample_pixels(image, present, context);
  const Index size = sample.shape().pixels();
  const Index channels = format.channels;
  const Index beyond = std::min(ceil_div(size, kOneOutlierIn), (size - 1) / 2);
  std::vector<std::pair<double, double>> fences;
  Buffer<double> values(size);
  for (Index k = 0; k < channels; ++k) {
    for (Index i = 0; i < size; ++i) values[i] = sample.data<double>()[i * channels + k];
    const auto ranked = [&](Index place) {
      std::nth_element(values.begin(), values.begin() + place, values.end());
      return values[place];
    };
    const double low = ranked(beyond);
    const double high = ranked(size - 1 - beyond);
    const double margin = high > low ? high - low : HUGE_VAL;
    fences.emplace_back(low - margin, high + margin);
  }

  // Calls `f(position, k, fence)` for each sample that lies beyond a fence.
  const auto for_each_outlier = [&](auto f) {
    parallel_valid(image, context.without_progress(), [&](const Run& run) {
      visit_dtype(format.dtype, [&]<class T>(T) {
        const T* samples = as<T>(image.at(run.start));
        for (Index i = 0; i < run.count; ++i) {
          for (Index k = 0; k < channels; ++k, ++samples) {
            const auto value = static_cast<double>(*samples);
            const double kept = std::clamp(value, fences.data()[k].first, fences.data()[k].second);
            if (kept != value) f(run.start + Offset{0, 0, i}, k, saturate<T>(kept));
          }
        }
      });
    });
  };
  std::atomic<bool> any{false};
  for_each_outlier([&](const Offset&, Index, auto) { any = true; });
  if (!any) return {};
  Image clipped(image.shape(), format);
  copy_image(image, clipped, context.without_progress());
  for_each_outlier(
      [&]<class T>(const Offset& p, Index k, T fence) { as<T>(clipped.view().at(p))[k] = fence; });
  return clipped;
}

}  // namespace colormorph::detail::jobs
