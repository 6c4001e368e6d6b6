// The outlines of objects as polygons along their pixels' edges, valid as simple features (OGC).
//
// Each part of an object that is connected by its pixels' sides becomes one polygon. Where two of a
// part's pixels meet at a corner alone, a ring turns so as to keep them together. Each ring then
// goes round one piece of what is not the part, so it never touches itself.
#pragma once

#include <cstdint>
#include <vector>

#include "colormorph/labels/label.hpp"
#include "colormorph/labels/objects.hpp"

namespace colormorph::detail {

struct Ring {
  std::uint64_t label;
  /// The number of its polygon. A polygon's first ring is its shell, and the others are holes.
  Index part;
  /// Where its corners end in `Outlines::corners`. The last repeats the first.
  Index end;
};

struct Outlines {
  /// Column and row in turn, where (0, 0) is the first pixel's outer corner. With rows that count
  /// downwards, a shell runs clockwise.
  std::vector<std::int32_t> corners;
  std::vector<Ring> rings;
};

inline Outlines trace_outlines(const ImageView& labels, const Context& context) {
  require_labels(labels, context);
  const Shape& shape = labels.shape();
  require(shape.depth <= 1, "outlines need a picture; pass one slice of a volume at a time");
  Image parts(shape, {DType::int32});
  label(labels, parts, Connectivity::faces, {}, context.part(0, 0.3));
  const auto part_at = [&, numbers = parts.data<std::int32_t>()](Index y, Index x) {
    return inside(shape, {y, x}) ? numbers[y * shape.width + x] : 0;
  };
  std::vector<bool> top_is_traced(static_cast<std::size_t>(shape.pixels()));
  Outlines outlines;
  Pacer pacer(context.part(0.3, 1), shape.pixels());
  for (Index top = 0; top < shape.rows(); ++top) {
    for (Index left = 0; left < shape.width; ++left, pacer.step()) {
      const std::int32_t part = part_at(top, left);
      if (part == 0 || part_at(top - 1, left) == part ||
          top_is_traced[static_cast<std::size_t>(top * shape.width + left)])
        continue;
      // The first side of a ring in raster order begins at a corner. The part lies to the right.
      Offset at{top, left};
      Offset heading{0, 1};
      const auto note = [&] {
        outlines.corners.insert(outlines.corners.end(),
                                {static_cast<std::int32_t>(at.x), static_cast<std::int32_t>(at.y)});
      };
      note();
      do {
        if (heading.x == 1)
          top_is_traced[static_cast<std::size_t>(at.y * shape.width + at.x)] = true;
        at = at + heading;
        const Offset right{heading.x, -heading.y};
        const auto ahead_holds_part = [&](const Offset& side) {
          return part_at(at.y + (heading.y + side.y - 1) / 2,
                         at.x + (heading.x + side.x - 1) / 2) == part;
        };
        const Offset next = ahead_holds_part(-right)  ? -right
                            : ahead_holds_part(right) ? heading
                                                      : right;
        if (next != heading) note();
        heading = next;
      } while (at != Offset{top, left} || heading.x != 1);
      outlines.rings.push_back(
          {label_at(labels, {top, left}), part, std::ssize(outlines.corners) / 2});
    }
  }
  return outlines;
}

}  // namespace colormorph::detail
