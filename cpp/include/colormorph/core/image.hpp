// Views of the caller's memory, and an image that owns its own.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <limits>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "colormorph/core/buffer.hpp"
#include "colormorph/core/pixel.hpp"

namespace colormorph {

/// The extent of a picture, `{height, width}`, or of a volume, `{depth, height, width}`.
struct Shape {
  Index depth = 1;
  Index height = 0;
  Index width = 0;

  constexpr Shape() = default;
  constexpr Shape(Index rows, Index columns) : height(rows), width(columns) {}
  constexpr Shape(Index slices, Index rows, Index columns)
      : depth(slices), height(rows), width(columns) {}

  /// The rows of all the slices together.
  constexpr Index rows() const { return depth * height; }
  constexpr Index pixels() const { return depth * height * width; }
  bool operator==(const Shape&) const = default;
};

namespace detail {

/// How many axes of space an image has, where the caller has not said. Its shape cannot tell a
/// signal from a picture of one row, in which every pixel is on the border.
constexpr int axes_of(const Shape& shape) { return shape.depth > 1 ? 3 : 2; }

}  // namespace detail

/// A position or the difference of two: `{y, x}` in a picture, or `{z, y, x}` in a volume.
struct Offset {
  Index z = 0;
  Index y = 0;
  Index x = 0;

  constexpr Offset() = default;
  constexpr Offset(Index row, Index column) : y(row), x(column) {}
  constexpr Offset(Index slice, Index row, Index column) : z(slice), y(row), x(column) {}

  constexpr Offset operator-() const { return {-z, -y, -x}; }
  constexpr Offset operator+(const Offset& o) const { return {z + o.z, y + o.y, x + o.x}; }
  constexpr Offset operator-(const Offset& o) const { return *this + -o; }
  bool operator==(const Offset&) const = default;
};

/// Distances in bytes between rows and between slices; either may be negative. Zero means packed.
struct Strides {
  Index row = 0;
  Index slice = 0;
};

/// What a window finds beyond the image's outer border, at each step. All but `ignore` are
/// SciPy's modes; the letters show a row `abc` continued to the right.
enum class BorderMode {
  ignore,    ///< Nothing: the window is cut.
  reflect,   ///< abc|cba
  mirror,    ///< abc|ba
  nearest,   ///< abc|ccc
  wrap,      ///< abc|abc
  constant,  ///< One given pixel.
};

namespace detail {

/// As `Shape::pixels`, but it cannot overflow.
constexpr double pixel_count(const Shape& s) {
  return static_cast<double>(s.depth) * static_cast<double>(s.height) *
         static_cast<double>(s.width);
}

/// The bytes of a packed image, once it is known that there can be one.
inline Index checked_bytes(const Shape& shape, const PixelFormat& format) {
  require(shape.depth >= 0 && shape.height >= 0 && shape.width >= 0 && format.channels >= 1,
          "an image needs a shape that is not negative and at least one channel");
  require(format.channels >= 3 || format.space == Space::rgb,
          "an image in BGR, Lab, LSH or HSL needs at least three channels");
  require(
      format.role != ChannelRole::color_and_opacity || format.channels == 2 || format.channels == 4,
      "an image with opacity needs two or four channels");
  require(format.role != ChannelRole::bands || format.space == Space::rgb,
          "bands are in no colour space; leave the space as Space::rgb");
  if (pixel_count(shape) * static_cast<double>(format.bytes()) >=
      static_cast<double>(std::numeric_limits<Index>::max())) {
    throw std::length_error("an image of this shape has more bytes than memory has addresses");
  }
  return shape.pixels() * format.bytes();
}

/// What a view of an input may say besides its pixels. It owns none of this memory.
struct Domain {
  const std::uint8_t* valid = nullptr;
  Strides valid_strides;
  BorderMode border = BorderMode::ignore;
  const std::byte* constant = nullptr;
};

template <class Byte>
class BasicView {
 public:
  BasicView() = default;
  BasicView(Byte* data, Shape shape, PixelFormat format, Strides strides = {})
      : data_(data), shape_(shape), format_(format), pixel_(format.bytes()) {
    const bool empty = checked_bytes(shape, format) == 0;
    row_ = strides.row != 0 ? strides.row : shape.width * pixel_;
    slice_ = strides.slice != 0 ? strides.slice : shape.height * row_;
    const Index odd = size_of(format.dtype) - 1;
    require(data != nullptr || empty, "an image needs memory, not a null pointer");
    require(((row_ | slice_) & odd) == 0,
            "strides count bytes, and must be multiples of the size of a sample");
    require(empty || (reinterpret_cast<std::intptr_t>(data) & odd) == 0,
            "an image's memory must be aligned for its samples");
  }

  template <class T>
    requires(std::is_arithmetic_v<T> && (std::is_const_v<Byte> || !std::is_const_v<T>))
  BasicView(T* data, Shape shape, int channels = 1, Space space = Space::rgb, Strides strides = {})
      : BasicView(reinterpret_cast<Byte*>(data), shape,
                  {dtype_of<std::remove_const_t<T>>(), channels, space}, strides) {}

  template <class Other>
    requires(std::is_const_v<Byte> && !std::is_const_v<Other>)
  BasicView(const BasicView<Other>& view)
      : data_(view.row(0)),
        shape_(view.shape()),
        format_(view.format()),
        pixel_(format_.bytes()),
        row_(view.strides().row),
        slice_(view.strides().slice),
        domain_(view.domain_) {}

  const Shape& shape() const { return shape_; }
  const PixelFormat& format() const { return format_; }
  Strides strides() const { return {row_, slice_}; }

  /// The pixel at a position.
  Byte* at(const Offset& p) const { return data_ + p.z * slice_ + p.y * row_ + p.x * pixel_; }
  /// The first pixel of a row, counting rows through all slices.
  Byte* row(Index r) const {
    return r < shape_.height || r == 0 ? data_ + r * row_
                                       : at({r / shape_.height, r % shape_.height, 0});
  }
  /// Whether the pixels follow each other with no gaps.
  bool packed() const {
    return (shape_.height <= 1 || row_ == shape_.width * pixel_) &&
           (shape_.depth <= 1 || slice_ == shape_.height * shape_.width * pixel_);
  }

  /// The same pixels, of which only those are part of the image where `mask`, one byte for each
  /// pixel, is not 0. The others are *absent*: operators treat them as lying outside the image.
  /// A result of colours copies them unchanged, and any other result holds 0 there.
  BasicView with_valid(const BasicView<const std::byte>& mask) const {
    require(mask.shape() == shape_ && mask.format().bytes() == 1,
            "the mask of valid pixels needs the image's shape, and one byte for each pixel");
    BasicView view = *this;
    view.domain_.valid = as<std::uint8_t>(mask.row(0));
    view.domain_.valid_strides = mask.strides();
    return view;
  }
  /// Whether there is such a mask.
  bool masked() const { return domain_.valid != nullptr; }
  /// The mask, if there is one.
  BasicView<const std::byte> valid() const {
    return {domain_.valid, masked() ? shape_ : Shape(), 1, Space::rgb, domain_.valid_strides};
  }
  /// The mask's bytes from a position to the end of its row, or null if there is no mask.
  const std::uint8_t* valid_at(const Offset& p) const {
    const Strides& step = domain_.valid_strides;
    return masked() ? domain_.valid + p.z * step.slice + p.y * step.row + p.x : nullptr;
  }

  /// The same pixels, continued beyond the border for operators that have a footprint.
  /// `constant` is one pixel in the image's format, for `BorderMode::constant`.
  BasicView with_border(BorderMode mode, const void* constant = nullptr) const {
    require(mode != BorderMode::constant || constant != nullptr,
            "BorderMode::constant needs the pixel that lies beyond the border");
    BasicView view = *this;
    view.domain_.border = mode;
    view.domain_.constant = static_cast<const std::byte*>(constant);
    return view;
  }
  BorderMode border() const { return domain_.border; }
  const std::byte* border_pixel() const { return domain_.constant; }

 private:
  template <class Other>
  friend class BasicView;

  Byte* data_ = nullptr;
  Shape shape_;
  PixelFormat format_;
  Index pixel_ = 0;
  Index row_ = 0;
  Index slice_ = 0;
  Domain domain_;
};

}  // namespace detail

/// Pixels to read: `ImageView(pointer, {height, width}, channels, space, strides)`.
using ImageView = detail::BasicView<const std::byte>;
/// Pixels to write, made in the same way.
using MutableImageView = detail::BasicView<std::byte>;

/// A packed image that owns its memory, which starts uninitialised. It converts to both views.
class Image {
 public:
  Image() = default;
  Image(Shape shape, PixelFormat format)
      : memory_(detail::checked_bytes(shape, format)), view_(memory_.data(), shape, format) {}

  const Shape& shape() const { return view_.shape(); }
  const PixelFormat& format() const { return view_.format(); }
  ImageView view() const { return view_; }
  MutableImageView view() { return view_; }
  operator ImageView() const { return view_; }
  operator MutableImageView() { return view_; }

  template <class T = std::byte>
  T* data() {
    return detail::as<T>(memory_.data());
  }
  template <class T = std::byte>
  const T* data() const {
    return detail::as<T>(memory_.data());
  }

 private:
  detail::Buffer<std::byte> memory_;
  MutableImageView view_;
};

namespace detail {

/// The number of a pixel, for algorithms that keep one or more for each pixel.
using PixelIndex = std::uint32_t;

inline void require_indexable(Index pixels) {
  if (pixels >= std::numeric_limits<std::int32_t>::max()) {
    throw std::length_error(
        "this operation takes fewer than 2**31 pixels at once; process the image in tiles "
        "(from Python, pass a Dask array)");
  }
}

/// Calls `f(bytes)`, with a constant for the usual sizes of a pixel: copying one is then a move or
/// two.
template <class F>
void with_pixel_bytes(Index bytes, F f) {
  if (bytes == 3) return f(std::integral_constant<Index, 3>{});
  if (bytes == 4) return f(std::integral_constant<Index, 4>{});
  if (bytes == 6) return f(std::integral_constant<Index, 6>{});
  if (bytes == 12) return f(std::integral_constant<Index, 12>{});
  if (bytes == 24) return f(std::integral_constant<Index, 24>{});
  f(bytes);
}

inline void copy_pixel(std::byte* to, const std::byte* from, Index bytes) {
  with_pixel_bytes(bytes, [=](auto size) { copy_bytes(to, from, size); });
}

/// Whether the spans from each view's first byte to its last meet.
inline bool overlap(const ImageView& a, const ImageView& b) {
  if (a.shape().pixels() == 0 || b.shape().pixels() == 0) return false;
  const auto extent = [](const ImageView& v) {
    const Index down = (v.shape().height - 1) * v.strides().row;
    const Index deep = (v.shape().depth - 1) * v.strides().slice;
    const Index across = v.shape().width * v.format().bytes();
    return std::pair(v.row(0) + std::min<Index>(down, 0) + std::min<Index>(deep, 0),
                     v.row(0) + std::max<Index>(down, 0) + std::max<Index>(deep, 0) + across);
  };
  const auto [a_first, a_last] = extent(a);
  const auto [b_first, b_last] = extent(b);
  return std::less<>()(a_first, b_last) && std::less<>()(b_first, a_last);
}

/// Checks that `out` can take a result of `dtype` and `channels` for each pixel of a shape.
inline void require_output(const Shape& shape, const MutableImageView& out, DType dtype,
                           int channels) {
  require(out.shape() == shape, "the output must have the shape of the input");
  require(out.format().dtype == dtype && out.format().channels == channels,
          "the output has the wrong sample type or number of channels for this result");
  const Index across = shape.pixels() > 0 ? shape.width * out.format().bytes() : 0;
  require((shape.height == 1 || std::abs(out.strides().row) >= across) &&
              (shape.depth == 1 || std::abs(out.strides().slice) >= across),
          "the output's rows overlap each other; strides count bytes, not pixels or samples");
}

/// The same for the pixels of `image`, whose memory `out` must not share.
inline void require_output(const ImageView& image, const MutableImageView& out, DType dtype,
                           int channels) {
  require_output(image.shape(), out, dtype, channels);
  require(!overlap(image, out), "the output overlaps the input; give it memory of its own");
}

/// Checks that `out` can take a result in the format of `image`.
inline void require_output(const ImageView& image, const MutableImageView& out) {
  require_output(image, out, image.format().dtype, image.format().channels);
}

inline void require_alike(const ImageView& a, const ImageView& b) {
  require(a.shape() == b.shape() && a.format() == b.format(),
          "the two images must have the same shape, sample type, channels and space");
}

}  // namespace detail
}  // namespace colormorph
