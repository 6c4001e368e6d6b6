// How far each pixel is from the colour of a mark.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>
#include <vector>

#include "colormorph/color/color.hpp"
#include "colormorph/jobs/mark_rule.hpp"

namespace colormorph::detail::jobs {

/// The two chromatic axes. The length of a colour in their plane is its *chroma*, and its angle
/// from red is its *hue*.
COLORMORPH_DETAIL_INLINE double redness(double r, double g, double b) {
  return (2 * r - g - b) * 0.408248;
}
COLORMORPH_DETAIL_INLINE double greenness(double g, double b) { return (g - b) * 0.707107; }

/// The distance from RGB of 255 levels to an ink, in a space of brightness and two chromatic axes.
///
/// Ink that lies thicker is darker and more saturated, but keeps its hue. So a change of hue by
/// more than about 10° counts most, more chroma than the ink's counts only from twice as much on,
/// and darkness counts little in a pixel that has the ink's chroma. Brightness never counts much
/// more than chroma, or else black print on white paper would be most of the way to a dark blue.
/// For a grey ink this is a plain weighted Euclidean distance.
class InkDistance {
 public:
  InkDistance(double r, double g, double b) : brightness_((r + g + b) / 3) {
    const double red = redness(r, g, b);
    const double green = greenness(g, b);
    chroma_ = std::sqrt(red * red + green * green);
    if (chroma_ == 0) return;
    cosine_ = red / chroma_;
    sine_ = green / chroma_;
    const double saturation = std::min(2 * chroma_ / (chroma_ + std::abs(brightness_)), 1.0);
    brightness_weight_ = 1 - kMarks.vivid_discount * saturation;
    most_brightness_ =
        kMarks.most_brightness * chroma_ + 255 * std::max(1 - chroma_ / kMarks.gray_chroma, 0.0);
    discount_ = kMarks.dark_discount * saturation / chroma_;
  }

  COLORMORPH_DETAIL_INLINE double squared(double r, double g, double b) const {
    const double along = redness(r, g, b) * cosine_ + greenness(g, b) * sine_;
    const double aside = std::abs(greenness(g, b) * cosine_ - redness(r, g, b) * sine_);
    const double thickest = kMarks.most_chroma * chroma_;
    const double slack = kMarks.hue_slack * lesser(greater(along, 0.0), thickest);
    const double across = kMarks.hue_weight * greater(aside - slack, 0.0);
    const double lighter = (r + g + b) * (1.0 / 3) - brightness_;
    const double darker = lighter * (1 - discount_ * lesser(greater(along, 0.0), chroma_));
    const double brightness =
        lesser(brightness_weight_ * std::abs(greater(lighter, darker)), most_brightness_);
    const double chroma = greater(greater(chroma_ - along, along - thickest), 0.0);
    return brightness * brightness + chroma * chroma + across * across;
  }

 private:
  double brightness_;
  double chroma_ = 0;
  double cosine_ = 1;
  double sine_ = 0;
  double brightness_weight_ = 1;
  double most_brightness_ = std::numeric_limits<double>::infinity();
  double discount_ = 0;
};

/// The hues that a name covers, in degrees.
struct HueFamily {
  double hue;  ///< That of the name's own colour.
  double first;
  double last;
};

/// Inks are seldom centred on their name: "green" pens reach to teal, and "purple" ones lie on the
/// blue side. Red ends before the pink of eosin and the brown of skin. A name between two rows
/// gets a family between theirs.
inline constexpr std::array<HueFamily, 8> kHueFamilies{{
    {0, -20, 10},     // red
    {39, 18, 45},     // orange
    {60, 45, 75},     // yellow
    {120, 88, 188},   // green
    {180, 165, 205},  // cyan
    {240, 200, 255},  // blue
    {300, 265, 325},  // purple and magenta
    {360, 340, 370},  // red again
}};

/// The distance from RGB of 255 levels to the colours of a family that have at least some chroma.
/// Brightness plays no part, so black, grey and white are all that chroma away, and print on paper
/// has no contrast.
class HueDistance {
 public:
  /// The family of a colour, or none if that is about grey.
  static std::optional<HueDistance> of(const Color& name, const MarkRule& rule) {
    const ColorBlock rgb = resolve(name, {DType::uint8, 3}, Space::rgb);
    const double red = redness(rgb[0][0], rgb[1][0], rgb[2][0]);
    const double green = greenness(rgb[1][0], rgb[2][0]);
    const double chroma = std::hypot(red, green);
    if (chroma < kMarks.gray_chroma) return {};
    return HueDistance(std::fmod(std::atan2(green, red) / kDegree + 360, 360), chroma,
                       rule.guessed);
  }

  /// The distance of every grey.
  double chroma() const { return chroma_; }

  COLORMORPH_DETAIL_INLINE double squared(double r, double g, double b) const {
    // The family is a wedge. Fold it along its middle, and measure from its one edge.
    const double along = redness(r, g, b) * cosine_ + greenness(g, b) * sine_;
    const double aside = std::abs(greenness(g, b) * cosine_ - redness(r, g, b) * sine_);
    const double outside = greater(aside * edge_cosine_ - along * edge_sine_, 0.0);
    const double on_edge = along * edge_cosine_ + aside * edge_sine_;
    const double own = std::sqrt(static_cast<float>(along * along + aside * aside));
    const double lack = greater(chroma_ - (outside > 0 ? on_edge : own), 0.0);
    const double across = kMarks.family_weight * outside;
    return lesser(lack * lack + across * across, furthest_ * furthest_);
  }

 private:
  static constexpr double kDegree = std::numbers::pi / 180;

  /// A dull ink would drown among the differences of other hues, so those count as grey.
  HueDistance(double hue, double chroma, bool dull)
      : chroma_(std::clamp(chroma, kMarks.least_vivid, kMarks.most_vivid) *
                (dull ? kMarks.dull_share : 1)),
        furthest_(dull ? chroma_ : std::numeric_limits<double>::infinity()) {
    std::size_t row = 0;
    while (kHueFamilies[row + 1].hue < hue) ++row;
    const HueFamily& from = kHueFamilies[row];
    const HueFamily& to = kHueFamilies[row + 1];
    const double share = (hue - from.hue) / (to.hue - from.hue);
    const double first = kDegree * std::lerp(from.first, to.first, share);
    const double last = kDegree * std::lerp(from.last, to.last, share);
    cosine_ = std::cos((first + last) / 2);
    sine_ = std::sin((first + last) / 2);
    edge_cosine_ = std::cos((last - first) / 2);
    edge_sine_ = std::sin((last - first) / 2);
  }

  double chroma_;
  double furthest_;
  double cosine_ = 1;
  double sine_ = 0;
  double edge_cosine_ = 1;
  double edge_sine_ = 0;
};

/// The family of hues that a search is for, if it is for one.
inline std::optional<HueDistance> family_of(const std::optional<Color>& color,
                                            const MarkRule& rule) {
  return color && rule.kind == MarkKind::named ? HueDistance::of(*color, rule) : std::nullopt;
}

/// Gives the distance to `color` in levels. With no colour it gives the rule's gain times the mean
/// of the channels, so that a positive gain finds dark marks and a negative one bright marks.
inline Image mark_distance(const ImageView& image, const std::optional<Color>& color,
                           const MarkRule& rule, const Context& context) {
  const double gain = rule.gain();
  const PixelFormat& format = image.format();
  Image out(image.shape(), {DType::float32});
  int components = data_channels(format);
  std::vector<double> ink(static_cast<std::size_t>(components));
  std::optional<InkDistance> in_color;
  std::optional<HueDistance> family;
  if (color) {
    const ColorBlock given = resolve(*color, format, Space::rgb);
    if (format.role != ChannelRole::bands && given.components() >= 3 && format.channels <= 4) {
      in_color.emplace(gain * given[0][0], gain * given[1][0], gain * given[2][0]);
      family = family_of(color, rule);
      components = 3;
    } else {
      for (int k = 0; k < components; ++k) ink.data()[k] = given[k][0];
    }
  }
  parallel_runs(image.shape(), context, [&](const Run& run) {
    SampleReader reader(image, components);
    double sums[kBlock];
    for_each_part(run, [&](const Run& part, Index) {
      const ColorBlock& block = reader.read(part);
      float* to = as<float>(out.view().at(part.start));
      const auto measure = [&](const auto& distance) {
        for_each_lane(0, part.count, [=, r = block[0], g = block[1], b = block[2]](Index i) {
          to[i] = std::sqrt(
              static_cast<float>(distance.squared(gain * r[i], gain * g[i], gain * b[i])));
        });
      };
      if (family) return measure(*family);
      if (in_color) return measure(*in_color);
      double* sum = std::fill_n(sums, part.count, 0.0) - part.count;
      const bool squares = color.has_value();
      for (int k = 0; k < components; ++k) {
        for_each_lane(0, part.count, [=, in = block[k], from = ink.data()[k]](Index i) {
          sum[i] += squares ? (in[i] - from) * (in[i] - from) : in[i];
        });
      }
      for_each_lane(0, part.count, [=, share = 1.0 / components](Index i) {
        to[i] = static_cast<float>(gain * (squares ? std::sqrt(sum[i] * share) : sum[i] * share));
      });
    });
  });
  return out;
}

}  // namespace colormorph::detail::jobs
