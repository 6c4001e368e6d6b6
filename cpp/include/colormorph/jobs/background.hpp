// Finds uneven lighting and takes it away: a survey of a sample of the whole image (trend.hpp), and
// then steps of bounded reach (cells.hpp and ground.hpp), which a tile can take by itself.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "colormorph/jobs/cells.hpp"

namespace colormorph {
namespace detail::jobs {

/// Checks the range of an image of floats. Its cells are float32, and are summed.
inline void require_summable(std::pair<double, double> range) {
  require(range.first >= -1e30 && range.second <= 1e30,
          "the image holds NaN or values beyond ±1e+30, too large for the estimate of a "
          "background; if they stand for missing data, pass that value as nodata");
}

/// The steps along z, y and x between the pixels of a box to which the trend is fitted. `axes` is 1
/// for a signal, 2 for a picture and 3 for a volume.
inline std::array<Index, 3> sample_steps(const Box& box, std::size_t axes) {
  const auto step = [&](Index length) {
    return std::max<Index>(ceil_div(length, kBackground.samples.at(axes - 1)), 1);
  };
  return {step(box.size().z), step(box.size().y), step(box.size().x)};
}

/// The survey, from those pixels of the image's `valid_box`.
inline Ground survey_ground(const ImageView& sample, const Box& box, std::size_t axes,
                            double radius, bool light, const Context& context) {
  const auto [z, y, x] = box.size();
  const Index squares = (axes > 2 ? z * z : 0) + (axes > 1 ? y * y : 0) + x * x;
  radius = std::clamp(std::sqrt(static_cast<double>(squares)), 1.0, radius);
  const Index cell = std::max<Index>(std::lrint(std::sqrt(radius)) + 1, kBackground.least_cell);
  const auto cells = static_cast<Index>(std::ceil((radius + 1) / static_cast<double>(cell)));
  const auto steps = sample_steps(box, axes);
  return {fit_trends(sample, {steps[0], steps[1], steps[2]}, light, context),
          light,
          box,
          cell,
          cells,
          {}};
}

/// Writes the ground, or with `correct` the image without it, for the pixels of one tile.
inline void background_of_tile(const ImageView& image, const MutableImageView& out, const Box& tile,
                               Ground ground, bool correct, const Context& context) {
  require_output(image, out);
  require(
      shape_of(tile) == image.shape() && std::ssize(ground.trends) == data_channels(image.format()),
      "the ground was not made for this image");
  const Box inner = tile.within(ground.box);
  if (shape_of(inner) != image.shape()) copy_image(image, out, context.without_progress());
  if (inner.empty()) return;
  ground.origin = inner.low - ground.box.low;
  const Box part{inner.low - tile.low, inner.high - tile.low};
  Cells cells = shrink(crop(image, part), ground, context.part(0, 0.4));
  const Image levels =
      level_of_ground(std::move(cells), ground, has_gaps(image), context.without_progress());
  apply_ground(crop(image, part), crop(out, part), levels, ground, correct, context.part(0.5, 1));
}

/// Every so many pixels of a view along each axis.
inline Image subsample(const ImageView& view, const std::array<Index, 3>& steps) {
  const Shape& all = view.shape();
  const Shape few(ceil_div(all.depth, steps[0]), ceil_div(all.height, steps[1]),
                  ceil_div(all.width, steps[2]));
  const Index bytes = view.format().bytes();
  Image sample(few, view.format());
  for (Index row = 0; row < few.rows(); ++row) {
    const std::byte* in = view.at({row / few.height * steps[0], row % few.height * steps[1], 0});
    std::byte* to = sample.view().row(row);
    for (Index x = 0; x < few.width; ++x)
      copy_pixel(to + x * bytes, in + x * steps[2] * bytes, bytes);
  }
  return sample;
}

/// Both jobs on a whole image whose values have been checked.
inline void background(const ImageView& image, const MutableImageView& out, std::size_t axes,
                       double radius, bool light, bool correct, const Context& context) {
  require_output(image, out);
  const Box box = valid_box(image, context);
  if (box.empty()) return copy_image(image, out, context);
  const ImageView part = crop(image, box);
  const Image pixels = subsample(part, sample_steps(box, axes));
  const Image mask = subsample(part.valid(), sample_steps(box, axes));
  const ImageView sample = part.masked() ? pixels.view().with_valid(mask) : pixels.view();
  const Ground ground = survey_ground(sample, box, axes, radius, light, context.without_progress());
  background_of_tile(image, out, whole_box(image.shape()), ground, correct, context);
}

/// Checks the arguments of both jobs, and gives the number of the image's axes.
inline std::size_t checked_axes(const ImageView& image, double radius, const Context& context) {
  require(radius >= 1, "the radius must be at least 1");
  if (is_float(image.format().dtype)) {
    require_summable(sample_range(image, image.format().channels, context.without_progress()));
  }
  return image.shape().depth > 1 ? 3 : image.shape().height > 1 ? 2 : 1;
}

}  // namespace detail::jobs

/// Gives each channel's ground: the mean level between the things that hold no disk of `radius`. A
/// `light` ground is brighter than they are. The cost is linear in the pixels, whatever the radius.
inline void estimate_background(const ImageView& image, const MutableImageView& out, double radius,
                                bool light = false, const Context& context = {}) {
  using namespace detail::jobs;
  background(image, out, checked_axes(image, radius, context), radius, light, false, context);
}

/// Subtracts a dark ground, which becomes black, or divides by a light one, which becomes white:
/// the greatest value of an integer type, and 1 for floats.
inline void correct_background(const ImageView& image, const MutableImageView& out, double radius,
                               bool light = false, const Context& context = {}) {
  using namespace detail::jobs;
  background(image, out, checked_axes(image, radius, context), radius, light, true, context);
}

}  // namespace colormorph
