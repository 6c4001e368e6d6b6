// The rule for pixels that have an opacity: pictures that look the same give results that look the
// same. Such pictures differ only in the colours that wholly transparent pixels hide, so every
// operator reads a wholly transparent pixel as 0 in all its channels.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>

#include "colormorph/core/absent.hpp"
#include "colormorph/core/cpu.hpp"
#include "colormorph/core/ordinal.hpp"

namespace colormorph::detail {

constexpr bool has_opacity(const PixelFormat& format) {
  return format.role == ChannelRole::color_and_opacity;
}

/// Whether any of `count` pixels is wholly transparent and holds anything but 0.
inline bool hides_color(const std::byte* pixels, Index count, const PixelFormat& format) {
  bool hides = false;
  const auto scan = [&](auto sample, auto step) {
    using T = decltype(sample);
    return [=, &hides]() COLORMORPH_DETAIL_KERNEL {
      Ordinal<T> hidden = 0;
      for (Index i = 0; i < count; ++i) {
        const T* pixel = as<T>(pixels) + i * step;
        Ordinal<T> bits = 0;
        for (Index k = 0; k < step; ++k) bits |= std::bit_cast<Ordinal<T>>(pixel[k]);
        hidden |= pixel[step - 1] > 0 ? Ordinal<T>{0} : bits;
      }
      hides = hidden != 0;
    };
  };
  if (is_byte(format.dtype) && format.channels == 4) {
    vectorized(scan(std::uint8_t{}, std::integral_constant<Index, 4>{}));
  } else {
    visit_dtype(format.dtype, [&](auto sample) { scan(sample, Index{format.channels})(); });
  }
  return hides;
}

/// An image as operators read it. It is a copy only if it has an opacity and hides some colour.
/// Absent pixels stay as they are, and so do the mask and the border mode.
class VisibleColors {
 public:
  VisibleColors(const ImageView& image, const Context& context) : view_(image) {
    const PixelFormat& format = image.format();
    if (!has_opacity(format)) return;
    std::atomic<bool> hides{false};
    parallel_valid(image, context.without_progress(), [&](const Run& part) {
      if (!hides && hides_color(image.at(part.start), part.count, format)) hides = true;
    });
    if (hides) {
      copy_ = Image(image.shape(), format);
      parallel_runs(image.shape(), context.without_progress(), [&](const Run& run) {
        copy_bytes(copy_.view().at(run.start), image.at(run.start), run.count * format.bytes());
        for_each_valid(image, run,
                       [&](const Run& part) { clear(copy_.view().at(part.start), part.count); });
      });
      view_ = with_mask_of(image, copy_).with_border(image.border(), image.border_pixel());
    }
    if (image.border() != BorderMode::constant) return;
    constant_ = Image({1, 1}, format);
    copy_bytes(constant_.data(), image.border_pixel(), format.bytes());
    clear(constant_.data(), 1);
    view_ = view_.with_border(BorderMode::constant, constant_.data());
  }

  const ImageView& view() const { return view_; }

 private:
  void clear(std::byte* pixels, Index count) const {
    visit_dtype(view_.format().dtype, [&, step = Index{view_.format().channels}](auto sample) {
      auto* pixel = as<decltype(sample)>(pixels);
      for (Index i = 0; i < count; ++i, pixel += step) {
        if (pixel[step - 1] <= 0) std::fill_n(pixel, step, sample);
      }
    });
  }

  ImageView view_;
  Image copy_;
  Image constant_;
};

}  // namespace colormorph::detail
