// Start here. A window order, or the vector median, is a *rule* that selects one pixel of a window
// by looking at all of them. Pixels cannot be turned into keys beforehand, as under a total order.
//
//   rule.hpp            what every rule does: read pixels as numbers, and select in a batch
//   batch.hpp           a batch: windows side by side; batch_builder.hpp makes one from any pixels
//   candidates.hpp      selection by successive criteria, and the breaking of ties
//   alpha.hpp           the rules of AlphaTrimmed and AlphaLexicographic
//   pairwise_rule.hpp   rules that compare all pairs: fuzzy.hpp and vector_median.hpp
//   rounded_scores.hpp  their fast path, which uses term_cache.hpp and summed_area.hpp
//   tile_filter.hpp     applies a rule to every window of a tile
//   lattice.hpp         chains such steps into openings and the other operators
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <type_traits>

#include "colormorph/color/block.hpp"
#include "colormorph/lattice/lattice.hpp"
#include "colormorph/window/candidates.hpp"

namespace colormorph::detail::windows {

constexpr double sign_of(Extremum extremum) { return extremum == Extremum::greatest ? 1 : -1; }

/// One thread's working memory for `Rule::choose`.
struct Workspace {
  Candidates candidates;
  MemberBuffer scores;
  MemberBuffer remaining;
  MemberBuffer terms;
  Buffer<double> pixels;
  Buffer<double> spare;
};

class PairwiseRule;

/// A rule, set up for the pixels of one format. Threads share it.
class Rule {
 public:
  Rule(const PixelFormat& format, int components)
      : format_(format),
        components_(components),
        per_key_(static_cast<int>(is_float(format.dtype) ? 1 : 6 / size_of(format.dtype))),
        keys_(per_key_ == 0 ? 2 * format.channels : (format.channels - 1) / per_key_ + 1) {}
  Rule(const Rule&) = delete;
  Rule& operator=(const Rule&) = delete;
  virtual ~Rule() = default;

  const PixelFormat& format() const { return format_; }
  int components() const { return components_; }
  int keys() const { return keys_; }
  /// The planes of a batch: the components, the keys and the presence.
  int planes() const { return components_ + keys_ + 1; }

  Batch batch(Rows<const double> values, const Index* offsets, Index members, Index lanes) const {
    return {values, offsets, components_, keys_, members, lanes};
  }

  /// Writes the components of some pixels: the numbers that the rule compares, one row for each.
  void read_components(const std::byte* pixels, Index count, Rows<double> out) const {
    if (is_float(format_.dtype))
      visit_float(format_.dtype, [&]<class T>(T) { require_in_range(as<T>(pixels), count); });
    for_each_block(count, [&](Index at, Index n) {
      read_block(pixels + at * format_.bytes(), n, out.shifted(at));
    });
  }

  /// Writes every plane of a batch but the presence.
  void read(const std::byte* pixels, Index count, Rows<double> out) const {
    read_components(pixels, count, out);
    read_keys(pixels, count, {out[components_], out.stride});
  }

  /// Writes the keys that break ties: compared in turn, they order pixels by their raw channels.
  /// Each key is a double, which is exact for six bytes of integers. So small samples share a key,
  /// and a 64-bit integer takes two.
  void read_keys(const std::byte* pixels, Index count, Rows<double> out) const {
    const Index step = format_.channels;
    visit_dtype(format_.dtype, [&](auto sample) {
      using T = decltype(sample);
      for (int k = 0; k < step; ++k) {
        const T* in = as<T>(pixels) + channel_of(format_, k);
        if constexpr (std::is_integral_v<T> && sizeof(T) == 8) {
          for (Index i = 0; i < count; ++i) {
            out[2 * Index{k}][i] = static_cast<double>(in[i * step] >> 32);
            out[2 * Index{k} + 1][i] = static_cast<double>(in[i * step] & 0xffffffff);
          }
        } else {
          constexpr double kRadix = sizeof(T) == 1 ? 256 : 65536;
          double* key = out[k / per_key_];
          if (k % per_key_ == 0) std::fill_n(key, count, 0.0);
          for (Index i = 0; i < count; ++i) key[i] = key[i] * kRadix + in[i * step];
        }
      }
    });
  }

  /// Writes the number of the member that is each window's extremum, or −1 for an empty window.
  virtual void choose(Extremum extremum, const Batch& batch, Workspace& work, Index* chosen,
                      const Context& context) const = 0;

  /// This rule, if it finds that extremum by sums over pairs, which have a fast path; else null.
  virtual const PairwiseRule* as_sum(Extremum /*extremum*/) const { return nullptr; }

 protected:
  /// Writes the components of up to `kBlock` pixels.
  virtual void read_block(const std::byte* pixels, Index count, Rows<double> out) const = 0;

 private:
  /// The angle between two pixels takes fourth powers of their samples, which must not overflow.
  template <class T>
  void require_in_range(const T* samples, Index count) const {
    const auto too_large = [](double v) { return !(std::abs(v) <= 1e70); };
    require(std::count_if(samples, samples + count * format_.channels, too_large) == 0,
            "a window order needs finite values of at most 1e70; clip or scale the image");
  }

  PixelFormat format_;
  int components_;
  int per_key_;  // Samples in the 48 bits of a key; 0 if a sample takes two keys.
  int keys_;
};

using RulePtr = std::unique_ptr<const Rule>;

}  // namespace colormorph::detail::windows
