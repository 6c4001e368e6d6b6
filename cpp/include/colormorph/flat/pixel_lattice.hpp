// The lattice of a total order whose keys are wide or short. Such keys exist only in the rows of a
// sweep, and the lattice's values are the pixels themselves.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "colormorph/flat/short_kernel.hpp"
#include "colormorph/flat/sweep.hpp"
#include "colormorph/order/wide_keys.hpp"

namespace colormorph::detail {

inline Reducer reducer(const WideKeys& keys, Extremum extremum) {
  return reducer(keys.format(), extremum);
}

template <class Word>
std::vector<std::byte> neutral_word(Word greatest, Extremum extremum) {
  const Word word = extremum == Extremum::least ? greatest : -greatest;
  return {as_bytes(&word), as_bytes(&word + 1)};
}

/// Each word of a key that never wins.
inline std::vector<std::byte> neutral_word(const WideKeys& /*keys*/, Extremum extremum) {
  return neutral_word(kGreatestWord, extremum);
}
inline std::vector<std::byte> neutral_word(const ShortKeys& keys, Extremum extremum) {
  return visit_float(keys.pixel_format().dtype, [=](auto sample) {
    return neutral_word(std::numeric_limits<decltype(sample)>::infinity(), extremum);
  });
}

/// The lesser or greater of each pair of pixels.
template <class Keys>
void combine_pixels(const Keys& keys, Extremum extremum, const std::byte* a, const std::byte* b,
                    Index count, std::byte* out) {
  const Index word_stride = Sweep::result_stride(keys.format(), count);
  Buffer<std::byte> both(Index{2} * keys.words() * word_stride);
  std::byte* rows[] = {both.data(), both.data() + keys.words() * word_stride};
  keys.encode(a, count, rows[0], word_stride);
  keys.encode(b, count, rows[1], word_stride);
  reducer(keys, extremum)(rows, 2, count * keys.format().bytes, rows[0], word_stride, word_stride);
  keys.decode(rows[0], word_stride, count, out);
}

template <class Keys>
class PixelLattice final : public Lattice {
 public:
  PixelLattice(const ImageView& image, Keys keys) : Lattice(image), keys_(std::move(keys)) {}

  void sweep(const Image* from, const std::vector<Chain>& chains, const RunSink& sink,
             const Context& context) const override {
    const ImageView source = source_of(from);
    const auto decode_all = [&, pixels = std::vector<std::byte>(),
                             values = std::vector<const std::byte*>()](
                                const Run& run, std::span<const std::byte* const> keys) mutable {
      const Index bytes = run.count * source.format().bytes();
      pixels.resize(keys.size() * static_cast<std::size_t>(bytes));
      values.assign(chains.size(), source.at(run.start));
      for (std::size_t i = 0, done = 0; i < chains.size(); ++i) {
        if (chains[i].empty()) continue;
        std::byte* row = pixels.data() + static_cast<Index>(done) * bytes;
        keys_.decode(keys[done++], Sweep::result_stride(keys_.format(), run.count), run.count, row);
        values[i] = row;
      }
      sink(run, values);
    };
    sweep_keys(source, chains, decode_all, context);
  }

  void sweep_to_pixels(const Image* from, const Chain& chain, const MutableImageView& out,
                       const Context& context) const override {
    if (chain.empty() || image().masked())
      return Lattice::sweep_to_pixels(from, chain, out, context);
    const auto decode_to_out = [&](const Run& run, std::span<const std::byte* const> keys) {
      keys_.decode(keys[0], Sweep::result_stride(keys_.format(), run.count), run.count,
                   out.at(run.start));
    };
    sweep_keys(source_of(from), {chain}, decode_to_out, context);
  }

  void combine(Extremum extremum, const std::byte* a, const std::byte* b, Index count,
               std::byte* out) const override {
    combine_pixels(keys_, extremum, a, b, count, out);
  }

 private:
  ImageView source_of(const Image* from) const {
    return from != nullptr ? with_mask_of(image(), *from) : image();
  }

  /// Hands `sink` the keys of each chain that is not empty.
  void sweep_keys(const ImageView& source, const std::vector<Chain>& chains, const RunSink& sink,
                  const Context& context) const {
    const SweepAxis axis = sweep_axis(source.shape(), chains);
    std::vector<Pipeline> pipelines;
    for (const Chain& chain : chains) {
      if (chain.empty()) continue;
      Pipeline& pipeline = pipelines.emplace_back();
      pipeline.encode = [&](const Run& run, std::byte* keys, Index word_stride) {
        encode_run(keys_, source, run, keys, word_stride);
      };
      for (const Step& step : chain) {
        pipeline.stages.push_back({Plan(step.window(source.shape()), axis),
                                   reducer(keys_, step.extremum),
                                   neutral_word(keys_, step.extremum)});
      }
    }
    Sweep(source, axis, keys_.format(), pipelines).run(sink, context);
  }

  Keys keys_;
};

}  // namespace colormorph::detail
