// Samples as unsigned integers that sort in the same way.
#pragma once

#include <bit>
#include <cstdint>
#include <type_traits>

#include "colormorph/core/cpu.hpp"

namespace colormorph::detail {

template <class T>
using Ordinal = std::conditional_t<
    sizeof(T) == 1, std::uint8_t,
    std::conditional_t<sizeof(T) == 2, std::uint16_t,
                       std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>>>;

template <class T>
inline constexpr auto kTopBit = static_cast<Ordinal<T>>(Ordinal<T>{1} << (8 * sizeof(T) - 1));

/// One to one, so −0.0 comes just before 0.0.
template <class T>
COLORMORPH_DETAIL_INLINE Ordinal<T> to_ordinal(T value) {
  using U = Ordinal<T>;
  const auto bits = std::bit_cast<U>(value);
  if constexpr (std::is_floating_point_v<T>) {
    return bits ^ ((U{0} - (bits >> (8 * sizeof(T) - 1))) | kTopBit<T>);
  } else {
    return std::is_signed_v<T> ? static_cast<U>(bits ^ kTopBit<T>) : bits;
  }
}

template <class T>
COLORMORPH_DETAIL_INLINE T from_ordinal(Ordinal<T> key) {
  using U = Ordinal<T>;
  if constexpr (std::is_floating_point_v<T>) {
    return std::bit_cast<T>(key ^ (((key >> (8 * sizeof(T) - 1)) - 1) | kTopBit<T>));
  } else {
    return std::bit_cast<T>(std::is_signed_v<T> ? static_cast<U>(key ^ kTopBit<T>) : key);
  }
}

/// Like `to_ordinal`, but equal values give equal words: the two zeros tie.
template <class T>
COLORMORPH_DETAIL_INLINE std::uint64_t to_word(T value) {
  return to_ordinal(static_cast<T>(value + T{0}));
}

}  // namespace colormorph::detail
