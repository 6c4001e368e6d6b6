// The colours of zones as 32-bit handles, which a merge copies and a history keeps.
#pragma once

#include <algorithm>
#include <cstdint>

#include "colormorph/core/parallel.hpp"

namespace colormorph::detail::sieves {

/// The bytes of a small pixel themselves, or else a row of a `ColorStore`.
using Handle = std::uint32_t;

/// A zone goes by the number of its first pixel in raster order.
using ZoneId = PixelIndex;

inline constexpr std::uint32_t kNone = 0xffffffff;

/// Calls `f(i)` for 0 to `count` in turn, with progress and cancellation.
template <class F>
void for_each_number(Index count, const Context& context, F f) {
  constexpr Index kStretch = Index{1} << 15;
  for (Index begin = 0; begin < count; begin += kStretch) {
    const Index end = std::min(count, begin + kStretch);
    for (Index i = begin; i < end; ++i) f(static_cast<std::uint32_t>(i));
    context.report(static_cast<double>(end) / static_cast<double>(count));
  }
}

/// A copy of the input's pixels, followed by the colours that merges compute.
class ColorStore {
 public:
  ColorStore() = default;
  ColorStore(const ImageView& image, bool packed, Index spare, const Context& context)
      : format_(image.format()),
        bytes_(format_.bytes()),
        packed_(packed),
        rows_((image.shape().pixels() + (packed ? 0 : spare)) * bytes_) {
    copy_image(image, {rows_.data(), image.shape(), format_}, context);
  }

  const PixelFormat& format() const { return format_; }
  bool packed() const { return packed_; }
  std::byte* row(Index i) { return rows_.data() + i * bytes_; }
  const std::byte* row(Index i) const { return rows_.data() + i * bytes_; }

  Handle pack(const std::byte* pixel) const {
    const auto byte = [&](int k) { return std::to_integer<Handle>(pixel[k]) << (8 * k); };
    if (bytes_ == 3) return byte(0) | byte(1) | byte(2);
    Handle color = 0;
    for (int k = 0; k < bytes_; ++k) color |= byte(k);
    return color;
  }

  Handle of_pixel(Index i) const { return packed_ ? pack(row(i)) : static_cast<Handle>(i); }

  void write(Handle color, std::byte* pixel) const {
    if (!packed_) return copy_bytes(pixel, row(color), bytes_);
    for (int k = 0; k < bytes_; ++k) pixel[k] = static_cast<std::byte>(color >> (8 * k));
  }

  /// Channel `k` of row `i`.
  double sample(Index i, int k) const {
    return visit_dtype(format_.dtype, [&](auto zero) {
      return static_cast<double>(as<decltype(zero)>(row(i))[k]);
    });
  }

 private:
  PixelFormat format_;
  Index bytes_ = 0;
  bool packed_ = false;
  Buffer<std::byte> rows_;
};

}  // namespace colormorph::detail::sieves
