// The lattice of an algebra and a structuring function. Its values are the algebra's keys, then
// alpha; they may lie outside the gamut, and are clipped only when they become pixels.
#pragma once

#include <algorithm>
#include <cmath>
#include <mutex>
#include <utility>
#include <vector>

#include "colormorph/nonflat/tiles.hpp"

namespace colormorph::detail::nonflat {

class AlgebraLattice final : public Lattice {
 public:
  AlgebraLattice(const ImageView& image, AlgebraPtr algebra, Structure structure)
      : Lattice(image),
        algebra_(std::move(algebra)),
        structure_(std::move(structure)),
        format_(image.format()),
        space_(algebra_->layout().space),
        components_(algebra_->layout().components),
        alpha_(!holds_rgb(space_) && format_.channels % 2 == 0),
        keys_(algebra_->layout().keys + (alpha_ ? 1 : 0)) {}

  PixelFormat value_format() const override { return {DType::float64, keys_}; }

  void sweep(const Image* from, const std::vector<Chain>& chains, const RunSink& sink,
             const Context& context) const override {
    std::vector<std::vector<Pass>> passes;
    for (const Chain& chain : chains) {
      passes.emplace_back();
      for (const Step& step : chain) {
        Pass& pass = passes.back().emplace_back(step, image().shape(), structure_, *algebra_);
        if (pass.holds_origin) continue;
        pass.fallback =
            bound(step.extremum == Extremum::least ? Extremum::greatest : Extremum::least,
                  context.part(0, 0));
      }
    }
    const auto source = [&](const Run& run, KeyRows out) {
      if (from == nullptr) return encode(run, out);
      separate_keys(as<double>(from->view().at(run.start)), keys_, run.count, out);
    };
    PassSweep(image().shape(), *algebra_, keys_, std::move(passes), source).run(sink, context);
  }

  void combine(Extremum extremum, const std::byte* a, const std::byte* b, Index count,
               std::byte* out) const override {
    Scratch best(keys_, count);
    Scratch other(keys_, count);
    separate_keys(as<double>(a), keys_, count, best.rows);
    separate_keys(as<double>(b), keys_, count, other.rows);
    fold_rows(extremum, other.rows, count, best.rows);
    interleave_keys(best.rows, keys_, count, as<double>(out));
  }

  void decode(const std::byte* values, Index count, std::byte* pixels) const override {
    if (alpha_) {
      ColorBlock raw(format_, format_.space, format_.channels, count);
      for (int k = 0; k < format_.channels; ++k) {
        for (Index i = 0; i < count; ++i) raw[k][i] = alpha_of(values, i);
      }
      raw.write(pixels, count);
    }
    coordinates(values, count).write(pixels, count);
  }

  /// RGB distances are in the image's own units; any other space reads RGB from 0 to 1.
  PixelFormat color_format(Space measured) const override {
    if (holds_rgb(measured) && holds_rgb(format_.space)) {
      return {DType::float64, format_.channels, format_.space};
    }
    return {DType::float64, components_, holds_rgb(space_) ? Space::rgb : space_};
  }

  void colors(const std::byte* values, Index count, Space measured, std::byte* out) const override {
    if (holds_rgb(measured) && holds_rgb(format_.space)) {
      return channels(values, count, as<double>(out));
    }
    write_coordinates(values, count, as<double>(out));
    const double full = holds_rgb(space_) ? rgb_scale(format_) : 1;
    for (Index i = 0; full != 1 && i < count * components_; ++i) as<double>(out)[i] /= full;
  }

  void channels(const std::byte* values, Index count, double* out) const override {
    Buffer<double> own(count * components_);
    write_coordinates(values, count, own.data());
    ColorBlock converted({DType::float64, components_, holds_rgb(space_) ? Space::rgb : space_},
                         format_.space, components_, count);
    converted.read(as_bytes(own.data()), count);
    const double full = !holds_rgb(space_) && holds_rgb(format_.space) ? rgb_scale(format_) : 1;
    const int step = format_.channels;
    const bool grey = step < components_;
    for (int k = 0; k < (grey ? 1 : components_); ++k) {
      const double* plane = converted[grey ? 1 : k];
      double* channel = out + channel_of(format_, k);
      for (Index i = 0; i < count; ++i) channel[i * step] = plane[i] * full;
    }
    for (Index i = 0; alpha_ && i < count; ++i) out[i * step + step - 1] = alpha_of(values, i);
  }

 private:
  struct Scratch {
    Scratch(int keys, Index count)
        : memory(keys * round_up(count, 8)), rows{memory.data(), round_up(count, 8)} {}
    Buffer<double> memory;
    KeyRows rows;
  };

  double alpha_of(const std::byte* values, Index i) const {
    return as<double>(values)[i * keys_ + keys_ - 1];
  }

  void encode(const Run& run, KeyRows out) const {
    ColorBlock block(format_, space_, components_, run.count);
    block.read(image().at(run.start), run.count);
    algebra_->encode(block, out);
    if (alpha_) {
      ColorBlock raw(format_, format_.space, format_.channels, run.count);
      raw.read(image().at(run.start), run.count);
      std::copy_n(raw[format_.channels - 1], run.count, out[keys_ - 1]);
    }
    for (int k = 0; is_float(format_.dtype) && k < keys_; ++k) {
      require(std::all_of(out[k], out[k] + run.count, [](double v) { return std::isfinite(v); }),
              "a structure does arithmetic on the colours; remove NaN and infinity from the image, "
              "and scale down values whose squares overflow");
    }
  }

  ColorBlock coordinates(const std::byte* values, Index count) const {
    Scratch keys(keys_, count);
    separate_keys(as<double>(values), keys_, count, keys.rows);
    ColorBlock block(format_, space_, components_, count);
    algebra_->decode(keys.rows, count, block);
    return block;
  }

  void write_coordinates(const std::byte* values, Index count, double* out) const {
    ColorBlock block = coordinates(values, count);
    interleave_keys({block[0], block[1] - block[0]}, components_, count, out);
  }

  void fold_rows(Extremum extremum, KeyRows rows, Index count, KeyRows best) const {
    Buffer<const double*> run(keys_);
    for (int k = 0; k < keys_; ++k) run[k] = rows[k];
    fold(extremum, keys_, algebra_->layout().total, run.data(), 1, count, best);
  }

  /// The least or greatest value of the image.
  std::vector<double> bound(Extremum extremum, const Context& context) const {
    std::vector<double> best(static_cast<std::size_t>(keys_), losing_key(extremum));
    std::mutex mutex;
    parallel_runs(image().shape(), context, [&](const Run& run) {
      Scratch keys(keys_, run.count);
      encode(run, keys.rows);
      for (Index n = run.count; n > 1; n -= n / 2) {
        fold_rows(extremum, {keys.rows.first + (n - n / 2), keys.rows.stride}, n / 2, keys.rows);
      }
      const std::lock_guard lock(mutex);
      fold_rows(extremum, keys.rows, 1, {best.data(), 1});
    });
    // Which of the two zeros was met first depends on the threads.
    for (double& key : best) key += 0.0;
    return best;
  }

  AlgebraPtr algebra_;
  Structure structure_;
  PixelFormat format_;
  Space space_;
  int components_;
  bool alpha_;
  int keys_;
};

}  // namespace colormorph::detail::nonflat
