// A cascade whose first component is coarsened, so that the others get a say
// (Aptoula and Lefèvre 2008, eq. 5).
#pragma once

#include <cmath>
#include <vector>

#include "colormorph/order/axes.hpp"

namespace colormorph {

/// Compares ⌈v₁ / α⌉, then v₂ to vₙ, then v₁.
struct AlphaModulus {
  /// In levels of 0 to 255: one value for each leading component to be coarsened.
  std::vector<double> alpha;
  Space space = Space::lsh;
  std::vector<int> priority = {};
  double reference_hue = 0;

  detail::Cascade cascade(const detail::Images& images, const Context& /*context*/) const {
    using namespace detail;
    require_alpha(alpha);
    const Axes axes(images[0].format(), space, priority, Hue(reference_hue, 0));
    return axes.cascade(static_cast<int>(alpha.size()),
                        [widths = alpha](int place, double* levels, Index count) {
                          const double width = widths.data()[place];
                          for (Index i = 0; i < count; ++i)
                            levels[i] = std::ceil(levels[i] / width);
                        });
  }
};

}  // namespace colormorph
