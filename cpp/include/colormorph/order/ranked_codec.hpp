// Keys that are places in a sorted palette: for every order that has no arithmetic ones.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "colormorph/order/ranking.hpp"
#include "colormorph/order/used_colors.hpp"

namespace colormorph::detail {

/// Keeps a rank for every pixel of the images, one image after the other.
class RankedCodec : public Codec {
 public:
  RankedCodec(const Images& images, Ranking ranking)
      : Codec(images, {.bytes = 4, .looked_up = true}), ranking_(std::move(ranking)) {}

  const Palette& palette() const { return ranking_.palette; }
  const Image& leading() const { return ranking_.leading; }

  void encode(int which, const Run& run, std::byte* keys) const override {
    const Index first = which * image().shape().pixels() + run.index(image().shape());
    copy_bytes(keys, ranking_.ranks.data() + 4 * first, 4 * run.count);
  }

  void decode(const std::byte* keys, Index count, std::byte* pixels) const override {
    if (palette().size() == 0) {  // Every pixel is absent.
      std::fill_n(pixels, count * image().format().bytes(), std::byte{0});
      return;
    }
    palette().look_up(as<std::uint32_t>(keys), count, pixels);
  }

 protected:
  Ranking ranking_;
};

/// For pixels of up to three bytes. Only the colours in use are evaluated and sorted, and no image
/// of ranks is kept.
class BitmapCodec final : public RankedCodec {
 public:
  BitmapCodec(const Images& images, const Cascade& cascade, const Context& context)
      : RankedCodec(images, {}), used_(images, context.part(0, 0.5)), words_(used_.size()) {
    const Buffer<std::uint32_t> listed = used_.words(context.without_progress());
    Image colors({1, used_.size()}, image().format());
    used_.to_pixels(listed.data(), used_.size(), colors.data());
    ranking_ = rank_own_colors(std::move(colors), cascade, context.part(0.5, 0.95));
    parallel_ranges(
        used_.size(), Index{1} << 17, context.part(0.95, 1), [&](Index begin, Index end) {
          gather_words(listed.data(), palette().places.data() + begin, end - begin, &words_[begin]);
        });
  }

  void encode(int which, const Run& run, std::byte* keys) const override {
    used_.look_up(which, run, ranking_.ranks.data<std::uint32_t>(), as<std::uint32_t>(keys));
  }

  void decode(const std::byte* keys, Index count, std::byte* pixels) const override {
    const auto* ranks = as<std::uint32_t>(keys);
    for_each_block(count, [&](Index at, Index n) {
      alignas(kLine) std::uint32_t words[kBlock];
      gather_words(words_.data(), ranks + at, n, words);
      used_.to_pixels(words, n, pixels + at * image().format().bytes());
    });
  }

 private:
  UsedColors used_;
  Buffer<std::uint32_t> words_;  // Of the palette's colours.
};

/// The pixels of `sources`, image after image, as one row. `images` say which are absent, and each
/// of those is replaced by `filler`.
inline Image concatenate(const Images& sources, const Images& images, const std::byte* filler,
                         const Context& context) {
  const Shape& shape = images[0].shape();
  const Index bytes = sources[0].format().bytes();
  require_indexable(shape.pixels() * std::ssize(images));
  Image all({1, shape.pixels() * std::ssize(images)}, sources[0].format());
  parallel_runs(shape, context.without_progress(), [&](const Run& run) {
    for (Index i = 0; i < std::ssize(images); ++i) {
      std::byte* out = all.data() + (i * shape.pixels() + run.index(shape)) * bytes;
      copy_bytes(out, sources.data()[i].at(run.start), run.count * bytes);
      fill_absent(images.data()[i], run, filler, bytes, out);
    }
  });
  return all;
}

/// Ranks all the images together under a cascade. Absent pixels are ranked as copies of one valid
/// pixel, so they add nothing to the palette and reach neither a check nor a key function.
inline std::unique_ptr<const RankedCodec> ranked_codec(const Images& images, const Cascade& cascade,
                                                       const Context& context) {
  const Shape& shape = images[0].shape();
  const PixelFormat& format = images[0].format();
  const Index count = shape.pixels() * std::ssize(images);
  const bool masked =
      std::any_of(images.begin(), images.end(), [](const ImageView& v) { return v.masked(); });
  const std::byte* filler = nullptr;
  Offset place;
  for (const ImageView& image : images) {
    if (const std::optional<Offset> found = first_valid(image)) filler = image.at(place = *found);
  }
  if (masked && filler == nullptr) {
    Ranking none{Image({1, count}, {DType::uint32}), {images[0]}, {}};
    std::fill_n(none.ranks.data<std::uint32_t>(), count, 0U);
    return std::make_unique<RankedCodec>(images, std::move(none));
  }

  constexpr Index kFewPixels = 512;  // So few are sorted sooner than a bitmap is set up.
  const Context first = context.part(0, cascade.marker ? 0.3 : 1);
  std::unique_ptr<const RankedCodec> colors;
  if (format.bytes() <= UsedColors::kMostBytes && count > kFewPixels) {
    colors = std::make_unique<BitmapCodec>(images, cascade, first);
  } else if (images.size() == 1 && images[0].packed() && !masked) {
    colors = std::make_unique<RankedCodec>(images, rank_colors(images[0], cascade, first));
  } else {
    colors = std::make_unique<RankedCodec>(
        images, rank_own_colors(concatenate(images, images, filler, first), cascade, first));
  }
  if (!cascade.marker) return colors;

  require_indexable(count);
  Buffer<std::uint32_t> ranks(count);
  std::uint32_t filler_rank = 0;
  for (int i = 0; masked && i < std::ssize(images); ++i) {
    if (colors->image(i).at(place) == filler && first_valid(colors->image(i)) == place)
      colors->encode(i, {place, 1}, as_bytes(&filler_rank));
  }
  parallel_runs(shape, context.without_progress(), [&](const Run& run) {
    for (int i = 0; i < std::ssize(images); ++i) {
      std::byte* out = as_bytes(ranks.data() + i * shape.pixels() + run.index(shape));
      colors->encode(i, run, out);
      fill_absent(colors->image(i), run, as_bytes(&filler_rank), 4, out);
    }
  });
  const Image markers =
      concatenate(Images(images.size(), *cascade.marker), images, cascade.marker->at(place), first);
  return std::make_unique<RankedCodec>(images, rank_by_leading(
                                                   markers, [&](Index i) { return ranks[i]; },
                                                   colors->palette(), context.part(0.3, 1)));
}

}  // namespace colormorph::detail
