// Fills holes in an image from the pixels around them. holes.hpp finds the pixels that take part,
// and filler.hpp their colours.
#pragma once

#include <algorithm>
#include <limits>

#include "colormorph/jobs/filler.hpp"
#include "colormorph/labels/distance.hpp"

namespace colormorph {

inline constexpr double kAnyDistance = std::numeric_limits<double>::infinity();

struct FillOptions {
  FillMethod method = FillMethod::copy;
  /// A hole that lies further than this from every known pixel is left as it is.
  double max_distance = kAnyDistance;
  /// Each channel is filled by itself. The mask may then have a byte for each sample.
  bool per_channel = false;
};

namespace detail::jobs {

/// Whether all known nodes hold the same bytes, as in a mask that is filled along with its image.
inline bool one_color(const ImageView& image, const Holes& holes) {
  const auto at = [&](Index node) { return image.at(holes.raster().position(holes.pixel(node))); };
  const std::byte* first = at(holes.holes());
  for (Index node = holes.holes(); node < holes.size(); ++node) {
    if (!std::equal(first, first + image.format().bytes(), at(node))) return false;
  }
  return true;
}

/// The depth that no hole within a distance exceeds, unless absent pixels force a detour.
inline Index depth_within(double distance) {
  require(distance >= 0, "max_distance must be at least 0");
  return static_cast<Index>(lesser(distance, 1e18));
}

/// As `fill`, but pixels deeper than `deepest` are left as they are.
inline void fill_near(const ImageView& image, const MutableImageView& out, const ImageView& where,
                      FillMethod method, Index deepest, double distance, const Context& context) {
  require_output(image, out);
  require(!overlap(where, out), "the output overlaps the mask; give it memory of its own");
  deepest = std::min(deepest, depth_within(distance));
  const Holes holes(image, where, deepest, context);
  copy_image(image, out, context.without_progress());
  if (holes.holes() == 0 || deepest == 0) return;
  const Raster& raster = holes.raster();
  const Index bytes = image.format().bytes();
  if (data_channels(image.format()) == image.format().channels && one_color(image, holes)) {
    const std::byte* color = image.at(raster.position(holes.pixel(holes.holes())));
    for (Index node = 0; node < holes.holes(); ++node)
      copy_pixel(out.at(raster.position(holes.pixel(node))), color, bytes);
  } else {
    const auto run = [&]<int Axes>(Filler<Axes> filler) {
      method == FillMethod::copy ? filler.write_copies(out) : filler.write_smooth(out);
    };
    image.shape().depth > 1 ? run(Filler<3>(image, holes, method, context))
                            : run(Filler<2>(image, holes, method, context));
  }
  // Layers are squares, so those in their corners may lie too far, though never twice their depth.
  if (2 * static_cast<double>(holes.depth()) <= distance) return;
  Buffer<std::uint8_t> unknown(image.shape().pixels());
  for (Index pixel = 0; pixel < unknown.size(); ++pixel)
    unknown[pixel] = holes.known(pixel) ? 0 : 1;
  Image distances(image.shape(), {DType::float32});
  distances_within(unknown.data(), distances, {}, context.without_progress());
  for (Index node = 0; node < holes.holes(); ++node) {
    if (distances.data<float>()[holes.pixel(node)] <= static_cast<float>(distance)) continue;
    const Offset p = raster.position(holes.pixel(node));
    copy_pixel(out.at(p), image.at(p), bytes);
  }
}

/// The same at any distance.
inline void fill_within(const ImageView& image, const MutableImageView& out, const ImageView& where,
                        FillMethod method, Index deepest, const Context& context) {
  fill_near(image, out, where, method, deepest, kAnyDistance, context);
}

/// Copies one channel of a view to one of another, which has the same shape and dtype.
inline void copy_channel(const ImageView& from, Index channel, const MutableImageView& to,
                         Index place) {
  const Index size = size_of(from.format().dtype);
  for (Index row = 0; row < from.shape().rows(); ++row) {
    for (Index x = 0; x < from.shape().width; ++x) {
      copy_pixel(to.row(row) + x * to.format().bytes() + place * size,
                 from.row(row) + x * from.format().bytes() + channel * size, size);
    }
  }
}

}  // namespace detail::jobs

/// Fills the pixels at which `where`, of one byte for each pixel, is not 0, even if they are
/// absent. Other absent pixels give no colour and pass none on; a hole that no known pixel can
/// reach is left as it is. The cost is linear in the pixels.
inline void fill(const ImageView& image, const MutableImageView& out, const ImageView& where,
                 FillMethod method = FillMethod::copy, const Context& context = {}) {
  detail::jobs::fill_within(image, out, where, method, detail::jobs::kAnyDepth, context);
}

/// The same with all its options. A template, so that `{}` still means the default method.
template <class = void>
void fill(const ImageView& image, const MutableImageView& out, const ImageView& where,
          const FillOptions& options, const Context& context = {}) {
  using namespace detail;
  using namespace detail::jobs;
  const auto [method, distance, per_channel] = options;
  if (!per_channel) return fill_near(image, out, where, method, kAnyDepth, distance, context);
  require_output(image, out);
  require(!overlap(where, out), "the output overlaps the mask; give it memory of its own");
  const int channels = image.format().channels;
  const int masks = where.format().channels;
  require(holds_rgb(image.format().space) && data_channels(image.format()) == channels,
          "per_channel takes RGB or bands, with no opacity");
  require(where.shape() == image.shape() && (masks == 1 || masks == channels),
          "the mask of the holes needs the image's shape, and one channel or as many as the image");
  Image band(image.shape(), {image.format().dtype});
  Image filled(image.shape(), band.format());
  Image gaps(image.shape(), {where.format().dtype});
  for (int k = 0; k < channels; ++k) {
    copy_channel(image, k, band, 0);
    copy_channel(where, masks == 1 ? 0 : k, gaps, 0);
    const ImageView own = band.view();
    fill_near(image.masked() ? own.with_valid(image.valid()) : own, filled, gaps, method, kAnyDepth,
              distance, context.part(1.0 * k / channels, (k + 1.0) / channels));
    copy_channel(filled, 0, out, k);
  }
}

}  // namespace colormorph
