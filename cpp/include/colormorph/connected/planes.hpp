// Turns an operator on planes of keys into one on images under an order.
#pragma once

#include <functional>
#include <vector>

#include "colormorph/connected/grid.hpp"
#include "colormorph/order/order.hpp"

namespace colormorph::detail {

/// One channel of the keys of each image: the only one, unless the order is marginal.
struct Planes {
  const PaddedGrid& grid;
  const Context& context;  ///< For the work on these planes.
  std::vector<Image> keys;
  /// Whether the keys are the samples' own ordinals, so that their differences have a meaning.
  bool of_samples = false;
};

/// Encodes one or two images as keys of one order, calls `filter` on each channel of keys, and
/// decodes its results into `out`. An order that is fitted to the data is fitted to the last image.
inline void apply_to_planes(Images images, const MutableImageView& out, const Order& order,
                            Connectivity connectivity, const Context& context,
                            const std::function<Image(Planes&)>& filter) {
  for (const ImageView& image : images) {
    require_alike(image, images.back());
    require_output(image, out);
  }
  const SharedMask mask(images.front(), images.back(), context);
  for (ImageView& image : images) image = mask.on(image);
  if (!first_valid(images.back())) return copy_absent(images.back(), out, context);
  const CodecPtr codec = make_codec(order, images, context.part(0, 0.2));
  const PaddedGrid grid(out.shape(), connectivity, images.back().valid());
  filter_planes(*codec, out, context.part(0.2, 1), [&](int channel, const Context& part) {
    Planes planes{grid, part, {}, codec->keys().of_samples};
    for (int i = 0; i < std::ssize(images); ++i) {
      planes.keys.push_back(encode_plane(*codec, i, channel, part.without_progress()));
    }
    return filter(planes);
  });
  copy_absent(images.back(), out, context);
}

/// Pads the one plane of keys, calls `filter(padded, result)` with a result of zeros, and gives
/// that result as keys.
template <class Filter>
Image filter_padded(Planes& planes, Polarity polarity, Filter filter) {
  Image& keys = planes.keys[0];
  visit_unsigned(keys.format().bytes(), [&]<class K>(K) {
    Buffer<K> result = filled_buffer(planes.grid.cells(), K{0}, planes.context);
    filter(pad_plane<K>(planes.grid, keys, polarity, planes.context).data(), result.data());
    unpad_plane(planes.grid, result, polarity, keys, planes.context);
  });
  return std::move(keys);
}

/// A codec for operators that ask whether two pixels are equal. Orders tell −0.0 from 0.0, and
/// these operators must not, so a float image is first copied with 0.0 for both. The codec reads
/// that `copy`, which must outlive it.
inline CodecPtr make_zone_codec(const Order& order, const ImageView& image, Image& copy,
                                const Context& context) {
  const PixelFormat& format = image.format();
  if (!is_float(format.dtype)) return make_codec(order, image, context);
  copy = Image(image.shape(), format);
  parallel_runs(image.shape(), context.without_progress(), [&](const Run& run) {
    visit_float(format.dtype, [&](auto zero) {
      const auto* in = as<decltype(zero)>(image.at(run.start));
      auto* out = as<decltype(zero)>(copy.view().at(run.start));
      for (Index i = 0; i < run.count * format.channels; ++i) out[i] = in[i] + zero;
    });
  });
  return make_codec(order, with_mask_of(image, copy), context);
}

}  // namespace colormorph::detail
