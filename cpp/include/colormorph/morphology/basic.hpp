// Erosion, dilation, opening and closing (Angulo 2007, eq. 6 to 9), and the extrema of two images.
//
// `out` has the shape and format of the input, and memory of its own.
#pragma once

#include "colormorph/morphology/apply.hpp"

namespace colormorph {

/// The least of f(x + b) over the footprint's offsets b.
inline void erosion(const ImageView& image, const MutableImageView& out, const Footprint& footprint,
                    const Morphology& order = Luminance{}, const Context& context = {}) {
  detail::apply_chain(image, out, detail::erode(footprint), order, context);
}

/// The greatest of f(x − b) over the footprint's offsets b.
inline void dilation(const ImageView& image, const MutableImageView& out,
                     const Footprint& footprint, const Morphology& order = Luminance{},
                     const Context& context = {}) {
  detail::apply_chain(image, out, detail::dilate(footprint), order, context);
}

/// The dilation of the erosion.
inline void opening(const ImageView& image, const MutableImageView& out, const Footprint& footprint,
                    const Morphology& order = Luminance{}, const Context& context = {}) {
  detail::apply_chain(image, out, detail::open(footprint), order, context);
}

/// The erosion of the dilation.
inline void closing(const ImageView& image, const MutableImageView& out, const Footprint& footprint,
                    const Morphology& order = Luminance{}, const Context& context = {}) {
  detail::apply_chain(image, out, detail::close(footprint), order, context);
}

/// The greater of the two colours at each pixel, or `b` where either is absent.
/// An order that learns, learns from both images.
inline void supremum(const ImageView& a, const ImageView& b, const MutableImageView& out,
                     const Order& order = Luminance{}, const Context& context = {}) {
  detail::extremum_of_two(detail::Extremum::greatest, a, b, out, order, context);
}

/// The lesser of the two colours at each pixel.
inline void infimum(const ImageView& a, const ImageView& b, const MutableImageView& out,
                    const Order& order = Luminance{}, const Context& context = {}) {
  detail::extremum_of_two(detail::Extremum::least, a, b, out, order, context);
}

}  // namespace colormorph
