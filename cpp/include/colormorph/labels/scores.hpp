// How well found objects agree with true ones, when they are matched one to one.
#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "colormorph/labels/objects.hpp"

namespace colormorph {

struct ObjectScores {
  /// The matched objects' share of those found, and of the true ones; and their harmonic mean.
  /// With no objects on either side, every score is 1.
  double precision = 1;
  double recall = 1;
  double f = 1;
  /// The mean intersection over union of the matched pairs.
  double mean_iou = 1;
};

namespace detail {

struct Overlap {
  std::size_t truth;
  std::size_t found;
  double iou;
};

/// The pairs whose intersection over union is at least `least`, for each true object.
inline std::vector<std::vector<Overlap>> overlaps_of(const Objects& truths, const Objects& founds,
                                                     const ImageView& found, double least,
                                                     const Context& context) {
  std::vector<Index> areas(founds.labels().size());
  for (Index k = 0; k < founds.size(); ++k) areas.data()[k] = area_of(founds[k]);
  std::vector<std::vector<Overlap>> pairs(truths.labels().size());
  truths.parallel(context, [&](Index k) {
    std::map<std::uint64_t, Index> shared;
    for (const Span& span : truths[k]) {
      const Run run = span.run(found.shape());
      for (Index i = 0; i < run.count; ++i) ++shared[label_at(found, run.start + Offset{0, 0, i})];
    }
    shared.erase(0);
    const Index area = area_of(truths[k]);
    for (const auto& [value, both] : shared) {
      const auto& all = founds.labels();
      const auto other =
          static_cast<std::size_t>(std::lower_bound(all.begin(), all.end(), value) - all.begin());
      const double iou =
          static_cast<double>(both) / static_cast<double>(area + areas[other] - both);
      if (iou >= least) pairs.data()[k].push_back({static_cast<std::size_t>(k), other, iou});
    }
  });
  return pairs;
}

/// For each found object its pair, or null. The best pairs are taken first. Then each true object
/// that is left looks for an augmenting path, breadth first (Kuhn 1955), so the count is greatest.
inline std::vector<const Overlap*> match(const std::vector<std::vector<Overlap>>& pairs,
                                         std::size_t founds, const Context& context) {
  std::vector<const Overlap*> best_first;
  for (const auto& own : pairs) {
    for (const Overlap& pair : own) best_first.push_back(&pair);
  }
  std::stable_sort(best_first.begin(), best_first.end(),
                   [](const Overlap* a, const Overlap* b) { return a->iou > b->iou; });
  std::vector<const Overlap*> of_truth(pairs.size());
  std::vector<const Overlap*> of_found(founds);
  for (const Overlap* pair : best_first) {
    if (of_truth[pair->truth] == nullptr && of_found[pair->found] == nullptr)
      of_truth[pair->truth] = of_found[pair->found] = pair;
  }
  for (std::size_t start = 0; start < pairs.size(); ++start) {
    if (of_truth[start] != nullptr || pairs[start].empty()) continue;
    context.check();
    std::map<std::size_t, const Overlap*> reached_by;
    std::vector<std::size_t> queue{start};
    const Overlap* last = nullptr;
    for (std::size_t i = 0; i < queue.size() && last == nullptr; ++i) {
      for (const Overlap& pair : pairs[queue[i]]) {
        if (!reached_by.emplace(pair.found, &pair).second) continue;
        const Overlap* taken = of_found[pair.found];
        if (taken == nullptr) last = &pair;
        if (taken != nullptr) queue.push_back(taken->truth);
      }
    }
    while (last != nullptr) {
      of_found[last->found] = last;
      const Overlap* given_up = std::exchange(of_truth[last->truth], last);
      last = given_up != nullptr ? reached_by[given_up->found] : nullptr;
    }
  }
  return of_found;
}

}  // namespace detail

/// Matches as many objects as possible one to one, in pairs whose intersection over union is at
/// least `iou`. A pixel that is absent in either image belongs to no object.
inline ObjectScores object_scores(const ImageView& truth, const ImageView& found, double iou = 0.5,
                                  const Context& context = {}) {
  using namespace detail;
  require(truth.shape() == found.shape(), "the true and the found labels must have one shape");
  require(iou >= 0 && iou <= 1, "iou must be from 0 to 1");
  const SharedMask mask(truth, found, context);
  const Objects truths(mask.on(truth), context.part(0, 0.3));
  const Objects founds(mask.on(found), context.part(0.3, 0.6));
  if (truths.size() + founds.size() == 0) return {};
  const auto pairs = overlaps_of(truths, founds, found, iou, context.part(0.6, 1));
  double matched = 0;
  double sum = 0;
  for (const Overlap* pair : match(pairs, founds.labels().size(), context)) {
    if (pair != nullptr) ++matched, sum += pair->iou;
  }
  const auto share = [&](Index all) {
    return matched > 0 ? matched / static_cast<double>(all) : 0;
  };
  return {share(founds.size()), share(truths.size()), 2 * share(founds.size() + truths.size()),
          matched > 0 ? sum / matched : 0};
}

}  // namespace colormorph
