// Components compared in turn (Aptoula and Lefèvre 2008, eq. 3).
#pragma once

#include <vector>

#include "colormorph/order/axes.hpp"

namespace colormorph {

struct Lexicographic {
  Space space = Space::rgb;
  /// Components of the space (0 is R or L), first compared first. Empty means all, in order.
  std::vector<int> priority = {};
  /// In LSH and HSL, the greatest hue, in degrees.
  double reference_hue = 0;

  detail::Cascade cascade(const detail::Images& images, const Context& /*context*/) const {
    using namespace detail;
    const PixelFormat& format = images[0].format();
    const Axes axes(format, space, priority, Hue(reference_hue, 0));
    if (holds_rgb(space) && holds_rgb(format.space)) return channel_cascade(format, priority);
    return axes.cascade(0, {});
  }
};

}  // namespace colormorph
