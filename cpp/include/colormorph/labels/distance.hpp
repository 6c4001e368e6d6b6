// The exact Euclidean distance transform, and the growing and shrinking of labels by a distance.
//
// Two scans along the outermost axis count the steps to the nearest source on it, for whole rows at
// once. Each further axis then takes a lower envelope of parabolas, on squared distances. These are
// in units of a pixel's size along a row, so they are whole numbers, and exact, for square pixels.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

#include "colormorph/labels/labels.hpp"
#include "colormorph/separable/parabolas.hpp"
#include "colormorph/separable/passes.hpp"

namespace colormorph {
namespace detail {

inline constexpr float kFar = std::numeric_limits<float>::infinity();

/// Calls `start(begin, end)` for a range of pixels at one end of the outermost axis, by their
/// numbers. It then calls `forward(begin, end, step)` for each next range along that axis, which
/// lies `step` after the one before, and at last `back` in the same way from the other end.
template <class Start, class Forward, class Back>
void scan_outer_axis(const Shape& shape, const Context& context, Start start, Forward forward,
                     Back back) {
  const Index step = shape.depth > 1 ? shape.height * shape.width : shape.width;
  const Index pixels = shape.pixels();
  // Ranges of about 8 KB are long enough to be prefetched.
  const Index width = pixels < (Index{1} << 16) ? step : even_piece(step, 2048);
  parallel_ranges(step, width, context, [&](Index begin, Index end) {
    start(begin, end);
    for (Index at = step; at < pixels; at += step) forward(at + begin, at + end, step);
    context.check();
    for (Index at = pixels - 2 * step; at >= 0; at -= step) back(at + begin, at + end, -step);
  });
}

/// One line of a pass along an inner axis.
struct DistanceLine {
  const Bundle& bundle;
  Index line;
  /// What a squared step of the scans counts, in the first pass after them; otherwise 0.
  double scan_weight;

  double height(Index i) const {
    const double value = bundle.in[i * bundle.lines + line];
    return scan_weight > 0 ? scan_weight * value * value : value;
  }
  float& result(Index i) const { return bundle.out[i * bundle.lines + line]; }
  /// The number of the line's pixel `i` in the image.
  Index pixel(Index i) const { return bundle.first + i * bundle.stride + line; }
};

/// Runs `pass(line, envelope)` on every line along each axis that the scans have left, and then
/// `finish(values, count)` on each row. A line's results start as 0.
template <class Tag, class Pass, class Finish>
void along_inner_axes(const MutableImageView& plane, const Spacing& spacing, const Context& context,
                      Pass pass, Finish finish) {
  const auto weight = [&](double size) { return (size / spacing.x) * (size / spacing.x); };
  const auto along = [&](Index Offset::* axis, double size, double scan_weight,
                         const Context& part) {
    const auto run = [&](const Bundle& bundle) {
      LowerEnvelope<Tag> envelope(bundle.length + 2, weight(size));
      std::fill_n(bundle.out, bundle.length * bundle.lines, 0.0F);
      for (Index k = 0; k < bundle.lines; ++k) pass(DistanceLine{bundle, k, scan_weight}, envelope);
      if (axis == &Offset::x) finish(bundle.out, bundle.length);
    };
    along_axis(plane, axis, {0, 0, run}, part);
  };
  if (plane.shape().depth == 1) return along(&Offset::x, spacing.x, weight(spacing.y), context);
  along(&Offset::y, spacing.y, weight(spacing.z), context.part(0, 0.5));
  along(&Offset::x, spacing.x, 0, context.part(0.5, 1));
}

/// The transform of packed labels with no absent pixels, into a packed plane. Along a line, the
/// nearest pixel of another label is found within the stretch of one's own, or just beyond its
/// ends.
template <class K>
void distances_within(const K* labels, const MutableImageView& plane, const Spacing& spacing,
                      const Context& context) {
  float* steps = as<float>(plane.row(0));
  const auto via = [=](Index i, Index step) COLORMORPH_DETAIL_KERNEL {
    const float further = steps[i - step] + 1;
    return labels[i] == labels[i - step] ? further : 1.0F;
  };
  scan_outer_axis(
      plane.shape(), context.part(0, 0.3),
      [=](Index a, Index b) {
        for_each_lane(a, b, [=](Index i) { steps[i] = labels[i] != 0 ? kFar : 0; });
      },
      [=](Index a, Index b, Index step) {
        for_each_lane(a, b, [=](Index i) {
          const float found = via(i, step);
          steps[i] = labels[i] != 0 ? found : 0.0F;
        });
      },
      [=](Index a, Index b, Index step) {
        for_each_lane(a, b, [=](Index i) { steps[i] = std::min(+steps[i], via(i, step)); });
      });
  const auto pass = [=](const DistanceLine& line, LowerEnvelope<char>& envelope) {
    const Index length = line.bundle.length;
    for (Index end = 0; end < length;) {
      if (line.bundle.in[end * line.bundle.lines + line.line] == 0) {
        ++end;
        continue;
      }
      const Index begin = end;
      if (begin > 0) envelope.add(begin - 1, 0);
      for (const K own = labels[line.pixel(begin)]; end < length && labels[line.pixel(end)] == own;
           ++end) {
        if (const double height = line.height(end); std::isfinite(height))
          envelope.add(end, height);
      }
      if (end < length) envelope.add(end, 0);
      if (envelope.empty()) {
        for (Index i = begin; i < end; ++i) line.result(i) = kFar;
      } else {
        envelope.trace(begin, end, [&](Index i, double least, char) {
          line.result(i) = static_cast<float>(least);
        });
      }
    }
  };
  along_inner_axes<char>(plane, spacing, context.part(0.3, 1), pass,
                         [unit = static_cast<float>(spacing.x)](float* row, Index count) {
                           for_each_lane(0, count,
                                         [=](Index i) { row[i] = unit * std::sqrt(row[i]); });
                         });
}

/// An absent pixel belongs to every label, which a stretch of a line cannot express. But another
/// label is 0, or differs in some bit. So this takes the least of the transforms of masks: one for
/// the ground, and two for each bit in which any labels differ.
template <class K>
void distances_among_absent(const ImageView& labels, const MutableImageView& plane,
                            const Spacing& spacing, const Context& context) {
  const Shape& shape = labels.shape();
  Buffer<std::uint8_t> mask(shape.pixels());
  const auto transform = [&](auto is_inside, const MutableImageView& to, const Context& part) {
    parallel_runs(shape, part.without_progress(), [&](const Run& run) {
      for_each_lane(0, run.count,
                    [=, in = as<K>(labels.at(run.start)), valid = labels.valid_at(run.start),
                     out = &mask[run.index(shape)]](Index i) {
                      out[i] = static_cast<std::uint8_t>((valid[i] == 0) | is_inside(in[i]));
                    });
    });
    distances_within(mask.data(), to, spacing, part);
  };
  std::uint64_t in_any = 0;
  std::uint64_t in_all = ~in_any;
  for_each_row(shape, [&](const Run& row) {
    for_each_valid(labels, row, [&](const Run& run) {
      for (const K value :
           std::span(as<K>(labels.at(run.start)), static_cast<std::size_t>(run.count))) {
        in_any |= value;
        in_all &= value != 0 ? value : in_all;
      }
    });
  });
  std::uint64_t bits = in_any & ~in_all;
  const double share = 1.0 / (1 + 2 * std::popcount(bits));
  transform([](K value) { return value != 0; }, plane, context.part(0, share));
  Image other(bits != 0 ? shape : Shape(), {DType::float32});
  for (double done = share; bits != 0; bits &= bits - 1) {
    const auto bit = static_cast<K>(bits & (0 - bits));
    for (const K side : {K{0}, bit}) {
      transform([=](K value) { return (value & bit) == side; }, other,
                context.part(done, done + share));
      for_each_lane(0, shape.pixels(),
                    [least = as<float>(plane.row(0)), found = other.data<float>()](Index i) {
                      least[i] = found[i] > 0 && found[i] < least[i] ? found[i] : least[i];
                    });
      done += share;
    }
  }
}

/// Grows packed labels in place, into the pixels whose squared distance is at most `limit`. The
/// passes carry the label of the nearest source along. Of equally near ones it is that of the first
/// by column, then row, then slice, as in SciPy.
template <class K>
void grow_labels(K* labels, const Shape& shape, double limit, const Spacing& spacing,
                 const Context& context) {
  Image plane(shape, {DType::float32});
  auto* steps = plane.data<float>();
  const auto take = [=](Index a, Index b, Index step, auto own) {
    for_each_lane(a, b, [=](Index i) {
      const float mine = own(i);
      const float further = steps[i - step] + 1;
      const K label = labels[i];
      const K other = labels[i - step];
      steps[i] = further < mine ? further : mine;
      labels[i] = further < mine ? other : label;
    });
  };
  const auto source = [=](Index i)
                          COLORMORPH_DETAIL_KERNEL { return labels[i] != 0 ? 0.0F : kFar; };
  scan_outer_axis(
      shape, context.part(0, 0.3),
      [=](Index a, Index b) { for_each_lane(a, b, [=](Index i) { steps[i] = source(i); }); },
      [=](Index a, Index b, Index step) { take(a, b, step, source); },
      [=](Index a, Index b, Index step) {
        take(a, b, step, [=](Index i) COLORMORPH_DETAIL_KERNEL { return steps[i]; });
      });
  const auto pass = [=](const DistanceLine& line, LowerEnvelope<K>& envelope) {
    const Index length = line.bundle.length;
    for (Index i = 0; i < length; ++i) {
      if (const double height = line.height(i); height <= limit)
        envelope.add(i, height, labels[line.pixel(i)]);
    }
    if (envelope.empty()) envelope.add(0, 2 * limit + 1);
    envelope.trace(0, length, [&](Index i, double least, K label) {
      line.result(i) = least <= limit ? static_cast<float>(least) : kFar;
      labels[line.pixel(i)] = least <= limit ? label : K{0};
    });
  };
  along_inner_axes<K>(plane, spacing, context.part(0.3, 1), pass, [](float*, Index) {});
}

}  // namespace detail

/// The Euclidean distance from each pixel of an object to the nearest pixel that is 0 or has
/// another label, as one channel of float32. Absent pixels and the outside of the image are
/// neither, so the distance is infinite where there is no such pixel. The cost is linear in the
/// pixels.
inline void distance_transform(const ImageView& labels, const MutableImageView& out,
                               const Spacing& spacing = {}, const Context& context = {}) {
  using namespace detail;
  require_labels(labels, context);
  require_spacing(spacing);
  require_output(labels, out, DType::float32, 1);
  if (labels.shape().pixels() == 0) return;
  Image copy(labels.packed() || labels.masked() ? Shape() : labels.shape(), labels.format());
  if (copy.shape().pixels() > 0) copy_image(labels, copy, context.without_progress());
  write_packed(out, context, [&](const MutableImageView& plane) {
    visit_unsigned(labels.format().bytes(), [&]<class K>(K) {
      if (labels.masked()) return distances_among_absent<K>(labels, plane, spacing, context);
      distances_within(labels.packed() ? as<K>(labels.row(0)) : copy.data<K>(), plane, spacing,
                       context);
    });
  });
  zero_absent(labels, out, context);
}

/// Gives each pixel of the ground the label of the nearest object within `distance`. A negative
/// distance instead keeps only the pixels that lie further than that from the ground and from other
/// objects. The cost is linear in the pixels, whatever the distance.
inline void expand_labels(const ImageView& labels, const MutableImageView& out, double distance,
                          const Spacing& spacing = {}, const Context& context = {}) {
  using namespace detail;
  require_labels(labels, context);
  require_spacing(spacing);
  require_output(labels, out);
  require(!std::isnan(distance), "the distance must be a number");
  const Shape& shape = labels.shape();
  if (shape.pixels() == 0) return;
  // A pixel that lies at exactly that distance counts as within it, despite rounding to float32.
  const double reach = std::min(std::abs(distance) * (1 + 0x1p-23), 1e15 * spacing.x);
  visit_unsigned(labels.format().bytes(), [&]<class K>(K) {
    if (distance >= 0) {
      return write_packed(out, context, [&](const MutableImageView& grown) {
        copy_image(labels, grown, context.without_progress());
        zero_absent(labels, grown, context);
        grow_labels(as<K>(grown.row(0)), shape, std::pow(reach / spacing.x, 2), spacing, context);
      });
    }
    Image depths(shape, {DType::float32});
    distance_transform(labels, depths, spacing, context);
    parallel_runs(shape, context.without_progress(), [&](const Run& run) {
      const float* depth = as<float>(depths.view().at(run.start));
      const K* in = as<K>(labels.at(run.start));
      K* to = as<K>(out.at(run.start));
      for (Index i = 0; i < run.count; ++i) to[i] = depth[i] > reach ? in[i] : K{0};
    });
  });
  zero_absent(labels, out, context);
}

}  // namespace colormorph
