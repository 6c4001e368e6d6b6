// The medians of the 3 × 3 and 5 × 5 squares, by sorting networks that the compiler lays out in
// registers.
//
// The network is separable (Adams 2021). It moves down a column of windows, one in each SIMD lane.
// Each row of a window is sorted once, and serves every window that holds it. Two windows, one
// above the other, share all their rows but one each; those rows are merged once for both. The code
// sorts more than the median needs, and the compiler drops each comparison whose result is not
// used.
#pragma once

#include <algorithm>
#include <cstdint>

#include "colormorph/flat/kernel.hpp"
#include "colormorph/rank/window.hpp"

namespace colormorph::detail {

/// Batcher's odd-even merge of `A` and `B` sorted vectors, which lie `Step` apart.
template <int A, int B, int Step = 1, class V>
COLORMORPH_DETAIL_INLINE void merge_sorted(const V* a, const V* b, V* out) {
  const auto exchange = [](const V& x, const V& y, V* pair) COLORMORPH_DETAIL_KERNEL {
    const V u = x;
    const V v = y;
    pair[0] = u < v ? u : v;
    pair[1] = u > v ? u : v;
  };
  if constexpr (A == 0 || B == 0) {
    COLORMORPH_DETAIL_UNROLL
    for (Index i = 0; i < A + B; ++i) out[i] = (A > 0 ? a : b)[i * Step];
  } else if constexpr (A == 1 && B == 1) {
    exchange(a[0], b[0], out);
  } else {
    constexpr int kOdd = A / 2 + B / 2;
    constexpr int kEven = A + B - kOdd;
    constexpr int kPairs = std::min(kOdd, kEven - 1);
    V even[kEven];
    V odd[kOdd];
    merge_sorted<A - A / 2, B - B / 2, 2 * Step>(a, b, even);
    merge_sorted<A / 2, B / 2, 2 * Step>(a + (A > 1 ? Step : 0), b + (B > 1 ? Step : 0), odd);
    out[0] = even[0];
    out[A + B - 1] = kOdd == kEven ? odd[kOdd - 1] : even[kEven - 1];
    COLORMORPH_DETAIL_UNROLL
    for (Index i = 0; i < kPairs; ++i) exchange(odd[i], even[i + 1], out + 2 * i + 1);
  }
}

/// Sorts `Count` neighbouring keys in each lane.
template <int Count, class K, class V>
COLORMORPH_DETAIL_INLINE void sort_neighbors(const std::byte* keys, V* out) {
  if constexpr (Count == 1) {
    load_vector(keys, out[0]);
  } else {
    V left[Count / 2];
    V right[Count - Count / 2];
    sort_neighbors<Count / 2, K>(keys, left);
    sort_neighbors<Count - Count / 2, K>(keys + Count / 2 * sizeof(K), right);
    merge_sorted<Count / 2, Count - Count / 2>(left, right, out);
  }
}

/// Stores the median of a window, from one sorted row and the sorted `rest`. The lower half of the
/// window holds some number j of the row's keys, and each j gives an upper bound of the median.
template <int Side, class V>
COLORMORPH_DETAIL_INLINE void store_median(const V* row, const V* rest, std::byte* out) {
  constexpr int kMiddle = Side * Side / 2;
  V median = rest[kMiddle];
  COLORMORPH_DETAIL_UNROLL
  for (int j = 1; j <= Side; ++j) {
    const V u = rest[kMiddle - j];
    const V v = row[j - 1];
    const V bound = u > v ? u : v;
    median = median < bound ? median : bound;
  }
  store_vector(median, out);
}

/// Both views are planes of a `KeyTile`. The region's mask is not read.
template <int Side, class K>
void square_median(const ImageView& region, const MutableImageView& out) {
  vectorized([first = region.row(0), pitch = region.strides().row, result = out.row(0),
              out_pitch = out.strides().row,
              shape = out.shape()](auto width) COLORMORPH_DETAIL_KERNEL {
    using V = typename Lanes<K, decltype(width)::value>::Vector;
    for (Index x = 0; x < shape.width * Index{sizeof(K)}; x += Index{sizeof(V)}) {
      // The sorted rows of two windows: the first has all but the last, the second all but the
      // first.
      V rows[Side + 1][Side];
      [[maybe_unused]] V upper[2 * Side];  // Rows 1 and 2 merged, which were 3 and 4 a step ago.
      const std::byte* in = first + x;
      COLORMORPH_DETAIL_UNROLL
      for (Index r = 0; r < Side - 1; ++r) sort_neighbors<Side, K>(in + r * pitch, rows[r]);
      if constexpr (Side == 5) merge_sorted<Side, Side>(rows[1], rows[2], upper);
      for (Index y = 0; y < shape.height; y += 2) {
        V lower[2 * Side];
        V shared[Side * (Side - 1)];
        sort_neighbors<Side, K>(in + (y + Side - 1) * pitch, rows[Side - 1]);
        merge_sorted<Side, Side>(rows[Side - 2], rows[Side - 1], Side == 3 ? shared : lower);
        if constexpr (Side == 5) merge_sorted<2 * Side, 2 * Side>(upper, lower, shared);
        store_median<Side>(rows[0], shared, result + y * out_pitch + x);
        if (y + 1 == shape.height) break;
        sort_neighbors<Side, K>(in + (y + Side) * pitch, rows[Side]);
        store_median<Side>(rows[Side], shared, result + (y + 1) * out_pitch + x);
        COLORMORPH_DETAIL_UNROLL
        for (int k = 0; k < Side; ++k) {
          COLORMORPH_DETAIL_UNROLL
          for (int r = 0; r < Side - 1; ++r) rows[r][k] = rows[r + 2][k];
          if constexpr (Side == 5) upper[k] = lower[k], upper[Side + k] = lower[Side + k];
        }
      }
    }
  });
}

using SquareMedian = void (*)(const ImageView&, const MutableImageView&);

/// The function for this window and keys of so many bytes, or null. It takes one slice.
inline SquareMedian find_square_median(const RankWindow& window, Index key_bytes) {
  const Index side = window.extent.x;
  if (!window.is_rectangle() || window.extent.y != side || window.rank != window.size / 2)
    return {};
  return visit_unsigned(key_bytes, [side](auto key) -> SquareMedian {
    if constexpr (sizeof(key) <= 4) {
      if (side == 3) return square_median<3, decltype(key)>;
      if (side == 5) return square_median<5, decltype(key)>;
    }
    return {};
  });
}

}  // namespace colormorph::detail
