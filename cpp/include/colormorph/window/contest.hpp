// Picks one member from each of several windows. The windows lie side by side, one in each lane,
// so every loop runs across windows and vectorises whatever their size.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <vector>

#include "colormorph/core/buffer.hpp"
#include "colormorph/core/context.hpp"
#include "colormorph/core/cpu.hpp"

namespace colormorph::detail::windows {

/// The most windows in a batch.
inline constexpr Index kWindows = 64;

/// A member's presence is 0 or this, so that adding it to a value takes the member out of a
/// maximum.
inline constexpr double kAbsent = -std::numeric_limits<double>::infinity();

/// Memory that is kept from one use to the next.
template <class T>
class Reusable {
 public:
  /// Room for `size` values. What it held is lost.
  T* take(Index size) {
    if (size > memory_.size()) memory_ = Buffer<T>(size);
    return memory_.data();
  }
  /// Room for `size` values that are zero, or else left from an earlier use.
  T* holding(Index size) { return size > memory_.size() ? filled(size, T{}) : memory_.data(); }
  T* filled(Index size, T value) { return std::fill_n(take(size), size, value) - size; }

 private:
  Buffer<T> memory_;
};

/// Rows of numbers at equal distances.
template <class T>
struct Rows {
  T* first = nullptr;
  Index stride = 0;

  T* operator[](Index row) const { return first + row * stride; }
  Rows shifted(Index by) const { return {first + by, stride}; }
  operator Rows<const T>() const { return {first, stride}; }
};

/// One number for each member of each window: `field[member][lane]`.
struct Field {
  const double* first = nullptr;
  const Index* offsets = nullptr;

  const double* operator[](Index member) const { return first + offsets[member]; }
};

/// Windows as planes: the rule's own components, then the words that order the raw channels, then
/// the presence. Members come in raster order, and absent ones have finite components.
struct Batch {
  Rows<const double> planes;
  const Index* offsets = nullptr;
  int components = 0;
  int words = 0;
  Index members = 0;
  Index lanes = 0;
  /// Only for a sum over pairs: how many equal pixels each member stands for, if not just itself.
  const double* copies = nullptr;

  Field field(int plane) const { return {planes[plane], offsets}; }
  Field presence() const { return field(components + words); }
  Rows<const double> member(Index i) const { return planes.shifted(offsets[i]); }
};

/// A field with memory of its own.
class Sheet {
 public:
  void fit(const Batch& batch) {
    const Index stride = round_up(batch.lanes, 8);
    if (std::ssize(offsets_) != batch.members || stride != rows_.stride) {
      offsets_.resize(static_cast<std::size_t>(batch.members));
      for (Index i = 0; i < batch.members; ++i) offsets_.data()[i] = i * stride;
      rows_ = {memory_.take(batch.members * stride), stride};
    }
  }
  void clear() { std::fill_n(rows_.first, std::ssize(offsets_) * rows_.stride, 0.0); }
  void assign(const Batch& batch, Field from) {
    fit(batch);
    for (Index i = 0; i < batch.members; ++i) std::copy_n(from[i], batch.lanes, rows_[i]);
  }

  Rows<double> rows() { return rows_; }
  double* operator[](Index member) { return rows_[member]; }
  operator Field() const { return {rows_.first, offsets_.data()}; }

 private:
  Reusable<double> memory_;
  Rows<double> rows_;
  std::vector<Index> offsets_;
};

/// How many members are present in each window.
inline void count_present(const Batch& batch, Field presence, double* counts) {
  vectorized([=, members = batch.members, lanes = batch.lanes]() COLORMORPH_DETAIL_KERNEL {
    for (Index l = 0; l < lanes; ++l) counts[l] = 0;
    for (Index i = 0; i < members; ++i) {
      const double* present = presence[i];
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index l = 0; l < lanes; ++l) counts[l] += present[l] == 0 ? 1 : 0;
    }
  });
}

/// Narrows the members of each window down to one. `sign` is 1 to favour the greatest values, and
/// −1 the least.
class Contest {
 public:
  void open(const Batch& batch, Field presence) {
    batch_ = batch;
    alive_.assign(batch, presence);
  }

  /// Keeps the best value, and those within `tolerance` × (its magnitude + `floor`) of it.
  void keep_best(Field values, double sign, double tolerance = 0, double floor = 0) {
    double limits[kWindows];
    vectorized([=, top = +limits, alive = alive_.rows(), members = batch_.members,
                lanes = batch_.lanes]() COLORMORPH_DETAIL_KERNEL {
      for (Index l = 0; l < lanes; ++l) top[l] = std::numeric_limits<double>::lowest();
      for (Index i = 0; i < members; ++i) {
        const double* v = values[i];
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index l = 0; l < lanes; ++l) top[l] = std::max(top[l], sign * v[l] + alive[i][l]);
      }
      for (Index l = 0; l < lanes; ++l) top[l] -= tolerance * (std::abs(top[l]) + floor);
    });
    keep_from(values, sign, limits);
  }

  /// Keeps the best ⌈share × k⌉ of the k that are left, and those that equal the last of them.
  void keep_share(Field values, double sign, double share) {
    double ranks[kWindows];
    double limits[kWindows];
    count_present(batch_, alive_, ranks);
    for (Index l = 0; l < batch_.lanes; ++l) {
      // In floating point 0.28 × 25 is a little above 7.
      ranks[l] = static_cast<double>(static_cast<Index>(share * ranks[l] * (1 - 1e-12)));
    }
    value_at_rank(values, sign, ranks, limits);
    keep_from(values, sign, limits);
  }

  /// Among those that are left, the value of `sign × values` that has `ranks[l]` before it in
  /// descending order.
  void value_at_rank(Field values, double sign, const double* ranks, double* out) {
    const Index members = batch_.members;
    const Index lanes = batch_.lanes;
    if (members > kFewMembers) return select_lane_by_lane(values, sign, ranks, out);
    signed_.fit(batch_);
    vectorized([=, alive = alive_.rows(), v = signed_.rows()]() COLORMORPH_DETAIL_KERNEL {
      for (Index i = 0; i < members; ++i) {
        const double* given = values[i];
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index l = 0; l < lanes; ++l) v[i][l] = sign * given[l] + alive[i][l];
      }
      for (Index l = 0; l < lanes; ++l) out[l] = -kAbsent;
      for (Index i = 0; i < members; ++i) {
        double above[kWindows] = {};
        for (Index j = 0; j < members; ++j) {
          for (Index l = 0; l < lanes; ++l) above[l] += v[j][l] > v[i][l] ? 1 : 0;
        }
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index l = 0; l < lanes; ++l) {
          out[l] = std::min(out[l], above[l] <= ranks[l] ? v[i][l] : -kAbsent);
        }
      }
    });
  }

  /// Lets the raw channels decide, and gives the first member that is left, or −1 if there is none.
  void settle(double sign, Index* winners) {
    for (int word = 0; word < batch_.words; ++word) {
      keep_best(batch_.field(batch_.components + word), sign);
    }
    vectorized([=, alive = alive_.rows(), members = batch_.members, lanes = batch_.lanes]()
                   COLORMORPH_DETAIL_KERNEL {
                     for (Index l = 0; l < lanes; ++l) winners[l] = -1;
                     for (Index i = members - 1; i >= 0; --i) {
                       for (Index l = 0; l < lanes; ++l)
                         winners[l] = alive[i][l] == 0 ? i : winners[l];
                     }
                   });
  }

 private:
  /// Up to here, counting all pairs across lanes is quicker than selecting in each.
  static constexpr Index kFewMembers = 81;

  void keep_from(Field values, double sign, const double* limits) {
    vectorized([=, alive = alive_.rows(), members = batch_.members, lanes = batch_.lanes]()
                   COLORMORPH_DETAIL_KERNEL {
                     for (Index i = 0; i < members; ++i) {
                       const double* v = values[i];
                       COLORMORPH_DETAIL_INDEPENDENT
                       for (Index l = 0; l < lanes; ++l)
                         alive[i][l] += sign * v[l] >= limits[l] ? 0 : kAbsent;
                     }
                   });
  }

  void select_lane_by_lane(Field values, double sign, const double* ranks, double* out) {
    double* column = column_.take(batch_.members);
    for (Index l = 0; l < batch_.lanes; ++l) {
      for (Index i = 0; i < batch_.members; ++i) column[i] = sign * values[i][l] + alive_[i][l];
      double* wanted = column + static_cast<Index>(ranks[l]);
      std::nth_element(column, wanted, column + batch_.members, std::greater<>());
      out[l] = *wanted;
    }
  }

  Batch batch_;
  Sheet alive_;
  Sheet signed_;
  Reusable<double> column_;
};

}  // namespace colormorph::detail::windows
