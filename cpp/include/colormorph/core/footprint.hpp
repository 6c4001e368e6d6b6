// The shape of a window, kept as chords: its runs of pixels along rows.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "colormorph/core/tiling.hpp"

namespace colormorph {

class Footprint;

namespace detail {

/// `length` offsets along a row, from `start` on.
struct Chord {
  Offset start;
  Index length = 0;
};

inline Footprint clipped(const Footprint& footprint, const Shape& shape);

}  // namespace detail

/// A set of offsets from an origin. One of depth 1 filters each slice of a volume by itself.
class Footprint {
 public:
  /// The non-zero entries of a packed array. The origin is at `shape / 2`, rounded down.
  template <class T>
  Footprint(const T* mask, Shape shape) {
    detail::require(mask != nullptr || shape.pixels() == 0,
                    "a mask needs memory, not a null pointer");
    for (Index z = 0; z < shape.depth; ++z) {
      for (Index y = 0; y < shape.height; ++y) {
        for (Index x = 0; x < shape.width; ++x) {
          if (*mask++) append({z - shape.depth / 2, y - shape.height / 2, x - shape.width / 2}, 1);
        }
      }
    }
    require_offsets();
  }

  /// The given offsets, in any order.
  explicit Footprint(std::vector<Offset> offsets) {
    std::sort(offsets.begin(), offsets.end(), [](const Offset& a, const Offset& b) {
      return std::tie(a.z, a.y, a.x) < std::tie(b.z, b.y, b.x);
    });
    offsets.erase(std::unique(offsets.begin(), offsets.end()), offsets.end());
    for (const Offset& offset : offsets) {
      const auto [least, greatest] = std::minmax({offset.z, offset.y, offset.x});
      detail::require(least > -kFarthest && greatest < kFarthest,
                      "an offset of the footprint is too far away; the image's size is enough");
      append(offset, 1);
    }
    require_offsets();
  }

  /// Chords in raster order that do not overlap.
  explicit Footprint(std::span<const detail::Chord> chords) {
    for (const auto& [start, length] : chords) append(start, length);
    require_offsets();
  }

  /// Every offset of a box, whose origin is at `shape / 2`. It takes no memory, whatever its size.
  explicit Footprint(Shape shape)
      : low_{-(shape.depth / 2), -(shape.height / 2), -(shape.width / 2)},
        high_(low_ + Offset{shape.depth - 1, shape.height - 1, shape.width - 1}) {
    detail::require(shape.depth >= 1 && shape.height >= 1 && shape.width >= 1,
                    "a footprint must be at least one pixel wide");
    detail::require(detail::pixel_count(shape) < 0x1p62,
                    "the footprint is too large; twice the image's size is enough");
    size_ = shape.pixels();
  }

  /// The number of offsets.
  Index size() const { return size_; }
  /// The corners of the bounding box, both included.
  const Offset& low() const { return low_; }
  const Offset& high() const { return high_; }

  /// Whether it holds every offset of its bounding box.
  bool is_box() const {
    if (chords_.empty()) return size_ > 0;
    return static_cast<double>(size_) == detail::pixel_count(detail::shape_of({low_, high_}));
  }

  bool contains(const Offset& o) const {
    if (is_box()) return !detail::Box{o, o}.within({low_, high_}).empty();
    return std::any_of(chords_.begin(), chords_.end(), [&](const detail::Chord& c) {
      return c.start.z == o.z && c.start.y == o.y && c.start.x <= o.x && o.x < c.start.x + c.length;
    });
  }

  /// The chords, in raster order.
  std::vector<detail::Chord> chords() const {
    if (!chords_.empty() || size_ == 0) return chords_;
    std::vector<detail::Chord> rows;
    for (Index z = low_.z; z <= high_.z; ++z) {
      for (Index y = low_.y; y <= high_.y; ++y)
        rows.push_back({{z, y, low_.x}, high_.x - low_.x + 1});
    }
    return rows;
  }

  /// The offsets, in raster order.
  std::vector<Offset> offsets() const {
    std::vector<Offset> all;
    for (const detail::Chord& chord : chords()) {
      for (Index i = 0; i < chord.length; ++i) all.push_back(chord.start + Offset{0, 0, i});
    }
    return all;
  }

  /// Every offset negated: the window that a dilation reads.
  Footprint mirrored() const {
    Footprint mirror = *this;
    mirror.low_ = -high_;
    mirror.high_ = -low_;
    std::reverse(mirror.chords_.begin(), mirror.chords_.end());
    for (detail::Chord& chord : mirror.chords_)
      chord.start = -(chord.start + Offset{0, 0, chord.length - 1});
    return mirror;
  }

 private:
  friend Footprint detail::clipped(const Footprint&, const Shape&);

  /// Sums of offsets within this distance do not overflow.
  static constexpr Index kFarthest = std::numeric_limits<Index>::max() / 16;

  Footprint() = default;

  void append(const Offset& start, Index length) {
    const Offset end = start + Offset{0, 0, length - 1};
    low_ = size_ == 0 ? start : detail::least_of(low_, start);
    high_ = size_ == 0 ? end : detail::greatest_of(high_, end);
    size_ += length;
    if (!chords_.empty() && chords_.back().start + Offset{0, 0, chords_.back().length} == start) {
      chords_.back().length += length;
    } else {
      chords_.push_back({start, length});
    }
  }

  void require_offsets() const {
    detail::require(size_ > 0, "the footprint is empty; it needs at least one true entry");
  }

  std::vector<detail::Chord> chords_;  // Empty for a box made from its shape.
  Offset low_;
  Offset high_;
  Index size_ = 0;
};

/// The offsets that can join two pixels of an image of this shape. There may be none.
inline Footprint detail::clipped(const Footprint& footprint, const Shape& shape) {
  const Offset limit{shape.depth - 1, shape.height - 1, shape.width - 1};
  Footprint part;
  if (footprint.is_box()) {
    const Box box = Box{footprint.low_, footprint.high_}.within({-limit, limit});
    if (box.empty()) return part;
    part.low_ = box.low;
    part.high_ = box.high;
    part.size_ = shape_of(box).pixels();
    return part;
  }
  for (const auto& [start, length] : footprint.chords_) {
    const Index first = std::max(start.x, -limit.x);
    const Index last = std::min(start.x + length - 1, limit.x);
    if (std::abs(start.z) <= limit.z && std::abs(start.y) <= limit.y && first <= last) {
      part.append({start.z, start.y, first}, last - first + 1);
    }
  }
  return part;
}

}  // namespace colormorph
