// Each object as the list of its runs, from which it can be measured by itself.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "colormorph/labels/zones.hpp"

namespace colormorph::detail {

/// The pixels of a row from `begin` up to but without `end`. Rows count through all slices.
struct Span {
  std::int32_t row;
  std::int32_t begin;
  std::int32_t end;

  Run run(const Shape& shape) const {
    return {row_start(shape, row) + Offset{0, 0, begin}, end - begin};
  }
};
using Spans = std::span<const Span>;

inline std::uint64_t label_at(const ImageView& labels, const Offset& p) {
  if (labels.masked() && *labels.valid_at(p) == 0) return 0;
  return visit_unsigned(labels.format().bytes(),
                        [&]<class K>(K) -> std::uint64_t { return *as<K>(labels.at(p)); });
}

/// The objects in the rising order of their labels, each with its valid pixels in raster order.
class Objects {
 public:
  Objects(const ImageView& labels, const Context& context) {
    require_labels(labels, context);
    const Shape& shape = labels.shape();
    if (shape.pixels() == 0) return;
    require_indexable(shape.rows());
    const RowRuns runs(labels, context);
    std::vector<Entry> entries;
    std::vector<Span> found;
    Pacer pacer(context.without_progress());
    runs.for_each(0, shape.rows(), [&](Index, const Run& run) {
      pacer.step();
      const std::uint64_t value = label_at(labels, run.start);
      if (value == 0) return;
      const auto narrow = [](Index i) { return static_cast<std::int32_t>(i); };
      entries.push_back({value, static_cast<PixelIndex>(found.size())});
      found.push_back({narrow(run.start.z * shape.height + run.start.y), narrow(run.start.x),
                       narrow(run.start.x + run.count)});
    });
    sort_entries(entries.data(), Buffer<Entry>(std::ssize(entries)).data(), std::ssize(entries),
                 context);
    spans_.reserve(found.size());
    for (const Entry& entry : entries) {
      if (const std::uint64_t value = entry.word; labels_.empty() || labels_.back() != value) {
        labels_.push_back(value);
        firsts_.push_back(spans_.size());
      }
      spans_.push_back(found[entry.item]);
    }
    firsts_.push_back(spans_.size());
  }

  Index size() const { return std::ssize(labels_); }
  const std::vector<std::uint64_t>& labels() const { return labels_; }
  Spans operator[](Index k) const {
    return {spans_.data() + firsts_.data()[k], spans_.data() + firsts_.data()[k + 1]};
  }

  /// Calls `f(k)` for each object, on all threads.
  void parallel(const Context& context, const std::function<void(Index)>& f) const {
    constexpr Index kSpansInTask = 8192;
    const Index grain = size() * kSpansInTask / (std::ssize(spans_) + 1);
    parallel_ranges(size(), grain, context, [&](Index begin, Index end) {
      for (Index k = begin; k < end; ++k) f(k);
    });
  }

 private:
  std::vector<std::uint64_t> labels_;
  std::vector<std::size_t> firsts_;
  std::vector<Span> spans_;
};

inline Index area_of(Spans spans) {
  Index area = 0;
  for (const Span& span : spans) area += span.end - span.begin;
  return area;
}

}  // namespace colormorph::detail
