// Which keys a chain of erosions and dilations runs on. All give the same result, so this is a
// matter of speed alone. Packed keys cost next to nothing. Ranked keys are as quick to compare, but
// the colours must be sorted first. Short and wide keys need no sort, and cost more at each step.
// Rank filters make their own choice, in `rank/choice.hpp`.
#pragma once

#include <algorithm>

#include "colormorph/flat/key_lattice.hpp"
#include "colormorph/flat/pixel_lattice.hpp"

namespace colormorph::detail {

enum class KeyKind { packed, short_keys, wide_keys, ranked };

/// Costs are in loads of eight bytes for each pixel, as measured on photographs of 0.1 to 12
/// megapixels.
struct KeyCosts {
  static constexpr Index kSortOfColors = 400;  ///< For up to four channels.
  static constexpr Index kSortOfBands = 650;   ///< For more, whose first components tie more often.
  static constexpr Index kCoding = 20;         ///< From a pixel to its short or wide key, and back.
  static constexpr Index kComponent = 45;      ///< More, for each component that must be evaluated.
  /// With a halo of more pixels than this, rows of such long keys overflow the cache.
  static constexpr Index kWidestHaloInPicture = 256;
  static constexpr Index kWidestHaloInVolume = 16;
};

/// Whether short or wide keys can do the work, in less time than a sort of the pixels takes.
template <class Keys>
bool beats_sorting(const Keys& keys, const ImageView& image, const Workload& work) {
  if (work.repeats == kUnbounded) return false;
  const Shape& shape = image.shape();
  const Index sort =
      image.format().channels <= 4 ? KeyCosts::kSortOfColors : KeyCosts::kSortOfBands;
  const Index coding = KeyCosts::kCoding + KeyCosts::kComponent * keys.computed();
  const Index budget = (sort + coding) / std::max<Index>(work.repeats, 1);
  const SweepAxis axis = sweep_axis(shape, work.chains);
  const Index widest =
      axis == SweepAxis::y ? KeyCosts::kWidestHaloInPicture : KeyCosts::kWidestHaloInVolume;
  Index cost = 0;
  for (const Chain& chain : work.chains) {
    cost += coding;
    Index halo = 0;
    for (const Step& step : chain) {
      halo += step.halo();
      // An empty window needs the image's extremes, which these keys do not find.
      if (halo > widest || lacks_origin(step)) return false;
      cost += keys.words() * keys.format().bytes * Plan(step.window(shape), axis).loads() / 8;
      if (cost > budget) return false;
    }
  }
  return true;
}

struct KeyTask {
  const Cascade& cascade;
  const ImageView& image;  ///< It hides no colours.
  const Workload& work;
};

struct KeyRule {
  KeyKind kind;
  bool (*serves)(const KeyTask&);
};

/// The first kind that serves is taken.
inline constexpr KeyRule kKeyRules[] = {
    {KeyKind::packed, [](const KeyTask& task) { return task.cascade.packed != nullptr; }},
    {KeyKind::short_keys,
     [](const KeyTask& task) {
       const auto keys = ShortKeys::of(task.cascade, task.image.format());
       return keys && beats_sorting(*keys, task.image, task.work) && keys->seldom_tie(task.image);
     }},
    {KeyKind::wide_keys,
     [](const KeyTask& task) {
       const auto keys = WideKeys::of(task.cascade, task.image.format());
       return keys && beats_sorting(*keys, task.image, task.work);
     }},
    {KeyKind::ranked, [](const KeyTask&) { return true; }}};

inline KeyKind choose_keys(const KeyTask& task) {
  const KeyRule* rule = kKeyRules;
  while (!rule->serves(task)) ++rule;
  return rule->kind;
}

}  // namespace colormorph::detail
