// The fuzzy-preference order (Bouchet et al. 2016, section 3.2).
//
// In one channel, a is preferred to b to the degree aˢ / (aˢ + bˢ). The channels' degrees are
// averaged into p, the preference of one pixel over the other, and p − ½ is the pair's term.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "colormorph/color/power.hpp"
#include "colormorph/morphology/morphology.hpp"
#include "colormorph/window/lattice.hpp"

namespace colormorph {

/// How the channels' preferences become one (eq. 16).
enum class Consensus {
  /// Their ordered weighted average, by default their arithmetic mean.
  owa,
  geometric_mean,
};

namespace detail::windows {

/// Its components are the channels to the power s.
class FuzzyRule final : public PairwiseRule {
 public:
  /// A vote in favour weighs α, and one against 1 − α. The second pixel's term is minus the
  /// first's.
  FuzzyRule(const PixelFormat& format, double alpha, double exponent, std::vector<double> owa,
            Aggregate aggregate, bool eliminate, Consensus consensus)
      : PairwiseRule(
            format,
            {{alpha, 1 - alpha}, {alpha - 1, -alpha}, /*signed_terms=*/true, aggregate, eliminate}),
        exponent_(exponent),
        owa_(std::move(owa)),
        geometric_(consensus == Consensus::geometric_mean) {
    require(!geometric_ || owa_.empty(), "the geometric mean takes no weights; leave owa empty");
    require(alpha >= 0 && alpha <= 1, "the alpha of Fuzzy must be from 0 to 1");
    require(exponent > 0 && std::isfinite(exponent), "the exponent of Fuzzy must be positive");
    require(owa_.empty() || std::ssize(owa_) == format.channels,
            "owa needs one weight for each channel of the image");
    require(owa_.empty() || (*std::min_element(owa_.begin(), owa_.end()) >= 0 &&
                             std::abs(std::accumulate(owa_.begin(), owa_.end(), 0.0) - 1) <= 1e-6),
            "the weights in owa must sum to 1, and none may be negative");
    if (std::adjacent_find(owa_.begin(), owa_.end(), std::not_equal_to()) == owa_.end()) owa_ = {};
    const bool whole = !is_float(format.dtype) && holds_rgb(format.space);
    const bool single = format.dtype == DType::float32 && holds_rgb(format.space);
    // The samples other than 0 lie within 2^±octaves. Can a double hold all their powers?
    const auto octaves = whole ? 8 * size_of(format.dtype) : single ? 149 : 1074;
    in_range_ = exponent == 1 || exponent * static_cast<double>(octaves) < 900;
    for (int v = 0; exponent != 1 && whole && octaves == 8 && v < 256; ++v) {
      powers_.push_back(power(v));
    }
  }

  void terms(Rows<const double> a, Rows<const double> b, Index count, double* out,
             Buffer<double>& spare) const override {
    if (!takes_plain_mean() || !in_range_) return weighted_terms(a, b, count, out, spare);
    // With equal weights, p − ½ is the mean of (a − b) / 2 (a + b) over the channels.
    vectorized([=, channels = components()]() COLORMORPH_DETAIL_KERNEL {
      for (Index i = 0; i < count; ++i) out[i] = 0;
      for (int k = 0; k < channels; ++k) {
        const double share = 0.5 / channels;
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index i = 0; i < count; ++i) {
          const double sum = a[k][i] + b[k][i];
          out[i] += share * ((a[k][i] - b[k][i]) / (sum > 0 ? sum : 1));
        }
      }
    });
  }

  double bound(double /*span*/) const override { return 0.5; }

  FloatTerms float_terms() const override {
    return exponent_ == 1 && takes_plain_mean() ? of_floats : nullptr;
  }

 private:
  bool takes_plain_mean() const { return owa_.empty() && !geometric_; }

  static void of_floats(Rows<const float> a, Rows<const float> b, Index count, double gain,
                        std::int32_t* out) {
    vectorized([=, share = static_cast<float>(gain) / 6]() COLORMORPH_DETAIL_KERNEL {
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index i = 0; i < count; ++i) {
        // The three fractions are put over one denominator, to divide once. The 2^-30 is lost
        // in rounding unless a + b is 0, where it turns 0 / 0 into 0.
        const auto sum = [&](int k) { return a[k][i] + b[k][i] + 0x1p-30F; };
        const auto gap = [&](int k) { return a[k][i] - b[k][i]; };
        const float both = sum(0) * sum(1);
        const float above = (gap(0) * sum(1) + gap(1) * sum(0)) * sum(2) + gap(2) * both;
        out[i] = static_cast<std::int32_t>(share * (above / (both * sum(2))));
      }
    });
  }

  /// v to the power s. If that overflows or underflows, it gives −v instead, and `preferences`
  /// then works with logarithms.
  double power(double v) const {
    const double p = std::pow(v, exponent_);
    return v == 0 || (p > 1e-290 && p < 1e290) ? p : -v;
  }

  void read_block(const std::byte* pixels, Index count, Rows<double> out) const override {
    PairwiseRule::read_block(pixels, count, out);
    for (int k = 0; k < components(); ++k) {
      const double* in = out[k];
      // Colours converted from another space may lie a little outside the gamut.
      require(!holds_rgb(format().space) ||
                  std::count_if(in, in + count, [](double v) { return v < 0; }) == 0,
              "Fuzzy compares ratios, so it takes no negative values; add an offset, or clip them");
      std::transform(in, in + count, out[k], [](double v) { return v > 0 ? v : 0; });
      for (Index i = 0; exponent_ != 1 && i < count; ++i) {
        double& v = out[k][i];
        v = powers_.empty() ? power(v) : powers_[static_cast<std::size_t>(v)];
      }
    }
  }

  /// Eq. 9 for one channel, with eq. 12's ½ for 0 / 0.
  void preferences(const double* a, const double* b, Index count, double* out) const {
    vectorized([=]() COLORMORPH_DETAIL_KERNEL {
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index i = 0; i < count; ++i) {
        const double own = a[i];
        const double sum = own + b[i];
        out[i] = (sum > 0 ? own : 1) / (sum > 0 ? sum : 2);
      }
    });
    const auto log_base = [&](double v) { return v < 0 ? std::log(-v) : std::log(v) / exponent_; };
    for (Index i = 0; !in_range_ && i < count; ++i) {
      if (a[i] >= 0 && b[i] >= 0) continue;
      out[i] = 1 / (1 + std::exp(exponent_ * (log_base(b[i]) - log_base(a[i]))));
    }
  }

  /// Eq. 16, the ordered weighted average: sorts the channels' preferences from high to low in `p`,
  /// and sums them with the weights.
  void combine_channels(Rows<const double> a, Rows<const double> b, Index count, Rows<double> p,
                        double* out) const {
    for (int k = 0; k < components(); ++k) preferences(a[k], b[k], count, p[k]);
    if (geometric_) return geometric_means(p, count, out);
    const bool sorts = !owa_.empty();
    vectorized([=, channels = components(), weights = owa_.data()]() COLORMORPH_DETAIL_KERNEL {
      for (Index i = 0; i < count; ++i) out[i] = 0;
      for (int k = 0; k < channels; ++k) {
        for (int later = k + 1; sorts && later < channels; ++later) {
          COLORMORPH_DETAIL_INDEPENDENT
          for (Index i = 0; i < count; ++i) {
            const double u = p[k][i];
            const double v = p[later][i];
            p[k][i] = std::max(u, v);
            p[later][i] = std::min(u, v);
          }
        }
        const double weight = sorts ? weights[k] : 1;
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index i = 0; i < count; ++i) out[i] += weight * p[k][i];
      }
    });
  }

  /// By logarithms, because the product of many channels' preferences would underflow.
  void geometric_means(Rows<const double> p, Index count, double* out) const {
    constexpr double kLogOfZero = -std::numeric_limits<double>::infinity();
    vectorized([=, channels = components()]() COLORMORPH_DETAIL_KERNEL {
      for (Index i = 0; i < count; ++i) out[i] = 0;
      for (int k = 0; k < channels; ++k) {
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index i = 0; i < count; ++i) {
          const double log = binary_log(p[k][i]);
          out[i] += p[k][i] > 0 ? log : kLogOfZero;
        }
      }
      for (Index i = 0; i < count; ++i) {
        const double mean = binary_exp(out[i] / channels);
        out[i] = out[i] > kLogOfZero ? mean : 0;
      }
    });
  }

  /// Any consensus but the plain mean leaves pᵢⱼ + pⱼᵢ ≠ 1, so both are computed and normalised.
  void weighted_terms(Rows<const double> a, Rows<const double> b, Index count, double* out,
                      Buffer<double>& spare) const {
    const Rows<double> p{spare.grow((components() + 1) * count), count};
    double* reverse = p[components()];
    combine_channels(a, b, count, p, out);
    combine_channels(b, a, count, p, reverse);
    vectorized([=]() COLORMORPH_DETAIL_KERNEL {
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index i = 0; i < count; ++i) {
        const double sum = out[i] + reverse[i];
        out[i] = (out[i] - reverse[i]) / (sum > 0 ? 2 * sum : 1);
      }
    });
  }

  double exponent_;
  std::vector<double> owa_;  // Empty for the mean.
  bool geometric_;
  bool in_range_ = true;
  std::vector<double> powers_;  // Of each 8-bit value.
};

/// All the pixels of an image as one window.
struct OneWindow {
  OneWindow(const ImageView& colors, std::unique_ptr<const FuzzyRule> by) : rule(std::move(by)) {
    const Shape& shape = colors.shape();
    builder.start(*rule, shape.pixels(), 1);
    for (Index i = 0; i < shape.pixels(); ++i) {
      builder.add(0, colors.row(i / shape.width) + i % shape.width * colors.format().bytes());
    }
    batch = builder.finish();
  }

  std::unique_ptr<const FuzzyRule> rule;
  BatchBuilder builder;
  Batch batch;
  Workspace work;
};

}  // namespace detail::windows

/// A window order: each pixel is scored by how strongly it is preferred to the others in its
/// window. The preference is not transitive, so an opening need not be idempotent.
struct Fuzzy {
  /// The weight of a comparison that a pixel wins. One that it loses weighs 1 − alpha.
  double alpha = 0.5;
  /// The s of the preference aˢ / (aˢ + bˢ) in one channel (eq. 9).
  double exponent = 1;
  /// A weight for each channel's preference, from the greatest down; by default all equal.
  std::vector<double> owa = {};
  Aggregate aggregate = Aggregate::mean;
  /// Score the rest again each time the best is removed. Erosion takes the last pixel left.
  bool eliminate = false;
  Consensus consensus = Consensus::owa;

  /// The matrix P, row by row: Pᵢⱼ is the preference of pixel i of `colors` over pixel j,
  /// normalised so that Pᵢⱼ + Pⱼᵢ = 1.
  std::vector<double> preferences(const ImageView& colors, const Context& context = {}) const {
    detail::windows::OneWindow all(colors, rule(colors.format()));
    const Index n = all.batch.members;
    std::vector<double> matrix(static_cast<std::size_t>(n * n));
    for (Index i = 0; i < n; ++i) {
      context.check();
      for (Index j = 0; j < n; ++j) {
        double* entry = matrix.data() + i * n + j;
        all.rule->terms(all.batch.member(i), all.batch.member(j), 1, entry, all.work.spare);
        *entry += 0.5;
      }
    }
    return matrix;
  }

  /// The score of each pixel: the aggregate of its row of P^α, which is P − ½ with the positive
  /// entries weighted by α and the negative ones by 1 − α.
  std::vector<double> scores(const ImageView& colors, const Context& context = {}) const {
    detail::windows::OneWindow all(colors, rule(colors.format()));
    all.rule->score(all.batch, all.batch.presence(), all.work, context);
    const double count = aggregate == Aggregate::mean ? static_cast<double>(all.batch.members) : 1;
    std::vector<double> result(static_cast<std::size_t>(all.batch.members));
    for (Index i = 0; double& score : result) score = all.work.scores[i++][0] / count + 0.0;
    return result;
  }

  /// The numbers of the pixels, from the one that a dilation takes to the one that an erosion does.
  std::vector<Index> ranking(const ImageView& colors, const Context& context = {}) const {
    detail::windows::OneWindow all(colors, rule(colors.format()));
    std::vector<Index> result;
    const auto note = [&](const Index* pick) { result.push_back(*pick); };
    all.rule->rank(all.batch, all.work, note, context);
    return result;
  }

  detail::LatticePtr lattice(const ImageView& image, const Context& /*context*/) const {
    return std::make_unique<detail::windows::WindowLattice>(image, rule(image.format()));
  }

 private:
  std::unique_ptr<detail::windows::FuzzyRule> rule(const PixelFormat& format) const {
    return std::make_unique<detail::windows::FuzzyRule>(format, alpha, exponent, owa, aggregate,
                                                        eliminate, consensus);
  }
};

}  // namespace colormorph
