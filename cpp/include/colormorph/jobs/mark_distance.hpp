// How far each pixel is from the colour of a mark.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "colormorph/color/color.hpp"
#include "colormorph/jobs/mark_rule.hpp"

namespace colormorph::detail::jobs {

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
  static double redness(double r, double g, double b) { return (2 * r - g - b) * 0.408248; }
  static double greenness(double g, double b) { return (g - b) * 0.707107; }

  double brightness_;
  double chroma_ = 0;
  double cosine_ = 1;
  double sine_ = 0;
  double brightness_weight_ = 1;
  double most_brightness_ = std::numeric_limits<double>::infinity();
  double discount_ = 0;
};

/// The same hue at half the saturation. Real inks are dull: a blue pen is far from "blue".
inline Color duller(const Color& color) {
  const ColorBlock rgb = resolve(color, {DType::uint8, 3}, Space::rgb);
  const double gray = (rgb[0][0] + rgb[1][0] + rgb[2][0]) / 3;
  const auto half = [&](int k) { return std::rint((rgb[k][0] + gray) / 2); };
  return Color::rgb(half(0), half(1), half(2));
}

/// Gives `gain` times the distance to `color`. With no colour it gives `gain` times the mean of
/// the channels, so that a positive gain finds dark marks and a negative one bright marks.
inline Image mark_distance(const ImageView& image, const std::optional<Color>& color, double gain,
                           const Context& context) {
  const PixelFormat& format = image.format();
  Image out(image.shape(), {DType::float32});
  int components = data_channels(format);
  std::vector<double> ink(static_cast<std::size_t>(components));
  std::optional<InkDistance> in_color;
  if (color) {
    const ColorBlock given = resolve(*color, format, Space::rgb);
    if (format.role != ChannelRole::bands && given.components() >= 3 && format.channels <= 4) {
      in_color.emplace(gain * given[0][0], gain * given[1][0], gain * given[2][0]);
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
      if (in_color) {
        return for_each_lane(
            0, part.count, [=, d = *in_color, r = block[0], g = block[1], b = block[2]](Index i) {
              to[i] =
                  std::sqrt(static_cast<float>(d.squared(gain * r[i], gain * g[i], gain * b[i])));
            });
      }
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
