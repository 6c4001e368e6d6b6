// The k-th least 8-bit key of a rectangle, at a cost that does not depend on its size (Perreault
// and Hébert 2007).
//
// Each column of the region has a histogram of as many rows as the window. Moving down a row adds
// one key to it and removes one. A window's histogram is the sum of its columns', so moving right
// adds one column and removes one. Histograms have two levels: 16 coarse bins, and 16 fine bins
// within each. A window's fine bins are brought up to date only when the answer lies in them.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <type_traits>

#include "colormorph/flat/kernel.hpp"
#include "colormorph/rank/window.hpp"

namespace colormorph::detail {

/// Sixteen bins. Each also counts the keys of the bins before it, so finding a rank is one
/// comparison of vectors.
using BinCounts = std::array<std::uint16_t, 16>;

/// `BinCounts` in vectors of type V.
template <class V>
struct BinVectors {
  static constexpr Index kSize = sizeof(V);
  static constexpr Index kParts = Index{sizeof(BinCounts)} / kSize;
  V parts[kParts] = {};

  /// Adds a histogram, or with a `Sign` of −1 subtracts it.
  template <int Sign = 1>
  COLORMORPH_DETAIL_INLINE void add(const BinCounts& counts) {
    COLORMORPH_DETAIL_UNROLL
    for (Index i = 0; i < kParts; ++i) {
      V part;
      load_vector(as_bytes(&counts) + i * kSize, part);
      parts[i] = Sign > 0 ? parts[i] + part : parts[i] - part;
    }
  }

  COLORMORPH_DETAIL_INLINE void store(BinCounts& counts) const {
    COLORMORPH_DETAIL_UNROLL
    for (Index i = 0; i < kParts; ++i) store_vector(parts[i], as_bytes(&counts) + i * kSize);
  }

  /// The bin of the key with sorted index `rank`: the number of counts that do not exceed it.
  COLORMORPH_DETAIL_INLINE Index find(std::uint16_t rank) const {
    std::uint64_t ones[4];
    COLORMORPH_DETAIL_UNROLL
    for (Index i = 0; i < kParts; ++i) {
      const V passed = parts[i] <= rank ? V{} + 1 : V{};
      store_vector(passed, as_bytes(ones) + i * kSize);
    }
    return static_cast<Index>((ones[0] + ones[1] + ones[2] + ones[3]) * 0x0001000100010001 >> 48);
  }
};

/// Filters one slice. A window with no pixel gives `empty`.
inline void rank_by_histograms(const RankWindow& window, const ImageView& region,
                               const MutableImageView& out, std::uint8_t empty) {
  // The histogram of a single key in each bin.
  static constexpr auto kSingle = [] {
    std::array<BinCounts, 16> single{};
    for (std::size_t i = 0; i < 256; ++i) single[i / 16][i % 16] = i % 16 >= i / 16 ? 1 : 0;
    return single;
  }();
  // The columns' coarse histograms, then their fine ones for each coarse bin. Each list starts with
  // an empty column, which is the one that the first window removes.
  const Index columns = region.shape().width + 1;
  Buffer<BinCounts> memory(17 * columns);
  std::fill(memory.begin(), memory.end(), BinCounts{});

  vectorized([=, coarse = memory.data(), extent = window.extent, index_of = window.index_of.data(),
              single = kSingle.data()](auto bytes) COLORMORPH_DETAIL_KERNEL {
    using BinSums =
        BinVectors<typename Lanes<std::uint16_t, std::min(decltype(bytes)::value, 32)>::Vector>;
    const auto fine = [=](Index bin) { return coarse + (bin + 1) * columns; };
    const auto count_row = [&](Index y, auto sign) COLORMORPH_DETAIL_KERNEL {
      const auto count = [&](BinCounts& counts, Index bin) COLORMORPH_DETAIL_KERNEL {
        BinSums bins;
        bins.add(counts);
        bins.template add<decltype(sign)::value>(single[bin]);
        bins.store(counts);
      };
      const auto* keys = as<std::uint8_t>(region.at({0, y, 0}));
      const std::uint8_t* valid = region.valid_at({0, y, 0});
      for (Index x = 0; x + 1 < columns; ++x) {
        if (valid != nullptr && valid[x] == 0) continue;
        const std::uint8_t key = keys[x];
        count(coarse[x + 1], key / 16);
        count(fine(key / 16)[x + 1], key % 16);
      }
    };

    for (Index y = 0; y < extent.y - 1; ++y) count_row(y, std::integral_constant<int, 1>());
    for (Index y = 0; y < out.shape().height; ++y) {
      count_row(y + extent.y - 1, std::integral_constant<int, 1>());
      BinSums total;
      BinCounts totals;
      BinCounts within[16];  // The window's fine histograms,
      Index due[16];         // and the first window that each has not been updated for.
      std::fill_n(due, 16, -extent.x);
      for (Index x = 1; x < extent.x; ++x) total.add(coarse[x]);
      auto* row = as<std::uint8_t>(out.at({0, y, 0}));
      for (Index x = 0, width = out.shape().width; x < width; ++x) {
        total.add(coarse[x + extent.x]);
        total.template add<-1>(coarse[x]);
        total.store(totals);
        if (totals[15] == 0) {
          row[x] = empty;
          continue;
        }
        const auto rank = static_cast<std::uint16_t>(index_of[totals[15]]);
        const Index bin = total.find(rank);
        const BinCounts* own = fine(bin);
        BinSums bins;
        if (2 * (x - due[bin]) >= extent.x) {
          for (Index c = x + 1; c <= x + extent.x; ++c) bins.add(own[c]);
        } else {
          bins.add(within[bin]);
          for (Index c = due[bin]; c <= x; ++c) {
            bins.add(own[c + extent.x]);
            bins.template add<-1>(own[c]);
          }
        }
        bins.store(within[bin]);
        due[bin] = x + 1;
        const std::uint16_t below = bin > 0 ? totals.data()[bin - 1] : 0;
        row[x] = static_cast<std::uint8_t>(16 * bin +
                                           bins.find(static_cast<std::uint16_t>(rank - below)));
      }
      count_row(y, std::integral_constant<int, -1>());
    }
  });
}

}  // namespace colormorph::detail
