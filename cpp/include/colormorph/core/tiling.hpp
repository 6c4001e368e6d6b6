// Boxes of an image, and how one is cut into tiles for the threads.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "colormorph/core/parallel.hpp"

namespace colormorph::detail {

constexpr Offset greatest_of(const Offset& a, const Offset& b) {
  return {std::max(a.z, b.z), std::max(a.y, b.y), std::max(a.x, b.x)};
}

constexpr Offset least_of(const Offset& a, const Offset& b) { return -greatest_of(-a, -b); }

/// The offsets from `low` to `high`, both included.
struct Box {
  Offset low;
  Offset high;

  Offset size() const { return high - low + Offset{1, 1, 1}; }
  Box grown(const Box& by) const { return {low + by.low, high + by.high}; }
  Box within(const Box& o) const { return {greatest_of(low, o.low), least_of(high, o.high)}; }
  bool empty() const { return low.z > high.z || low.y > high.y || low.x > high.x; }
};

/// The least box that holds both.
inline Box hull(const Box& a, const Box& b) {
  return {least_of(a.low, b.low), greatest_of(a.high, b.high)};
}

constexpr Box whole_box(const Shape& s) { return {{}, {s.depth - 1, s.height - 1, s.width - 1}}; }

inline Shape shape_of(const Box& box) { return {box.size().z, box.size().y, box.size().x}; }

/// A part of a view, with its part of the mask of valid pixels. Its border mode is `ignore`.
template <class Byte>
BasicView<Byte> crop(const BasicView<Byte>& view, const Box& box) {
  const BasicView<Byte> part{view.at(box.low), shape_of(box), view.format(), view.strides()};
  return view.masked() ? part.with_valid(crop(view.valid(), box)) : part;
}

/// Calls `f(box)` for boxes that together are `outer` without `inner`, which lies within it.
template <class F>
void for_each_side(Box outer, const Box& inner, F f) {
  for (Index Offset::* axis : {&Offset::z, &Offset::y, &Offset::x}) {
    Box before = outer;
    Box after = outer;
    before.high.*axis = (outer.low.*axis = inner.low.*axis) - 1;
    after.low.*axis = (outer.high.*axis = inner.high.*axis) + 1;
    if (!before.empty()) f(before);
    if (!after.empty()) f(after);
  }
}

/// The length of the fewest equal pieces, of at most `most` each, that cover `length`.
constexpr Index even_piece(Index length, Index most) {
  return ceil_div(length, ceil_div(length, most));
}

/// A box cut into pieces of at most a given size, numbered in raster order.
struct Tiling {
  Box box;
  Offset piece;

  Offset counts() const {
    const Offset size = box.size();
    return {ceil_div(size.z, piece.z), ceil_div(size.y, piece.y), ceil_div(size.x, piece.x)};
  }

  Index size() const { return box.empty() ? 0 : counts().z * counts().y * counts().x; }

  Box operator[](Index i) const {
    const Offset n = counts();
    const Offset low =
        box.low + Offset{i / n.x / n.y * piece.z, i / n.x % n.y * piece.y, i % n.x * piece.x};
    return Box{low, low + piece - Offset{1, 1, 1}}.within(box);
  }
};

/// A small box is done before a thread would have started.
inline int workers_for(const Box& box, const Context& context) {
  constexpr Index kFewPixels = 20000;
  return shape_of(box).pixels() > kFewPixels ? context.workers() : 1;
}

/// Runs `body(tile)` for each tile, on several threads unless the box is small.
inline void parallel_tiles(const Tiling& tiles, const Context& context,
                           const std::function<void(const Box&)>& body) {
  parallel_for(tiles.size(), workers_for(tiles.box, context), context,
               [&](Index task, int) { body(tiles[task]); });
}

/// Runs `body(tile, state)` for each tile on up to `workers` threads. Each has a `State` of its
/// own, which lasts from one tile to the next.
template <class State, class Body>
void parallel_tiles(const Tiling& tiles, int workers, const Context& context, Body body) {
  std::vector<State> states(static_cast<std::size_t>(std::min<Index>(workers, tiles.size())));
  parallel_for(tiles.size(), workers, context,
               [&](Index task, int worker) { body(tiles[task], states.data()[worker]); });
}

}  // namespace colormorph::detail
