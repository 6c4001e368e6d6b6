// Which method a rank filter takes. All give the same result, so this is a matter of speed alone.
// A sorting network (network.hpp) serves small windows, and wide keys need one. It is taken where
// it costs less than what would be done without it. Costs are in processor cycles for one pixel, as
// measured on x86-64.
#pragma once

#include <optional>
#include <utility>

#include "colormorph/order/order.hpp"
#include "colormorph/order/wide_keys.hpp"
#include "colormorph/rank/cut.hpp"

namespace colormorph::detail {

/// The methods for large windows, in histogram.hpp, box.hpp and slider.hpp.
enum class LargeMethod { histograms, boxes, sliding };

struct LargeRule {
  LargeMethod method;
  bool (*serves)(const RankWindow&, Index key_bytes);
  Index fixed_cost;
  Index chord_cost;

  Index cost(const RankWindow& window) const {
    return fixed_cost + chord_cost * std::ssize(window.chords);
  }
};

/// The first method that serves is taken.
inline constexpr LargeRule kLargeRules[] = {
    // A histogram has a bin for each 8-bit key, and counts in 16 bits.
    {LargeMethod::histograms,
     [](const RankWindow& w, Index bytes) {
       return bytes == 1 && w.is_rectangle() && w.size <= 0xffff;
     },
     65, 0},
    // Sets of bits pay off over several rows, and a window of very few chords slides quickly.
    {LargeMethod::boxes, [](const RankWindow& w, Index) { return w.is_box && w.chords.size() > 2; },
     140, 2},
    {LargeMethod::sliding, [](const RankWindow&, Index) { return true; }, 120, 10}};

inline const LargeRule& large_rule(const RankWindow& window, Index key_bytes) {
  const LargeRule* rule = kLargeRules;
  while (!rule->serves(window, key_bytes)) ++rule;
  return *rule;
}

/// The cost of a window that lacks pixels, under a network: it is copied, and filtered by itself.
inline Index cut_window_cost(const RankWindow& window, const RankNetwork& network) {
  constexpr Index kCopyOfWord = 4;
  return kCopyOfWord * window.size * network.keys().words + window.extent.x * network.cost();
}

/// The network for wide keys, if it beats sorting the image's colours to get narrow ones.
inline std::optional<RankNetwork> wide_network(const ImageView& image, const RankWindow& window,
                                               const WideKeys& keys) {
  constexpr Index kSortingCost = 250;
  std::optional<RankNetwork> network = RankNetwork::of(window, keys.format(), kSortingCost);
  if (!network || image.border() != BorderMode::ignore) return network;
  if (!image.masked() && suits_padded_edges(window, image.shape())) return network;
  const Box whole = whole_box(image.shape());
  const Box uncut = whole.grown({-window.reach.low, -window.reach.high}).within(whole);
  const Index pixels = image.shape().pixels();
  const Index cut = pixels - (uncut.empty() ? 0 : shape_of(uncut).pixels());
  if (cut * cut_window_cost(window, *network) > pixels * kSortingCost) return {};
  return network;
}

struct RankChoice {
  std::optional<WideKeys> wide;  ///< The keys are these, or else the codec's.
  CodecPtr codec;
  std::optional<RankNetwork> network;  ///< Without one, `large_rule` gives the method.
};

/// The image must hide no colours. Wide keys have no value for a window that `may_be_empty`.
inline RankChoice choose_rank_method(const Cascade& cascade, const ImageView& image,
                                     const RankWindow& window, bool may_be_empty,
                                     const Context& context) {
  if (auto wide = WideKeys::of(cascade, image.format()); wide && !may_be_empty) {
    if (auto network = wide_network(image, window, *wide))
      return {std::move(wide), nullptr, std::move(network)};
  }
  CodecPtr codec = codec_of_visible(cascade, {image}, context);
  const KeyFormat keys = codec->keys();
  return {{},
          std::move(codec),
          RankNetwork::of(window, keys, large_rule(window, keys.bytes).cost(window))};
}

}  // namespace colormorph::detail
