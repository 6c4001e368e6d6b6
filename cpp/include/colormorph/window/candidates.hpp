// Selects one member of each window of a batch by successive criteria, as a lexicographic
// comparison does. At first every member is a candidate; each criterion removes those that fall
// short of the best; the raw channels decide among the rest.
#pragma once

#include <cmath>
#include <functional>

#include "colormorph/core/cpu.hpp"
#include "colormorph/window/batch.hpp"

namespace colormorph::detail::windows {

/// How many members are present in each window.
inline void count_present(const Batch& batch, MemberValues presence, double* counts) {
  vectorized([=, members = batch.members, lanes = batch.lanes]() COLORMORPH_DETAIL_KERNEL {
    for (Index l = 0; l < lanes; ++l) counts[l] = 0;
    for (Index i = 0; i < members; ++i) {
      const double* present = presence[i];
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index l = 0; l < lanes; ++l) counts[l] += present[l] == 0 ? 1 : 0;
    }
  });
}

/// The members that may still be selected. `sign` is 1 to prefer high values, and −1 low ones.
class Candidates {
 public:
  /// Makes a candidate of each member that is present.
  void reset(const Batch& batch, MemberValues presence) {
    batch_ = batch;
    kept_.assign(batch, presence);
  }

  /// Keeps the best value, and those within `tolerance` × (its magnitude + `floor`) of it.
  void keep_best(MemberValues values, double sign, double tolerance = 0, double floor = 0) {
    double limits[kBatchLanes];
    vectorized([=, top = +limits, kept = kept_.rows(), members = batch_.members,
                lanes = batch_.lanes]() COLORMORPH_DETAIL_KERNEL {
      for (Index l = 0; l < lanes; ++l) top[l] = std::numeric_limits<double>::lowest();
      for (Index i = 0; i < members; ++i) {
        const double* v = values[i];
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index l = 0; l < lanes; ++l) top[l] = std::max(top[l], sign * v[l] + kept[i][l]);
      }
      for (Index l = 0; l < lanes; ++l) top[l] -= tolerance * (std::abs(top[l]) + floor);
    });
    keep_at_least(values, sign, limits);
  }

  /// Keeps the best ⌈share × k⌉ of the k that are left, and those that equal the last of them.
  void keep_share(MemberValues values, double sign, double share) {
    double ranks[kBatchLanes];
    double limits[kBatchLanes];
    count_present(batch_, kept_, ranks);
    for (Index l = 0; l < batch_.lanes; ++l) {
      // The last rank kept is ⌈share × k⌉ − 1. The factor guards against rounding: in floating
      // point 0.28 × 25 is a little above 7.
      ranks[l] = static_cast<double>(static_cast<Index>(share * ranks[l] * (1 - 1e-12)));
    }
    value_at_rank(values, sign, ranks, limits);
    keep_at_least(values, sign, limits);
  }

  /// An order statistic: sorts the candidates' `sign × values` from high to low, and gives the
  /// one of index `ranks[l]`. That is the least value with at most so many above it.
  void value_at_rank(MemberValues values, double sign, const double* ranks, double* out) {
    const Index members = batch_.members;
    const Index lanes = batch_.lanes;
    if (members > kFewMembers) return select_lane_by_lane(values, sign, ranks, out);
    signed_.resize(batch_);
    vectorized([=, kept = kept_.rows(), v = signed_.rows()]() COLORMORPH_DETAIL_KERNEL {
      for (Index i = 0; i < members; ++i) {
        const double* given = values[i];
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index l = 0; l < lanes; ++l) v[i][l] = sign * given[l] + kept[i][l];
      }
      for (Index l = 0; l < lanes; ++l) out[l] = -kMissing;
      for (Index i = 0; i < members; ++i) {
        double above[kBatchLanes] = {};
        for (Index j = 0; j < members; ++j) {
          for (Index l = 0; l < lanes; ++l) above[l] += v[j][l] > v[i][l] ? 1 : 0;
        }
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index l = 0; l < lanes; ++l) {
          out[l] = std::min(out[l], above[l] <= ranks[l] ? v[i][l] : -kMissing);
        }
      }
    });
  }

  /// Lets the raw channels decide, and gives the first candidate left, or −1 if there is none.
  void break_ties(double sign, Index* chosen) {
    for (int k = 0; k < batch_.keys; ++k) keep_best(batch_.values_of(batch_.components + k), sign);
    vectorized([=, batch = batch_, kept = kept_.rows()]() COLORMORPH_DETAIL_KERNEL {
      for (Index l = 0; l < batch.lanes; ++l) chosen[l] = -1;
      for (Index i = batch.members - 1; i >= 0; --i) {
        for (Index l = 0; l < batch.lanes; ++l) chosen[l] = kept[i][l] == 0 ? i : chosen[l];
      }
    });
  }

 private:
  /// Up to this many members, comparing all pairs in SIMD lanes beats `nth_element` in each window.
  static constexpr Index kFewMembers = 81;

  void keep_at_least(MemberValues values, double sign, const double* limits) {
    vectorized([=, batch = batch_, kept = kept_.rows()]() COLORMORPH_DETAIL_KERNEL {
      for (Index i = 0; i < batch.members; ++i) {
        const double* v = values[i];
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index l = 0; l < batch.lanes; ++l)
          kept[i][l] += sign * v[l] >= limits[l] ? 0 : kMissing;
      }
    });
  }

  void select_lane_by_lane(MemberValues values, double sign, const double* ranks, double* out) {
    double* column = column_.grow(batch_.members);
    for (Index l = 0; l < batch_.lanes; ++l) {
      for (Index i = 0; i < batch_.members; ++i) column[i] = sign * values[i][l] + kept_[i][l];
      double* wanted = column + static_cast<Index>(ranks[l]);
      std::nth_element(column, wanted, column + batch_.members, std::greater<>());
      out[l] = *wanted;
    }
  }

  Batch batch_;
  MemberBuffer kept_;  // Like a presence: 0 for a candidate.
  MemberBuffer signed_;
  Buffer<double> column_;
};

}  // namespace colormorph::detail::windows
