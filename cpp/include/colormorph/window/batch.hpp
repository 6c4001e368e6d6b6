// Several windows, laid out so that a loop can work on all of them at once.
//
// The pixels of a window are its *members*, numbered in raster order. A *batch* puts up to 64
// windows side by side, one in each SIMD lane: member i of every window forms one array. The
// innermost loops run across the windows, so they vectorise whatever the size of a window.
#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "colormorph/core/buffer.hpp"

namespace colormorph::detail::windows {

/// The most windows in a batch.
inline constexpr Index kBatchLanes = 64;

/// A member may be missing from its window, for example beyond the image's border. Its *presence*
/// is then this, and otherwise 0. Adding the presence to a value keeps missing members out of a
/// maximum without a branch.
inline constexpr double kMissing = -std::numeric_limits<double>::infinity();

/// One number for each member of each window: `values[member][lane]`.
struct MemberValues {
  const double* first = nullptr;
  const Index* offsets = nullptr;

  const double* operator[](Index member) const { return first + offsets[member]; }
};

/// Each pixel is described by several numbers, each kind in a plane of its own: the components that
/// the rule compares, then the keys that break ties by the raw channels, then the presence. Member
/// i starts `offsets[i]` into each plane. A missing member's components are arbitrary but finite.
struct Batch {
  Rows<const double> planes;
  const Index* offsets = nullptr;
  int components = 0;
  int keys = 0;
  Index members = 0;
  Index lanes = 0;
  /// If equal pixels of a window were made one member, how many each member stands for; else null.
  /// Only a rule that sums over pairs is given such a batch.
  const double* multiplicity = nullptr;

  MemberValues values_of(int plane) const { return {planes[plane], offsets}; }
  MemberValues presence() const { return values_of(components + keys); }
  Rows<const double> member(Index i) const { return planes.shifted(offsets[i]); }
};

/// `MemberValues` that can be written, in memory of their own.
class MemberBuffer {
 public:
  void resize(const Batch& batch) {
    const Index stride = round_up(batch.lanes, 8);
    if (std::ssize(offsets_) != batch.members || stride != rows_.stride) {
      offsets_.resize(static_cast<std::size_t>(batch.members));
      for (Index i = 0; i < batch.members; ++i) offsets_.data()[i] = i * stride;
      rows_ = {memory_.grow(batch.members * stride), stride};
    }
  }
  void clear() { std::fill_n(rows_.first, std::ssize(offsets_) * rows_.stride, 0.0); }
  void assign(const Batch& batch, MemberValues from) {
    resize(batch);
    for (Index i = 0; i < batch.members; ++i) std::copy_n(from[i], batch.lanes, rows_[i]);
  }

  Rows<double> rows() { return rows_; }
  double* operator[](Index member) { return rows_[member]; }
  operator MemberValues() const { return {rows_.first, offsets_.data()}; }

 private:
  Buffer<double> memory_;
  Rows<double> rows_;
  std::vector<Index> offsets_;
};

}  // namespace colormorph::detail::windows
