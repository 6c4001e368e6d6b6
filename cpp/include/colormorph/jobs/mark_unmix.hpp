// Takes ink out of the marks and keeps what is under it. ink_model.hpp says how much there is.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "colormorph/jobs/ink_model.hpp"
#include "colormorph/jobs/mark_selector.hpp"

namespace colormorph::detail::jobs {

/// Only its colour tells ink from the shades of the picture under it.
inline void require_unmixable(const ImageView& image, const std::optional<Color>& color) {
  const PixelFormat& format = image.format();
  const int channels = data_channels(format);
  bool colored = false;
  if (color) {
    const ColorBlock ink = resolve(*color, format, Space::rgb);
    for (int k = 1; k < std::min(channels, ink.components()); ++k)
      colored |= ink[k][0] != ink[0][0];
  }
  require(colored,
          "'unmix' tells ink from the picture by its colour, so neither the image nor the marks "
          "may be grey, dark or bright; use the method 'copy' or 'smooth'");
}

/// The pixels on which ink may lie, and a *ring* of clean ones around them, with their densities.
/// Print under a highlighter is no mark, so the area is a closing of the marks.
class InkedArea {
 public:
  /// `marks` is the map of uint8 that `select_marks` writes.
  InkedArea(const ImageView& image, const ImageView& marks, const MarkRule& rule,
            const Context& context)
      : rule_(rule),
        channels_(data_channels(image.format())),
        white_(rule.range.second > 0 ? rule.range.second : 1),
        raster_(image.shape()),
        zones_(image.shape().pixels()),
        lights_(image.shape().pixels() * channels_),
        densities_(image.shape().pixels() * channels_) {
    require(marks.shape() == image.shape() && marks.format().bytes() == 1,
            "the marks are those of another image");
    outline(marks, context);
    read_densities(image, context);
  }

  /// How far the survey and the result depend on the image.
  static Index reach(const MarkRule& rule) {
    return rule.reach() + 2 * enclosing(rule) + kUnmix.edge + kUnmix.ring + sight(rule);
  }

  /// What the box adds to the `InkSums` of the whole image.
  std::vector<std::int64_t> survey(const Box& box, const Context& context) const {
    InkSums sums(channels_);
    for (std::size_t i = 0; i < pixels_.size(); ++i) {
      if (i % 65536 == 0) context.check();
      const PixelIndex p = pixels_[i];
      const Offset at = raster_.position(p);
      if (!inside(shape_of(box), at - box.low)) continue;
      if (zones_[p] == Zone::ring) sums.add_picture(density(p));
      if (zones_[p] != Zone::mark) continue;
      for (const Offset way : {Offset{0, 0, 1}, Offset{0, 0, -1}, Offset{0, 1, 0}, Offset{0, -1, 0},
                               Offset{1, 0, 0}, Offset{-1, 0, 0}}) {
        if (const auto beside = ring_from(at, way)) sums.add_step(density(*beside), density(p));
      }
    }
    return sums.values();
  }

  /// Writes the image without the ink, given the sums of the whole image.
  void unmix(const ImageView& image, const MutableImageView& out,
             const std::vector<std::int64_t>& sums, const Context& context) const {
    require_output(image, out);
    require(image.shape() == raster_.shape() && data_channels(image.format()) == channels_,
            "the area is that of another image");
    const InkModel model(InkSums(channels_, sums), channels_);
    const Buffer<std::uint16_t> blanks = local_blanks(model, context.without_progress());
    const Buffer<float> blurred = blurred_amounts(model, context.without_progress());
    copy_image(image, out, context.without_progress());
    const auto clear = [&](const Run& span, ColorBlock& block) {
      std::vector<double> light;
      for (Index i = 0, p = span.index(raster_.shape()); i < span.count; ++i, ++p) {
        const double blank = blanks[p] == 0 ? 0 : (blanks[p] - kZeroBlank) / kBlankSteps;
        float most = blurred[p];
        raster_.for_each_neighbor(static_cast<PixelIndex>(p), [&](PixelIndex n, Index) {
          if (inked(n)) most = greater(most, blurred[n]);
        });
        const double amount = model.amount(density(p)) - blank;
        if (amount <= 0) continue;
        light.assign(&lights_[p * channels_], &lights_[p * channels_] + channels_);
        model.remove(amount, kUnmix.most_excess * std::max(most - blank, 0.0), light);
        for (int k = 0; k < channels_; ++k) {
          block[k][i] = white_ * std::clamp(light.data()[k] - kUnmix.flare, 0.0, 1.0);
        }
      }
      block.write(out.at(span.start), span.count);
    };
    for_spans(image, context, [&](Index p) { return inked(p); }, clear);
  }

 private:
  enum class Zone : std::uint8_t { none, ring, near, mark };

  /// A blank is held as an integer, in so many steps to a unit from this middle.
  static constexpr double kBlankSteps = 8192;
  static constexpr double kZeroBlank = 32768;

  /// The layers of the closing.
  static Index enclosing(const MarkRule& rule) {
    return ceil_div(rule.width, kUnmix.enclosed_width);
  }
  /// How far a pixel looks for the ring.
  static Index sight(const MarkRule& rule) {
    return std::min(rule.width + kMarks.most_blur + kUnmix.edge + kUnmix.ring,
                    kMarks.most_texture_radius);
  }

  bool inked(Index pixel) const { return zones_[pixel] >= Zone::near; }
  const float* density(Index pixel) const { return &densities_[pixel * channels_]; }

  /// Turns so many layers around `layer` from one zone into another, and gives the last.
  Pixels spread(Pixels layer, Index layers, Zone from, Zone to, const Context& context) {
    for (Index step = 0; step < layers && !layer.empty(); ++step) {
      layer = raster_.around(layer, context, [&](PixelIndex p) {
        if (zones_[p] != from) return false;
        zones_[p] = to;
        return true;
      });
    }
    return layer;
  }

  Pixels pixels_from(Zone least) const {
    Pixels pixels;
    for (Index p = 0; p < zones_.size(); ++p) {
      if (zones_[p] >= least) pixels.push_back(static_cast<PixelIndex>(p));
    }
    return pixels;
  }

  /// Dilates the marks, and erodes that by fewer layers, which leaves the edge. The outermost layer
  /// of the dilation is where the erosion starts.
  void outline(const ImageView& marks, const Context& context) {
    parallel_runs(raster_.shape(), context, [&](const Run& run) {
      const auto* from = as<std::uint8_t>(marks.at(run.start));
      std::transform(from, from + run.count, &zones_[run.index(raster_.shape())],
                     [](std::uint8_t flag) {
                       return flag == 0 ? Zone::none : flag == kFringe ? Zone::near : Zone::mark;
                     });
    });
    const Pixels outermost = spread(pixels_from(Zone::near), enclosing(rule_) + kUnmix.edge + 1,
                                    Zone::none, Zone::near, context);
    for (const PixelIndex p : outermost) zones_[p] = Zone::none;
    spread(outermost, enclosing(rule_), Zone::near, Zone::none, context);
    spread(pixels_from(Zone::near), kUnmix.ring, Zone::none, Zone::ring, context);
    pixels_ = pixels_from(Zone::ring);
  }

  /// Reads each span of pixels that are `wanted(pixel)`, and calls `f(span, block)`.
  template <class Wanted, class F>
  void for_spans(const ImageView& image, const Context& context, Wanted wanted, F f) const {
    parallel_runs(image.shape(), context, [&](const Run& run) {
      SampleReader reader(image);
      const Index first = run.index(image.shape());
      for (Index x = 0; x < run.count;) {
        Index count = 0;
        while (x + count < run.count && count < kBlock && wanted(first + x + count)) ++count;
        const Run span{run.start + Offset{0, 0, x}, count};
        if (count > 0) f(span, reader.read(span));
        x += std::max<Index>(count, 1);
      }
    });
  }

  /// Absent pixels have none, and leave their zone.
  void read_densities(const ImageView& image, const Context& context) {
    const auto read = [&](const Run& span, const ColorBlock& block) {
      for (Index i = 0, p = span.index(raster_.shape()); i < span.count; ++i, ++p) {
        if (std::isnan(block[0][i])) zones_[p] = Zone::none;
        for (int k = 0; k < channels_; ++k) {
          const Index at = p * channels_ + k;
          lights_[at] = static_cast<float>(greater(block[k][i] / white_, 0.0) + kUnmix.flare);
          densities_[at] = density_of(lights_[at]);
        }
      }
    };
    for_spans(image, context, [&](Index p) { return zones_[p] != Zone::none; }, read);
  }

  /// The first pixel of the ring on a straight way out of the area, if it is in sight.
  std::optional<Index> ring_from(Offset at, const Offset& way) const {
    for (Index left = sight(rule_); left > 0; --left) {
      at = at + way;
      if (!inside(raster_.shape(), at)) break;
      const Index p = raster_.number(at);
      if (zones_[p] == Zone::ring) return p;
    }
    return {};
  }

  /// The amount that the ring nearby seems to hold, which follows the tint of the paper or the
  /// picture. It is 0 where no ring is in sight.
  Buffer<std::uint16_t> local_blanks(const InkModel& model, const Context& context) const {
    Buffer<std::uint16_t> amounts(zones_.size());
    Buffer<std::uint16_t> means(zones_.size());
    std::fill_n(amounts.data(), amounts.size(), kLeftOut);
    for (const PixelIndex p : pixels_) {
      if (zones_[p] != Zone::ring) continue;
      const double steps = model.amount(density(p)) * kBlankSteps + kZeroBlank;
      amounts[p] = static_cast<std::uint16_t>(std::clamp(steps, 1.0, kLeftOut - 1.0));
    }
    if (!pixels_.empty())
      square_mean(amounts.data(), means.data(), raster_.shape(), sight(rule_), context);
    return means;
  }

  /// The amounts in the mean light of each pixel and its neighbours. A JPEG file spreads the ink's
  /// colour over dark print, which then seems to lie under far more ink, and would be bleached. The
  /// mean light is true, and so it bounds the amounts around it.
  Buffer<float> blurred_amounts(const InkModel& model, const Context& context) const {
    Buffer<float> amounts(zones_.size());
    parallel_ranges(std::ssize(pixels_), Index{1} << 14, context, [&](Index a, Index b) {
      std::vector<float> mean;
      for (Index i = a; i < b; ++i) {
        const PixelIndex p = pixels_.data()[i];
        if (!inked(p)) continue;
        mean.assign(static_cast<std::size_t>(channels_), 0);
        float count = 0;
        const auto add = [&](Index n, Index) {
          if (zones_[n] == Zone::none) return;
          for (int k = 0; k < channels_; ++k) mean.data()[k] += lights_[n * channels_ + k];
          ++count;
        };
        add(p, 0);
        raster_.for_each_neighbor(p, add);
        for (float& channel : mean) channel = density_of(channel / count);
        amounts[p] = static_cast<float>(model.amount(mean.data()));
      }
    });
    return amounts;
  }

  MarkRule rule_;
  int channels_;
  double white_;
  Raster raster_;
  Buffer<Zone> zones_;
  Buffer<float> lights_;  ///< As shares of white, plus the flare.
  Buffer<float> densities_;
  Pixels pixels_;  ///< Those of the area and of the ring.
};

}  // namespace colormorph::detail::jobs
