// Views of the caller's memory, and an image that owns its own.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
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

  constexpr Index rows() const { return depth * height; }
  constexpr Index pixels() const { return depth * height * width; }
  bool operator==(const Shape&) const = default;
};

/// A position, or the difference of two.
struct Offset {
  Index z = 0;
  Index y = 0;
  Index x = 0;

  constexpr Offset operator-() const { return {-z, -y, -x}; }
  constexpr Offset operator+(const Offset& o) const { return {z + o.z, y + o.y, x + o.x}; }
  bool operator==(const Offset&) const = default;
};

/// Distances in bytes between rows and between slices; either may be negative. Zero means packed.
struct Strides {
  Index row = 0;
  Index slice = 0;
};

namespace detail {

template <class Byte>
class BasicView {
 public:
  BasicView() = default;
  BasicView(Byte* data, Shape shape, PixelFormat format, Strides strides = {})
      : data_(data),
        shape_(shape),
        format_(format),
        pixel_(format.bytes()),
        row_(strides.row != 0 ? strides.row : shape.width * pixel_),
        slice_(strides.slice != 0 ? strides.slice : shape.height * row_) {
    require(shape.depth >= 0 && shape.height >= 0 && shape.width >= 0 && format.channels >= 1,
            "an image needs a shape that is not negative and at least one channel");
    require(format.channels >= 3 || format.space == Space::rgb,
            "an image in BGR, Lab, LSH or HSL needs at least three channels");
    require(data != nullptr || shape.pixels() == 0, "an image needs memory, not a null pointer");
    require(row_ % size_of(format.dtype) == 0 && slice_ % size_of(format.dtype) == 0,
            "strides count bytes, and must be multiples of the size of a sample");
  }

  template <class T>
    requires(std::is_arithmetic_v<T> && (std::is_const_v<Byte> || !std::is_const_v<T>))
  BasicView(T* data, Shape shape, int channels = 1, Space space = Space::rgb, Strides strides = {})
      : BasicView(reinterpret_cast<Byte*>(data), shape,
                  {dtype_of<std::remove_const_t<T>>(), channels, space}, strides) {}

  template <class Other>
    requires(std::is_const_v<Byte> && !std::is_const_v<Other>)
  BasicView(const BasicView<Other>& view)
      : BasicView(view.row(0), view.shape(), view.format(), view.strides()) {}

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

 private:
  Byte* data_ = nullptr;
  Shape shape_;
  PixelFormat format_;
  Index pixel_ = 0;
  Index row_ = 0;
  Index slice_ = 0;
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
      : memory_(shape.pixels() * format.bytes()), view_(memory_.data(), shape, format) {}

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

/// Checks that `out` can take a result of `dtype` and `channels` for each pixel of `image`.
inline void require_output(const ImageView& image, const MutableImageView& out, DType dtype,
                           int channels) {
  require(out.shape() == image.shape(), "the output must have the shape of the input");
  require(out.format().dtype == dtype && out.format().channels == channels,
          "the output has the wrong sample type or number of channels for this result");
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
