// A cascade whose first component is replaced by a marker image (Aptoula and Lefèvre 2008, eq. 9).
#pragma once

#include <algorithm>
#include <vector>

#include "colormorph/order/lexicographic.hpp"

namespace colormorph {

/// Compares the marker at the pixel, then v₂ to vₙ, then v₁. It orders pairs of marker and colour,
/// and a pixel keeps its marker through a composite, so its lattice laws hold within one call.
/// `LeveledMarker` makes the paper's own marker from the image.
struct Marker {
  /// A grey image of the filtered image's shape. It must outlive the operator's call.
  ImageView marker;
  Space space = Space::lsh;
  std::vector<int> priority = {};
  double reference_hue = 0;

  detail::Cascade cascade(const detail::Images& images, const Context& context) const {
    using namespace detail;
    require(marker.shape() == images[0].shape() && marker.format().channels == 1,
            "the order's marker must be a grey image with the shape of the image");
    std::vector<int> rotated = Axes(images[0].format(), space, priority, {}).priority();
    std::rotate(rotated.begin(), rotated.begin() + 1, rotated.end());
    Cascade cascade = Lexicographic{space, rotated, reference_hue}.cascade(images, context);
    cascade.packed = nullptr;
    cascade.marker = marker;
    return cascade;
  }
};

}  // namespace colormorph
