// Finds impulses, and repairs those alone. A survey measures the noise of each slice
// (impulse_survey.hpp), and then each tile is repaired by itself (impulse_filter.hpp).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "colormorph/jobs/impulse_filter.hpp"

namespace colormorph {
namespace detail::jobs {

/// What all tiles must know of the whole image.
struct ImpulseSurvey {
  double low = 0;  ///< The range of its RGB or its bands.
  double high = 0;
  std::vector<SliceNoise> slices;
};

/// The noise of a slice of pixels like those of `image`, from all the records of `sample_runs`.
inline SliceNoise slice_noise(const ImageView& image, std::span<const float> records, double low,
                              double high) {
  const PixelFormat& format = image.format();
  const bool whole = format.dtype == DType::uint8 || format.dtype == DType::uint16;
  const double gain = gain_to_levels(low, high);
  return fit_noise(records, data_channels(format), whole ? static_cast<float>(gain) : 0,
                   static_cast<float>(-low * gain));
}

inline ImpulseSurvey survey_impulses(const ImageView& image, const Context& context) {
  ImpulseSurvey survey;
  std::tie(survey.low, survey.high) = working_range(image, context);
  require(std::isfinite(survey.high - survey.low),
          "impulses can be found only among finite values");
  if (image.shape().pixels() == 0) return survey;
  const Box frame = valid_box(image, context);
  survey.slices.resize(static_cast<std::size_t>(image.shape().depth));
  parallel_for(image.shape().depth, context.workers(), context.part(1, 1), [&](Index z, int) {
    const std::vector<float> records = sample_runs(image, z, frame, frame, survey.low, survey.high);
    survey.slices.data()[z] = slice_noise(image, records, survey.low, survey.high);
  });
  return survey;
}

/// As `remove_impulses`, for a part of an image. The survey has the slices of that part.
inline void remove_surveyed_impulses(const ImageView& image, const MutableImageView& out,
                                     const ImpulseSurvey& survey, const Context& context) {
  require_output(image, out);
  const Shape& shape = image.shape();
  if (shape.pixels() == 0) return;
  const auto fits = [&](const SliceNoise& noise) {
    return std::ssize(noise) == data_channels(image.format());
  };
  require(std::ssize(survey.slices) == shape.depth &&
              std::all_of(survey.slices.begin(), survey.slices.end(), fits),
          "the survey is of another image");
  const Index halos = 2 * halo_of(image);
  const Tiling tiles{whole_box(shape),
                     {1, even_piece(shape.height, kPlaneHeight - halos),
                      even_piece(shape.width, kPlaneWidth - halos)}};
  const int workers = shape.pixels() > 20000 ? context.workers() : 1;
  parallel_tiles<std::optional<ImpulseFilter>>(
      tiles, workers, context, [&](const Box& tile, std::optional<ImpulseFilter>& filter) {
        if (!filter) filter.emplace(image, survey.low, survey.high);
        filter->filter(tile, out, survey.slices.data()[tile.low.z]);
      });
}

/// As `find_impulses`, for a part of an image.
inline void find_surveyed_impulses(const ImageView& image, const MutableImageView& out,
                                   const ImpulseSurvey& survey, const Context& context) {
  const PixelFormat& format = image.format();
  require_output(image, out, DType::boolean, format.channels);
  Image repaired(image.shape(), format);
  const MutableImageView after = repaired;
  remove_surveyed_impulses(image, after, survey, context.part(0, 0.9));
  visit_dtype(format.dtype, [&](auto sample) {
    using T = decltype(sample);
    parallel_runs(image.shape(), context.part(0.9, 1), [&](const Run& run) {
      // Ordinals, because an absent NaN is unchanged but not equal to itself.
      for_each_lane(0, run.count * format.channels,
                    [a = as<T>(image.at(run.start)), b = as<T>(after.at(run.start)),
                     changed = as<std::uint8_t>(out.at(run.start))](Index i) {
                      changed[i] = to_ordinal(a[i]) != to_ordinal(b[i]) ? 1 : 0;
                    });
    });
  });
}

}  // namespace detail::jobs

/// Repairs salt and pepper, hot pixels and pixels of a random colour, and copies all the others.
/// Noise and small spots stay. Each slice of a volume is filtered by itself, with its own noise.
/// The cost is linear in the samples.
inline void remove_impulses(const ImageView& image, const MutableImageView& out,
                            const Context& context = {}) {
  const auto survey = detail::jobs::survey_impulses(image, context.part(0, 0.05));
  detail::jobs::remove_surveyed_impulses(image, out, survey, context.part(0.05, 1));
}

/// Marks the samples that `remove_impulses` changes. `out` is Boolean, and has as many channels as
/// the image.
inline void find_impulses(const ImageView& image, const MutableImageView& out,
                          const Context& context = {}) {
  const auto survey = detail::jobs::survey_impulses(image, context.part(0, 0.05));
  detail::jobs::find_surveyed_impulses(image, out, survey, context.part(0.05, 1));
}

}  // namespace colormorph
