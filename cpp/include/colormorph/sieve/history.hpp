// The record of a sieve's merges, and what can be read from it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "colormorph/sieve/colors.hpp"

namespace colormorph::detail::sieves {

/// Two zones become one. A merge is one or more of these, since the new colour may be that of
/// further neighbours.
struct Join {
  ZoneId zone;
  ZoneId other;  ///< It comes later in raster order.
  Handle color;
  std::uint32_t scale : 31;
  std::uint32_t ends_merge : 1;
};

/// A state of the sieve is a number of joins from the start.
struct History {
  Shape shape;
  ColorStore colors;
  Buffer<ZoneId> flat_zones;  ///< The zone of each pixel in the input.
  Index zones = 0;            ///< How many those are.
  Buffer<Join> joins;
  Index length = 0;

  /// The state with no extremum of fewer than `area` pixels.
  Index state_at_area(Index area) const {
    const auto below = [area](const Join& join) { return Index{join.scale} < area; };
    return std::partition_point(joins.begin(), joins.begin() + length, below) - joins.begin();
  }

  /// The first state with at most `regions` zones.
  Index state_at_regions(Index regions) const {
    Index state = std::clamp<Index>(zones - regions, 0, length);
    while (state > 0 && joins[state - 1].ends_merge == 0) ++state;
    return state;
  }

  /// Gives each pixel the value of its zone: `first(pixel)` for a zone's first pixel, which is
  /// called in raster order.
  template <class First>
  Buffer<std::uint32_t> spread(Index state, const Context& context, First first) const {
    Buffer<std::uint32_t> values(shape.pixels());
    for_each_number(shape.pixels(), context.part(0, 0.2),
                    [&](ZoneId pixel) { values[pixel] = flat_zones[pixel]; });
    for_each_number(state, context.part(0.2, 0.6),
                    [&](Index i) { values[joins[i].other] = joins[i].zone; });
    for_each_number(shape.pixels(), context.part(0.6, 1), [&](ZoneId pixel) {
      values[pixel] = values[pixel] == pixel ? first(pixel) : values[values[pixel]];
    });
    return values;
  }

  void paint(Index state, const MutableImageView& out, const Context& context) const {
    Buffer<Handle> own(shape.pixels());
    for_each_number(shape.pixels(), context.part(0, 0.1),
                    [&](ZoneId pixel) { own[pixel] = colors.of_pixel(pixel); });
    for_each_number(state, context.part(0.1, 0.3),
                    [&](Index i) { own[joins[i].zone] = joins[i].color; });
    const auto all = spread(state, context.part(0.3, 0.8), [&](ZoneId zone) { return own[zone]; });
    const Index bytes = colors.format().bytes();
    parallel_runs(shape, context.part(0.8, 1), [&](const Run& run) {
      const Handle* color = &all[run.index(shape)];
      std::byte* pixels = out.at(run.start);
      for (Index i = 0; i < run.count; ++i) colors.write(color[i], pixels + i * bytes);
    });
  }

  void label(Index state, const MutableImageView& out, const Context& context) const {
    std::uint32_t count = 0;
    const auto labels = spread(state, context.part(0, 0.9), [&](ZoneId) { return ++count; });
    copy_image({as_bytes(labels.data()), shape, out.format()}, out, context.part(0.9, 1));
  }

  /// For each pixel, the greatest scale at which it joins the next pixel along some axis.
  void outline(const MutableImageView& out, const Context& context) const {
    // Linking the smaller zone to the larger keeps every path short, and scales rise along it.
    struct Link {
      PixelIndex up;
      std::uint32_t scale;
    };
    Buffer<Link> links(shape.pixels());
    Buffer<PixelIndex> tops(shape.pixels());
    Buffer<std::uint8_t> ranks(shape.pixels());
    for_each_number(shape.pixels(), context.part(0, 0.1), [&](ZoneId pixel) {
      links[pixel] = {pixel, kNone};
      tops[pixel] = pixel;
      ranks[pixel] = 0;
    });
    for_each_number(length, context.part(0.1, 0.4), [&](Index i) {
      PixelIndex high = tops[joins[i].zone];
      PixelIndex low = tops[joins[i].other];
      if (ranks[high] < ranks[low]) std::swap(high, low);
      if (ranks[high] == ranks[low]) ++ranks[high];
      links[low] = {high, joins[i].scale};
      tops[joins[i].zone] = high;
    });
    const auto meeting = [&](Index first, Index second) {
      PixelIndex a = flat_zones[first];
      PixelIndex b = flat_zones[second];
      std::uint32_t scale = 0;
      while (a != b) {
        // Among links of one scale the lower rank goes first, so neither passes the meeting place.
        if (std::pair(links[a].scale, ranks[a]) > std::pair(links[b].scale, ranks[b])) {
          std::swap(a, b);
        }
        scale = links[a].scale;
        a = links[a].up;
      }
      return static_cast<std::int32_t>(scale);
    };
    parallel_runs(shape, context.part(0.4, 1), [&](const Run& run) {
      auto* strengths = as<std::int32_t>(out.at(run.start));
      for (Index i = 0, p = run.index(shape); i < run.count; ++i, ++p) {
        const bool across = run.start.x + i + 1 < shape.width;
        const bool down = run.start.y + 1 < shape.height;
        const bool deep = run.start.z + 1 < shape.depth;
        strengths[i] =
            std::max({across ? meeting(p, p + 1) : 0, down ? meeting(p, p + shape.width) : 0,
                      deep ? meeting(p, p + shape.width * shape.height) : 0});
      }
    });
  }

  /// Appends the nodes of the tree: pixels, then flat zones of several pixels, then merges.
  void grow_tree(std::vector<std::int64_t>& parents, std::vector<double>& altitudes,
                 const Context& context) const {
    parents.reserve(static_cast<std::size_t>(2 * shape.pixels()));
    altitudes.reserve(parents.capacity());
    const auto new_node = [&](double altitude) {
      parents.push_back(std::ssize(parents));
      altitudes.push_back(altitude);
      return static_cast<std::uint32_t>(parents.back());
    };
    Buffer<std::uint32_t> nodes(shape.pixels());
    for_each_number(shape.pixels(), context.part(0, 0.2),
                    [&](ZoneId pixel) { nodes[pixel] = new_node(0); });
    for_each_number(shape.pixels(), context.part(0.2, 0.4), [&](ZoneId pixel) {
      const ZoneId zone = flat_zones[pixel];
      if (zone == pixel) return;
      if (nodes[zone] == zone) nodes[zone] = new_node(0);
      parents[zone] = parents[pixel] = nodes[zone];
    });
    std::uint32_t node = 0;
    for_each_number(length, context.part(0.4, 1), [&](Index i) {
      const Join& join = joins[i];
      if (i == 0 || joins[i - 1].ends_merge != 0) node = new_node(join.scale);
      parents[nodes[join.zone]] = parents[nodes[join.other]] = node;
      nodes[join.zone] = node;
    });
  }
};

}  // namespace colormorph::detail::sieves
