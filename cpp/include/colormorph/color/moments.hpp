// The covariance of an image's channels, and its principal axes.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "colormorph/color/block.hpp"
#include "colormorph/color/eigen.hpp"
#include "colormorph/color/opacity.hpp"
#include "colormorph/core/lanes.hpp"

namespace colormorph::detail {

/// Sums of channels and of their products. Each row is summed by itself and rows are added in
/// turn, so the result depends neither on the threads nor on how rows are shared among `add` calls.
class Moments {
 public:
  void add(const ImageView& given, const Context& context) {
    const VisibleColors visible(given, context);
    const ImageView& image = visible.view();
    const Shape& shape = image.shape();
    const std::optional<Offset> origin = first_valid(image);
    if (!origin) return;
    const int n = image.format().channels;
    const Index size = place(n, n) + 1;
    if (shift_.empty()) {
      // Sums about one of the colours lose no digits to a large mean.
      ColorBlock first(image.format(), Space::rgb, n, 1);
      first.read(image.at(*origin), 1);
      for (int k = 0; k < n; ++k) shift_.push_back(first[k][0]);
      sums_.resize(static_cast<std::size_t>(size));
    }
    require(std::ssize(shift_) == n, "the images must have the same channels");
    // The sums of a batch of rows stay in the cache until they are added.
    const Index grain = std::max<Index>(1, (Index{1} << 20) / (size * shape.width));
    const Index batch = std::min(
        shape.rows(), std::max<Index>(4 * Index{context.workers()}, (Index{1} << 18) / size));
    Buffer<double> parts(batch * size);
    for (Index top = 0; top < shape.rows(); top += batch) {
      const Index rows = std::min(batch, shape.rows() - top);
      parallel_ranges(rows, grain, context, [&](Index begin, Index end) {
        std::fill_n(parts.data() + begin * size, (end - begin) * size, 0.0);
        for (Index r = begin; r < end; ++r)
          add_row(image, top + r, parts.data() + r * size, context);
      });
      vectorized([=, sums = sums_.data(), part = parts.data()]() COLORMORPH_DETAIL_KERNEL {
        for (Index r = 0; r < rows; ++r) {
          for (Index i = 0; i < size; ++i) sums[i] += part[r * size + i];
        }
      });
    }
  }

  /// The principal axes, row by row; none if there were no pixels.
  std::vector<double> axes(const Context& context) const {
    const Index n = std::ssize(shift_);
    const double* sums = sums_.data();
    std::vector<double> scatter(static_cast<std::size_t>(n * n));
    for (Index j = 0; j < n; ++j) {
      for (Index k = 0; k <= j; ++k) {
        const double value =
            sums[place(j, k)] - sums[place(n, j)] * sums[place(n, k)] / sums[place(n, n)];
        require(std::isfinite(value), "principal components need finite values of moderate size");
        scatter.data()[j * n + k] = scatter.data()[k * n + j] = value;
      }
    }
    return SymmetricEigen(std::move(scatter), n, context).axes();
  }

 private:
  /// Where entry k of row j lies in a lower triangle that is stored row after row.
  static constexpr Index place(Index j, Index k) { return j * (j + 1) / 2 + k; }

  void add_row(const ImageView& image, Index row, double* sums, const Context& context) const {
    const int n = image.format().channels;
    ColorBlock colors(image.format(), Space::rgb, n, std::min(image.shape().width, kBlock));
    const Index bytes = image.format().bytes();
    const Shape& shape = image.shape();
    Buffer<std::byte> pixels(shape.width * bytes);
    Index valid = 0;
    for_each_valid(
        image, {{row / shape.height, row % shape.height, 0}, shape.width}, [&](const Run& part) {
          copy_bytes(pixels.data() + valid * bytes, image.at(part.start), part.count * bytes);
          valid += part.count;
        });
    // The products read a *panel* of `kTile` values of each pixel at a time. A pixel's values are
    // its channels less the shift, and then a 1, whose products are the plain sums and the count.
    Buffer<double> panels(std::min(valid, kBlock) * round_up(n + 1, kTile));
    for_each_block(valid, [&](Index at, Index count) {
      context.check();
      colors.read(pixels.data() + at * bytes, count);
      for (int k = 0; k < round_up(n + 1, kTile); ++k) {
        double* out = panels.data() + k / kTile * kTile * count + k % kTile;
        if (k >= n) {
          for (Index i = 0; i < count; ++i) out[i * kTile] = 1;
          continue;
        }
        const double* in = colors[k];
        const double shift = shift_.data()[k];
        for (Index i = 0; i < count; ++i) out[i * kTile] = in[i] - shift;
      }
      add_products(panels.data(), count, n, sums);
    });
  }

  static constexpr Index kTile = 8;

  /// Adds to `sums[place(j, k)]`, for k ≤ j ≤ n, the sum of the products of values j and k of each
  /// pixel. Many such sums are kept in registers, but each still adds its terms one by one, so
  /// vectors do not change its rounding.
  static void add_products(const double* panels, Index count, Index n, double* sums) {
    vectorized([=](auto bytes) COLORMORPH_DETAIL_KERNEL {
      using V = typename Lanes<double, decltype(bytes)::value>::Vector;
      constexpr Index kLanes = sizeof(V) / sizeof(double);
      for (Index j = 0; j <= n; j += kTile) {
        for (Index k = 0; k <= std::min(j + kTile - 1, n); k += kLanes) {
          V tile[kTile] = {};
          const double* down = panels + j * count;
          const double* along = panels + k / kTile * kTile * count + k % kTile;
          for (Index i = 0; i < count * kTile; i += kTile) {
            V across;
            load_vector(as_bytes(along + i), across);
            COLORMORPH_DETAIL_UNROLL
            for (Index r = 0; r < kTile; ++r) tile[r] += across * down[i + r];
          }
          double results[kTile][kLanes];
          COLORMORPH_DETAIL_UNROLL
          for (Index r = 0; r < kTile; ++r) store_vector(tile[r], as_bytes(results[r]));
          for (Index r = 0; r < kTile && j + r <= n; ++r) {
            for (Index c = 0; c < kLanes && k + c <= j + r; ++c)
              sums[place(j + r, k + c)] += results[r][c];
          }
        }
      }
    });
  }

  std::vector<double> shift_;
  std::vector<double> sums_;  // The lower triangle of the products, the plain sums, and the count.
};

}  // namespace colormorph::detail
