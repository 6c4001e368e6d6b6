// Border modes for any lattice. As in SciPy, each step continues its own input beyond the border.
// So the image is padded by the reach of one step, the lattice of the padded image runs a step at a
// time, and the margin is filled again between steps.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <utility>
#include <vector>

#include "colormorph/core/border.hpp"
#include "colormorph/lattice/lattice.hpp"

namespace colormorph::detail {

/// Whether, in every window, each pixel that a mode reads beyond the border is a copy of a pixel
/// that the window holds anyway. A least or greatest key is then the same as with no mode. It holds
/// for the reflecting modes and `nearest` if the footprint is symmetric and has no gaps.
inline bool border_adds_nothing(const Footprint& footprint, BorderMode mode) {
  if (mode == BorderMode::wrap || mode == BorderMode::constant) return false;
  const auto inward = [](Index d) { return d - (d > 0) + (d < 0); };
  // Beyond the border, offset d reads a pixel whose own offset lies between d and this.
  const auto farthest = [&](Index d) {
    return mode == BorderMode::nearest ? 0 : mode == BorderMode::mirror ? -d : -inward(d);
  };
  const auto closed = [&](Index low, Index high) {
    return low <= farthest(high) && farthest(low) <= high;
  };
  const Offset& low = footprint.low();
  const Offset& high = footprint.high();
  if (!closed(low.z, high.z) || !closed(low.y, high.y) || !closed(low.x, high.x)) return false;
  if (footprint.is_box()) return true;

  std::map<std::pair<Index, Index>, std::pair<Index, Index>> rows;
  for (const auto& [start, length] : footprint.chords()) {
    if (!closed(start.x, start.x + length - 1)) return false;
    rows[{start.z, start.y}] = {start.x, start.x + length};
  }
  return std::all_of(rows.begin(), rows.end(), [&](const auto& row) {
    const auto holds_row = [&](Index z, Index y) {
      const auto other = rows.find({z, y});
      return other != rows.end() && other->second.first <= row.second.first &&
             other->second.second >= row.second.second;
    };
    const auto [z, y] = row.first;
    return holds_row(inward(z), y) && holds_row(farthest(z), y) && holds_row(z, inward(y)) &&
           holds_row(z, farthest(y));
  });
}

/// A footprint that reaches no farther than the image's size, and whose windows hold the same set
/// of pixels under a mode, though not each as many times.
inline Footprint folded(const Footprint& footprint, const Shape& shape, BorderMode mode) {
  const Offset size{shape.depth, shape.height, shape.width};
  const Offset reach = greatest_of(footprint.high(), -footprint.low());
  if (greatest_of(reach, size) == size) return footprint;
  const Offset lean = footprint.low() + footprint.high();
  if (footprint.is_box() && greatest_of(greatest_of(lean, -lean), {1, 1, 1}) == Offset{1, 1, 1}) {
    return clipped(footprint, {size.z + 1, size.y + 1, size.x + 1});
  }
  const auto fold = [mode](Index d, Index n) {
    const Index period = border_period(mode, n);
    return period == 0 || std::abs(d) <= n ? std::clamp(d, -n, n)
                                           : ((d + n) % period + period) % period - n;
  };
  const Offset half = least_of(size, reach);
  Image mask({2 * half.z + 1, 2 * half.y + 1, 2 * half.x + 1}, {DType::uint8});
  std::fill_n(mask.data(), mask.shape().pixels(), std::byte{0});
  for (const auto& [start, length] : footprint.chords()) {
    std::byte* row = mask.view().at(half + Offset{fold(start.z, size.z), fold(start.y, size.y), 0});
    // Farther out than one more period, a chord reads nothing new.
    const Index last = start.x + length - 1;
    const Index first = std::max(start.x, std::min(last, -size.x) - 2 * size.x);
    for (Index x = first; x <= std::min(last, std::max(first, size.x) + 2 * size.x); ++x)
      row[fold(x, size.x)] = std::byte{1};
  }
  return {mask.data<std::uint8_t>(), mask.shape()};
}

class BorderLattice final : public Lattice {
 public:
  /// `inner` is the lattice of `padded`, which must outlive this one.
  BorderLattice(const ImageView& image, const PaddedImage& padded, LatticePtr inner)
      : Lattice(image), box_(padded.inner()), inner_(std::move(inner)) {}

  PixelFormat value_format() const override { return inner_->value_format(); }

  void sweep(const Image* from, const std::vector<Chain>& chains, const RunSink& sink,
             const Context& context) const override {
    const Image start = from != nullptr ? padded(*from, context) : Image();
    const Image* source = from != nullptr ? &start : nullptr;
    if (std::all_of(chains.begin(), chains.end(),
                    [](const Chain& chain) { return chain.size() <= 1; })) {
      return inner_->sweep(source, chains, cropping(sink), context);
    }
    std::vector<Image> results(chains.size());
    const double share = 1 / static_cast<double>(chains.size());
    for (std::size_t i = 0; i < chains.size(); ++i) {
      const double done = static_cast<double>(i) * share;
      results[i] = run_steps(source, chains[i], context.part(done, done + share));
    }
    parallel_runs(image().shape(), context.without_progress(), [&](const Run& run) {
      std::vector<const std::byte*> values(results.size());
      for (std::size_t i = 0; i < results.size(); ++i)
        values[i] = results[i].view().at(run.start + box_.low);
      sink(run, values);
    });
  }

  void combine(Extremum extremum, const std::byte* a, const std::byte* b, Index count,
               std::byte* out) const override {
    inner_->combine(extremum, a, b, count, out);
  }
  void decode(const std::byte* values, Index count, std::byte* pixels) const override {
    inner_->decode(values, count, pixels);
  }
  PixelFormat color_format(Space measured) const override { return inner_->color_format(measured); }
  void measure(const Gauge& gauge, const std::byte* a, const std::byte* b, Index count, DType dtype,
               std::byte* out) const override {
    inner_->measure(gauge, a, b, count, dtype, out);
  }
  void channels(const std::byte* values, Index count, double* out) const override {
    inner_->channels(values, count, out);
  }

 private:
  /// A sink for the padded image that hands `sink` what lies in the image.
  RunSink cropping(const RunSink& sink) const {
    return [this, &sink, bytes = value_format().bytes()](const Run& run, auto values) {
      const Box part = Box{run.start, run.start + Offset{0, 0, run.count - 1}}.within(box_);
      if (part.empty()) return;
      std::vector<const std::byte*> moved(values.begin(), values.end());
      for (const std::byte*& first : moved) first += (part.low.x - run.start.x) * bytes;
      sink({part.low - box_.low, part.size().x}, moved);
    };
  }

  Image run_steps(const Image* source, const Chain& chain, const Context& context) const {
    if (chain.empty()) return sweep_to_image(*inner_, source, {}, context);
    Image values;
    const double share = 1 / static_cast<double>(chain.size());
    for (std::size_t i = 0; i < chain.size(); ++i) {
      if (i > 0) fill_margin(values, context);
      const double done = static_cast<double>(i) * share;
      values = sweep_to_image(*inner_, i > 0 ? &values : source, {chain[i]},
                              context.part(done, done + share));
    }
    return values;
  }

  Image padded(const Image& values, const Context& context) const {
    Image result(inner_->image().shape(), value_format());
    copy_image(values, crop(result.view(), box_), context.without_progress());
    fill_margin(result, context);
    return result;
  }

  void fill_margin(Image& values, const Context& context) const {
    const Context quiet = context.without_progress();
    const bool constant = image().border() == BorderMode::constant;
    if (constant && initial_.shape().pixels() == 0)
      initial_ = sweep_to_image(*inner_, nullptr, {}, quiet);
    for_each_side(whole_box(values.shape()), box_, [&](const Box& side) {
      const MutableImageView out = crop(values.view(), side);
      if (constant) return copy_image(crop(initial_.view(), side), out, quiet);
      copy_with_border(crop(values.view(), box_).with_border(image().border()), side.low - box_.low,
                       out, quiet);
    });
  }

  Box box_;  // The image, within the padded one.
  LatticePtr inner_;
  mutable Image initial_;  // The values of the padded image, whose margin holds the constant's.
};

}  // namespace colormorph::detail
