// A cascade on an image's principal axes: for many bands, none of which comes first by nature.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "colormorph/color/moments.hpp"
#include "colormorph/order/cascade.hpp"

namespace colormorph {

/// Compares the scores on each axis in turn. An axis's loadings sum to at least 0.
struct PrincipalComponents {
  /// The axes, row by row, with one loading for each channel. If empty, they come from the image.
  std::vector<double> axes = {};

  /// This order with the axes of `image`, for use on other images or tiles.
  PrincipalComponents fit(const ImageView& image, const Context& context = {}) const {
    return {learn({image}, context)};
  }

  detail::Cascade cascade(const detail::Images& images, const Context& context) const {
    using namespace detail;
    const PixelFormat& format = images[0].format();
    const int n = format.channels;
    const std::vector<double> rows = axes.empty() ? learn(images, context) : axes;
    require(axes.empty() || std::ssize(axes) == Index{n} * n,
            "the principal axes were fitted to another number of channels; fit them to this image");
    Cascade cascade;
    for (int k = 0; k < std::ssize(rows) / n; ++k)
      cascade.names.push_back("axis " + std::to_string(k));
    cascade.evaluate = [rows, format, n](const std::byte* pixels, Index count, double* out) {
      ColorBlock colors(format, Space::rgb, n, count);
      colors.read(pixels, count);
      std::fill_n(out, count * n, 0.0);
      for (Index entry = 0; entry < std::ssize(rows); ++entry) {
        const double loading = rows.data()[entry];
        const double* channel = colors[static_cast<int>(entry % n)];
        double* score = out + entry / n * count;
        for (Index i = 0; i < count; ++i) score[i] += loading * channel[i];
      }
    };
    return cascade;
  }

 private:
  static std::vector<double> learn(const detail::Images& images, const Context& context) {
    detail::Moments moments;
    for (const ImageView& image : images) moments.add(image, context);
    return moments.axes(context);
  }
};

}  // namespace colormorph
