// Between pixels, whose channels are interleaved, and one array for each channel.
#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "colormorph/core/image.hpp"
#include "colormorph/core/lanes.hpp"

namespace colormorph::detail {

#if COLORMORPH_DETAIL_GNU
/// Takes lanes from `a` and `b` in turn, from lane `First` on.
template <int First, class V, int... I>
COLORMORPH_DETAIL_INLINE V zip_lanes(V a, V b, std::integer_sequence<int, I...> /*lanes*/) {
  constexpr int kLanes = sizeof...(I);
#if defined(__clang__)
  return __builtin_shufflevector(a, b, (First + I / 2 + I % 2 * kLanes)...);
#else
  return __builtin_shuffle(a, b, V{(First + I / 2 + I % 2 * kLanes)...});
#endif
}

/// Transposes a square of samples whose rows are 16 bytes long. Row r is read at `from(r)`, and the
/// first `rows` rows of the result are written, in turn, at `to(r)`.
template <class T, class From, class To>
COLORMORPH_DETAIL_INLINE void transpose_square(From from, To to, Index rows) {
  using V = typename Lanes<T, 16>::Vector;
  constexpr int kSide = 16 / sizeof(T);
  constexpr std::make_integer_sequence<int, kSide> kLanes;
  V square[kSide];
  COLORMORPH_DETAIL_UNROLL
  for (int r = 0; r < kSide; ++r) load_vector(from(r), square[r]);
  // Each round moves one bit of a sample's row number into its column number, and one back.
  COLORMORPH_DETAIL_UNROLL
  for (int round = 1; round < kSide; round *= 2) {
    V next[kSide];
    COLORMORPH_DETAIL_UNROLL
    for (Index r = 0; r < kSide / 2; ++r) {
      next[2 * r] = zip_lanes<0>(square[r], square[r + kSide / 2], kLanes);
      next[2 * r + 1] = zip_lanes<kSide / 2>(square[r], square[r + kSide / 2], kLanes);
    }
    COLORMORPH_DETAIL_UNROLL
    for (int r = 0; r < kSide; ++r) square[r] = next[r];
  }
  COLORMORPH_DETAIL_UNROLL
  for (int r = 0; r < kSide; ++r) {
    if (r < rows) store_vector(square[r], to(r));
  }
}
#endif

/// Copies `count` pixels to arrays that lie `stride` bytes apart if `kSplit`, and otherwise back.
template <bool kSplit, class T>
void move_channels(const std::byte* from, std::byte* to, Index count, Index channels,
                   Index stride) {
  constexpr Index kSize = sizeof(T);
  const auto move = [=](Index i, Index k, Index all) COLORMORPH_DETAIL_KERNEL {
    const Index in_pixels = (i * all + k) * kSize;
    const Index in_arrays = k * stride + i * kSize;
    copy_bytes(to + (kSplit ? in_arrays : in_pixels), from + (kSplit ? in_pixels : in_arrays),
               kSize);
  };
  // A colour would leave most of a square empty. With a constant the compiler finds better code.
  const auto constant = [&](auto all) {
    vectorized([=]() COLORMORPH_DETAIL_KERNEL {
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index i = 0; i < count; ++i) {
        COLORMORPH_DETAIL_UNROLL
        for (Index k = 0; k < decltype(all)::value; ++k) move(i, k, all);
      }
    });
  };
  if (channels == 3) return constant(std::integral_constant<Index, 3>{});
  if constexpr (kSize <= 2) {
    if (channels == 4) return constant(std::integral_constant<Index, 4>{});
  }

  Index done = 0;
#if COLORMORPH_DETAIL_GNU
  // A square's rows run on past a short pixel, so the last few of those are left to the plain loop.
  // In a long pixel the last square overlaps the one before.
  constexpr Index kSide = 16 / kSize;
  const Index used = std::min(channels, kSide);
  done = std::max<Index>(count - (kSide - 1) / channels, 0) / kSide * kSide;
  vectorized([=, bytes = channels * kSize]() COLORMORPH_DETAIL_KERNEL {
    for (Index next = 0; next < channels; next += kSide) {
      const Index k = std::min(next, channels - used);
      for (Index i = 0; i < done; i += kSide) {
        const auto pixel = [=](Index r) { return (i + r) * bytes + k * kSize; };
        const auto array = [=](Index r) {
          return (k + std::min(r, used - 1)) * stride + i * kSize;
        };
        transpose_square<T>([=](Index r) { return from + (kSplit ? pixel(r) : array(r)); },
                            [=](Index r) { return to + (kSplit ? array(r) : pixel(r)); },
                            kSplit ? used : kSide);
      }
    }
  });
#endif
  for (Index k = 0; k < channels; ++k) {
    for (Index i = done; i < count; ++i) move(i, k, channels);
  }
}

/// Writes channel k of the pixels to the array that starts `k * stride` bytes after `arrays`.
inline void split_channels(const PixelFormat& format, const std::byte* pixels, Index count,
                           std::byte* arrays, Index stride) {
  visit_unsigned(size_of(format.dtype), [&](auto sample) {
    move_channels<true, decltype(sample)>(pixels, arrays, count, format.channels, stride);
  });
}

/// The inverse.
inline void join_channels(const PixelFormat& format, const std::byte* arrays, Index stride,
                          Index count, std::byte* pixels) {
  visit_unsigned(size_of(format.dtype), [&](auto sample) {
    move_channels<false, decltype(sample)>(arrays, pixels, count, format.channels, stride);
  });
}

}  // namespace colormorph::detail
