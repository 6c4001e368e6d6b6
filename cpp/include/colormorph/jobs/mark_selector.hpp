// The steps that find specks, strokes and hairs of one colour.
//
// `mark_distance` says how far each pixel is from the colour, so that a mark is a narrow valley.
// A closing of that plane by a disk wider than the marks gives the *ground*, and the depth of a
// valley below it is the mark's *contrast* (a black top-hat). The contrast over the ground is about
// the share of the pixel that the mark covers. `MarkSelector` then thresholds with hysteresis:
// sure pixels are seeds, which grow through likely ones and then down the mark's soft rim.
//
// Both planes are packed float32, in levels, of which the image's range has 255, and they hold
// NaN at absent pixels.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <limits>
#include <mutex>
#include <optional>
#include <vector>

#include "colormorph/jobs/disk.hpp"
#include "colormorph/jobs/mark_distance.hpp"
#include "colormorph/jobs/mark_texture.hpp"

namespace colormorph::detail::jobs {

/// The distance of each pixel from the colour, and that distance without the marks.
struct MarkPlanes {
  Image distance;
  Image ground;
  /// The distance of every grey from a family of hues. A mark must have some of the hue itself: it
  /// is not enough to lie on a ground of the opposite one.
  float gray = std::numeric_limits<float>::infinity();
  /// Whether the planes are those of a dull ink of that family.
  bool dull = false;

  MarkPlanes(const ImageView& image, const std::optional<Color>& color, const MarkRule& rule,
             const Context& context) {
    require(color.has_value() == rule.colored(),
            "give a colour, unless the marks are dark or bright");
    if (const auto family = family_of(color, rule)) gray = static_cast<float>(family->chroma());
    dull = rule.guessed;
    distance = mark_distance(image, color, rule, context.part(0, 0.3));
    ground = by_disk(close, distance, rule.radius(), has_gaps(image), context.part(0.3, 1));
  }

  /// The least distance of a pixel in the box that could be a mark; infinite if there is none.
  double best_match(const Box& box, const Context& context) const {
    float best = std::numeric_limits<float>::infinity();
    std::mutex mutex;
    const Raster raster(distance.shape());
    const float* d = distance.data<float>();
    const float* g = ground.data<float>();
    const auto matches = [&](Index p) {
      const float from = lesser(g[p], gray);
      return from - d[p] > greater(kMarks.least_contrast, kMarks.best_cover * from);
    };
    const auto alone = [&](Index p) {
      int others = 0;
      raster.for_each_neighbor(static_cast<PixelIndex>(p),
                               [&](PixelIndex n, Index) { others += matches(n) ? 1 : 0; });
      return others < kMarks.guessed_neighbors;
    };
    parallel_runs(shape_of(box), context.without_progress(), [&](const Run& run) {
      const Index first = raster.number(box.low + run.start);
      float least = std::numeric_limits<float>::infinity();
      for (Index p = first; p < first + run.count; ++p) {
        if (matches(p) && d[p] < least && !(dull && alone(p))) least = d[p];
      }
      const std::lock_guard lock(mutex);
      best = std::min(best, least);
    });
    return best;
  }
};

/// A sum and a count: of the ground under the marks, and then of the distance in each layer of
/// pixels around them. They are integers, so those of several tiles add up exactly.
using Surroundings = std::array<std::array<std::int64_t, 2>, kMarks.most_blur + 2>;

/// A lens or a JPEG file spreads a mark's colour beyond its rim. One pixel cannot show that, but
/// the mean of a layer around all the marks does. This is the number of layers that are clearly
/// nearer to the colour than the next.
inline Index blur_of(const Surroundings& sums) {
  const auto mean = [&](Index k) {
    const auto [sum, count] = sums.data()[k];
    return static_cast<double>(sum) / static_cast<double>(std::max<std::int64_t>(count, 1));
  };
  Index layers = 0;
  while (layers < kMarks.most_blur &&
         mean(layers + 2) - mean(layers + 1) > kMarks.blur_step * mean(0))
    ++layers;
  return layers;
}

/// Marks a hole that only keeps its colour out of the fill, and is not written.
inline constexpr std::uint8_t kFringe = 2;

class MarkSelector {
 public:
  MarkSelector(const MarkPlanes& planes, const MarkRule& rule, const Context& context)
      : distance_(planes.distance.data<float>()),
        ground_(planes.ground.data<float>()),
        gray_(planes.gray),
        rule_(rule),
        tolerance_(rule.level(rule.tolerance.value_or(0))),
        context_(context),
        raster_(planes.distance.shape()),
        texture_(distance_, ground_, raster_.shape(), rule.texture_radius(), context.part(0, 0.6)),
        flags_(raster_.shape().pixels()) {
    if (!rule.colored()) grain_.emplace(ground_, raster_.shape(), rule, context.without_progress());
    const Pixels likely = classify();
    drop_parts_of_thick_things(likely);
    std::copy_if(likely.begin(), likely.end(), std::back_inserter(marks_),
                 [&](PixelIndex p) { return (flags_[p] & kSeed) != 0; });
    for (const PixelIndex p : marks_) flags_[p] = kMark;
    grow(rule.growth(), kMark, [&](PixelIndex p, Index) { return flags_[p] == kLikely; });
    grow(rule.rim(), kMark, [&](PixelIndex p, Index layer) { return in_rim(p, layer); });
  }

  /// The surroundings of the marks found so far, in the box.
  Surroundings surroundings(const Box& box) {
    Surroundings sums{};
    Pixels layer = marks_;
    Pixels seen;
    for (std::size_t k = 0; k < sums.size(); ++k) {
      for (const PixelIndex p : layer) {
        if (!inside(shape_of(box), raster_.position(p) - box.low)) continue;
        sums[k][0] += std::llround(16 * lesser(k == 0 ? ground_[p] : distance_[p], 1024.0F));
        ++sums[k][1];
      }
      if (k + 1 == sums.size()) break;
      layer = raster_.around(layer, context_, [&](PixelIndex p) {
        if ((flags_[p] & (kMark | kThick | kCandidate)) != 0 || std::isnan(distance_[p]))
          return false;
        flags_[p] |= kCandidate;
        return true;
      });
      seen.insert(seen.end(), layer.begin(), layer.end());
    }
    for (const PixelIndex p : seen) flags_[p] ^= kCandidate;
    return sums;
  }

  /// Adds the layers of blur, and then the fringe; a wide mark's blur is part of its fringe. Then
  /// it writes the Boolean map of the marks. An output of uint8 also holds `kFringe` at the
  /// fringes.
  void finish(const MutableImageView& out) {
    Index blur = rule_.blur.value_or(0);
    if (rule_.colored() && !rule_.blur) blur = blur_of(surroundings(whole_box(out.shape())));
    grow(blur, rule_.fringe() > 0 ? kFringe : kMark,
         [&](PixelIndex p, Index) { return !is_peak(p); });
    grow(rule_.fringe() - blur, kFringe, [&](PixelIndex p, Index) { return contrast(p) > 0; });
    const int wanted = out.format().dtype == DType::boolean ? kMark : kMark | kFringe;
    parallel_runs(raster_.shape(), context_.part(0.9, 1), [&](const Run& run) {
      for_each_lane(0, run.count,
                    [wanted, from = &flags_[run.index(raster_.shape())],
                     to = as<std::uint8_t>(out.at(run.start))](Index i) {
                      to[i] = static_cast<std::uint8_t>(from[i] & wanted);
                    });
    });
  }

 private:
  static constexpr std::uint8_t kMark = 1;
  static constexpr std::uint8_t kLikely = 4;
  static constexpr std::uint8_t kSeed = 8;
  static constexpr std::uint8_t kThick = 16;
  /// In the layer that is being judged.
  static constexpr std::uint8_t kCandidate = 32;

  float contrast(Index i) const { return ground_[i] - distance_[i]; }

  /// The contrast of a pixel that a mark covers wholly. A dark or bright mark has no such limit,
  /// and is judged against the brightness instead, as the eye does.
  float full_contrast(Index i) const {
    if (!rule_.colored()) return greater(std::abs(ground_[i]), std::abs(distance_[i]));
    return greater(ground_[i] - static_cast<float>(rule_.best), kMarks.best_cover * ground_[i]);
  }

  std::uint8_t flags_of(Index i) const {
    if (std::isinf(rule_.best)) return 0;
    const float own = contrast(i);
    const float hue = gray_ - distance_[i];
    const float texture = texture_[i];
    const float faintest = kMarks.least_contrast / 2;
    if (hue <= faintest) return 0;
    if (!(own > kMarks.noise(texture)) && !(rule_.colored() && own > faintest)) return 0;
    const float full = full_contrast(i);
    bool likely = false;
    bool sure = false;
    if (grain_) {
      const bool dark = rule_.kind == MarkKind::dark;
      const float grains = dark ? kMarks.dark_grain : kMarks.bright_grain;
      const float least = kMarks.shade_texture(texture) + kMarks.shade_cover * full +
                          lesser(grains * (*grain_)[i], kMarks.most_grain);
      likely = own > (dark ? kMarks.likely_dark : kMarks.likely_bright) * least;
      sure = own > least;
    } else {
      const float family_cover = rule_.guessed ? kMarks.dull_cover : kMarks.vivid_cover;
      const float textures = rule_.guessed ? kMarks.guessed_textures : kMarks.sure_textures;
      likely =
          own > greater((std::isinf(gray_) ? kMarks.likely_cover : family_cover) * full, faintest);
      sure = own >
             greater(greater(kMarks.sure_cover * full, textures * texture), kMarks.least_contrast);
    }
    if (rule_.tolerance) {
      const bool stands_out = likely || own > kMarks.stands_out(texture);
      sure = stands_out && distance_[i] <= tolerance_;
      likely = likely || (stands_out && distance_[i] <= kMarks.likely_tolerances * tolerance_);
    }
    return sure && hue > kMarks.least_contrast ? kSeed | kLikely : likely ? kLikely : 0;
  }

  /// Sets the flags, and gives the likely pixels.
  Pixels classify() {
    parallel_ranges(flags_.size(), Index{1} << 17, context_.part(0.6, 0.8), [&](Index a, Index b) {
      for (Index i = a; i < b; ++i) flags_[i] = flags_of(i);
    });
    Pixels likely;
    for (Index i = 0; i < flags_.size(); ++i) {
      if (flags_[i] != 0) likely.push_back(static_cast<PixelIndex>(i));
    }
    return likely;
  }

  /// The disk does not fit the corners of a large thing of the mark's colour, so they have contrast
  /// too. But they touch ground that is about as near to the colour as they are. That ground's
  /// level spreads into them, as in a reconstruction by erosion.
  void drop_parts_of_thick_things(Pixels layer) {
    Buffer<float> levels(flags_.size());
    for (Index step = 0; step < rule_.radius() && !layer.empty(); ++step) {
      Pixels thick;
      for (const PixelIndex p : layer) {
        float level = ground_[p];
        raster_.for_each_neighbor(p, [&](PixelIndex n, Index) {
          if ((flags_[n] & kThick) != 0) level = lesser(level, levels[n]);
          if (flags_[n] == 0) level = lesser(level, ground_[n]);
        });
        if (level - distance_[p] >= kMarks.thick_share * contrast(p)) continue;
        levels[p] = greater(level, distance_[p]);
        thick.push_back(p);
      }
      for (const PixelIndex p : layer) flags_[p] &= kLikely | kSeed;
      for (const PixelIndex p : thick) flags_[p] = kThick;
      layer = raster_.around(thick, context_, [&](PixelIndex p) {
        if ((flags_[p] & (kLikely | kCandidate)) != kLikely) return false;
        flags_[p] |= kCandidate;
        return true;
      });
    }
    for (const PixelIndex p : layer) flags_[p] &= kLikely | kSeed;
  }

  /// Adds up to so many layers of the neighbours for which `joins(pixel, layer)`, with a flag.
  template <class Joins>
  void grow(Index layers, std::uint8_t flag, Joins joins) {
    Pixels last = marks_;
    for (Index layer = 0; layer < layers && !last.empty(); ++layer) {
      last = raster_.around(last, context_, [&](PixelIndex p) {
        if ((flags_[p] & (kMark | kFringe | kThick)) != 0 || !joins(p, layer)) return false;
        flags_[p] = flag;
        return true;
      });
      marks_.insert(marks_.end(), last.begin(), last.end());
    }
  }

  /// The further out, the more of the colour a pixel of a rim must show. A dark or bright mark is
  /// blurred by a lens, which also gives it coloured edges that its brightness does not show; so
  /// any contrast is enough there.
  bool in_rim(Index i, Index layer) const {
    // The distance to a dull ink is flat among other hues, where it cannot show a rim.
    if (rule_.guessed && layer == 0 && !std::isnan(distance_[i])) return true;
    const float share = kMarks.rim_cover(static_cast<float>(layer * rule_.width));
    const float least = share * full_contrast(i) + kMarks.rim_textures * texture_[i];
    return contrast(i) > (rule_.colored() ? least : 0);
  }

  /// Whether no neighbour is further from the colour. Such a pixel is left to fill from.
  bool is_peak(PixelIndex pixel) const {
    bool peak = true;
    raster_.for_each_neighbor(
        pixel, [&](PixelIndex n, Index) { peak &= !(distance_[n] > distance_[pixel]); });
    return peak;
  }

  const float* distance_;
  const float* ground_;
  float gray_;
  MarkRule rule_;
  double tolerance_;  ///< In levels.
  Context context_;
  Raster raster_;
  Texture texture_;
  std::optional<Grain> grain_;  ///< Only dark and bright marks need it.
  Buffer<std::uint8_t> flags_;
  Pixels marks_;
};

inline void select_marks(const MarkPlanes& planes, const MutableImageView& out,
                         const MarkRule& rule, const Context& context) {
  require_output(planes.distance, out,
                 out.format().dtype == DType::uint8 ? DType::uint8 : DType::boolean, 1);
  if (out.shape().pixels() > 0) MarkSelector(planes, rule, context).finish(out);
}

/// What the box of a tile adds to the surroundings of all the marks.
inline Surroundings mark_surroundings(const MarkPlanes& planes, const MarkRule& rule,
                                      const Box& box, const Context& context) {
  return box.empty() ? Surroundings{} : MarkSelector(planes, rule, context).surroundings(box);
}

}  // namespace colormorph::detail::jobs
