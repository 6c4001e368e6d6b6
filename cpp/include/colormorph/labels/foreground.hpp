// Turns an image into one plane of *levels*, in which the things that are sought stand out.
#pragma once

#include <variant>

#include "colormorph/color/convert.hpp"
#include "colormorph/color/stains.hpp"
#include "colormorph/color/vector_metric.hpp"

namespace colormorph {

/// Bright or dark things by their luminance, or a stain by its density among the three of `hed`.
enum class Foreground { bright, dark, hematoxylin, eosin, dab };

/// What is sought. A colour is sought by the distance to it: in Lab, or in the image's own units
/// for grey and for bands.
using Sought = std::variant<Foreground, Color>;

namespace detail {

class Levels {
 public:
  Levels(const ImageView& image, const Sought& sought, const Context& context) : view_(image) {
    const PixelFormat& format = image.format();
    const auto* kind = std::get_if<Foreground>(&sought);
    things_are_low_ = kind == nullptr || *kind == Foreground::dark;
    const bool shade = kind != nullptr && *kind <= Foreground::dark;
    if (shade && format.channels == 1) return;
    plane_ = Image(image.shape(), {DType::float32});
    view_ = with_mask_of(image, plane_);
    if (kind == nullptr) {
      const bool colors =
          format.role != ChannelRole::bands && format.channels >= 3 && format.channels <= 4;
      const Measure measure{colors ? Space::lab : Space::rgb};
      const ColorBlock reference = resolve(std::get<Color>(sought), format, measure.space);
      const Gauge gauge({.space = measure.space, .components = reference.components()}, format);
      fill(
          image, context, [&] { return gauge.block(); },
          [&](const ColorBlock& block, double* to) { gauge.distances(block, reference, to); });
    } else if (shade) {
      fill(
          image, context, [&] { return ColorBlock(format, Space::rgb, format.channels); },
          [&](const ColorBlock& block, double* to) {
            std::fill_n(to, block.size(), 0.0);
            for (int k = 0; k < format.channels; ++k) {
              const double share = luminance_share(format.channels, k, format.role);
              for (Index i = 0; i < block.size(); ++i) to[i] += share * block[k][i];
            }
          });
    } else {
      const auto stain =
          static_cast<std::size_t>(*kind) - static_cast<std::size_t>(Foreground::hematoxylin);
      apply_unmixing(image, plane_, {unmixing(stains::hed())[stain]}, context);
    }
  }

  /// One channel, with the image's absent pixels. A grey image is its own levels.
  const ImageView& view() const { return view_; }
  bool things_are_low() const { return things_are_low_; }

 private:
  template <class MakeBlock, class Level>
  void fill(const ImageView& image, const Context& context, MakeBlock make_block, Level level) {
    const VisibleColors visible(image, context);
    parallel_valid(visible.view(), context, [&](const Run& run) {
      ColorBlock block = make_block();
      double levels[kBlock];
      for_each_block(run.count, [&](Index at, Index count) {
        const Offset start = run.start + Offset{0, 0, at};
        block.read(visible.view().at(start), count);
        level(block, levels);
        store_reals(levels, count, DType::float32, plane_.view().at(start));
      });
    });
  }

  Image plane_;
  ImageView view_;
  bool things_are_low_;
};

}  // namespace detail
}  // namespace colormorph
