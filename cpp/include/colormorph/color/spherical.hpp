// Spherical coordinates of CIELab about a reference colour (Valle and Valente 2016, eq. 24).
#pragma once

#include <algorithm>
#include <cmath>

#include "colormorph/color/color.hpp"
#include "colormorph/color/convert.hpp"
#include "colormorph/color/direction.hpp"

namespace colormorph {
namespace detail {

inline Triple lab_of(const Color& color, const PixelFormat& format) {
  const ColorBlock block = resolve(color, format, Space::lab);
  return {block[0][0], block[1][0], block[2][0]};
}

/// Converts `image` to `out` by way of Lab doubles, on each of which `change` is called.
template <class F>
void convert_through_lab(const ImageView& image, const MutableImageView& out,
                         const Context& context, F change) {
  const int channels = image.format().channels % 2 == 0 ? 4 : 3;
  require_output(image, out, out.format().dtype, channels);
  parallel_runs(image.shape(), context, [&](const Run& run) {
    const Shape row{1, run.count};
    Image lab(row, {DType::float64, channels, Space::lab});
    convert({image.at(run.start), row, image.format()}, lab, Context(1));
    for (Index i = 0; i < run.count; ++i) change(lab.data<double>() + i * channels);
    convert(lab, {out.at(run.start), row, out.format()}, Context(1));
  });
}

/// The same memory, so that a conversion to or from Lab leaves its numbers alone.
template <class View>
View as_coordinates(const View& view) {
  const PixelFormat& format = view.format();
  require(is_float(format.dtype) && (format.channels == 3 || format.channels == 4),
          "spherical coordinates are three channels of float or double, or four with alpha");
  return {view.row(0), view.shape(), {format.dtype, format.channels, Space::lab}, view.strides()};
}

}  // namespace detail

/// Writes the radius, the elevation (−π/2 to π/2) and the azimuth (above −π, up to π) of each
/// colour. `out` holds float or double: three channels, or four if `image` has alpha.
inline void to_spherical(const ImageView& image, const MutableImageView& out,
                         const Color& reference, const Context& context = {}) {
  using namespace detail;
  const Triple origin = lab_of(reference, image.format());
  convert_through_lab(image, as_coordinates(out), context, [&](double* color) {
    // Adding zero turns −0.0, whose azimuth would be −π, into 0.0.
    const double l = color[0] - origin[0] + 0.0;
    const double a = color[1] - origin[1] + 0.0;
    const double b = color[2] - origin[2] + 0.0;
    color[0] = std::hypot(l, std::hypot(a, b));
    color[1] = std::atan2(l, std::hypot(a, b));
    color[2] = std::atan2(b, a);
  });
}

/// The inverse, into the space and sample type of `out`. A `Color::pixel` is in the units of `out`.
inline void from_spherical(const ImageView& image, const MutableImageView& out,
                           const Color& reference, const Context& context = {}) {
  using namespace detail;
  const Triple origin = lab_of(reference, out.format());
  convert_through_lab(as_coordinates(image), out, context, [&](double* color) {
    const double radius = std::min(color[0], kFarthest);
    const double elevation = color[1];
    const double azimuth = color[2];
    require(radius >= 0 && std::isfinite(elevation) && std::isfinite(azimuth),
            "spherical coordinates are a radius that is not negative, then two finite angles");
    color[0] = origin[0] + radius * std::sin(elevation);
    color[1] = origin[1] + radius * std::cos(elevation) * std::cos(azimuth);
    color[2] = origin[2] + radius * std::cos(elevation) * std::sin(azimuth);
  });
}

}  // namespace colormorph
