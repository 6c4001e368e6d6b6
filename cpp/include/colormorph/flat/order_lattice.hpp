// Flat operators under an `Order`, with whichever kind of key is the cheapest for the work.
#pragma once

#include <optional>

#include "colormorph/flat/choice.hpp"
#include "colormorph/order/order.hpp"

namespace colormorph::detail {

/// The image must hide no colours.
inline LatticePtr lattice_of(const Cascade& cascade, const ImageView& image, const Workload& work,
                             const Context& context) {
  const auto on_pixels = [&]<class Keys>(std::optional<Keys> keys) -> LatticePtr {
    return keys ? std::make_unique<PixelLattice<Keys>>(image, std::move(*keys)) : nullptr;
  };
  const KeyKind kind = choose_keys({cascade, image, work});
  if (kind == KeyKind::short_keys) return on_pixels(ShortKeys::of(cascade, image.format()));
  if (kind == KeyKind::wide_keys) return on_pixels(WideKeys::of(cascade, image.format()));
  return std::make_unique<KeyLattice>(codec_of_visible(cascade, {image}, context));
}

/// The lesser or greater of two images at each pixel. Where either is absent, it gives the second.
inline void extremum_of_two(Extremum extremum, const ImageView& first, const ImageView& second,
                            const MutableImageView& out, const Order& order,
                            const Context& context) {
  require_alike(first, second);
  require_output(first, out);
  require_output(second, out);
  if (first.shape().pixels() == 0) return;
  const SharedMask mask(first, second, context);
  const VisibleColors visible[] = {{mask.on(first), context}, {mask.on(second), context}};
  const ImageView& a = visible[0].view();
  const ImageView& b = visible[1].view();
  const Cascade cascade = Access::keying(order, {a, b}, context.without_progress());
  const std::optional<WideKeys> wide = WideKeys::of(cascade, a.format());
  const CodecPtr codec = wide ? nullptr : codec_of_visible(cascade, {a, b}, context.part(0, 0.5));
  const auto combine = [&](const Run& run) {
    if (wide)
      return combine_pixels(*wide, extremum, a.at(run.start), b.at(run.start), run.count,
                            out.at(run.start));
    const Index bytes = run.count * codec->keys().pixel_bytes();
    Buffer<std::byte> keys(2 * bytes);
    const std::byte* rows[] = {keys.data(), keys.data() + bytes};
    codec->encode(0, run, keys.data());
    codec->encode(1, run, keys.data() + bytes);
    reducer(codec->keys(), extremum)(rows, 2, bytes, keys.data());
    codec->decode(keys.data(), run.count, out.at(run.start));
  };
  parallel_valid(a, context.part(0.5, 1), combine);
  copy_absent(b, out, context);
}

}  // namespace colormorph::detail
