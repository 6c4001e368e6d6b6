// Runs the union-find of an attribute opening in tiles, which fit the cache and share out among
// threads.
//
// A tile sees only a part of each component, and an attribute of shape grows with its component. So
// a pixel that keeps its level in its tile keeps it in the image. A component that the tile lowers
// is lowered rightly too, unless it touches a seam, beyond which it may go on. One more pass over
// just those components, and the pixels around them, gives the exact result.
#pragma once

#include <cmath>
#include <functional>

#include "colormorph/connected/union_find.hpp"
#include "colormorph/core/tiling.hpp"

namespace colormorph::detail {

/// `link_components` with its visitor bound, so that all else is compiled once.
using Linker =
    std::function<void(const PaddedGrid&, std::span<const Entry>, PixelIndex*, const Context&)>;

class UnionFindOpening {
 public:
  UnionFindOpening(LevelPlane& plane, Linker linker, const Context& context)
      : grid_(plane.grid()),
        levels_(plane.levels),
        linker_(std::move(linker)),
        links_(filled_buffer(grid_.cells(), Link::kBorder, context)) {}

  void run_whole(const Context& context) {
    std::vector<PixelIndex> cells;
    cells.reserve(static_cast<std::size_t>(grid_.shape().pixels()));
    grid_.for_each_cell(context.without_progress(),
                        [&](Index cell) { cells.push_back(static_cast<PixelIndex>(cell)); });
    filter_cells(cells, levels_, context);
  }

  void run_in_tiles(const Context& context) {
    const Tiling tiles{whole_box(grid_.shape()), tile_size(grid_.shape())};
    Buffer<Level> result(grid_.cells());  // Its border is never read.
    std::vector<std::vector<PixelIndex>> seams(static_cast<std::size_t>(tiles.size()));
    parallel_for(tiles.size(), context.workers(), context.part(0, 0.7), [&](Index i, int) {
      filter_tile(tiles[i].low, shape_of(tiles[i]), result, context.without_progress());
      seams.data()[i] = lowered_at_seams(tiles[i]);
    });
    filter_cells(doubtful_cells(seams, context), result, context.part(0.7, 1));
    levels_ = std::move(result);
  }

 private:
  static constexpr Index kTile = Index{1} << 16;
  /// Between the two passes, a cell's link says what its tile made of it: it kept its level, or
  /// was lowered, perhaps too far.
  static constexpr PixelIndex kSettled = Link::kBorder + 1;
  static constexpr PixelIndex kLowered = Link::kBorder + 2;

  static Offset tile_size(const Shape& shape) {
    const Index area = kTile / std::min<Index>(shape.depth, 40);
    const auto side = static_cast<Index>(std::sqrt(static_cast<double>(area)));
    const Index width = std::min(shape.width, area / std::min(shape.height, side));
    const Index height = std::min(shape.height, area / width);
    return {std::min(shape.depth, kTile / height / width), height, width};
  }

  void filter_tile(const Offset& start, const Shape& size, Buffer<Level>& result,
                   const Context& context) {
    const PaddedGrid tile(size, grid_.connectivity());
    const auto for_each_pixel = [&](auto f) {
      for (Index r = 0; r < size.rows(); ++r) {
        const Run row{start + Offset{r / size.height, r % size.height, 0}, size.width};
        for_each_valid(grid_.domain(), row, [&](const Run& run) {
          const Index inner = tile.cell(run.start - start);
          const Index outer = grid_.cell(run.start);
          for (Index x = 0; x < run.count; ++x) f(inner + x, outer + x);
        });
      }
    };
    Buffer<Entry> entries(2 * size.pixels());
    Entry* next = entries.data();
    for_each_pixel([&](Index inner, Index outer) {
      *next++ = {levels_[outer], static_cast<PixelIndex>(inner)};
    });
    sort_entries(entries.data(), next, next - entries.data(), context);
    const std::span<const Entry> sorted(entries.data(), next);

    std::vector<PixelIndex> links(static_cast<std::size_t>(tile.cells()), Link::kWaiting);
    Buffer<Level> levels(tile.cells());
    linker_(tile, sorted, links.data(), context);
    spread_root_levels(sorted, links.data(), levels.data(), context);
    for_each_pixel([&](Index inner, Index outer) {
      result[outer] = levels[inner];
      // If the whole tile, or an island in it, falls short, even its lowest pixels may be lowered.
      const bool enough = links[static_cast<std::size_t>(inner)] == Link::kKept;
      links_[outer] = enough && levels[inner] == levels_[outer] ? kSettled : kLowered;
    });
  }

  std::vector<PixelIndex> lowered_at_seams(const Box& tile) const {
    // The tile without those of its faces that another tile touches.
    Box inner = tile;
    for (Index Offset::* axis : {&Offset::z, &Offset::y, &Offset::x}) {
      if (tile.low.*axis > 0) ++(inner.low.*axis);
      if (tile.high.*axis < whole_box(grid_.shape()).high.*axis) --(inner.high.*axis);
    }
    std::vector<PixelIndex> cells;
    for_each_side(tile, inner, [&](const Box& face) {
      for (Index z = face.low.z; z <= face.high.z; ++z) {
        for (Index y = face.low.y; y <= face.high.y; ++y) {
          for (Index p = grid_.cell({z, y, face.low.x}); p <= grid_.cell({z, y, face.high.x});
               ++p) {
            if (links_[p] == kLowered) cells.push_back(static_cast<PixelIndex>(p));
          }
        }
      }
    });
    return cells;
  }

  /// The lowered components that touch a seam, and their neighbours, which are known to stay.
  std::vector<PixelIndex> doubtful_cells(const std::vector<std::vector<PixelIndex>>& seams,
                                         const Context& context) {
    std::vector<PixelIndex> cells;
    const auto add = [&](Index cell) {
      PixelIndex& link = links_[cell];
      if (link != kLowered && link != kSettled) return;
      link = link == kLowered ? Link::kWaiting : Link::kWaitingKept;
      cells.push_back(static_cast<PixelIndex>(cell));
    };
    Pacer pacer(context);
    std::size_t done = 0;
    for (const std::vector<PixelIndex>& seam : seams) {
      for (const PixelIndex seed : seam) {
        for (add(seed); done < cells.size(); ++done) {
          pacer.step();
          const Index p = cells[done];
          if (links_[p] == Link::kWaitingKept) continue;
          for (const Index step : grid_.steps()) add(p + step);
        }
      }
    }
    return cells;
  }

  Buffer<Entry> sorted_by_level(const std::vector<PixelIndex>& cells,
                                const Context& context) const {
    const Index count = std::ssize(cells);
    std::vector<std::uint64_t> sample;
    for (const PixelIndex i : SampleSort::sample_items(count)) sample.push_back(levels_[cells[i]]);
    const auto words = [&](Index begin, Index end, std::uint64_t* out) {
      for (Index i = begin; i < end; ++i) *out++ = levels_[cells.data()[i]];
    };
    const SampleSort all(count, std::move(sample), words, context.part(0, 0.5));
    Buffer<Entry> sorted(count);
    parallel_for(all.buckets(), all.workers(context), context.part(0.5, 1), [&](Index b, int) {
      Entry* entries = sorted.data() + all.start(b);
      all.sort(b, entries, Buffer<Entry>(all.size(b)).data(), context);
      for (Index i = 0; i < all.size(b); ++i) entries[i].item = cells[entries[i].item];
    });
    return sorted;
  }

  void filter_cells(const std::vector<PixelIndex>& cells, Buffer<Level>& result,
                    const Context& context) {
    if (cells.empty()) return;
    const Buffer<Entry> entries = sorted_by_level(cells, context.part(0, 0.2));
    const std::span<const Entry> sorted(entries.begin(), entries.end());
    linker_(grid_, sorted, links_.data(), context.part(0.2, 0.9));
    spread_root_levels(sorted, links_.data(), result.data(), context.part(0.9, 1));
  }

  const PaddedGrid& grid_;
  Buffer<Level>& levels_;
  Linker linker_;
  Buffer<PixelIndex> links_;
};

/// Lowers each component that does not reach the attribute's threshold to its parent's level.
template <ComponentVisitor A>
void open_by_union_find(LevelPlane& plane, const A& attribute, const Context& context) {
  UnionFindOpening opening(plane, std::bind_front(link_components<A>, attribute), context);
  A::kOfShape ? opening.run_in_tiles(context) : opening.run_whole(context);
}

}  // namespace colormorph::detail
