// The k-th least of a few rows of keys, by a sorting network cut down to what that one needs.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "colormorph/flat/kernel.hpp"

namespace colormorph::detail {

class RankNetwork {
 public:
  /// Beyond this many rows a sliding window is faster.
  static constexpr Index kMostRows = 40;

  RankNetwork(Index rows, Index rank, const KeyFormat& keys)
      : rows_(rows),
        rank_(rank),
        least_(reducer(keys, Extremum::least)),
        greatest_(reducer(keys, Extremum::greatest)) {
    // Batcher's odd-even merge sort.
    std::vector<Exchange> all;
    for (Index p = 1; p < rows; p *= 2) {
      for (Index k = p; k >= 1; k /= 2) {
        for (Index j = k % p; j + k < rows; j += 2 * k) {
          for (Index i = j; i < std::min(j + k, rows - k); ++i) {
            if (i / (2 * p) == (i + k) / (2 * p)) all.push_back({i, i + k, false, false});
          }
        }
      }
    }
    std::vector<char> needed(static_cast<std::size_t>(rows));
    needed.data()[rank] = 1;
    for (auto e = all.rbegin(); e != all.rend(); ++e) {
      e->wants_low = needed.data()[e->low] != 0;
      e->wants_high = needed.data()[e->high] != 0;
      if (!e->wants_low && !e->wants_high) continue;
      needed.data()[e->low] = needed.data()[e->high] = 1;
      exchanges_.push_back(*e);
    }
    std::reverse(exchanges_.begin(), exchanges_.end());
  }

  void select(const std::byte* const* rows, Index bytes, std::byte* out) const {
    const Index chunk = rows_ <= 12 ? 2048 : rows_ <= 28 ? 1024 : 512;  // All stay in the cache.
    Buffer<std::byte> memory((rows_ + 1) * chunk);
    const std::byte* wires[kMostRows];
    std::byte* owned[kMostRows];
    for (Index i = 0; i < rows_; ++i) owned[i] = memory.data() + i * chunk;
    std::byte* spare = memory.data() + rows_ * chunk;
    for (Index at = 0; at < bytes; at += chunk) {
      const Index n = std::min(chunk, bytes - at);
      for (Index i = 0; i < rows_; ++i) wires[i] = rows[i] + at;
      for (const Exchange& e : exchanges_) {
        const std::byte* pair[] = {wires[e.low], wires[e.high]};
        if (e.wants_low) least_(pair, 2, n, spare);
        if (e.wants_high) greatest_(pair, 2, n, owned[e.high]);
        std::swap(spare, owned[e.low]);
        wires[e.low] = owned[e.low];
        wires[e.high] = owned[e.high];
      }
      copy_bytes(out + at, wires[rank_], n);
    }
  }

 private:
  struct Exchange {
    Index low;
    Index high;
    bool wants_low;
    bool wants_high;
  };

  Index rows_;
  Index rank_;
  Reducer least_;
  Reducer greatest_;
  std::vector<Exchange> exchanges_;
};

}  // namespace colormorph::detail
