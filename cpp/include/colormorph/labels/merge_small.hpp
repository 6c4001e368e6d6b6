// The sieve of class maps, as in GDAL: small patches join their largest neighbours.
//
// In a round, every small patch points at its largest neighbour, and takes the class of the large
// patch at which the pointers end. They may instead end at two small patches that point at each
// other. The larger of those then gives its class, and another round follows. Each round at least
// halves the number of small patches.
#pragma once

#include <atomic>
#include <vector>

#include "colormorph/labels/zones.hpp"

namespace colormorph {
namespace detail {

/// One round, in place. It tells whether a small patch may be left that has a neighbour.
inline bool merge_small_once(const ImageView& view, const MutableImageView& classes, Index area,
                             Connectivity connectivity, const Context& context) {
  const Shape& shape = view.shape();
  const RunZones patches(view, connectivity, nullptr, context.part(0, 0.5));
  std::vector<PixelIndex> areas(static_cast<std::size_t>(patches.count()) + 1);
  for (Index i = 0, runs = patches.size(); i < runs; ++i)
    areas[patches.zone(i)] += static_cast<PixelIndex>(patches.end(i) - patches.begin(i));
  areas[0] = 0;  // So absent pixels are nobody's largest neighbour.
  const auto larger = [&](PixelIndex a, PixelIndex b) {
    return areas[a] > areas[b] || (areas[a] == areas[b] && a < b);
  };

  // It stays 0 for a patch that keeps its class.
  std::vector<std::atomic<PixelIndex>> targets(areas.size());
  const auto offer = [&](PixelIndex patch, PixelIndex neighbor) {
    if (areas[patch] >= area || patch == 0) return;
    PixelIndex seen = targets[patch].load(std::memory_order_relaxed);
    while (larger(neighbor, seen) && !targets[patch].compare_exchange_weak(seen, neighbor)) {
    }
  };
  parallel_rows(shape, context.part(0.5, 0.8), [&](Index top, Index bottom) {
    patches.for_each_border(top, bottom,
                            [&](PixelIndex a, PixelIndex b) { offer(a, b), offer(b, a); });
  });

  bool unfinished = false;
  for (PixelIndex patch = 1; patch < areas.size(); ++patch) {
    const PixelIndex target = targets[patch];
    if (target == 0 || targets[target] != patch || larger(target, patch)) continue;
    targets[patch] = 0;
    unfinished = true;
  }
  std::vector<PixelIndex>& links = areas;  // Those are no longer needed.
  for (PixelIndex patch = 0; patch < links.size(); ++patch)
    links[patch] = targets[patch] != 0 ? targets[patch].load() : patch;
  targets = decltype(targets)();
  for (PixelIndex patch = 0; patch < links.size(); ++patch)
    links[patch] = find_root(links.data(), patch);
  const std::vector<const std::byte*> values = patches.first_pixels();
  parallel_rows(shape, context.part(0.8, 1), [&](Index top, Index bottom) {
    patches.for_each(top, bottom, [&](Index i, const Run& run) {
      const PixelIndex root = links[patches.zone(i)];
      if (root != patches.zone(i))
        fill_pixels(classes.at(run.start), run.count, values[root], view.format().bytes());
    });
  });
  return unfinished;
}

}  // namespace detail

/// Gives each patch of one value or colour that has fewer than `area` pixels the class of its
/// largest neighbour, until none is left that has a neighbour. Of equal neighbours, the one that
/// begins first wins. A larger patch never changes, and 0 is a class like any other.
inline void merge_small(const ImageView& classes, const MutableImageView& out, Index area,
                        Connectivity connectivity = Connectivity::faces,
                        const Context& context = {}) {
  using namespace detail;
  require_output(classes, out);
  require_area(area);
  require_indexable(classes.shape().pixels());
  if (classes.shape().pixels() == 0) return;
  copy_comparable(classes, out, context);
  // How many rounds there will be is not known, so each counts for half of what is left.
  for (double left = 1; merge_small_once(with_mask_of(classes, out), out, area, connectivity,
                                         context.part(1 - left, 1 - left / 2));) {
    left /= 2;
  }
  copy_absent(classes, out, context);
}

}  // namespace colormorph
