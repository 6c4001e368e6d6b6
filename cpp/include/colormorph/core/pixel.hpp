// What a pixel is made of: sample type, channel count and colour space.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <type_traits>

#include "colormorph/core/buffer.hpp"

namespace colormorph {

/// The type of one channel of one pixel. `boolean` is stored as a byte that holds 0 or 1.
enum class DType {
  boolean,
  uint8,
  uint16,
  uint32,
  uint64,
  int8,
  int16,
  int32,
  int64,
  float32,
  float64
};

/// A colour space. `rgb` also stands for "the channels as they are", whatever they measure.
enum class Space { rgb, bgr, lab, lsh, hsl };

/// What the channels of a pixel stand for.
enum class ChannelRole {
  /// Grey or a colour. A second channel after grey, or a fourth after a colour, only breaks ties.
  color,
  /// Every channel is data, however many there are, and none is a colour's component.
  bands,
  /// Grey or a colour, and then its opacity: two or four channels.
  color_and_opacity,
};

namespace detail {

template <class T>
constexpr DType dtype_of() {
  static_assert(std::is_arithmetic_v<T> && sizeof(T) <= 8, "samples are integers or floats");
  if constexpr (std::is_same_v<T, bool>) {
    return DType::boolean;
  } else if constexpr (std::is_floating_point_v<T>) {
    return sizeof(T) == 4 ? DType::float32 : DType::float64;
  } else {
    constexpr DType kSigned[] = {DType::int8, DType::int16, DType::int32, DType::int64};
    constexpr DType kUnsigned[] = {DType::uint8, DType::uint16, DType::uint32, DType::uint64};
    constexpr int kLog = sizeof(T) == 8 ? 3 : static_cast<int>(sizeof(T) / 2);
    return std::is_signed_v<T> ? kSigned[kLog] : kUnsigned[kLog];
  }
}

/// Calls `f(T{})` with the storage type of `dtype`.
template <class F>
decltype(auto) visit_dtype(DType dtype, F&& f) {
  switch (dtype) {
    case DType::boolean:
    case DType::uint8:
      return f(std::uint8_t{});
    case DType::uint16:
      return f(std::uint16_t{});
    case DType::uint32:
      return f(std::uint32_t{});
    case DType::uint64:
      return f(std::uint64_t{});
    case DType::int8:
      return f(std::int8_t{});
    case DType::int16:
      return f(std::int16_t{});
    case DType::int32:
      return f(std::int32_t{});
    case DType::int64:
      return f(std::int64_t{});
    case DType::float32:
      return f(float{});
    case DType::float64:
      break;
  }
  return f(double{});
}

/// The same for a type that is known to be `float32` or `float64`.
template <class F>
decltype(auto) visit_float(DType dtype, F&& f) {
  return dtype == DType::float32 ? f(float{}) : f(double{});
}

/// Calls `f(K{})` with the unsigned type of `bytes` bytes.
template <class F>
decltype(auto) visit_unsigned(Index bytes, F&& f) {
  if (bytes == 1) return f(std::uint8_t{});
  if (bytes == 2) return f(std::uint16_t{});
  if (bytes == 4) return f(std::uint32_t{});
  return f(std::uint64_t{});
}

inline Index size_of(DType dtype) {
  static constexpr std::uint8_t kSizes[] = {1, 1, 2, 4, 8, 1, 2, 4, 8, 4, 8};
  return kSizes[static_cast<int>(dtype)];
}

inline DType unsigned_dtype(Index bytes) {
  return visit_unsigned(bytes, [](auto key) { return dtype_of<decltype(key)>(); });
}

constexpr bool is_float(DType dtype) { return dtype == DType::float32 || dtype == DType::float64; }

/// Whether a sample is one unsigned byte.
constexpr bool is_byte(DType dtype) { return dtype == DType::boolean || dtype == DType::uint8; }

/// Whether the type holds negative values; floats do.
inline bool is_signed(DType dtype) {
  return visit_dtype(dtype, [](auto sample) { return std::is_signed_v<decltype(sample)>; });
}

template <class T>
const T* as(const std::byte* bytes) {
  return reinterpret_cast<const T*>(bytes);
}
template <class T>
T* as(std::byte* bytes) {
  return reinterpret_cast<T*>(bytes);
}
template <class T>
const std::byte* as_bytes(const T* values) {
  return reinterpret_cast<const std::byte*>(values);
}
template <class T>
std::byte* as_bytes(T* values) {
  return reinterpret_cast<std::byte*>(values);
}

inline void copy_bytes(std::byte* to, const std::byte* from, Index count) {
  std::memcpy(to, from, static_cast<std::size_t>(count));
}

inline bool same_bytes(const std::byte* a, const std::byte* b, Index count) {
  return std::memcmp(a, b, static_cast<std::size_t>(count)) == 0;
}

[[noreturn]] inline void refuse(const char* message) { throw std::invalid_argument(message); }

inline void require(bool condition, const char* message) {
  if (!condition) refuse(message);
}

}  // namespace detail

/// The layout and meaning of one pixel. Channels are interleaved.
struct PixelFormat {
  DType dtype = DType::uint8;
  int channels = 1;
  Space space = Space::rgb;
  ChannelRole role = ChannelRole::color;

  Index bytes() const { return detail::size_of(dtype) * channels; }
  bool operator==(const PixelFormat&) const = default;
};

}  // namespace colormorph
