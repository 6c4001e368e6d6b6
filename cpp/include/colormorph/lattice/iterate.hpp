// Applies a rule to the results of some chains, again and again.
//
// The first iterations change most pixels, and sweep the whole image. Later ones change few: in a
// toggle, thin fronts travel on for hundreds of iterations. A pixel can change only if one in its
// window has just changed, so these iterations keep a list of such pixels and visit no others.
//
// Iterations stop at a fixed point. With `kUnbounded` they also stop in a cycle, by Brent's method:
// the image is kept as a *checkpoint* whenever the count of iterations doubles, and each later
// image is compared with that.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstring>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "colormorph/lattice/lattice.hpp"

namespace colormorph::detail {

/// Writes the next values of a run, from those of its chains. The first chain is the empty one.
using RunRule = std::function<void(std::span<const std::byte* const>, Index, std::byte*)>;

/// Calls `f(bytes)`, with a constant for the usual sizes of a value.
template <class F>
void with_value_bytes(Index bytes, F f) {
  if (bytes == 1) return f(std::integral_constant<Index, 1>{});
  if (bytes == 4) return f(std::integral_constant<Index, 4>{});
  if (bytes == 8) return f(std::integral_constant<Index, 8>{});
  f(bytes);
}

inline Index count_differences(const std::byte* a, const std::byte* b, Index count, Index bytes) {
  Index total = 0;
  with_value_bytes(bytes, [&](auto size) {
    for (Index i = 0; i < count; ++i) total += same_bytes(a + i * size, b + i * size, size) ? 0 : 1;
  });
  return total;
}

/// Iterations on a list of pixels, which change an image of values in place.
class SparseIteration {
 public:
  /// Whether it can serve these chains, at less cost than a sweep, after so many changes.
  static bool suits(const Lattice& lattice, const std::vector<Chain>& chains, Index changes) {
    double loads = 0;
    for (const Chain& chain : chains) {
      if (chain.size() > 1 || (chain.size() == 1 && lacks_origin(chain[0]))) return false;
      loads += chain.empty() ? 1 : static_cast<double>(chain[0].footprint->size());
    }
    // A change lists about loads / 4 pixels, and a sweep costs about as much as 12 loads per pixel.
    const double cost = static_cast<double>(changes) * loads / 4 * (loads + 12);
    return lattice.compares_keys() && cost < 12 * pixel_count(lattice.image().shape());
  }

  /// `values` is the result of an iteration on `previous`.
  SparseIteration(const Lattice& lattice, const std::vector<Chain>& chains, Image& values,
                  const Image& previous)
      : lattice_(lattice),
        chains_(chains),
        shape_(values.shape()),
        bytes_(values.format().bytes()),
        values_(values.data()),
        flags_(static_cast<std::size_t>(shape_.pixels()), kIrregular) {
    for (std::size_t c = 0; c < chains.size(); ++c) {
      if (chains[c].empty()) continue;
      for (const Offset& offset : chains[c][0].window(shape_).offsets()) {
        auto tap = std::find_if(taps_.begin(), taps_.end(),
                                [&](const Tap& other) { return other.offset == offset; });
        if (tap == taps_.end()) tap = taps_.insert(tap, {offset, index_of(offset), {}});
        if (tap != taps_.begin()) tap->chains.push_back(c);
      }
    }
    const Box inner = whole_box(shape_).grown({reach_of(chains), -reach_of(chains)});
    for (Index z = inner.low.z; z <= inner.high.z && !inner.empty() && !lattice.image().masked();
         ++z) {
      for (Index y = inner.low.y; y <= inner.high.y; ++y) {
        std::fill_n(flags_.data() + index_of({z, y, inner.low.x}), inner.size().x, std::uint8_t{0});
      }
    }
    for (Index i = 0; i < shape_.pixels(); ++i) {
      if (!same_bytes(values_ + i * bytes_, previous.data() + i * bytes_, bytes_)) list_around(i);
    }
  }

  struct Changes {
    Index pixels = 0;
    Index off_checkpoint = 0;  ///< How many more pixels than before differ from the checkpoint.
  };

  /// One iteration. `checkpoint` is an image of values, or null.
  Changes advance(const RunRule& rule, const std::byte* checkpoint, const Context& context) {
    const Index count = std::exchange(length_, 0);
    std::swap(visited_, listed_);
    Index* const pixels = visited_.data();
    for (Index i = 0; i < count; ++i) flags_.data()[pixels[i]] &= kIrregular;
    Buffer<std::byte> results(count * bytes_);
    // Each block keeps, at its start, only the pixels that change and their new values.
    std::vector<Index> kept(static_cast<std::size_t>(ceil_div(count, kBlock)));
    std::atomic<Index> off_checkpoint{0};
    parallel_ranges(count, 16 * kBlock, context, [&](Index begin, Index end) {
      for (Index at = begin; at < end; at += kBlock) {
        context.check();
        const Index n = std::min(kBlock, end - at);
        std::byte* result = results.data() + at * bytes_;
        evaluate(rule, pixels + at, n, result);
        const Changes own = keep_changes(pixels + at, n, result, checkpoint);
        kept.data()[at / kBlock] = own.pixels;
        off_checkpoint += own.off_checkpoint;
      }
    });
    with_value_bytes(bytes_, [&](auto size) {
      for (Index at = 0; at < count; at += kBlock) {
        for (Index i = at; i < at + kept.data()[at / kBlock]; ++i) {
          copy_bytes(values_ + pixels[i] * size, results.data() + i * size, size);
          list_around(pixels[i]);
        }
      }
    });
    return {std::accumulate(kept.begin(), kept.end(), Index{0}), off_checkpoint};
  }

 private:
  static constexpr std::uint8_t kIrregular = 1;  // A neighbour may be outside the image, or absent.
  static constexpr std::uint8_t kListed = 2;

  /// An offset that some windows hold.
  struct Tap {
    Offset offset;
    Index step = 0;                   // The same, in pixels of the image.
    std::vector<std::size_t> chains;  // Those whose windows hold it; none for the origin.
  };

  Index index_of(const Offset& o) const { return (o.z * shape_.height + o.y) * shape_.width + o.x; }

  /// The pixel at an offset from another, or that one itself if the image has none there.
  Index neighbor(Index pixel, const Offset& offset) const {
    if ((flags_.data()[pixel] & kIrregular) == 0) return pixel + index_of(offset);
    const Index row = pixel / shape_.width;
    const Offset at =
        Offset{row / shape_.height, row % shape_.height, pixel % shape_.width} + offset;
    if (Box{at, at}.within(whole_box(shape_)).empty()) return pixel;
    return lattice_.image().masked() && *lattice_.image().valid_at(at) == 0 ? pixel : index_of(at);
  }

  /// Lists the pixels whose windows hold this one. Each is written, and counted only if it is new.
  void list_around(Index changed) {
    if (length_ + std::ssize(taps_) > std::ssize(listed_))
      listed_.resize(2 * listed_.size() + taps_.size());
    std::uint8_t* const flags = flags_.data();
    const bool regular = (flags[changed] & kIrregular) == 0;
    Index* next = listed_.data() + length_;
    for (const Tap& tap : taps_) {
      const Index pixel = *next = regular ? changed - tap.step : neighbor(changed, -tap.offset);
      next += (flags[pixel] & kListed) == 0 ? 1 : 0;
      flags[pixel] |= kListed;
    }
    length_ = next - listed_.data();
  }

  /// Moves to the front the pixels whose `results` are not their values, and those results.
  Changes keep_changes(Index* pixels, Index count, std::byte* results,
                       const std::byte* checkpoint) const {
    Changes changes;
    with_value_bytes(bytes_, [&, values = values_](auto size) {
      Index n = 0;
      for (Index i = 0; i < count; ++i) {
        const bool same = same_bytes(values + pixels[i] * size, results + i * size, size);
        pixels[n] = pixels[i];
        std::memmove(results + n * size, results + i * size, static_cast<std::size_t>(size));
        n += Index{!same};
      }
      Index off = 0;
      for (Index i = 0; checkpoint != nullptr && i < n; ++i) {
        const std::byte* kept = checkpoint + pixels[i] * size;
        off += Index{same_bytes(values + pixels[i] * size, kept, size)} -
               Index{same_bytes(results + i * size, kept, size)};
      }
      changes = {n, off};
    });
    return changes;
  }

  void evaluate(const RunRule& rule, const Index* pixels, Index count, std::byte* out) const {
    const Index row = count * bytes_;
    Buffer<std::byte> memory((std::ssize(chains_) + 2) * row);
    const bool regular = std::none_of(
        pixels, pixels + count, [&](Index p) { return (flags_.data()[p] & kIrregular) != 0; });
    const auto gather = [&](const Tap& tap, std::byte* to) {
      Index neighbors[kBlock];
      for (Index i = 0; !regular && i < count; ++i) neighbors[i] = neighbor(pixels[i], tap.offset);
      with_value_bytes(bytes_, [=, from = regular ? pixels : +neighbors,
                                step = regular ? tap.step : 0, values = values_](auto size) {
        for (Index i = 0; i < count; ++i)
          copy_bytes(to + i * size, values + (from[i] + step) * size, size);
      });
    };
    std::byte* const gathered = memory.data();
    std::byte* spare = memory.data() + row;
    gather(taps_[0], gathered);
    std::vector<std::byte*> best;
    for (Index c = 0; c < std::ssize(chains_); ++c)
      copy_bytes(best.emplace_back(memory.data() + (c + 2) * row), gathered, row);
    for (const Tap& tap : std::span(taps_).subspan(1)) {
      gather(tap, gathered);
      for (const std::size_t c : tap.chains) {
        lattice_.combine(chains_[c][0].extremum, best[c], gathered, count, spare);
        std::swap(best[c], spare);
      }
    }
    rule(std::vector<const std::byte*>(best.begin(), best.end()), count, out);
  }

  const Lattice& lattice_;
  const std::vector<Chain>& chains_;
  Shape shape_;
  Index bytes_;
  std::byte* values_;
  std::vector<std::uint8_t> flags_;
  std::vector<Tap> taps_{Tap{}};  // The first is the origin.
  std::vector<Index> listed_;     // The pixels that the next iteration visits, and room for more.
  std::vector<Index> visited_;    // Those of the last iteration.
  Index length_ = 0;              // How many pixels are listed.
};

inline void iterate(const Lattice& lattice, const std::vector<Chain>& chains, const RunRule& rule,
                    Index iterations, const MutableImageView& out, const Context& context) {
  const Index bytes = lattice.value_format().bytes();
  if (iterations == 0) return lattice.sweep_to_pixels(nullptr, {}, out, context);
  if (iterations == 1) {
    const auto sink = [&](const Run& run, std::span<const std::byte* const> values) {
      Buffer<std::byte> row(run.count * bytes);
      rule(values, run.count, row.data());
      lattice.decode(row.data(), run.count, out.at(run.start));
    };
    return lattice.sweep(nullptr, chains, on_valid(lattice, sink), context);
  }

  Image current(out.shape(), lattice.value_format());
  Image previous(out.shape(), lattice.value_format());
  zero_absent(lattice.image(), current, context);
  zero_absent(lattice.image(), previous, context);
  std::optional<Image> checkpoint;
  std::optional<SparseIteration> sparse;
  Index off_checkpoint = 0;  // How many pixels differ from it.
  for (Index done = 0; done != iterations; ++done) {
    const auto fraction = [&](Index n) {
      return static_cast<double>(n) / static_cast<double>(iterations < 0 ? n + 8 : iterations);
    };
    const Context part = context.part(fraction(done), fraction(done + 1));
    const bool renews_checkpoint = iterations == kUnbounded && done > 0 && (done & (done - 1)) == 0;
    Index changes = 0;
    if (sparse) {
      if (renews_checkpoint) copy_image(current, previous, context.without_progress());
      const auto made = sparse->advance(rule, checkpoint ? checkpoint->data() : nullptr, part);
      changes = made.pixels;
      off_checkpoint += made.off_checkpoint;
    } else {
      std::swap(current, previous);
      std::atomic<Index> changed{0};
      std::atomic<Index> off{0};
      const auto sink = [&](const Run& run, std::span<const std::byte* const> values) {
        std::byte* row = current.view().at(run.start);
        rule(values, run.count, row);
        changed += count_differences(row, values[0], run.count, bytes);
        if (checkpoint)
          off += count_differences(row, checkpoint->view().at(run.start), run.count, bytes);
      };
      lattice.sweep(done > 0 ? &previous : nullptr, chains, on_valid(lattice, sink), part);
      changes = changed;
      off_checkpoint = off;
    }
    if (changes == 0 || (checkpoint && off_checkpoint == 0)) break;
    if (renews_checkpoint) {
      if (!checkpoint) checkpoint.emplace(out.shape(), lattice.value_format());
      copy_image(previous, *checkpoint, context.without_progress());
      off_checkpoint = changes;
    }
    if (!sparse && done > 0 && SparseIteration::suits(lattice, chains, changes))
      sparse.emplace(lattice, chains, current, previous);
  }
  lattice.sweep_to_pixels(&current, {}, out, context.without_progress());
}

}  // namespace colormorph::detail
