// The least or greatest of runs of values, each a tuple of doubles.
#pragma once

#include <algorithm>
#include <array>
#include <limits>

#include "colormorph/nonflat/algebra.hpp"

namespace colormorph::detail::nonflat {

/// Runs that are folded in at once, so that the best so far is loaded and stored less often.
inline constexpr int kFoldedRuns = 3;

/// Each key of the value that loses to every other.
constexpr double losing_key(Extremum extremum) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  return extremum == Extremum::least ? kInfinity : -kInfinity;
}

template <Extremum E>
COLORMORPH_DETAIL_INLINE bool beats(double a, double b) {
  return E == Extremum::least ? a < b : a > b;
}

template <Extremum E>
void fold_one_key(const std::array<const double*, kFoldedRuns>& runs, Index count, double* best) {
  vectorized([=]() COLORMORPH_DETAIL_KERNEL {
    COLORMORPH_DETAIL_INDEPENDENT
    for (Index i = 0; i < count; ++i) {
      double value = best[i];
      for (const double* run : runs) value = beats<E>(run[i], value) ? run[i] : value;
      best[i] = value;
    }
  });
}

template <Extremum E>
void fold_three_keys(const std::array<const double*, std::size_t{3} * kFoldedRuns>& runs,
                     Index count, KeyRows best) {
  vectorized([=, first = best[0], second = best[1], third = best[2]]() COLORMORPH_DETAIL_KERNEL {
    COLORMORPH_DETAIL_INDEPENDENT
    for (Index i = 0; i < count; ++i) {
      double a = first[i];
      double b = second[i];
      double c = third[i];
      for (std::size_t r = 0; r < runs.size(); r += 3) {
        const double x = runs[r][i];
        const double y = runs[r + 1][i];
        const double z = runs[r + 2][i];
        const bool on_tie = y == b ? beats<E>(z, c) : beats<E>(y, b);
        const bool wins = x == a ? on_tie : beats<E>(x, a);
        a = beats<E>(x, a) ? x : a;
        b = wins ? y : b;
        c = wins ? z : c;
      }
      first[i] = a;
      second[i] = b;
      third[i] = c;
    }
  });
}

/// Any number of keys, one run, in passes over its keys.
inline void fold_any_keys(Extremum extremum, int keys, const double* const* run, Index count,
                          KeyRows best) {
  vectorized([=, sign = extremum == Extremum::least ? -1.0 : 1.0]() COLORMORPH_DETAIL_KERNEL {
    for (Index at = 0; at < count; at += kBlock) {
      const Index n = std::min(kBlock, count - at);
      double verdict[kBlock];  // The sign of the first difference.
      for (Index i = 0; i < n; ++i) verdict[i] = 0;
      for (int k = keys - 1; k >= 0; --k) {
        const double* in = run[k] + at;
        const double* old = best[k] + at;
        for (Index i = 0; i < n; ++i) {
          const double later = verdict[i];
          verdict[i] = in[i] == old[i] ? later : (in[i] > old[i] ? sign : -sign);
        }
      }
      for (int k = 0; k < keys; ++k) {
        const double* in = run[k] + at;
        double* out = best[k] + at;
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index i = 0; i < n; ++i) {
          const double challenger = in[i];
          const double holder = out[i];
          out[i] = verdict[i] > 0 ? challenger : holder;
        }
      }
    }
  });
}

/// Folds up to `kFoldedRuns` runs into `best`. `runs` holds the keys of one run after another's.
/// Of equal values the earlier stays, so the result does not depend on how runs are batched.
inline void fold(Extremum extremum, int keys, bool total, const double* const* runs, int size,
                 Index count, KeyRows best) {
  const bool least = extremum == Extremum::least;
  const auto key = [&](int run, int k) { return runs[std::min(run, size - 1) * keys + k]; };
  if (!total || keys == 1) {
    const auto kernel = least ? fold_one_key<Extremum::least> : fold_one_key<Extremum::greatest>;
    for (int k = 0; k < keys; ++k) kernel({key(0, k), key(1, k), key(2, k)}, count, best[k]);
  } else if (keys == 3) {
    std::array<const double*, std::size_t{3} * kFoldedRuns> all{};
    for (int i = 0; i < 3 * kFoldedRuns; ++i) all.data()[i] = key(i / 3, i % 3);
    (least ? fold_three_keys<Extremum::least> : fold_three_keys<Extremum::greatest>)(all, count,
                                                                                     best);
  } else {
    for (Index run = 0; run < size; ++run) {
      fold_any_keys(extremum, keys, runs + run * keys, count, best);
    }
  }
}

}  // namespace colormorph::detail::nonflat
