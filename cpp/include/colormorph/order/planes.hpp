// Whole planes of keys, for operators whose reach has no bound.
#pragma once

#include <functional>

#include "colormorph/order/codec.hpp"

namespace colormorph::detail {

inline void copy_channel(Index bytes, const std::byte* from, Index from_step, std::byte* to,
                         Index to_step, Index count) {
  visit_unsigned(bytes, [&](auto key) {
    using K = decltype(key);
    for (Index i = 0; i < count; ++i) as<K>(to)[i * to_step] = as<K>(from)[i * from_step];
  });
}

/// One channel of the keys of one of the codec's images, as an unsigned grey image.
inline Image encode_plane(const Codec& codec, int which, int channel, const Context& context) {
  const KeyFormat& keys = codec.keys();
  Image plane(codec.image().shape(), {unsigned_dtype(keys.bytes)});
  const MutableImageView view = plane;
  parallel_runs(view.shape(), context, [&](const Run& run) {
    if (keys.channels == 1) return codec.encode(which, run, view.at(run.start));
    Buffer<std::byte> all(run.count * keys.pixel_bytes());
    codec.encode(which, run, all.data());
    copy_channel(keys.bytes, all.data() + channel * keys.bytes, keys.channels, view.at(run.start),
                 1, run.count);
  });
  return plane;
}

/// Decodes into `out` the planes of keys that `filter(channel, context)` gives: one plane under a
/// total order, and one for each channel under a marginal one.
inline void filter_planes(const Codec& codec, const MutableImageView& out, const Context& context,
                          const std::function<Image(int, const Context&)>& filter) {
  const KeyFormat& keys = codec.keys();
  Image all =
      keys.channels == 1 ? filter(0, context.part(0, 0.95)) : Image(out.shape(), keys.pixel());
  for (int channel = 0; keys.channels > 1 && channel < keys.channels; ++channel) {
    const Context part =
        context.part(0.95 * channel / keys.channels, 0.95 * (channel + 1) / keys.channels);
    const Image plane = filter(channel, part);
    parallel_runs(out.shape(), part, [&](const Run& run) {
      copy_channel(keys.bytes, plane.view().at(run.start), 1,
                   all.view().at(run.start) + channel * keys.bytes, keys.channels, run.count);
    });
  }
  parallel_runs(out.shape(), context.part(0.95, 1), [&](const Run& run) {
    codec.decode(all.view().at(run.start), run.count, out.at(run.start));
  });
}

}  // namespace colormorph::detail
