// What counts as a mark: the tuned numbers, and what a search knows of the whole image.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "colormorph/jobs/holes.hpp"

namespace colormorph {

enum class MarkKind {
  color,   ///< Near to a colour, such as one picked from a mark.
  named,   ///< Of the family of hues that a colour such as "blue" stands for, and never grey.
  dark,    ///< Darker than its ground.
  bright,  ///< Brighter than its ground.
};

namespace detail::jobs {

/// Set on the Berkeley `train` photographs and scikit-image's, clean and with added marks, on two
/// pictures of hair on skin, on handwriting, and on two slides with real and drawn pen.
/// Contrasts are in levels. A *cover* is a share of the contrast of a pixel that is wholly marked,
/// and a `Linear` is a contrast by the texture.
struct MarkTuning {
  // The distance to an ink; see `InkDistance`.
  double hue_slack = 0.2;        ///< The tangent of the change of hue that costs nothing.
  double hue_weight = 2;         ///< Of a greater change, against one of chroma.
  double most_chroma = 2;        ///< Thick ink has up to so many times the ink's chroma.
  double vivid_discount = 0.4;   ///< The share of a change of brightness that a vivid ink forgives,
  double dark_discount = 0.8;    ///< and the further share if the pixel is darker.
  double most_brightness = 1.3;  ///< Brightness counts up to so many times the ink's chroma,
  double gray_chroma = 35;       ///< but more and more for an ink of less chroma than this.
  // The distance to a family of hues; see `HueDistance`.
  double least_vivid = 120;  ///< A name stands for inks of at least its own chroma, which is
  double most_vivid = 160;   ///< kept within these bounds;
  double dull_share = 0.45;  ///< or for this share of it, if the image has no such mark.
  double family_weight = 3;  ///< Of a hue outside the family, against a lack of chroma.
  // The texture, a local mean of the contrast.
  Index texture_margin = 8;  ///< Pixels of its radius beyond the disk's width, to see past a mark.
  Index most_texture_radius = 256;  ///< Its sums must fit their bits.
  int texture_trims = 2;            ///< So often it drops the contrasts that may be marks,
  int trim_percent = 150;           ///< which are those above this much of the mean.
  Index grain_radii = 4;  ///< The grain is a mean over so many times the texture's radius.
  // Marks of a colour.
  float least_contrast = 30;  ///< Of a seed, unless there is a tolerance. Half of it is likely.
  float best_cover = 0.6F;    ///< How much of the way from its ground to the colour the best goes.
  float likely_cover = 0.5F;
  float vivid_cover = 0.4F;  ///< The same for a name, whose ink has less chroma on a dark ground,
  float dull_cover = 0.3F;   ///< and for its dull ink.
  float sure_cover = 0.7F;
  float sure_textures = 3;     ///< A seed has so many times the texture's contrast,
  float guessed_textures = 8;  ///< or far more if the colour is only a guess at a dull ink.
  int guessed_neighbors = 2;   ///< Of the best match, which match too. A glint is no dull ink.
  // Dark and bright marks. A seed's contrast exceeds a sum of the texture, the grain and a cover.
  Linear noise{2.5F, 2};  ///< Less than this is nothing.
  Linear shade_texture{4, 2};
  float dark_grain = 2.8F;
  float bright_grain = 4.5F;  ///< Clean pictures have more glints than dark specks.
  float most_grain = 120;     ///< Of that term, or a chart of black and white could have no marks.
  float shade_cover = 0.03F;
  float likely_dark = 0.5F;  ///< The share of that sum from which a pixel is likely.
  float likely_bright = 0.7F;
  // With a tolerance, a pixel must still stand out, and is likely within so many tolerances.
  Linear stands_out{4, 5};
  double likely_tolerances = 1.6;
  float thick_share = 0.25F;  ///< With less of its contrast left, a pixel is in a thick thing.
  // Growth from the seeds.
  Index growth = 3;          ///< In widths, since ink or a hair may run thin for a stretch.
  Index ink_rim = 2;         ///< Layers of a soft rim, and one more for each
  Index ink_rim_width = 16;  ///< so many pixels of width.
  Index shade_rim = 1;       ///< The same for a dark or bright mark.
  Index shade_rim_width = 24;
  Linear rim_cover{0.004F, 0.04F};  ///< By the layer times the width.
  float rim_textures = 3;
  Index most_blur = 3;      ///< Layers that a lens or a JPEG file may tint.
  double blur_step = 0.03;  ///< A tinted layer is nearer than the next by this share of the ground.
  Index fringe_from = 12;   ///< Beyond this width a mark has a layer of fringe
  Index fringe_width = 6;   ///< for each so many pixels.
};
inline constexpr MarkTuning kMarks;

/// What to look for. With the *survey* of the whole image, it gives the same marks in any tile.
struct MarkRule {
  MarkKind kind = MarkKind::color;
  /// The greatest thickness of a mark.
  Index width = 1;
  /// The greatest distance of a seed in the image's units, if the caller has chosen it.
  std::optional<double> tolerance;
  /// The survey: the image's `working_range`, what `match` finds, and `blur_of` its marks. By
  /// default the blur is measured in the pixels at hand.
  std::pair<double, double> range;
  double best = 0;
  bool guessed = false;
  std::optional<Index> blur;

  /// The rule, before `match`, for an image whose longest axis has this length.
  static MarkRule of(MarkKind kind, Index width, std::optional<double> tolerance,
                     std::pair<double, double> range, Index longest) {
    require(width >= 1, "a mark's width must be at least 1");
    require(tolerance.value_or(0) >= 0, "the tolerance must not be negative");
    require(std::isfinite(range.first) && std::isfinite(range.second),
            "marks can be found only among finite values");
    return {kind, std::clamp<Index>(2 * longest, 1, width), tolerance, range, 0, false, {}};
  }

  /// Finds the distance of a pixel that a mark covers wholly, unless a tolerance stands for it.
  /// `best_match(rule)` gives that of the whole image, or infinity.
  void match(const std::function<double(MarkRule)>& best_match) {
    if (!colored() || tolerance) return;
    best = best_match(*this);
    guessed = std::isinf(best) && kind == MarkKind::named;
    if (guessed) best = best_match(*this);
  }

  /// Whether the distance is one to a colour, and not the brightness.
  bool colored() const { return kind == MarkKind::color || kind == MarkKind::named; }
  /// From the image's units to levels. It is negative for bright marks, to make valleys of them.
  double gain() const {
    return (kind == MarkKind::bright ? -1 : 1) * gain_to_levels(range.first, range.second);
  }
  /// A tolerance as a value of the plane of distances.
  double level(double distance) const {
    return gain() * (kind == MarkKind::bright ? range.second - distance : distance);
  }

  /// That of the disk whose closing gives the ground.
  Index radius() const { return (width + 1) / 2; }
  Index texture_radius() const {
    return std::min(2 * radius() + kMarks.texture_margin, kMarks.most_texture_radius);
  }
  Index grain_radius() const {
    return std::min(kMarks.grain_radii * texture_radius(), kMarks.most_texture_radius);
  }
  /// How far a mark grows from its seeds.
  Index growth() const { return kMarks.growth * width; }
  /// The most layers of a rim.
  Index rim() const {
    return colored() ? kMarks.ink_rim + width / kMarks.ink_rim_width
                     : kMarks.shade_rim + width / kMarks.shade_rim_width;
  }
  /// The ink of a wide mark bleeds further than can be told from the ground. So many more layers
  /// are left as they are, but give no colour to the fill.
  Index fringe() const {
    return std::max<Index>(width - kMarks.fringe_from, 0) / kMarks.fringe_width;
  }
  /// The disk fits no mark, which bounds the depth of the holes. Gaps may force a detour.
  Index depth(bool gaps) const { return (radius() + kMarks.most_blur) * (gaps ? 2 : 1); }

  /// How far the ground, and that of the neighbours, depends on the image.
  Index ground_reach() const { return 2 * radius() + 1; }
  /// The same for the marks. Thick things spread by a radius, and three steps look one pixel on.
  Index reach() const {
    const Index texture = (1 + kMarks.texture_trims) * texture_radius();
    const Index grain = colored() ? 0 : radius() + grain_radius();
    return ground_reach() + radius() + std::max(texture, grain) + growth() + rim() + fringe() +
           kMarks.most_blur + 3;
  }
  /// The same for the image without them.
  Index removal_reach(bool gaps) const { return reach() + kFill.reach(depth(gaps)); }
};

}  // namespace detail::jobs
}  // namespace colormorph
