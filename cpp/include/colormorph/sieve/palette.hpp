// All that a sieve asks of colours: equality, order, distance and difference.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <mutex>
#include <numbers>
#include <utility>
#include <vector>

#include "colormorph/color/block.hpp"
#include "colormorph/order/luminance.hpp"
#include "colormorph/sieve/colors.hpp"
#include "colormorph/sieve/hull.hpp"
#include "colormorph/sieve/options.hpp"

namespace colormorph::detail::sieves {

/// The Euclidean length of `component(0)` to `component(count - 1)`, at any magnitude.
template <class F>
double length(int count, F component) {
  double sum = 0;
  for (int k = 0; k < count; ++k) sum += component(k) * component(k);
  if (sum > 0x1p-900 && sum < 0x1p900) return std::sqrt(sum);
  const double scale = sum < 1 ? 0x1p600 : 0x1p-600;
  sum = 0;
  for (int k = 0; k < count; ++k) sum += (component(k) * scale) * (component(k) * scale);
  return std::sqrt(sum) / scale;
}

/// A power of two that brings a vector near to length 1.
inline double shrinkage(const double* vector, int count) {
  double most = 0x1p-1000;
  for (int k = 0; k < count; ++k) most = std::max(most, std::abs(vector[k]));
  return most > 0x1p-200 && most < 0x1p200 ? 1 : std::ldexp(1.0, -std::ilogb(most));
}

/// Every term of a score is a multiple of 2^`low` and less than 2^`high`.
struct BitRange {
  int low = 0;
  int high = 0;
};

/// 8-bit colours under `l1` or `l2` are measured from their handles, and other plain colours of
/// uint16 or float32 from their pixels. The rest have a row of doubles: Cartesian coordinates,
/// luminance, and then saturation and hue in a polar space, or the low bits of 64-bit integers.
class Palette {
 public:
  Palette(const ImageView& image, const SieveOptions& options, const Context& context)
      : format_(image.format()),
        space_(options.space.value_or(format_.space)),
        metric_(options.metric),
        merge_metric_(options.merge_metric),
        components_(options.method == SieveMethod::ccs ? color_components(format_, space_)
                                                       : component_count(format_, space_)),
        plain_(holds_rgb(space_) && holds_rgb(format_.space)),
        packed_(plain_ && format_.dtype <= DType::uint8 && format_.channels <= 4 &&
                (format_.channels != 2 || components_ == 2) && metric_ <= VectorMetric::l2 &&
                merge_metric_ <= VectorMetric::l2),
        direct_(plain_ && format_.channels <= 4 &&
                (format_.dtype == DType::uint16 || format_.dtype == DType::float32)),
        split_(plain_ && size_of(format_.dtype) == 8 && !is_float(format_.dtype)),
        stride_(components_ + 1 + (split_ ? components_ : 0) + (is_polar(space_) ? 2 : 0)),
        used_(image.shape().pixels()),
        reader_(*this, 1) {
    const Index spare = options.merge_color >= MergeColor::mean ? used_ : 0;
    store_ = ColorStore(image, packed_, spare, context.part(0, 0.2));
    if (std::max(metric_, merge_metric_) >= VectorMetric::combined) {
      require(holds_rgb(space_), "the combined metrics are defined in RGB; use the space 'rgb'");
      white_ = rgb_scale(format_);
    }
    for (int k = 0; k < std::min(format_.channels, 4); ++k) {
      const auto at = static_cast<std::size_t>(channel_of(format_, k));
      luma_[at] = format_.channels <= 2 ? (k == 0 ? 1 : 0) : (k < 3 ? int(kLuma[k]) : 0);
    }
    if (!packed_) describe_pixels(spare, context.part(0.2, 1));
  }

  const ColorStore& store() const { return store_; }
  ColorStore release() { return std::move(store_); }

  /// Gives a computed pixel a handle, which lasts until the next one unless `keep` is called.
  Handle propose(const std::byte* pixel) {
    if (packed_) return store_.pack(pixel);
    copy_bytes(store_.row(used_), pixel, format_.bytes());
    if (!direct_) describe(reader_, used_, 1);
    return static_cast<Handle>(used_);
  }
  void keep() { ++used_; }

  bool same(Handle a, Handle b) const {
    if (packed_ || a == b) return a == b;
    return coordinate(a, 0) == coordinate(b, 0) && compare_channels(a, b) == 0;
  }

  /// What a pair of pixels adds to a score, in units of `unit()`.
  double term(Handle a, Handle b) const {
    if (packed_) {
      const double sum = byte_sum(metric_, a, b);
      return whole((metric_ == VectorMetric::l2 ? std::sqrt(sum) : sum) * 0x1p16);
    }
    const double d = distance(metric_, a, b);
    if (metric_ >= VectorMetric::angle) return whole(d * 0x1p32);
    return is_float(format_.dtype) ? d : whole(d * 0x1p16);
  }

  double unit() const {
    if (metric_ >= VectorMetric::angle) return 0x1p-32;
    return is_float(format_.dtype) ? 1 : 0x1p-16;
  }

  BitRange term_bits() const {
    if (metric_ >= VectorMetric::angle) return {0, 34};
    const int high = std::ilogb(greatest_ * (components_ + 1) / unit()) + 2;
    if (!is_float(format_.dtype)) return {0, high};
    // A distance is at least the last place of the least coordinate (or 1/256 of it, in
    // luminance), and has 52 places of its own below that.
    const int digits = plain_ && format_.dtype == DType::float32 ? 24 : 53;
    const int shares = metric_ == VectorMetric::luminance || is_polar(space_) ? 40 : 0;
    return {std::max(std::ilogb(least_) - digits - 52 - shares, -1074), high};
  }

  /// A number that rises with the distance by which an extremum chooses its neighbour.
  double remoteness(Handle a, Handle b) const {
    if (packed_) return byte_sum(merge_metric_, a, b);
    const double d = distance(merge_metric_, a, b);
    // Trigonometry leaves noise in the last places, which would split ties.
    return merge_metric_ >= VectorMetric::angle || is_polar(space_) ? whole(d * 0x1p32) : d;
  }

  /// Of two colours equally remote from `own`, whether `a` is to be preferred to `b`.
  bool breaks_tie(Handle own, Handle a, Handle b) const {
    if (a == b) return false;
    const double level = luminance(own);
    const double first = luminance(a);
    const double second = luminance(b);
    if (first == second) return compare_channels(a, b) > 0;
    const double lead = std::abs(second - level) - std::abs(first - level);
    return lead != 0 ? lead > 0 : first > second;
  }

  bool integers() const { return plain_ && !is_float(format_.dtype); }

  /// The first three coordinates of `to` minus those of `from`, exactly.
  Arrow arrow(Handle from, Handle to) const {
    Arrow result{};
    for (int k = 0; k < components_; ++k) {
      if (packed_) {
        result.high[k] = byte(to, k) - byte(from, k);
        continue;
      }
      const double a = coordinate(to, k);
      const double b = coordinate(from, k);
      const Pair sum =
          split_ ? two_sum(a - b, low_bits(to, k) - low_bits(from, k)) : two_sum(a, -b);
      result.high[k] = sum.high;
      result.low[k] = sum.low;
    }
    return result;
  }

 private:
  /// Without alpha, which is the second channel of two or the fourth of four.
  static int color_components(const PixelFormat& format, Space space) {
    return holds_rgb(space) && format.channels < 3 ? 1 : 3;
  }

  struct Reader {
    Reader(const Palette& p, Index capacity)
        : coordinates(p.format_, p.space_, p.components_, capacity),
          rgb(p.format_, Space::rgb, p.luma_channels(), capacity) {}
    ColorBlock coordinates;
    ColorBlock rgb;
  };

  static int byte(Handle color, int k) { return static_cast<int>(color >> (8 * k) & 0xff); }

  /// Rounds to the nearest integer, with no call into the library. `v` is not negative.
  static double whole(double v) { return v < 0x1p52 ? (v + 0x1p52) - 0x1p52 : v; }

  int byte_sum(VectorMetric metric, Handle a, Handle b) const {
    const int x = byte(a, 0) - byte(b, 0);
    const int y = byte(a, 1) - byte(b, 1);
    const int z = byte(a, 2) - byte(b, 2);
    const int w = components_ == 4 ? byte(a, 3) - byte(b, 3) : 0;
    if (metric == VectorMetric::l2) return x * x + y * y + z * z + w * w;
    return std::abs(x) + std::abs(y) + std::abs(z) + std::abs(w);
  }

  const double* point(Handle color) const { return points_.data() + Index{color} * stride_; }

  double coordinate(Handle color, int k) const {
    if (!direct_) return point(color)[k];
    const std::byte* pixel = store_.row(color);
    const int at = channel_of(format_, k);
    return format_.dtype == DType::uint16 ? static_cast<double>(as<std::uint16_t>(pixel)[at])
                                          : static_cast<double>(as<float>(pixel)[at]);
  }

  /// The coordinates of a colour, in `room` unless it has a row.
  const double* coordinates(Handle color, double (&room)[4]) const {
    if (!direct_) return point(color);
    for (int k = 0; k < components_; ++k) room[k] = coordinate(color, k);
    return room;
  }

  double low_bits(Handle color, int k) const { return point(color)[components_ + 1 + k]; }

  int luma_channels() const {
    return format_.channels > 4 ? format_.channels : (format_.channels >= 3 ? 3 : 1);
  }

  double luminance(Handle color) const {
    if (direct_) {
      if (luma_channels() == 1) return coordinate(color, 0);
      return kLuma[0] * coordinate(color, 0) + kLuma[1] * coordinate(color, 1) +
             kLuma[2] * coordinate(color, 2);
    }
    if (!packed_) return point(color)[components_];
    return luma_[0] * byte(color, 0) + luma_[1] * byte(color, 1) + luma_[2] * byte(color, 2);
  }

  /// The end of the default order's cascade: G, R, B, alpha, or the channels in turn.
  int compare_channels(Handle a, Handle b) const {
    const bool green_first = luma_channels() == 3 && holds_rgb(format_.space);
    return visit_dtype(format_.dtype, [&](auto zero) {
      using T = decltype(zero);
      const auto sample = [&](Handle color, int k) {
        return packed_ ? static_cast<T>(byte(color, k)) : as<T>(store_.row(color))[k];
      };
      for (int i = 0; i < format_.channels; ++i) {
        const int k = channel_of(format_, green_first && i < 2 ? 1 - i : i);
        if (sample(a, k) != sample(b, k)) return sample(a, k) > sample(b, k) ? 1 : -1;
      }
      return 0;
    });
  }

  double distance(VectorMetric metric, Handle first, Handle second) const {
    double rooms[2][4] = {};
    const double* a = coordinates(first, rooms[0]);
    const double* b = coordinates(second, rooms[1]);
    const int n = components_;
    const auto delta = [&](int k) {
      return split_ ? (a[k] - b[k]) + (low_bits(first, k) - low_bits(second, k)) : a[k] - b[k];
    };
    if (metric == VectorMetric::l2) return length(n, delta);
    if (metric == VectorMetric::luminance) {
      return std::abs(luminance(first) - luminance(second)) /
             (luma_channels() == 3 ? 256 : luma_channels());
    }
    if (metric == VectorMetric::l1 && is_polar(space_)) {
      const double turn = std::abs(hue_difference({a[5], 0}, {b[5], 0}));
      return std::abs(a[0] - b[0]) + std::abs(a[4] - b[4]) + (a[4] + b[4]) * turn / 360;
    }
    if (metric == VectorMetric::l1) {
      double sum = 0;
      for (int k = 0; k < n; ++k) sum += std::abs(delta(k));
      return sum;
    }
    const double p = metric == VectorMetric::angle ? shrinkage(a, n) : 1;
    const double q = metric == VectorMetric::angle ? shrinkage(b, n) : 1;
    return vector_distance(
        metric, n, white_, [&](int k) { return a[k] * p; }, [&](int k) { return b[k] * q; });
  }

  /// Fills in the rows of doubles of `count` colours.
  void describe(Reader& reader, Index first, Index count) {
    reader.coordinates.read(store_.row(first), count);
    reader.rgb.read(store_.row(first), count);
    const int n = components_;
    for (Index i = 0; i < count; ++i) {
      double* p = points_.data() + (first + i) * stride_;
      for (int k = 0; k < n; ++k) p[k] = reader.coordinates[k][i];
      p[n] = 0;
      for (int k = 0; k < luma_channels(); ++k) {
        p[n] += (luma_channels() == 3 ? kLuma[k] : 1) * reader.rgb[k][i];
      }
      if (is_polar(space_)) {
        p[4] = p[1];
        p[5] = p[2];
        p[1] = p[4] * std::cos(p[5] * (std::numbers::pi / 180));
        p[2] = p[4] * std::sin(p[5] * (std::numbers::pi / 180));
      }
      for (int k = 0; split_ && k < n; ++k) {
        // A double holds 53 bits; the last 11 go apart, if the value needs more.
        const auto bits = as<std::uint64_t>(store_.row(first + i))[channel_of(format_, k)];
        const std::uint64_t low = std::abs(p[k]) < 0x1p53 ? 0 : bits & 0x7ff;
        p[n + 1 + k] = static_cast<double>(low);
        p[k] = format_.dtype == DType::int64
                   ? static_cast<double>(static_cast<std::int64_t>(bits - low))
                   : static_cast<double>(bits - low);
      }
    }
  }

  void describe_pixels(Index spare, const Context& context) {
    if (!direct_) points_ = Buffer<double>((used_ + spare) * stride_);
    std::mutex mutex;
    parallel_ranges(used_, (Index{1} << 17) / stride_, context, [&](Index begin, Index end) {
      if (!direct_) {
        Reader reader(*this, kBlock);
        for_each_block(end - begin, [&](Index at, Index n) { describe(reader, begin + at, n); });
      }
      double least = 1;
      double greatest = 1;
      for (Index i = begin; i < end; ++i) {
        for (int k = 0; k < components_; ++k) {
          const double size = std::abs(coordinate(static_cast<Handle>(i), k));
          require(size < 1e290,
                  "a colour sieve sums distances, so it needs finite values below 1e290; clip or "
                  "replace the others");
          least = size > 0 ? std::min(least, size) : least;
          greatest = std::max(greatest, size);
        }
      }
      const std::lock_guard lock(mutex);
      least_ = std::min(least_, least);
      greatest_ = std::max(greatest_, plain_ ? greatest : std::max(greatest, 1024.0));
    });
    // A mean can be much nearer to zero than any pixel.
    if (spare > 0) least_ = std::max(least_ * 0x1p-64, std::numeric_limits<double>::denorm_min());
  }

  PixelFormat format_;
  Space space_;
  VectorMetric metric_;
  VectorMetric merge_metric_;
  int components_;
  bool plain_;  ///< The coordinates are the channels as they are.
  bool packed_;
  bool direct_;
  bool split_;
  Index stride_;
  Index used_;
  Reader reader_;
  ColorStore store_;
  Buffer<double> points_;
  std::array<int, 4> luma_{};
  double white_ = 1;
  double least_ = 1;
  double greatest_ = packed_ ? 255 : 1;
};

}  // namespace colormorph::detail::sieves
