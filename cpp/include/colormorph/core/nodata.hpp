// Finds the absent pixels of an image from its no-data value.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "colormorph/core/absent.hpp"
#include "colormorph/core/cpu.hpp"

namespace colormorph {

/// When a pixel counts as holding no data.
enum class NoData { any_channel, whole_color };

namespace detail {

/// Writes 1 for each sample that equals its partner, or is NaN as its partner is, and 0 for the
/// others. It says whether there are any ones, and any zeros.
template <class T>
std::pair<bool, bool> match_samples(const T* samples, const T* partners, Index count,
                                    std::uint8_t* matches) {
  std::pair<bool, bool> found;
  vectorized([=, &found]() COLORMORPH_DETAIL_KERNEL {
    std::uint8_t any = 0;
    std::uint8_t all = 1;
    COLORMORPH_DETAIL_INDEPENDENT
    for (Index i = 0; i < count; ++i) {
      const T a = samples[i];
      const T b = partners[i];
      std::uint8_t match = a == b;
      if constexpr (std::is_floating_point_v<T>) match |= std::isnan(a) && std::isnan(b);
      matches[i] = match;
      any |= match;
      all &= match;
    }
    found = {any != 0, all == 0};
  });
  return found;
}

/// From the matches of each pixel's channels to whether it is valid.
inline void valid_of_matches(const std::uint8_t* matches, Index count, Index channels, NoData rule,
                             std::uint8_t* valid) {
  // To ask whether all the channels match is to ask whether none differs.
  const std::uint8_t flip = rule == NoData::any_channel ? 0 : 1;
  with_pixel_bytes(channels, [&](auto step) {
    vectorized([=]() COLORMORPH_DETAIL_KERNEL {
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index i = 0; i < count; ++i) {
        std::uint8_t any = 0;
        for (Index k = 0; k < step; ++k) any |= matches[i * step + k] ^ flip;
        valid[i] = any ^ flip ^ 1U;
      }
    });
  });
}

}  // namespace detail

/// Writes the mask for `ImageView::with_valid`: false where a pixel equals `nodata`, which is one
/// pixel in the image's format, or is absent already. NaN equals NaN. `out` is Boolean.
inline void find_valid(const ImageView& image, const MutableImageView& out, const ImageView& nodata,
                       NoData rule = NoData::any_channel, const Context& context = {}) {
  using namespace detail;
  const PixelFormat& format = image.format();
  const Index channels = format.channels;
  require_output(image, out, DType::boolean, 1);
  require(nodata.shape().pixels() == 1 && nodata.format().dtype == format.dtype &&
              nodata.format().channels == channels,
          "the no-data value must be one pixel in the image's format");
  const Index piece = std::max<Index>(1, 1536 / channels);
  Buffer<std::byte> pattern(piece * format.bytes());
  fill_pixels(pattern.data(), piece, nodata.row(0), format.bytes());
  const auto match = [&](const std::byte* pixels, Index count, std::uint8_t* matches) {
    const auto as_samples = [&](auto sample) {
      using T = decltype(sample);
      return match_samples(as<T>(pixels), as<T>(pattern.data()), count, matches);
    };
    return is_float(format.dtype) ? visit_float(format.dtype, as_samples)
                                  : visit_unsigned(size_of(format.dtype), as_samples);
  };
  parallel_runs(image.shape(), context, [&](const Run& run) {
    Buffer<std::uint8_t> matches(piece * channels);
    for (Index at = 0; at < run.count; at += piece) {
      const Offset start = run.start + Offset{0, 0, at};
      const Index n = std::min(piece, run.count - at);
      auto* valid = as<std::uint8_t>(out.at(start));
      for (Index i = 0; i < n * format.bytes(); i += kLine)
        prefetch_ahead(image.at(start), i + 4096);
      const auto [some_equal, some_differ] = match(image.at(start), n * channels, matches.data());
      if (some_equal != some_differ) {
        std::fill_n(valid, n, static_cast<std::uint8_t>(some_differ));
      } else {
        valid_of_matches(matches.data(), n, channels, rule, valid);
      }
    }
  });
  zero_absent(image, out, context);
}

}  // namespace colormorph
