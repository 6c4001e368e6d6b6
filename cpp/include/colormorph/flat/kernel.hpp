// The one kernel of flat morphology: the least or greatest of several rows of keys.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <type_traits>

#include "colormorph/core/lanes.hpp"
#include "colormorph/lattice/lattice.hpp"
#include "colormorph/order/codec.hpp"

namespace colormorph::detail {

/// Replaces `best` by `next` where that wins. A key is `Words` words, the most significant first.
template <Extremum E, class V, int Words>
COLORMORPH_DETAIL_INLINE void keep_better(V (&best)[Words], const V (&next)[Words]) {
  if constexpr (Words == 1) {
    const V kept = best[0];
    const V other = next[0];
    if constexpr (E == Extremum::least) best[0] = kept < other ? kept : other;
    if constexpr (E == Extremum::greatest) best[0] = kept > other ? kept : other;
  } else {
    // Whether low < high, as in a subtraction: a word that is less borrows from the one above.
    const V(&low)[Words] = E == Extremum::least ? next : best;
    const V(&high)[Words] = E == Extremum::least ? best : next;
    V word = low[Words - 1];
    COLORMORPH_DETAIL_UNROLL
    for (int p = Words - 2; p >= 0; --p) {
      if constexpr (sizeof(V) == 16 || sizeof(V) == 32) {
        word = low[p] + (word < high[p + 1]);  // Between vectors, true is −1.
      } else {
        word = word < high[p + 1] ? low[p] - 1 : low[p];
      }
    }
    const V top = high[0];
    COLORMORPH_DETAIL_UNROLL
    for (int p = 0; p < Words; ++p) best[p] = word < top ? next[p] : best[p];
  }
}

/// `Ways` vectors of each word's array from byte `at` on. They are all read before any is written.
template <class V, Extremum E, int Words, int Ways>
COLORMORPH_DETAIL_INLINE void reduce_at(const std::byte* const* rows, Index count, Index at,
                                        std::byte* out, Index row_stride, Index out_stride) {
  constexpr Index kSize = sizeof(V);
  V best[Ways][Words];
  const std::byte* first = rows[0] + at;
  COLORMORPH_DETAIL_UNROLL
  for (int i = 0; i < Ways * Words; ++i) {
    load_vector(first + i / Words * kSize + i % Words * row_stride, best[i / Words][i % Words]);
  }
  for (Index r = 1; r < count; ++r) {
    const std::byte* row = rows[r] + at;
    COLORMORPH_DETAIL_UNROLL
    for (int w = 0; w < Ways; ++w) {
      V next[Words];
      COLORMORPH_DETAIL_UNROLL
      for (int p = 0; p < Words; ++p) load_vector(row + w * kSize + p * row_stride, next[p]);
      keep_better<E>(best[w], next);
    }
  }
  COLORMORPH_DETAIL_UNROLL
  for (int i = 0; i < Ways * Words; ++i) {
    store_vector(best[i / Words][i % Words], out + at + i / Words * kSize + i % Words * out_stride);
  }
}

template <class K, Extremum E, int Words, int Bytes = 16>
COLORMORPH_DETAIL_INLINE void reduce_vectors(const std::byte* const* rows, Index count, Index bytes,
                                             std::byte* out, Index row_stride, Index out_stride) {
  using V = typename Lanes<K, Bytes>::Vector;
  constexpr Index kSize = sizeof(V);
  Index at = 0;
  if (bytes < kSize) {
    for (; at < bytes; at += Index{sizeof(K)}) {
      reduce_at<K, E, Words, 1>(rows, count, at, out, row_stride, out_stride);
    }
    return;
  }
  if constexpr (Words == 1) {
    for (; at + 8 * kSize <= bytes; at += 8 * kSize)
      reduce_at<V, E, 1, 8>(rows, count, at, out, 0, 0);
  }
  if constexpr (Words <= 3) {
    for (; at + 2 * kSize <= bytes; at += 2 * kSize) {
      reduce_at<V, E, Words, 2>(rows, count, at, out, row_stride, out_stride);
    }
  }
  // The last vector overlaps the one before, which does no harm to a minimum.
  for (; at < bytes; at += kSize) {
    reduce_at<V, E, Words, 1>(rows, count, std::min(at, bytes - kSize), out, row_stride,
                              out_stride);
  }
}

// These do what `vectorized` does. But that passes arguments in memory, which is too slow for the
// many short calls of this kernel.
#if COLORMORPH_DETAIL_X86
template <class K, Extremum E, int Words>
__attribute__((target(COLORMORPH_DETAIL_AVX2))) void reduce_avx2(const std::byte* const* rows,
                                                                 Index count, Index bytes,
                                                                 std::byte* out, Index row_stride,
                                                                 Index out_stride) {
  reduce_vectors<K, E, Words, 32>(rows, count, bytes, out, row_stride, out_stride);
}
template <class K, Extremum E, int Words>
__attribute__((target(COLORMORPH_DETAIL_AVX512))) void reduce_avx512(const std::byte* const* rows,
                                                                     Index count, Index bytes,
                                                                     std::byte* out,
                                                                     Index row_stride,
                                                                     Index out_stride) {
  reduce_vectors<K, E, Words, 64>(rows, count, bytes, out, row_stride, out_stride);
}
#endif

/// The arguments of one call of a `Reducer`.
struct Reduction {
  const std::byte* const* rows;
  Index count;
  Index bytes;
  std::byte* out;
  Index row_stride;
  Index out_stride;
};

/// The kernel for one type of key, one extremum and this processor.
struct Reducer {
  void (*kernel)(const std::byte* const*, Index, Index, std::byte*, Index, Index) = nullptr;
  /// In its place, a kernel that needs more than the keys.
  std::function<void(const Reduction&)> other = {};

  template <class K, int Words = 1>
  static Reducer of(Extremum extremum) {
    using enum Extremum;
    return extremum == least ? choose<K, least, Words>() : choose<K, greatest, Words>();
  }

  template <class K, Extremum E, int Words>
  static Reducer choose() {
#if COLORMORPH_DETAIL_X86
    if (active_isa() == Isa::avx512) return {reduce_avx512<K, E, Words>};
    if (active_isa() == Isa::avx2) return {reduce_avx2<K, E, Words>};
#endif
    return {reduce_vectors<K, E, Words>};
  }

  /// Writes exactly `bytes` bytes of each word's array. `out` may be one of the rows, but must not
  /// overlap any otherwise. The strides are the bytes from one word's array to the next.
  void operator()(const std::byte* const* rows, Index count, Index bytes, std::byte* out,
                  Index row_stride = 0, Index out_stride = 0) const {
    if (kernel == nullptr) return other({rows, count, bytes, out, row_stride, out_stride});
    kernel(rows, count, bytes, out, row_stride, out_stride);
  }
};

/// Calls `f` with the number of words of a wide key as a constant.
template <int Words = 2, class F>
decltype(auto) visit_words(int words, F f) {
  if constexpr (Words < kMostWords) {
    if (words > Words) return visit_words<Words + 1>(words, f);
  }
  return f(std::integral_constant<int, Words>{});
}

inline Reducer reducer(const KeyFormat& keys, Extremum extremum) {
  if (keys.words > 1) {
    return visit_words(keys.words, [extremum](auto words) {
      return Reducer::of<WideWord, decltype(words)::value>(extremum);
    });
  }
  const auto choose = [extremum](auto key) { return Reducer::of<decltype(key)>(extremum); };
  return keys.like_double ? choose(double{}) : visit_unsigned(keys.bytes, choose);
}

}  // namespace colormorph::detail
