// Numbers connected sets, and fills the holes in labels.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "colormorph/color/opacity.hpp"
#include "colormorph/labels/zones.hpp"

namespace colormorph {

/// Which pixels `label` leaves as 0.
class Background {
 public:
  /// Those that are 0 in every channel.
  Background() = default;
  /// None.
  Background(std::nullopt_t) : exists_(false) {}
  /// Those that equal the first pixel of this view, which has the image's format.
  Background(const ImageView& pixel) : pixel_(pixel) {}

  /// That pixel as `copy_comparable` gives it, or no pixel.
  Image pixel(const PixelFormat& format) const {
    Image copy(Shape(1, exists_ ? 1 : 0), format);
    std::fill_n(copy.data(), exists_ ? format.bytes() : 0, std::byte{0});
    if (!pixel_) return copy;
    detail::require(pixel_->shape().pixels() > 0 && pixel_->format().dtype == format.dtype &&
                        pixel_->format().channels == format.channels,
                    "the background must be a pixel with the image's sample type and channels");
    detail::copy_comparable(detail::crop(*pixel_, {}), copy, Context(1));
    return copy;
  }

 private:
  bool exists_ = true;
  std::optional<ImageView> pixel_;
};

/// Numbers the connected sets of one value or one colour from 1, in the raster order of their first
/// pixels, and gives their count. `out` is one channel of int32. The cost is linear in the pixels.
inline Index label(const ImageView& image, const MutableImageView& out,
                   Connectivity connectivity = Connectivity::full,
                   const Background& background = {}, const Context& context = {}) {
  using namespace detail;
  require_output(image, out, DType::int32, 1);
  const Image ground = background.pixel(image.format());
  if (image.shape().pixels() == 0) return 0;
  const VisibleColors visible(image, context);
  ImageView pixels = visible.view();
  Image copy;
  if (is_float(image.format().dtype)) {
    copy = Image(image.shape(), image.format());
    copy_comparable(pixels, copy, context);
    pixels = with_mask_of(image, copy);
  }
  const RunZones zones(pixels, connectivity, ground.shape().pixels() > 0 ? ground.data() : nullptr,
                       context.part(0, 0.6));
  parallel_rows(image.shape(), context.part(0.6, 1), [&](Index top, Index bottom) {
    for (Index row = top; row < bottom; ++row) {
      auto* labels = as<PixelIndex>(out.row(row));
      std::fill_n(labels, image.shape().width, 0);
      for (Index i = zones.first(row), last = zones.first(row + 1); i < last; ++i) {
        if (zones.zone(i) != 0)
          std::fill(labels + zones.begin(i), labels + zones.end(i), zones.zone(i));
      }
    }
  });
  return zones.count();
}

namespace detail {

inline void fill_label_holes_of(const ImageView& labels, const MutableImageView& out, int axes,
                                const Context& context) {
  require_labels(labels, context);
  require_output(labels, out);
  const Shape& shape = labels.shape();
  if (shape.pixels() == 0) return;
  const Index bytes = labels.format().bytes();
  const RunZones zones(labels, Connectivity::faces, nullptr, context.part(0, 0.6));
  const std::vector<const std::byte*> values = zones.first_pixels();
  // For each zone, the label that has been seen around it. It is `open` if there are several, if
  // the zone touches the outside, or if it is no ground.
  static constexpr std::byte kGround[8] = {};
  const std::byte* const open = kGround;
  std::vector<const std::byte*> around(values.size(), open);
  for (std::size_t k = 1; k < values.size(); ++k) {
    if (same_bytes(values[k], kGround, bytes)) around[k] = nullptr;
  }
  zones.for_each(0, shape.rows(), [&](Index i, const Run& run) {
    if (reaches_border({run.start, run.start + Offset{0, 0, run.count - 1}}, shape, axes))
      around[zones.zone(i)] = open;
  });
  const auto meet = [&](PixelIndex zone, PixelIndex other) {
    const std::byte*& seen = around[zone];
    if (seen == open) return;
    const bool alone = other != 0 && (seen == nullptr || same_bytes(seen, values[other], bytes));
    seen = alone ? values[other] : open;
  };
  for (Index row = 0; row < shape.rows(); ++row) {
    context.check();
    zones.for_each_border(row, row + 1,
                          [&](PixelIndex a, PixelIndex b) { meet(a, b), meet(b, a); });
  }
  copy_image(labels, out, context.part(0.8, 1));
  zones.for_each(0, shape.rows(), [&](Index i, const Run& run) {
    const std::byte* value = around[zones.zone(i)];
    if (value != open && value != nullptr) fill_pixels(out.at(run.start), run.count, value, bytes);
  });
  zero_absent(labels, out, context);
}

}  // namespace detail

/// Fills each piece of ground that one label alone touches. Its pixels are connected by their
/// faces, and a piece that touches the border or an absent pixel stays.
inline void fill_label_holes(const ImageView& labels, const MutableImageView& out,
                             const Context& context = {}) {
  detail::fill_label_holes_of(labels, out, detail::axes_of(labels.shape()), context);
}

}  // namespace colormorph
