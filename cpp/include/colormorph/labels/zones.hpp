// Connected sets of one value, found by a union-find over runs (He, Chao and Suzuki 2008).
//
// Here a *run* is a longest stretch of a row whose pixels are equal, or all absent. Masks and class
// maps have far fewer runs than pixels, so only the search for them reads every pixel, in vectors.
#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

#include "colormorph/connected/union_find.hpp"
#include "colormorph/labels/labels.hpp"
#include "colormorph/separable/passes.hpp"

namespace colormorph::detail {

/// The runs of an image that has pixels, numbered in raster order. Pixels are compared as bytes.
class RowRuns {
 public:
  RowRuns(const ImageView& image, const Context& context)
      : image_(image), firsts_(image.shape().rows() + 1) {
    const Index width = image.shape().width;
    require_indexable(width);
    const auto for_each_row_of_flags = [&](const Context& part, auto f) {
      parallel_rows(image.shape(), part, [&](Index top, Index bottom) {
        Buffer<std::uint8_t> flags;
        flags.filled(round_up(width, 8), 0);
        for (Index row = top; row < bottom; ++row) f(row, flag_starts(row, flags.data()));
      });
    };
    firsts_[0] = 0;
    for_each_row_of_flags(context.part(0, 0.4), [&](Index row, const std::uint8_t* flags) {
      vectorized([=, count = &firsts_[row + 1]]() COLORMORPH_DETAIL_KERNEL {
        *count = std::accumulate(flags, flags + width, std::int32_t{0});
      });
    });
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
    if (size() >= std::numeric_limits<std::int32_t>::max()) {
      throw std::length_error(
          "the image may hold more objects than int32 can number; work on parts of it");
    }
    starts_ = Buffer<std::int32_t>(size() + 1);
    starts_[size()] = 0;
    for_each_row_of_flags(context.part(0.4, 1), [&](Index row, const std::uint8_t* flags) {
      std::int32_t* next = &starts_[first(row)];
      for (Index x = 0; x < width; x += 8) {
        std::uint64_t eight = 0;
        std::memcpy(&eight, flags + x, sizeof eight);
        for (; eight != 0; eight &= eight - 1)
          *next++ = static_cast<std::int32_t>(x + std::countr_zero(eight) / 8);
      }
    });
  }

  const ImageView& image() const { return image_; }
  Index size() const { return firsts_[firsts_.size() - 1]; }
  /// The first run of a row.
  Index first(Index row) const { return firsts_[row]; }
  Index begin(Index run) const { return starts_[run]; }
  /// The run after a row's last one begins at 0.
  Index end(Index run) const {
    return starts_[run + 1] > 0 ? starts_[run + 1] : image_.shape().width;
  }

  /// Calls `f(number, run)` for the runs of these rows.
  template <class F>
  void for_each(Index top, Index bottom, F f) const {
    for (Index row = top; row < bottom; ++row) {
      const Offset start = row_start(image_.shape(), row);
      for (Index i = first(row), last = first(row + 1); i < last; ++i)
        f(i, Run{{start.z, start.y, begin(i)}, end(i) - begin(i)});
    }
  }

  /// Calls `f(other, slack)` for each earlier row that touches this one. Pixels of the two touch if
  /// they are at most `slack` columns apart.
  template <class F>
  void for_each_row_behind(Index row, Connectivity connectivity, F f) const {
    const Shape& shape = image_.shape();
    for (const Offset& step : {Offset{0, -1, 0}, {-1, 0, 0}, {-1, -1, 0}, {-1, 1, 0}}) {
      const Index spare = static_cast<Index>(connectivity) - std::abs(step.z) - std::abs(step.y);
      if (spare >= 0 && inside(shape, row_start(shape, row) + step))
        f(row + step.z * shape.height + step.y, std::min<Index>(spare, 1));
    }
  }

  /// Calls `f(i, j)` for each run `i` of `row` that is `wanted`, and each run `j` of the `other`
  /// row that touches it.
  template <class Wanted, class F>
  void for_each_contact(Index row, Index other, Index slack, Wanted wanted, F f) const {
    const Index last = first(other + 1);
    for (Index i = first(row), stop = first(row + 1), j = first(other); i < stop; ++i) {
      if (!wanted(i)) continue;
      while (j + 1 < last && begin(j + 1) + slack <= begin(i)) ++j;
      for (Index k = j, reach = end(i) + slack; k < last && begin(k) < reach; ++k) f(i, k);
    }
  }

 private:
  static_assert(std::endian::native == std::endian::little, "eight flags are read as one word");

  /// Writes 1 where a run begins, and 0 elsewhere.
  const std::uint8_t* flag_starts(Index row, std::uint8_t* flags) const {
    const Index width = image_.shape().width;
    const Index bytes = image_.format().bytes();
    const std::byte* pixels = image_.row(row);
    flags[0] = 1;
    if (bytes == size_of(image_.format().dtype)) {
      visit_unsigned(bytes, [&]<class K>(K) {
        for_each_lane(1, width, [=](Index x) {
          flags[x] = load<K>(pixels + x * Index{sizeof(K)}) !=
                     load<K>(pixels + (x - 1) * Index{sizeof(K)});
        });
      });
    } else {
      with_pixel_bytes(bytes, [=](auto size) {
        for (Index x = 1; x < width; ++x)
          flags[x] = !same_bytes(pixels + x * size, pixels + (x - 1) * size, size);
      });
    }
    if (const std::uint8_t* valid = image_.valid_at(row_start(image_.shape(), row))) {
      for_each_lane(1, width, [=](Index x) {
        const bool own = valid[x] != 0;
        flags[x] = own != (valid[x - 1] != 0) ? 1 : own ? flags[x] : 0;
      });
    }
    return flags;
  }

  template <class K>
  static K load(const std::byte* at) {
    K value;
    std::memcpy(&value, at, sizeof value);
    return value;
  }

  ImageView image_;
  Buffer<Index> firsts_;
  Buffer<std::int32_t> starts_;
};

/// The *zones*, which are the connected sets of one value, numbered from 1 in the raster order of
/// their first pixels. Absent pixels are in none, nor are those that equal the pixel `ground`.
class RunZones : public RowRuns {
 public:
  RunZones(const ImageView& image, Connectivity connectivity, const std::byte* ground,
           const Context& context)
      : RowRuns(image, context.part(0, 0.4)), connectivity_(connectivity), zones_(size()) {
    const Index bytes = image.format().bytes();
    const auto link = [&](auto size) { link_runs(size, ground, context.part(0.4, 1)); };
    bytes == 1 ? link(std::integral_constant<Index, 1>{}) : with_pixel_bytes(bytes, link);
    // Every link leads back, to a run that this loop has already numbered.
    for (Index i = 0, runs = size(); i < runs; ++i) {
      const PixelIndex parent = zones_[i];
      zones_[i] = parent == Link::kBorder ? 0 : parent == i ? ++count_ : zones_[parent];
    }
  }

  Index count() const { return count_; }
  /// It is 0 for a run that is in none.
  PixelIndex zone(Index run) const { return zones_[run]; }

  /// Calls `f(a, b)` wherever runs of two different zones touch, in these rows or the ones before.
  template <class F>
  void for_each_border(Index top, Index bottom, F f) const {
    const auto meet = [&](Index i, Index j) {
      if (zone(i) != zone(j)) f(zone(i), zone(j));
    };
    for (Index row = top; row < bottom; ++row) {
      for (Index i = first(row) + 1; i < first(row + 1); ++i) meet(i, i - 1);
      for_each_row_behind(row, connectivity_, [&](Index other, Index slack) {
        for_each_contact(row, other, slack, [](Index) { return true; }, meet);
      });
    }
  }

  /// The first pixel of each zone, and null for zone 0.
  std::vector<const std::byte*> first_pixels() const {
    std::vector<const std::byte*> pixels{nullptr};
    pixels.reserve(count_ + 1);
    for_each(0, image().shape().rows(), [&](Index i, const Run& run) {
      if (zone(i) == pixels.size()) pixels.push_back(image().at(run.start));
    });
    return pixels;
  }

 private:
  /// Each thread links the runs within strips of rows. Then one links those across their seams.
  template <class Size>
  void link_runs(Size bytes, const std::byte* ground, const Context& context) {
    const Shape& shape = image().shape();
    PixelIndex* const links = zones_.data();
    const auto join_rows = [&](Index row, Index other, Index slack) {
      const std::byte* own = image().row(row);
      const std::byte* behind = image().row(other);
      const auto in_zone = [=](Index i) { return links[i] != Link::kBorder; };
      for_each_contact(row, other, slack, in_zone, [&](Index i, Index j) {
        if (!in_zone(j) || !same_bytes(own + begin(i) * bytes, behind + begin(j) * bytes, bytes))
          return;
        const PixelIndex a = find_root(links, static_cast<PixelIndex>(i));
        const PixelIndex b = find_root(links, static_cast<PixelIndex>(j));
        links[std::max(a, b)] = std::min(a, b);
      });
    };
    // The rows that can touch a row before their strip should be a small share of it.
    const Index seam = shape.depth > 1 ? shape.height + 1 : 1;
    const Index strip = std::max(16 * seam, (Index{1} << 19) / shape.width);
    parallel_ranges(shape.rows(), strip, context, [&](Index top, Index bottom) {
      Pacer pacer(context.without_progress());
      for (Index row = top; row < bottom; ++row, pacer.step(shape.width / 64 + 1)) {
        const std::uint8_t* valid = image().valid_at(row_start(shape, row));
        const std::byte* pixels = image().row(row);
        for (Index i = first(row), last = first(row + 1); i < last; ++i) {
          const bool none =
              (valid != nullptr && valid[begin(i)] == 0) ||
              (ground != nullptr && same_bytes(pixels + begin(i) * bytes, ground, bytes));
          links[i] = none ? Link::kBorder : static_cast<PixelIndex>(i);
        }
        for_each_row_behind(row, connectivity_, [&](Index other, Index slack) {
          if (other >= top) join_rows(row, other, slack);
        });
      }
    });
    for (Index top = strip; top < shape.rows(); top += strip) {
      context.check();
      for (Index row = top; row < std::min(top + seam, shape.rows()); ++row) {
        for_each_row_behind(row, connectivity_, [&](Index other, Index slack) {
          if (other < top) join_rows(row, other, slack);
        });
      }
    }
  }

  Connectivity connectivity_;
  Buffer<PixelIndex> zones_;
  PixelIndex count_ = 0;
};

/// Copies an image such that pixels which count as equal have equal bytes: −0.0 becomes 0.0.
inline void copy_comparable(const ImageView& image, const MutableImageView& out,
                            const Context& context) {
  copy_image(image, out, context.without_progress());
  if (!is_float(image.format().dtype)) return;
  parallel_runs(image.shape(), context.without_progress(), [&](const Run& run) {
    visit_float(image.format().dtype, [&]<class T>(T zero) {
      for (T& sample : std::span(as<T>(out.at(run.start)),
                                 static_cast<std::size_t>(run.count * image.format().channels)))
        sample += zero;
    });
  });
}

}  // namespace colormorph::detail
