// Rank filters and the median: each pixel takes the colour at one place in its sorted window.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "colormorph/color/opacity.hpp"
#include "colormorph/core/channels.hpp"
#include "colormorph/flat/key_lattice.hpp"
#include "colormorph/order/border.hpp"
#include "colormorph/order/luminance.hpp"
#include "colormorph/rank/tiles.hpp"

namespace colormorph {
namespace detail {

/// The codec must outlive the result. The keys of a marginal order get a plane for each channel.
inline PlaneCodec plane_codec(const Codec& codec) {
  const KeyFormat keys = codec.keys();
  const auto encode = [&codec, keys](const Run& run, std::byte* planes, Index stride) {
    if (keys.channels == 1) return codec.encode(0, run, planes);
    Buffer<std::byte> all(run.count * keys.pixel_bytes());
    codec.encode(0, run, all.data());
    split_channels(keys.pixel(), all.data(), run.count, planes, stride);
  };
  const auto decode = [&codec, keys](const std::byte* planes, Index stride, Index count,
                                     std::byte* pixels) {
    if (keys.channels == 1) return codec.decode(planes, count, pixels);
    Buffer<std::byte> all(count * keys.pixel_bytes());
    join_channels(keys.pixel(), planes, stride, count, all.data());
    codec.decode(all.data(), count, pixels);
  };
  return {keys, encode, decode};
}

inline PlaneCodec plane_codec(const WideKeys& keys, const ImageView& image) {
  const auto encode = [&keys, image](const Run& run, std::byte* planes, Index stride) {
    encode_run(keys, image, run, planes, stride);
  };
  return {keys.format(), encode, std::bind_front(&WideKeys::decode, &keys)};
}

/// For each channel, the key that an empty window gives: the image's least or greatest.
inline std::vector<std::uint64_t> empty_keys(const Codec& codec, Extremum extremum,
                                             const Context& context) {
  const std::vector<std::byte> keys = extreme_keys(codec, nullptr, extremum, context);
  return visit_unsigned(codec.keys().bytes, [&]<class K>(K) {
    return std::vector<std::uint64_t>(as<K>(keys.data()), as<K>(keys.data() + keys.size()));
  });
}

/// Filters a box of an image that hides no colours, and whose border mode is not `constant`.
inline void rank_in_box(const ImageView& image, const Box& box, const MutableImageView& out,
                        const Footprint& footprint, const RankRule& rule, const Cascade& cascade,
                        const Context& context) {
  const bool continues = image.border() != BorderMode::ignore;
  const RankWindow window(continues ? footprint : clipped(footprint, image.shape()), rule,
                          continues ? footprint.size() : image.shape().pixels());
  const bool never_empty = footprint.contains({}) || (continues && !image.masked());
  auto [wide, codec, network] =
      choose_rank_method(cascade, image, window, !never_empty, context.part(0, 0.1));
  if (wide)
    return RankTiles(image, window, plane_codec(*wide, image), std::move(network), {0})
        .run(box, out, context);
  // An empty window goes with the erosion for the lower ranks, and with the dilation for the upper.
  const bool lower = 2 * rule(footprint.size()) < footprint.size();
  std::vector<std::uint64_t> empty(static_cast<std::size_t>(codec->keys().channels));
  if (!never_empty)
    empty = empty_keys(*codec, lower ? Extremum::greatest : Extremum::least, context);
  RankTiles(image, window, plane_codec(*codec), std::move(network), empty)
      .run(box, out, context.part(0.1, 1));
}

inline void filter_by_rank(const ImageView& given, const MutableImageView& out,
                           const Footprint& footprint, const RankRule& rule, const Order& order,
                           const Context& context) {
  require_output(given, out);
  require(footprint.size() < (Index{1} << 31), "the footprint is too large for a rank filter");
  if (!first_valid(given)) return copy_absent(given, out, context);
  const VisibleColors visible(given, context);
  const ImageView& image = visible.view();
  const Box whole = whole_box(image.shape());
  require(image.border() == BorderMode::ignore ||
              pixel_count(shape_of(whole.grown({footprint.low(), footprint.high()}))) <=
                  std::max(0x1p25, 32 * pixel_count(image.shape())),
          "the footprint is too large for this border mode; make it at most twice the image's "
          "size, or ignore the border");
  const Cascade cascade = Access::keying(order, {image}, context.without_progress());
  if (image.border() != BorderMode::constant)
    return rank_in_box(image, whole, out, footprint, rule, cascade, context);
  // The constant needs a key too. So it is put around the image, one pixel wide, and then repeated.
  const Offset reach = greatest_of(footprint.high(), -footprint.low());
  const Offset one = least_of(reach, {1, 1, 1});
  const PaddedImage padded(image, {-one, one}, context);
  rank_in_box(padded.view().with_border(BorderMode::nearest), padded.inner(), out, footprint, rule,
              padded_cascade(cascade, BorderMode::constant, {-one, one}, context), context);
}

}  // namespace detail

/// The colour of index `rank` among the window's f(x + b), from the least; a negative rank counts
/// from the greatest. With only n of the N pixels valid and in the image, the index is scaled to
/// rank (n − 1) / (N − 1), rounded.
inline void rank_filter(const ImageView& image, const MutableImageView& out,
                        const Footprint& footprint, Index rank, const Order& order = Luminance{},
                        const Context& context = {}) {
  const Index size = footprint.size();
  detail::require(rank >= -size && rank < size,
                  "rank must be less than the number of pixels in the footprint");
  const auto rule = [index = rank < 0 ? rank + size : rank, last = std::max<Index>(size - 1, 1)](
                        Index n) { return (index * (n - 1) + last / 2) / last; };
  detail::filter_by_rank(image, out, footprint, rule, order, context);
}

/// The colour of index n / 2 among the window's n pixels in the image.
inline void median(const ImageView& image, const MutableImageView& out, const Footprint& footprint,
                   const Order& order = Luminance{}, const Context& context = {}) {
  detail::filter_by_rank(image, out, footprint, [](Index n) { return n / 2; }, order, context);
}

}  // namespace colormorph
