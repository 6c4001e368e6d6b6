// A mask from a threshold, which the histogram of the levels may choose, as in scikit-image.
#pragma once

#include <algorithm>
#include <cmath>
#include <mutex>
#include <variant>
#include <vector>

#include "colormorph/labels/foreground.hpp"
#include "colormorph/labels/labels.hpp"

namespace colormorph {

enum class ThresholdMethod {
  otsu,      ///< The greatest variance between the two classes (Otsu 1979).
  triangle,  ///< The foot of the histogram's peak (Zack, Rogers and Latt 1977).
};

namespace detail {

/// Integers have a bin each, unless they span too many. Floats have 256 bins over their range.
struct LevelHistogram {
  static constexpr double kMostWholeBins = 1 << 20;
  static constexpr double kRealBins = 256;

  std::vector<double> counts;
  double first_center;
  double bin_width;

  /// The levels run from `low` to a greater `high`.
  LevelHistogram(const ImageView& levels, double low, double high, const Context& context) {
    const bool real = is_float(levels.format().dtype);
    const bool whole = !real && high - low < kMostWholeBins;
    const double bins = whole ? high - low + 1 : real ? kRealBins : kMostWholeBins;
    bin_width = whole ? 1 : (high - low) / bins;
    first_center = whole ? low : low + bin_width / 2;
    counts.resize(static_cast<std::size_t>(bins));
    const Shape& shape = levels.shape();
    std::mutex mutex;
    // Each task has counts of its own, so it takes many more pixels than there are bins.
    const Index rows = std::max(Index{1} << 19, 16 * std::ssize(counts)) / shape.width;
    parallel_ranges(shape.rows(), rows, context, [&](Index top, Index bottom) {
      std::vector<Index> own(counts.size());
      const auto count = [&, scale = 1 / bin_width](const Run& run) {
        visit_dtype(levels.format().dtype, [&]<class T>(T) {
          for (const T level :
               std::span(as<T>(levels.at(run.start)), static_cast<std::size_t>(run.count)))
            ++own.data()[static_cast<Index>(
                std::min(bins - 1, (static_cast<double>(level) - low) * scale))];
        });
      };
      for (Index row = top; row < bottom; ++row)
        for_each_valid(levels, {row_start(shape, row), shape.width}, count);
      const std::lock_guard lock(mutex);
      for (std::size_t k = 0; k < own.size(); ++k) counts[k] += static_cast<double>(own[k]);
    });
  }

  /// The last bin of the lower class.
  double otsu() const {
    double all = 0;
    double all_sum = 0;
    for (std::size_t k = 0; k < counts.size(); ++k)
      all += counts[k], all_sum += counts[k] * static_cast<double>(k);
    double below = 0;
    double sum = 0;
    double most = 0;
    double best = 0;
    for (std::size_t k = 0; k + 1 < counts.size(); ++k) {
      below += counts[k];
      sum += counts[k] * static_cast<double>(k);
      const double gap = sum / below - (all_sum - sum) / (all - below);
      const double variance = below * (all - below) * gap * gap;
      if (variance > most) most = variance, best = static_cast<double>(k);
    }
    return best;
  }

  /// The bin that lies furthest below the line from the peak to the end of the longer tail.
  double triangle() const {
    const Index last = std::ssize(counts) - 1;
    const Index peak = std::max_element(counts.begin(), counts.end()) - counts.begin();
    const bool upwards = peak < last - peak;
    const Index width = upwards ? last - peak : peak;
    const auto bin = [&](Index from_end) { return upwards ? last - from_end : from_end; };
    const auto depth = [&](Index from_end) {
      return counts.data()[peak] * static_cast<double>(from_end) -
             static_cast<double>(width) * counts.data()[bin(from_end)];
    };
    Index best = 0;
    for (Index k = 1; k < width; ++k) best = depth(k) > depth(best) ? k : best;
    return static_cast<double>(bin(best));
  }
};

}  // namespace detail

/// Marks the pixels whose level is above a threshold; or, for dark things and for a colour, those
/// whose level is not. `out` is Boolean, and the threshold is given back. A method marks nothing in
/// an image of one level.
inline double threshold(const ImageView& image, const MutableImageView& out,
                        std::variant<ThresholdMethod, double> method = ThresholdMethod::otsu,
                        const Sought& sought = Foreground::bright, const Context& context = {}) {
  using namespace detail;
  require_output(image, out, DType::boolean, 1);
  const Levels levels(image, sought, context.part(0, 0.5));
  const ImageView& plane = levels.view();
  const bool low_things = levels.things_are_low();
  const auto chosen = [&](ThresholdMethod rule) {
    const auto [low, high] = sample_range(plane, 1, context.without_progress());
    require(std::isfinite(high - low),
            "a threshold can be chosen only among finite values that float32 holds");
    if (low == high) return low_things ? -HUGE_VAL : high;
    const LevelHistogram histogram(plane, low, high, context.part(0.5, 0.8));
    return histogram.first_center +
           histogram.bin_width *
               (rule == ThresholdMethod::otsu ? histogram.otsu() : histogram.triangle());
  };
  const double level = method.index() == 0 ? chosen(std::get<0>(method)) : std::get<1>(method);
  require(!std::isnan(level), "the threshold must be a number");
  parallel_valid(plane, context.part(0.8, 1), [&](const Run& run) {
    visit_dtype(plane.format().dtype, [&]<class T>(T) {
      // As in NumPy, floats are compared in their own precision.
      const double bound =
          std::is_floating_point_v<T> ? static_cast<double>(saturate<T>(level)) : level;
      const T* in = as<T>(plane.at(run.start));
      auto* marks = as<std::uint8_t>(out.at(run.start));
      for (Index i = 0, n = run.count; i < n; ++i)
        marks[i] = (static_cast<double>(in[i]) > bound) != low_things;
    });
  });
  zero_absent(image, out, context);
  return level;
}

}  // namespace colormorph
