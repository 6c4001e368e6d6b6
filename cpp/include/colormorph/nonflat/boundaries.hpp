// Contours from a gradient (Valle and Valente 2016, section 6): rescaling, suppression of
// non-maxima and hysteresis (Canny 1986), then thinning.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <mutex>
#include <utility>
#include <vector>

#include "colormorph/color/block.hpp"
#include "colormorph/core/absent.hpp"
#include "colormorph/core/tiling.hpp"
#include "colormorph/separable/blur.hpp"

namespace colormorph {
namespace detail {

/// What the output holds while the contours are being traced. At the end only the first two are
/// left, which are `false` and `true`.
enum class Edge : std::uint8_t { none, kept, weak, strong };

/// How far the means and slopes of `EdgeMaxima` reach.
inline constexpr Index kEdgeHalo = 5;

/// A gradient whose absent pixels repeat valid ones, just as its outer edge is repeated. Within
/// `kEdgeHalo`, each takes the nearest valid value in its row; or else the nearest value in its
/// column that is valid or was so taken. The others, which nothing reads, hold 0.
inline Image continued_gradient(const ImageView& gradient, const Context& context) {
  const Shape& shape = gradient.shape();
  const Index bytes = gradient.format().bytes();
  Image values(shape, gradient.format());
  Image known(shape, {DType::boolean});
  const MutableImageView out = values;
  parallel_tiles({whole_box(shape), {1, 64, shape.width}}, context, [&](const Box& tile) {
    for (Offset p = tile.low; p.y <= tile.high.y; ++p.y) {
      copy_bytes(out.at(p), gradient.at(p), shape.width * bytes);
      std::fill_n(known.view().at(p), shape.width, std::byte{1});
      for_each_absent(gradient, {p, shape.width}, [&](const Run& gap) {
        const bool has_right = gap.start.x + gap.count < shape.width;
        const Index left =
            gap.start.x > 0 ? std::min(kEdgeHalo, has_right ? (gap.count + 1) / 2 : gap.count) : 0;
        const Index right = has_right ? std::min(kEdgeHalo, gap.count - left) : 0;
        std::byte* first = out.at(gap.start);
        std::fill_n(first, gap.count * bytes, std::byte{0});
        if (left > 0) fill_pixels(first, left, first - bytes, bytes);
        fill_pixels(first + (gap.count - right) * bytes, right, first + gap.count * bytes, bytes);
        std::fill_n(known.view().at(gap.start) + left, gap.count - left - right, std::byte{0});
      });
    }
  });
  const ImageView rows = values.view().with_valid(known);
  parallel_runs(shape, context, [&](const Run& run) {
    for_each_absent(rows, run, [&](const Run& gap) {
      // From far to near, and below before above: the last to be written stays.
      for (Index i = 2 * kEdgeHalo + 1; i > 1; --i) {
        const Offset step{i % 2 == 0 ? -i / 2 : i / 2, 0};
        if (gap.start.y + step.y < 0 || gap.start.y + step.y >= shape.height) continue;
        for_each_valid(rows, {gap.start + step, gap.count}, [&](const Run& part) {
          copy_bytes(out.at(part.start - step), rows.at(part.start), part.count * bytes);
        });
      }
    });
  });
  return values;
}

inline double greatest_strength(const ImageView& gradient, const Context& context) {
  double greatest = 0;
  std::mutex mutex;
  parallel_runs(gradient.shape(), context, [&](const Run& run) {
    ColorBlock block(gradient.format(), Space::rgb, 1, run.count);
    block.read(gradient.at(run.start), run.count);
    double high = 0;
    for (Index i = 0; i < run.count; ++i) {
      require(block[0][i] >= 0 && std::isfinite(block[0][i]),
              "a gradient is finite and never negative; pass the magnitude of a signed one");
      high = std::max(high, block[0][i]);
    }
    const std::lock_guard lock(mutex);
    greatest = std::max(greatest, high);
  });
  return greatest;
}

/// Non-maximum suppression in one tile of a gradient. It keeps planes of the rescaled strength, its
/// local mean, and the structure tensor of that mean, which gives the direction across an edge.
/// Means are 5 × 5 and binomial, and the image's edge is repeated.
class EdgeMaxima {
 public:
  EdgeMaxima(const ImageView& gradient, const Box& tile, double greatest)
      : gradient_(gradient),
        shape_(gradient.shape()),
        corner_(tile.low),
        rows_(tile.size().y),
        columns_(tile.size().x),
        stride_(columns_ + 2 * kEdgeHalo),
        size_((rows_ + 2 * kEdgeHalo) * stride_),
        planes_(kPlanes * size_) {
    read(gradient, greatest);
    average(kStrength, kMean, 3);
    for_each_lane(index(-2, -2), index(rows_ + 1, columns_ + 2),
                  [step = stride_, mean = plane(kMean), xx = plane(kXx), xy = plane(kXy),
                   yy = plane(kYy)](Index i) {
                    const double dx = mean[i + 1] - mean[i - 1];
                    const double dy = mean[i + step] - mean[i - step];
                    xx[i] = dx * dx;
                    xy[i] = dx * dy;
                    yy[i] = dy * dy;
                  });
    for (const Plane products : {kXx, kXy, kYy}) average(products, products, 0);
  }

  void mark(const MutableImageView& out, double low, double high) const {
    for (Index y = 0; y < rows_; ++y) {
      auto* row = as<Edge>(out.at(corner_ + Offset{0, y, 0}));
      for (Index x = 0; x < columns_; ++x) {
        const double strength = value(kStrength, index(y, x));
        const bool maximum = strength > 0 && strength >= low && is_maximum(y, x);
        row[x] = !maximum ? Edge::none : strength >= high ? Edge::strong : Edge::weak;
      }
    }
  }

 private:
  enum Plane : std::uint8_t { kStrength, kMean, kXx, kXy, kYy, kScratch, kPlanes };

  Index index(Index y, Index x) const { return (y + kEdgeHalo) * stride_ + x + kEdgeHalo; }
  double* plane(Plane which) { return planes_.data() + which * size_; }
  double value(Plane which, Index at) const { return planes_[which * size_ + at]; }

  void read(const ImageView& gradient, double greatest) {
    const Index begin = std::max<Index>(corner_.x - kEdgeHalo, 0);
    const Index count = std::min(corner_.x + columns_ + kEdgeHalo, shape_.width) - begin;
    ColorBlock block(gradient.format(), Space::rgb, 1, count);
    for (Index y = -kEdgeHalo; y < rows_ + kEdgeHalo; ++y) {
      const Index source = std::clamp<Index>(corner_.y + y, 0, shape_.height - 1);
      block.read(gradient.at({corner_.z, source, begin}), count);
      double* row = plane(kStrength) + index(y, -kEdgeHalo);
      double* inside = row + kEdgeHalo + begin - corner_.x;
      std::transform(block[0], block[0] + count, inside, [=](double v) { return v / greatest; });
      std::fill(row, inside, inside[0]);
      std::fill(inside + count, row + stride_, inside[count - 1]);
    }
  }

  /// Fills `to` as far as `halo` beyond the tile. Each pass is one loop over all the rows, so it
  /// also writes meaningless numbers in the unused columns between them.
  void average(Plane from, Plane to, Index halo) {
    const auto pass = [&](const double* in, double* out, Index step, Index margin) {
      sum_taps<16, Tap{2, 1}, Tap{1, 4}, Tap{0, 6}>(
          in, out, step, index(-halo, -halo - margin),
          index(rows_ - 1 + halo, columns_ + halo + margin));
    };
    pass(plane(from), plane(kScratch), stride_, 2);
    pass(plane(kScratch), plane(to), 1, 0);
  }

  /// Whether a pixel is a maximum across its edge. Canny takes that direction from the gradient
  /// vector, but a morphological gradient has only a magnitude. So of four directions this takes
  /// the one in which the magnitude changes most nearby. A step gives a plateau two or more pixels
  /// wide; equal strengths are compared by their means, which picks its middle.
  bool is_maximum(Index y, Index x) const {
    static constexpr Offset kDirections[] = {{0, 0, 1}, {0, 1, 0}, {0, 1, 1}, {0, 1, -1}};
    const Index at = index(y, x);
    const double half = (value(kXx, at) + value(kYy, at)) / 2;
    const double slopes[] = {value(kXx, at), value(kYy, at), half + value(kXy, at),
                             half - value(kXy, at)};
    const Offset& across = kDirections[std::max_element(slopes, slopes + 4) - slopes];
    const auto height = [&](const Offset& d) {
      const Offset p = corner_ + Offset{0, y, x} + d;
      const bool inside = p.y >= 0 && p.y < shape_.height && p.x >= 0 && p.x < shape_.width &&
                          (!gradient_.masked() || *gradient_.valid_at(p) != 0);
      const Index there = at + d.y * stride_ + d.x;
      return inside ? std::pair(value(kStrength, there), value(kMean, there)) : std::pair(0.0, 0.0);
    };
    // An absent pixel has the height (0, 0), so it is no maximum either.
    return half > 0 && height({}) > height(-across) && height({}) >= height(across);
  }

  ImageView gradient_;
  Shape shape_;
  Offset corner_;
  Index rows_;
  Index columns_;
  Index stride_;
  Index size_;
  Buffer<double> planes_;
};

/// The output in one slice.
class EdgeMap {
 public:
  EdgeMap(const MutableImageView& out, Index z, const Context& context)
      : out_(out), z_(z), context_(context) {}

  /// Hysteresis: keeps the strong maxima, and the weak ones that are joined to them.
  void hysteresis() {
    std::vector<Offset> pending;
    for_each(Edge::strong, [&](const Offset& seed) {
      set(seed, Edge::kept);
      for (pending.push_back(seed); !pending.empty();) {
        const Offset p = pending.back();
        pending.pop_back();
        if (++visited_ % 65536 == 0) context_.check();
        for (const Offset& step : kAround) {
          if (const Edge next = get(p + step); next != Edge::weak && next != Edge::strong) continue;
          set(p + step, Edge::kept);
          pending.push_back(p + step);
        }
      }
    });
    for_each(Edge::weak, [&](const Offset& p) { set(p, Edge::none); });
  }

  /// Takes out the corners of staircases, wherever that neither breaks a line nor opens a loop.
  void thin() {
    for (bool changed = true; std::exchange(changed, false);) {
      for_each(Edge::kept, [&](const Offset& p) {
        std::array<bool, 8> on{};
        for (std::size_t k = 0; k < 8; ++k) on[k] = get(p + kAround[k]) == Edge::kept;
        bool corner = false;
        int branches = 0;  // Yokoi's connectivity number.
        for (std::size_t k = 0; k < 8; k += 2) {
          corner = corner || (on[k] && on[(k + 2) % 8]);
          branches += !on[k] && (on[k + 1] || on[(k + 2) % 8]) ? 1 : 0;
        }
        if (!corner || branches != 1) return;
        set(p, Edge::none);
        changed = true;
      });
    }
  }

 private:
  static constexpr Offset kAround[] = {{0, 0, 1},  {0, -1, 1}, {0, -1, 0}, {0, -1, -1},
                                       {0, 0, -1}, {0, 1, -1}, {0, 1, 0},  {0, 1, 1}};

  Edge get(const Offset& p) const {
    const bool inside =
        p.y >= 0 && p.y < out_.shape().height && p.x >= 0 && p.x < out_.shape().width;
    return inside ? *as<Edge>(out_.at(p)) : Edge::none;
  }
  void set(const Offset& p, Edge value) { *as<Edge>(out_.at(p)) = value; }

  template <class F>
  void for_each(Edge wanted, F visit) {
    for (Index y = 0; y < out_.shape().height; ++y) {
      const Edge* row = as<Edge>(out_.at({z_, y, 0}));
      for (Index x = 0, width = out_.shape().width; x < width; ++x) {
        if (row[x] == wanted) visit(Offset{z_, y, x});
      }
      context_.check();
    }
  }

  MutableImageView out_;
  Index z_;
  const Context& context_;
  Index visited_ = 0;
};

}  // namespace detail

/// Marks the contours, one pixel wide, of a gradient of one channel. `out` has one channel of bool.
/// A maximum is kept if it reaches `high`, or reaches `low` and is joined to one that does; both
/// are fractions of the greatest value. A volume is traced slice by slice, on one scale.
inline void boundaries(const ImageView& gradient, const MutableImageView& out, double low = 0.01,
                       double high = 0.2, const Context& context = {}) {
  using namespace detail;
  require(gradient.format().channels == 1, "a gradient has one channel; take a distance residue");
  require(0 <= low && low <= high && high <= 1, "the thresholds must obey 0 <= low <= high <= 1");
  require_output(gradient, out, DType::boolean, 1);
  const Shape& shape = gradient.shape();
  if (shape.pixels() == 0) return;
  const Image continued =
      gradient.masked() ? continued_gradient(gradient, context.without_progress()) : Image();
  const ImageView strength = gradient.masked() ? with_mask_of(gradient, continued) : gradient;
  const double greatest = greatest_strength(strength, context.part(0, 0.1));
  const double scale = greatest > 0 ? greatest : 1;
  parallel_tiles({whole_box(shape), {1, 64, 192}}, context.part(0.1, 0.7),
                 [&](const Box& tile) { EdgeMaxima(strength, tile, scale).mark(out, low, high); });
  parallel_for(shape.depth, context.workers(), context.part(0.7, 1), [&](Index z, int) {
    EdgeMap map(out, z, context);
    map.hysteresis();
    map.thin();
  });
}

}  // namespace colormorph
