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
        pass.if_empty = extreme_value(opposite(step.extremum), context.without_progress());
      }
    }
    const auto source = [&](const Run& run, KeyRows out) {
      if (from != nullptr)
        return separate_keys(as<double>(from->view().at(run.start)), keys_, run.count, out);
      Buffer<std::byte> scratch;
      if (const std::byte* pixels = valid_pixels(image(), run, scratch)) encode(pixels, run, out);
    };
    PassSweep(image(), *algebra_, keys_, std::move(passes), source).run(sink, context);
  }

  void combine(Extremum extremum, const std::byte* a, const std::byte* b, Index count,
               std::byte* out) const override {
    KeyBuffer best(keys_, count);
    KeyBuffer other(keys_, count);
    separate_keys(as<double>(a), keys_, count, best.rows);
    separate_keys(as<double>(b), keys_, count, other.rows);
    reduce_rows(extremum, other.rows, count, best.rows);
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

  void measure(const Gauge& gauge, const std::byte* a, const std::byte* b, Index count, DType dtype,
               std::byte* out) const override {
    // Short pieces stay in the L1 cache.
    constexpr Index kPiece = 128;
    const KeyBuffer keys(keys_, kPiece);
    ColorBlock ends[] = {gauge.block(kPiece), gauge.block(kPiece)};
    for (Index at = 0; at < count; at += kPiece) {
      const Index n = std::min(kPiece, count - at);
      for (Index i = 0; i < n; i += 16) prefetch(out + (at + i) * size_of(dtype));
      for (int side = 0; side < 2; ++side) {
        const std::byte* values = (side == 0 ? a : b) + at * keys_ * 8;
        if (gauge.space() == space_ && !holds_rgb(space_)) {
          read(values, n, keys.rows, ends[side]);
        } else {
          ends[side].read(as_bytes(colors(values, n, gauge.space()).data()), n);
        }
      }
      gauge.distances(ends[0], ends[1], keys.rows[0]);
      store_reals(keys.rows[0], n, dtype, out + at * size_of(dtype));
    }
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
  struct KeyBuffer {
    KeyBuffer(int keys, Index count)
        : memory(keys * round_up(count, 8)), rows{memory.data(), round_up(count, 8)} {}
    Buffer<double> memory;
    KeyRows rows;
  };

  double alpha_of(const std::byte* values, Index i) const {
    return as<double>(values)[i * keys_ + keys_ - 1];
  }

  /// `pixels` are those of the run, with none absent.
  void encode(const std::byte* pixels, const Run& run, KeyRows out) const {
    ColorBlock block(format_, space_, components_);
    const Offset below{0, run.start.y + 1 < image().shape().height ? 1 : 0, 0};
    for_each_block(run.count, [&](Index at, Index n) {
      const std::byte* next = image().at(run.start + Offset{0, 0, at} + below);
      for (Index i = 0, end = n * format_.bytes(); i < end; i += kLine) prefetch(next + i);
      block.read(pixels + at * format_.bytes(), n);
      algebra_->encode(block, {out.first + at, out.stride});
    });
    if (alpha_) {
      ColorBlock raw(format_, format_.space, format_.channels, run.count);
      raw.read(pixels, run.count);
      copy_key(raw[format_.channels - 1], run.count, out[keys_ - 1]);
    }
    for (int k = 0; is_float(format_.dtype) && k < keys_; ++k) {
      require(all_finite(out[k], run.count),
              "a structure does arithmetic on the colours; remove NaN and infinity from the image, "
              "and scale down values whose squares overflow");
    }
  }

  void read(const std::byte* values, Index count, KeyRows scratch, ColorBlock& block) const {
    separate_keys(as<double>(values), keys_, count, scratch);
    block.resize(count);
    algebra_->decode(scratch, count, block);
  }

  ColorBlock coordinates(const std::byte* values, Index count) const {
    ColorBlock block(format_, space_, components_, count);
    read(values, count, KeyBuffer(keys_, count).rows, block);
    return block;
  }

  /// Values as pixels of `color_format(measured)`.
  Buffer<double> colors(const std::byte* values, Index count, Space measured) const {
    Buffer<double> result(count * color_format(measured).channels);
    if (holds_rgb(measured) && holds_rgb(format_.space)) {
      channels(values, count, result.data());
      return result;
    }
    write_coordinates(values, count, result.data());
    const double full = holds_rgb(space_) ? rgb_scale(format_) : 1;
    for (double& v : result) v /= full;
    return result;
  }

  void write_coordinates(const std::byte* values, Index count, double* out) const {
    ColorBlock block = coordinates(values, count);
    interleave_keys({block[0], block[1] - block[0]}, components_, count, out);
  }

  void reduce_rows(Extremum extremum, KeyRows rows, Index count, KeyRows best) const {
    RunReducer reducer(extremum, keys_, algebra_->layout().total);
    reducer.start(best, count);
    reducer.add(best, {0, count});
    reducer.add(rows, {0, count});
    reducer.flush();
  }

  /// The least or greatest value of the image.
  std::vector<double> extreme_value(Extremum extremum, const Context& context) const {
    std::vector<double> best(static_cast<std::size_t>(keys_), neutral_key(extremum));
    std::mutex mutex;
    parallel_runs(image().shape(), context, [&](const Run& run) {
      Buffer<std::byte> scratch;
      const std::byte* pixels = valid_pixels(image(), run, scratch);
      if (pixels == nullptr) return;
      KeyBuffer keys(keys_, run.count);
      encode(pixels, run, keys.rows);
      for (Index n = run.count; n > 1; n -= n / 2) {
        reduce_rows(extremum, {keys.rows.first + (n - n / 2), keys.rows.stride}, n / 2, keys.rows);
      }
      const std::lock_guard lock(mutex);
      reduce_rows(extremum, keys.rows, 1, {best.data(), 1});
    });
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
