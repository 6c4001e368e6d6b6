// The one kernel of non-flat erosion and dilation (Valle and Valente 2016, eq. 7 and 8). Each step
// of a chain makes its rows when the next asks for them, and remembers only the last few.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "colormorph/flat/plan.hpp"
#include "colormorph/nonflat/fold.hpp"
#include "colormorph/nonflat/structure.hpp"

namespace colormorph::detail::nonflat {

/// The least box that holds both.
inline Box hull(const Box& a, const Box& b) {
  return {
      {std::min(a.low.z, b.low.z), std::min(a.low.y, b.low.y), std::min(a.low.x, b.low.x)},
      {std::max(a.high.z, b.high.z), std::max(a.high.y, b.high.y), std::max(a.high.x, b.high.x)}};
}

/// A step made ready for one image.
struct Pass {
  /// Neighbours along a row that share their value, so the algebra is applied once for them all.
  struct Chord {
    Offset start;
    Index length;
    Element element;
  };

  Pass(const Step& step, const Shape& shape, const Structure& structure, const Algebra& algebra)
      : extremum(step.extremum), holds_origin(step.footprint->contains({})) {
    for (const Offset& corner : {step.footprint->low(), step.footprint->high()}) {
      structure.at(corner);
    }
    for (const Offset& offset : step.window(shape).offsets()) {
      Element element =
          algebra.element(structure.at(extremum == Extremum::least ? offset : -offset));
      reach = hull(reach, {offset, offset});
      if (!chords.empty() && chords.back().element == element &&
          chords.back().start + Offset{0, 0, chords.back().length} == offset) {
        ++chords.back().length;
      } else {
        chords.push_back({offset, 1, std::move(element)});
      }
    }
  }

  Extremum extremum;
  bool holds_origin;
  std::vector<Chord> chords;
  /// The offsets that it reads, and the origin.
  Box reach;
  /// The result where the window is empty; needed only without the origin.
  std::vector<double> fallback;
};

/// The latest rows of one step, over some columns of the image.
class RowRing {
 public:
  using Maker = std::function<void(const Run&, KeyRows)>;

  /// Any rows that lie within `span` of each other can be held together.
  RowRing(int keys, const Offset& span, Maker maker)
      : keys_(keys),
        span_(span),
        stride_(round_up(span.x, 8)),
        memory_(span.z * span.y * keys * stride_),
        held_(static_cast<std::size_t>(span.z * span.y)),
        maker_(std::move(maker)) {}

  /// Forgets every row, and takes the columns from `begin` up to `end`.
  void reset(Index begin, Index end) {
    begin_ = begin;
    count_ = std::max<Index>(end - begin, 0);
    std::fill(held_.begin(), held_.end(), Offset{-1, -1, -1});
  }

  /// The values from a position on.
  KeyRows from(const Offset& p) {
    const Index slot = p.z % span_.z * span_.y + p.y % span_.y;
    const KeyRows row{memory_.data() + slot * keys_ * stride_, stride_};
    const Offset start{p.z, p.y, begin_};
    if (std::exchange(held_.data()[slot], start) != start) maker_({start, count_}, row);
    return {row.first + (p.x - begin_), stride_};
  }

 private:
  int keys_;
  Offset span_;
  Index stride_;
  Buffer<double> memory_;
  std::vector<Offset> held_;
  Maker maker_;
  Index begin_ = 0;
  Index count_ = 0;
};

/// Makes the rows of one pass from those of the step before it.
class RowFilter {
 public:
  /// Keys beyond the algebra's own, such as alpha, travel unchanged.
  RowFilter(const Pass& pass, const Algebra& algebra, int keys, const Shape& shape, Index width,
            RowRing& source, const Context& context)
      : pass_(pass),
        algebra_(algebra),
        keys_(keys),
        shape_(shape),
        source_(source),
        context_(context),
        stride_(round_up(width + pass.reach.size().x, 8)),
        scratch_(Index{kFoldedRuns} * keys * stride_),
        applied_(keys),
        waiting_(Index{kFoldedRuns} * keys),
        shifted_(Index{kFoldedRuns} * keys),
        covered_(pass.holds_origin ? 0 : width) {}

  void make(const Run& run, KeyRows out) {
    for (int k = 0; k < keys_; ++k) std::fill_n(out[k], run.count, losing_key(pass_.extremum));
    std::fill(covered_.begin(), covered_.end(), false);
    Index turn = 0;
    for (const Pass::Chord& chord : pass_.chords) {
      const Offset at = run.start + chord.start;
      const Index begin = std::max<Index>(at.x, 0);
      const Index end = std::min(at.x + run.count + chord.length - 1, shape_.width);
      if (at.z < 0 || at.z >= shape_.depth || at.y < 0 || at.y >= shape_.height || begin >= end) {
        continue;
      }
      const KeyRows row = source_.from({at.z, at.y, begin});
      for (int k = 0; k < keys_; ++k) applied_[k] = row[k];
      // Fewer than `kFoldedRuns` runs are waiting, so none of them lies in this part of the
      // scratch.
      const KeyRows scratch{scratch_.data() + turn++ % kFoldedRuns * keys_ * stride_, stride_};
      algebra_.apply(pass_.extremum, chord.element, applied_.data(), end - begin, scratch);
      for (Index x = at.x; x < at.x + chord.length; ++x) {
        const Part part{std::max<Index>(-x, 0), std::min(run.count, shape_.width - x)};
        if (part.begin < part.end) add(part, x + part.begin - begin, out);
      }
    }
    flush(out);
    for (Index i = 0; !pass_.holds_origin && i < run.count; ++i) {
      for (int k = 0; !covered_[i] && k < keys_; ++k) out[k][i] = pass_.fallback.data()[k];
    }
  }

 private:
  /// The pixels of the run for which one offset falls inside the image.
  struct Part {
    Index begin;
    Index end;
  };

  void add(const Part& part, Index skipped, KeyRows out) {
    if (!pass_.holds_origin) {
      std::fill(covered_.data() + part.begin, covered_.data() + part.end, true);
    }
    for (int k = 0; k < keys_; ++k) waiting_[size_ * keys_ + k] = applied_[k] + skipped;
    parts_[size_++] = part;
    if (size_ == kFoldedRuns) flush(out);
  }

  /// Folds in the waiting runs: together where they all have pixels, and else one by one.
  void flush(KeyRows out) {
    Part common{0, shape_.width};
    for (int r = 0; r < size_; ++r) {
      common = {std::max(common.begin, parts_[r].begin), std::min(common.end, parts_[r].end)};
    }
    common.end = std::max(common.begin, common.end);
    if (size_ > 0) fold_part(0, size_, common, out);
    for (int r = 0; r < size_; ++r) {
      fold_part(r, 1, {parts_[r].begin, std::min(common.begin, parts_[r].end)}, out);
      fold_part(r, 1, {common.end, parts_[r].end}, out);
    }
    size_ = 0;
    if (++flushes_ % 64 == 0) context_.check();
  }

  void fold_part(int first, int size, const Part& part, KeyRows out) {
    if (part.begin >= part.end) return;
    for (int r = 0; r < size; ++r) {
      for (int k = 0; k < keys_; ++k) {
        shifted_[r * keys_ + k] =
            waiting_[(first + r) * keys_ + k] + (part.begin - parts_[first + r].begin);
      }
    }
    fold(pass_.extremum, keys_, algebra_.layout().total, shifted_.data(), size,
         part.end - part.begin, {out.first + part.begin, out.stride});
  }

  const Pass& pass_;
  const Algebra& algebra_;
  int keys_;
  Shape shape_;
  RowRing& source_;
  const Context& context_;
  Index stride_;
  Buffer<double> scratch_;
  Buffer<const double*> applied_;
  Buffer<const double*> waiting_;
  Buffer<const double*> shifted_;
  Buffer<bool> covered_;
  Part parts_[kFoldedRuns] = {};
  int size_ = 0;
  Index flushes_ = 0;
};

}  // namespace colormorph::detail::nonflat
