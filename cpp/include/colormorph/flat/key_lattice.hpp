// The lattice of a total or marginal order: its values are keys.
#pragma once

#include <algorithm>
#include <deque>
#include <mutex>
#include <utility>
#include <vector>

#include "colormorph/flat/sweep.hpp"

namespace colormorph::detail {

/// The keys of a run of `source`, or of the codec's image if that is null.
inline void read_keys(const Codec& codec, const Image* source, const Run& run, std::byte* keys) {
  if (source == nullptr) return codec.encode(0, run, keys);
  copy_bytes(keys, source->view().at(run.start), run.count * codec.keys().pixel_bytes());
}

/// The keys of one pixel that never wins.
inline std::vector<std::byte> neutral_keys(const KeyFormat& keys, Extremum extremum) {
  const bool high = extremum == Extremum::least;
  std::vector neutral(static_cast<std::size_t>(keys.pixel_bytes()),
                      high ? std::byte{0xff} : std::byte{0});
  const std::uint64_t word = high ? 2 * kDoubleBit - 1 : kDoubleBit;
  if (keys.like_double) copy_bytes(neutral.data(), as_bytes(&word), sizeof word);
  return neutral;
}

/// The least or greatest key in each channel, over the valid pixels that `read_keys` gives.
inline std::vector<std::byte> extreme_keys(const Codec& codec, const Image* source,
                                           Extremum extremum, const Context& context) {
  const Index bytes = codec.keys().pixel_bytes();
  const Reducer reduce = reducer(codec.keys(), extremum);
  const std::vector<std::byte> neutral = neutral_keys(codec.keys(), extremum);
  std::vector<std::byte> best = neutral;
  std::mutex mutex;
  parallel_runs(codec.image().shape(), context.without_progress(), [&](const Run& run) {
    Buffer<std::byte> row(run.count * bytes);
    read_keys(codec, source, run, row.data());
    fill_absent(codec.image(), run, neutral.data(), bytes, row.data());
    for (Index n = run.count; n > 1; n -= n / 2) {
      const std::byte* halves[] = {row.data(), row.data() + (n - n / 2) * bytes};
      reduce(halves, 2, n / 2 * bytes, row.data());
    }
    const std::byte* both[] = {best.data(), row.data()};
    const std::lock_guard lock(mutex);
    reduce(both, 2, bytes, best.data());
  });
  return best;
}

class KeyLattice final : public Lattice {
 public:
  explicit KeyLattice(CodecPtr codec) : Lattice(codec->image()), codec_(std::move(codec)) {}

  PixelFormat value_format() const override { return codec_->keys().pixel(); }

  bool compares_keys() const override { return true; }

  void sweep(const Image* from, const std::vector<Chain>& chains, const RunSink& sink,
             const Context& context) const override {
    const Shape& shape = image().shape();
    const SweepAxis axis = sweep_axis(shape, chains);
    // The image's own extremes are as neutral as the type's, and are colours.
    const auto neutral = [&](Extremum extremum) {
      return any_step(chains, lacks_origin)
                 ? extreme_keys(*codec_, nullptr, opposite(extremum), context)
                 : neutral_keys(codec_->keys(), extremum);
    };
    const std::vector<std::byte> neutrals[] = {neutral(Extremum::least),
                                               neutral(Extremum::greatest)};

    std::deque<Image> kept;
    std::vector<Pipeline> pipelines;
    double done = 0;
    for (const Chain& chain : chains) {
      const Image* source = from;
      auto first = chain.begin();
      for (auto last = piece_end(first, chain.end(), axis); last != chain.end();
           last = piece_end(first, chain.end(), axis)) {
        const double share =
            static_cast<double>(last - first) / static_cast<double>(chain.size() * chains.size());
        Image next = sweep_to_image(*this, source, {first, last}, context.part(done, done + share));
        if (source == from) kept.emplace_back();
        source = &(kept.back() = std::move(next));
        first = last;
        done += share;
      }
      Pipeline& pipeline = pipelines.emplace_back(start(source));
      for (; first != chain.end(); ++first) {
        const bool least = first->extremum == Extremum::least;
        const Reducer reduce = reducer(codec_->keys(), first->extremum);
        if (covers_image(*first)) {
          pipeline.stages.push_back(
              {Plan(), reduce, extreme_keys(*codec_, source, first->extremum, context)});
        } else {
          pipeline.stages.push_back(
              {Plan(first->window(shape), axis), reduce, neutrals[least ? 0 : 1]});
        }
      }
    }
    Sweep(image(), axis, codec_->keys(), pipelines).run(sink, context.part(done, 1));
  }

  void combine(Extremum extremum, const std::byte* a, const std::byte* b, Index count,
               std::byte* out) const override {
    const std::byte* rows[] = {a, b};
    reducer(codec_->keys(), extremum)(rows, 2, count * codec_->keys().pixel_bytes(), out);
  }

  void decode(const std::byte* values, Index count, std::byte* pixels) const override {
    codec_->decode(values, count, pixels);
  }

 private:
  /// Whether every pixel's window holds the whole image. The step then gives one key throughout,
  /// and needs no ring buffer, which would be larger than the image.
  bool covers_image(const Step& step) const {
    const Offset last = whole_box(image().shape()).high;
    if (!step.footprint->contains(last)) return false;
    const Footprint window = step.window(image().shape());
    return window.is_box() && window.low() == -last && window.high() == last;
  }

  /// Each step widens the halo, which neighbouring tiles both compute, so a long chain is run in
  /// pieces. A step that covers the image needs its whole input, and so starts a piece.
  Chain::const_iterator piece_end(Chain::const_iterator first, Chain::const_iterator last,
                                  SweepAxis axis) const {
    Index halo = 0;
    for (auto step = first; step != last; ++step) {
      halo += step->halo();
      if (step - first >= 2 && halo > (axis == SweepAxis::y ? 128 : 12)) return step;
      if (step != first && covers_image(*step)) return step;
    }
    return last;
  }

  Pipeline start(const Image* source) const {
    return {[this, source](const Run& run, std::byte* keys, Index /*word_stride*/) {
              read_keys(*codec_, source, run, keys);
            },
            {}};
  }

  CodecPtr codec_;
};

}  // namespace colormorph::detail
