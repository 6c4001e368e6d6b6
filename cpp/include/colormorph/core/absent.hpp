// Absent pixels: how an operator passes over them, and what a result holds in their place.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <functional>
#include <optional>

#include "colormorph/core/parallel.hpp"

namespace colormorph::detail {

/// The first byte of a mask that is not 0, or `last`.
inline const std::uint8_t* next_valid(const std::uint8_t* at, const std::uint8_t* last) {
  for (std::uint64_t words[4]; last - at >= Index{sizeof words}; at += sizeof words) {
    std::memcpy(words, at, sizeof words);
    if ((words[0] | words[1] | words[2] | words[3]) != 0) break;
  }
  while (at != last && *at == 0) ++at;
  return at;
}

/// Calls `f(part)` for each stretch of absent pixels within a run of the image.
template <class F>
void for_each_absent(const ImageView& image, const Run& run, F f) {
  const std::uint8_t* const first = image.valid_at(run.start);
  if (first == nullptr) return;
  const std::uint8_t* const last = first + run.count;
  for (const std::uint8_t* end = first; end != last;) {
    const auto* begin =
        static_cast<const std::uint8_t*>(std::memchr(end, 0, static_cast<std::size_t>(last - end)));
    if (begin == nullptr) return;
    end = next_valid(begin, last);
    f(Run{run.start + Offset{0, 0, begin - first}, end - begin});
  }
}

/// Calls `f(part)` for each stretch of valid pixels within a run of the image.
template <class F>
void for_each_valid(const ImageView& image, Run run, F f) {
  const Index end = run.start.x + run.count;
  for_each_absent(image, Run(run), [&](const Run& gap) {
    if (gap.start.x > run.start.x) f(Run{run.start, gap.start.x - run.start.x});
    run.start.x = gap.start.x + gap.count;
  });
  if (run.start.x < end) f(Run{run.start, end - run.start.x});
}

/// Calls `f(part)` for all the image's stretches of valid pixels, on all threads.
template <class F>
void parallel_valid(const ImageView& image, const Context& context, F f) {
  parallel_runs(image.shape(), context,
                [&](const Run& run) { for_each_valid(image, run, std::ref(f)); });
}

/// The same for absent pixels, which is too quick to report progress.
template <class F>
void parallel_absent(const ImageView& image, const Context& context, F f) {
  if (!image.masked()) return;
  parallel_runs(image.shape(), context.without_progress(),
                [&](const Run& run) { for_each_absent(image, run, f); });
}

/// Writes `count` copies of a pixel of `bytes` bytes.
inline void fill_pixels(std::byte* out, Index count, const std::byte* pixel, Index bytes) {
  const Index few = std::min<Index>(count, 8);
  with_pixel_bytes(bytes, [=](auto size) {
    for (Index i = 0; i < few; ++i) copy_bytes(out + i * size, pixel, size);
  });
  for (Index done = few; done < count; done *= 2) {
    copy_bytes(out + done * bytes, out, std::min(done, count - done) * bytes);
  }
}

/// Overwrites with `pixel` those of a run's values, in `values`, whose pixels are absent.
inline void fill_absent(const ImageView& image, const Run& run, const std::byte* pixel, Index bytes,
                        std::byte* values) {
  for_each_absent(image, run, [&](const Run& gap) {
    fill_pixels(values + (gap.start.x - run.start.x) * bytes, gap.count, pixel, bytes);
  });
}

/// The pixels of a run, safe for any check or arithmetic: each absent one is replaced by a valid
/// one, in `scratch` if a copy is needed. It gives null if the run has no valid pixel.
inline const std::byte* valid_pixels(const ImageView& image, const Run& run,
                                     Buffer<std::byte>& scratch) {
  const std::byte* pixels = image.at(run.start);
  const std::uint8_t* mask = image.valid_at(run.start);
  if (mask == nullptr || std::memchr(mask, 0, static_cast<std::size_t>(run.count)) == nullptr) {
    return pixels;
  }
  const Index first = next_valid(mask, mask + run.count) - mask;
  if (first == run.count) return nullptr;
  const Index bytes = image.format().bytes();
  copy_bytes(scratch.grow(run.count * bytes), pixels, run.count * bytes);
  fill_absent(image, run, pixels + first * bytes, bytes, scratch.data());
  return scratch.data();
}

/// The position of the first valid pixel in raster order, if there is one.
inline std::optional<Offset> first_valid(const ImageView& image) {
  const Shape& shape = image.shape();
  for (Index r = 0; shape.width > 0 && r < shape.rows(); ++r) {
    const Offset start{r / shape.height, r % shape.height, 0};
    const std::uint8_t* mask = image.valid_at(start);
    const Index x = mask != nullptr ? next_valid(mask, mask + shape.width) - mask : 0;
    if (x < shape.width) return start + Offset{0, 0, x};
  }
  return std::nullopt;
}

/// `view` with the mask of `image`, if that has one.
inline ImageView with_mask_of(const ImageView& image, const ImageView& view) {
  return image.masked() ? view.with_valid(image.valid()) : view;
}

/// For an operator on two images of one shape: a pixel is absent if either image says so.
class SharedMask {
 public:
  SharedMask(const ImageView& a, const ImageView& b, const Context& context)
      : source_(a.masked() ? a : b) {
    if (!a.masked() || !b.masked()) return;
    if (a.valid_at({}) == b.valid_at({}) && a.valid().packed() && b.valid().packed()) return;
    both_ = Image(a.shape(), {DType::boolean});
    parallel_runs(a.shape(), context.without_progress(), [&](const Run& run) {
      std::transform(a.valid_at(run.start), a.valid_at(run.start) + run.count,
                     b.valid_at(run.start), as<std::uint8_t>(both_.view().at(run.start)),
                     std::logical_and<>());
    });
    source_ = a.with_valid(both_);
  }

  /// The view with this mask, which lasts as long as this object.
  ImageView on(const ImageView& view) const { return with_mask_of(source_, view); }

 private:
  ImageView source_;
  Image both_;
};

/// Finishes a result of colours, in which an absent pixel is the image's own.
inline void copy_absent(const ImageView& image, const MutableImageView& out,
                        const Context& context) {
  parallel_absent(image, context, [&](const Run& gap) {
    copy_bytes(out.at(gap.start), image.at(gap.start), gap.count * image.format().bytes());
  });
}

/// Finishes a measure, a mask or labels, which hold 0 where the image's pixel is absent.
inline void zero_absent(const ImageView& image, const MutableImageView& out,
                        const Context& context) {
  parallel_absent(image, context, [&](const Run& gap) {
    std::fill_n(out.at(gap.start), gap.count * out.format().bytes(), std::byte{0});
  });
}

}  // namespace colormorph::detail
