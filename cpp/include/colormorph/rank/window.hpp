// What the methods of a rank filter share: the window, and a tile of keys.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

#include "colormorph/core/footprint.hpp"
#include "colormorph/core/tiling.hpp"

namespace colormorph::detail {

/// The index to take among n sorted pixels.
using RankRule = std::function<Index(Index n)>;

/// A window as the methods see it. Each reads a *region*, which is all that the windows of its
/// output cover, so offsets count from the low corner of the window's bounding box. A region's mask
/// marks as absent both the image's absent pixels and those beyond its border.
struct RankWindow {
  /// No window will hold more than `most` pixels.
  RankWindow(const Footprint& window, const RankRule& rule, Index most)
      : reach{window.low(), window.high()},
        extent(reach.size()),
        size(window.size()),
        rank(size > 0 ? rule(size) : 0),
        is_box(window.is_box()),
        chords(window.chords()),
        index_of(1) {
    for (Chord& chord : chords) chord.start = chord.start - reach.low;
    for (Index n = 1; n <= std::min(size, most); ++n) {
      index_of.push_back(static_cast<PixelIndex>(rule(n)));
    }
  }

  std::vector<Offset> offsets() const { return Footprint(chords).offsets(); }
  bool is_rectangle() const { return is_box && extent.z == 1; }

  Box reach;
  Offset extent;
  Index size;
  /// The sorted index that a whole window gives.
  Index rank;
  bool is_box;
  std::vector<Chord> chords;
  /// The sorted index that a window of n pixels gives.
  std::vector<PixelIndex> index_of;
};

/// A box of keys, as several planes: the words of a wide key, or the channels of a marginal order.
/// Each row holds that row of every plane, and vector code may run `kLine` bytes past each.
class KeyTile {
 public:
  /// What it held is lost, but its memory is used again.
  void resize(const Shape& shape, Index key_bytes, int planes) {
    // An odd number of cache lines keeps the keys of one column in different sets of the cache.
    stride_ = ((ceil_div(shape.width * key_bytes, kLine) + 1) | 1) * kLine;
    const Index pitch = (planes | 1) * stride_;
    first_ = {memory_.grow(shape.rows() * pitch), shape, {unsigned_dtype(key_bytes)}, {pitch, 0}};
  }

  /// The bytes from a key in one plane to that in the next.
  Index stride() const { return stride_; }
  std::byte* at(const Offset& p, int plane = 0) const { return first_.at(p) + plane * stride_; }
  MutableImageView plane(int which) const {
    return {at({}, which), first_.shape(), first_.format(), first_.strides()};
  }

 private:
  Buffer<std::byte> memory_;
  MutableImageView first_;
  Index stride_ = 0;
};

}  // namespace colormorph::detail
