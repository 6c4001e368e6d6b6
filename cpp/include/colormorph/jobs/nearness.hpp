// Which pixels lie within a Euclidean distance of a set, at a cost that does not grow with it.
//
// A pixel of the set may spend the squared distance. Along each axis in turn, a pixel takes the
// most that any pixel of its line has left after the squared way to it. That is the upper envelope
// of parabolas (Felzenszwalb and Huttenlocher 2012).
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "colormorph/jobs/samples.hpp"

namespace colormorph::detail::jobs {

/// One such pass over `length` values that lie `step` apart. A negative one is out of reach.
inline void spend_along(std::int64_t* left, Index length, Index step) {
  struct Parabola {
    Index center;
    std::int64_t top;
    Index from;  ///< The first place at which it is the highest.
    std::int64_t at(Index x) const { return top - (x - center) * (x - center); }
  };
  std::vector<Parabola> envelope;
  for (Index x = 0; x < length; ++x) {
    Parabola next{x, left[x * step], 0};
    if (next.top < 0) continue;
    while (!envelope.empty()) {
      const Parabola& last = envelope.back();
      const std::int64_t behind = last.at(last.from) - next.at(last.from);
      if (behind >= 0) {
        next.from = last.from + behind / (2 * (x - last.center)) + 1;
        break;
      }
      envelope.pop_back();
    }
    if (next.from < length) envelope.push_back(next);
  }
  for (Index x = length - 1; x >= 0 && !envelope.empty(); --x) {
    left[x * step] = envelope.back().at(x);
    if (x == envelope.back().from) envelope.pop_back();
  }
}

/// For each pixel a number that is negative if no pixel `in_set` lies within `distance` of it.
template <class InSet>
Buffer<std::int64_t> nearness(const Shape& shape, double distance, InSet in_set,
                              const Context& context) {
  constexpr double kMost = 1e18;
  auto squared = static_cast<std::int64_t>(lesser(distance * distance, kMost));
  if (std::sqrt(static_cast<double>(squared + 1)) <= distance) ++squared;  // It was rounded down.
  Buffer<std::int64_t> left(shape.pixels());
  for (Index i = 0; i < left.size(); ++i) left[i] = in_set(i) ? squared : -1;
  Index step = 1;
  for (const Index length : {shape.width, shape.height, shape.depth}) {
    const Index lines = length > 1 ? left.size() / length : 0;
    parallel_ranges(lines, 64, context.without_progress(), [&](Index first, Index last) {
      for (Index line = first; line < last; ++line)
        spend_along(&left[line / step * step * length + line % step], length, step);
    });
    step *= length;
  }
  return left;
}

}  // namespace colormorph::detail::jobs
