// The one kernel of non-flat erosion and dilation (Valle and Valente 2016, eq. 7 and 8). Each step
// of a chain makes its rows when the next asks for them, and remembers only the last few.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "colormorph/core/absent.hpp"
#include "colormorph/core/tiling.hpp"
#include "colormorph/nonflat/reduce.hpp"
#include "colormorph/nonflat/structure.hpp"

namespace colormorph::detail::nonflat {

/// A step made ready for one image.
struct Pass {
  /// Offsets that share their element, which is applied once, to the best of them.
  struct Group {
    Element element;
    std::vector<Offset> offsets;
  };

  Pass(const Step& step, const Shape& shape, const Structure& structure, const Algebra& algebra)
      : extremum(step.extremum), holds_origin(step.footprint->contains({})) {
    const auto value = [&](const Offset& b) {
      return structure.at(step.transposed ? Offset{b.z, b.x, b.y} : b);
    };
    // Refuses a footprint that is larger than the structure, even if the image is smaller still.
    if (!step.transposed) value(step.footprint->low()), value(step.footprint->high());
    std::map<Element, std::size_t> places;
    for (const Offset& offset : step.window(shape).offsets()) {
      Element element = algebra.element(value(extremum == Extremum::least ? offset : -offset));
      reach = hull(reach, {offset, offset});
      std::size_t place = groups.size();
      if (algebra.keeps_order(element)) place = places.try_emplace(element, place).first->second;
      if (place == groups.size()) groups.push_back({std::move(element), {}});
      groups[place].offsets.push_back(offset);
    }
  }

  Extremum extremum;
  bool holds_origin;
  std::vector<Group> groups;
  /// The offsets that it reads, and the origin.
  Box reach;
  /// The result where the window is empty; needed only without the origin.
  std::vector<double> if_empty;
};

/// A ring buffer of the latest rows of one step, over some columns of the image. A row that is
/// asked for and is not there is made by `maker`, which in turn asks the step before.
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
    latest_ = {-1, -1, -1};
  }

  /// The values from a position on.
  KeyRows from(const Offset& p) {
    if (p.z != latest_.z || p.y != latest_.y) {
      const Offset start{p.z, p.y, begin_};
      const Index slot = (span_.z > 1 ? p.z % span_.z * span_.y : 0) + p.y % span_.y;
      row_ = memory_.data() + slot * keys_ * stride_;
      latest_ = start;
      if (std::exchange(held_.data()[slot], start) != start)
        maker_({start, count_}, {row_, stride_});
    }
    return {row_ + (p.x - begin_), stride_};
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
  Offset latest_;
  double* row_ = nullptr;
};

/// Makes the rows of one pass from those of the step before it.
class RowFilter {
 public:
  /// Keys beyond the algebra's own, such as alpha, travel unchanged. Of `image`, only the shape and
  /// the mask are read.
  RowFilter(const Pass& pass, const Algebra& algebra, int keys, const ImageView& image, Index width,
            RowRing& source, const Context& context)
      : pass_(pass),
        algebra_(algebra),
        keys_(keys),
        image_(image),
        source_(source),
        context_(context),
        stride_(round_up(width, 8)),
        scratch_(Index{RunReducer::kBatch} * keys * stride_),
        applied_(keys),
        group_(pass.extremum, keys, algebra.layout().total),
        window_(pass.extremum, keys, algebra.layout().total),
        covered_(pass.holds_origin ? 0 : width) {}

  void make(const Run& run, KeyRows out) {
    std::fill(covered_.begin(), covered_.end(), false);
    window_.start(out, run.count);
    for (const auto& [element, offsets] : pass_.groups) {
      const auto apply = [&, &by = element](KeyRows values, const Interval& part) {
        for (int k = 0; k < keys_; ++k) applied_[k] = values[k];
        algebra_.apply(pass_.extremum, by, applied_.data(), part.end - part.begin, scratch());
        window_.add(applied_, part);
      };
      if (offsets.size() == 1) {
        visit(run, offsets, apply);
      } else if (element.empty()) {
        visit(run, offsets,
              [&](KeyRows values, const Interval& part) { window_.add(values, part); });
      } else {
        group_.start(scratch(), run.count);
        visit(run, offsets,
              [&](KeyRows values, const Interval& part) { group_.add(values, part); });
        group_.flush();
        apply(scratch(), {0, run.count});
      }
    }
    window_.flush();
    for (Index i = 0; !pass_.holds_origin && i < run.count; ++i) {
      for (int k = 0; !covered_[i] && k < keys_; ++k) out[k][i] = pass_.if_empty.data()[k];
    }
  }

 private:
  /// Room for the next run of the window's reducer.
  KeyRows scratch() { return {scratch_.data() + Index{window_.size()} * keys_ * stride_, stride_}; }

  /// Calls `take(values, part)` for each part of the run that an offset moves onto valid pixels.
  template <class F>
  void visit(const Run& run, const std::vector<Offset>& offsets, F take) {
    const Shape& shape = image_.shape();
    for (const Offset& offset : offsets) {
      if (++visits_ % 512 == 0) context_.check();
      const Offset at = run.start + offset;
      const Index first = std::max<Index>(at.x, 0);
      const Index count = std::min(at.x + run.count, shape.width) - first;
      if (at.z < 0 || at.z >= shape.depth || at.y < 0 || at.y >= shape.height || count <= 0)
        continue;
      for_each_valid(image_, {{at.z, at.y, first}, count}, [&](const Run& valid) {
        const Interval part{valid.start.x - at.x, valid.start.x - at.x + valid.count};
        if (!pass_.holds_origin) std::fill_n(covered_.data() + part.begin, valid.count, true);
        take(source_.from(valid.start), part);
      });
    }
  }

  const Pass& pass_;
  const Algebra& algebra_;
  int keys_;
  ImageView image_;
  RowRing& source_;
  const Context& context_;
  Index stride_;
  Buffer<double> scratch_;
  Buffer<const double*> applied_;
  RunReducer group_;
  RunReducer window_;
  Buffer<bool> covered_;  // Whether a pixel's window holds any pixel.
  std::size_t visits_ = 0;
};

}  // namespace colormorph::detail::nonflat
