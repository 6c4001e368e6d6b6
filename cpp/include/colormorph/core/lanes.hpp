// Vectors of the compiler, for kernels that it does not vectorise by itself.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "colormorph/core/cpu.hpp"

namespace colormorph::detail {

/// `Bytes` bytes of values, or one value for a compiler without vector types.
template <class K, int Bytes>
struct Lanes {
#if COLORMORPH_DETAIL_GNU
  typedef K Vector __attribute__((vector_size(Bytes)));  // An alias would lose the attribute.
#else
  using Vector = K;
#endif
};

// Each goes through a copy of its own: on an array of vectors GCC makes `memcpy` a loop of
// half-vector moves, which costs more than the whole minimum.
template <class V>
COLORMORPH_DETAIL_INLINE void load_vector(const std::byte* from, V& to) {
  V value;
  std::memcpy(&value, from, sizeof(V));
  to = value;
}
template <class V>
COLORMORPH_DETAIL_INLINE void store_vector(const V& from, std::byte* to) {
  const V value = from;
  std::memcpy(to, &value, sizeof(V));
}

/// Whether any bit of a vector, or of an integer, is set.
template <class V>
COLORMORPH_DETAIL_INLINE bool any_bit(const V& value) {
  if constexpr (std::is_integral_v<V>) {
    return value != 0;
  } else {
    using Half = std::conditional_t<sizeof(V) == 16, std::uint64_t,
                                    typename Lanes<std::uint64_t, sizeof(V) / 2>::Vector>;
    Half halves[2];
    std::memcpy(halves, &value, sizeof(V));
    const Half either = halves[0] | halves[1];
    return any_bit(either);
  }
}

}  // namespace colormorph::detail
