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
#include <functional>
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
    for (const Chain& chain : chains) {
      windows_.push_back(chain.empty() ? std::vector<Offset>() : chain[0].window(shape_).offsets());
      std::erase(windows_.back(), Offset{});
      for (const Offset& offset : windows_.back()) {
        if (std::find(readers_.begin(), readers_.end(), -offset) == readers_.end())
          readers_.push_back(-offset);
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

  /// One iteration. It calls `on_change(pixel, old, new)` before it changes a pixel.
  template <class F>
  void advance(const RunRule& rule, const Context& context, F on_change) {
    const std::vector<Index> pixels = std::exchange(listed_, {});
    Buffer<std::byte> results(std::ssize(pixels) * bytes_);
    parallel_ranges(std::ssize(pixels), 32 * kBlock, context, [&](Index begin, Index end) {
      for_each_block(end - begin, [&](Index at, Index n) {
        context.check();
        evaluate(rule, pixels.data() + begin + at, n, results.data() + (begin + at) * bytes_);
      });
    });
    for (const Index pixel : pixels) flags_.data()[pixel] &= kIrregular;
    listed_.reserve(pixels.size());
    with_value_bytes(bytes_, [&](auto size) {
      const std::byte* result = results.data();
      for (const Index pixel : pixels) {
        std::byte* value = values_ + pixel * size;
        if (!same_bytes(value, result, size)) {
          on_change(pixel, value, result);
          copy_bytes(value, result, size);
          list_around(pixel);
        }
        result += size;
      }
    });
  }

 private:
  static constexpr std::uint8_t kIrregular = 1;  // A neighbour may be outside the image, or absent.
  static constexpr std::uint8_t kListed = 2;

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

  void list_around(Index changed) {
    for (const Offset& offset : readers_) {
      const Index pixel = neighbor(changed, offset);
      std::uint8_t& flags = flags_.data()[pixel];
      if ((flags & kListed) == 0) listed_.push_back(pixel);
      flags |= kListed;
    }
  }

  void evaluate(const RunRule& rule, const Index* pixels, Index count, std::byte* out) const {
    const Index row = count * bytes_;
    Buffer<std::byte> memory((std::ssize(chains_) + 2) * row);
    std::vector<Index> irregular;
    for (Index i = 0; i < count; ++i) {
      if ((flags_.data()[pixels[i]] & kIrregular) != 0) irregular.push_back(i);
    }
    const auto gather = [&](const Offset& offset, std::byte* to) {
      Index from[kBlock];
      std::transform(pixels, pixels + count, from,
                     [step = index_of(offset)](Index p) { return p + step; });
      for (const Index i : irregular) from[i] = neighbor(pixels[i], offset);
      with_value_bytes(bytes_, [&from, to, count, values = values_](auto size) {
        for (Index i = 0; i < count; ++i) copy_bytes(to + i * size, values + from[i] * size, size);
      });
    };
    std::byte* gathered = memory.data();
    std::byte* spare = memory.data() + row;
    std::vector<const std::byte*> results;
    for (Index c = 0; c < std::ssize(chains_); ++c) {
      std::byte* best = memory.data() + (c + 2) * row;
      gather({}, best);
      for (const Offset& offset : windows_.data()[c]) {
        gather(offset, gathered);
        lattice_.combine(chains_.data()[c][0].extremum, best, gathered, count, spare);
        std::swap(best, spare);
      }
      results.push_back(best);
    }
    rule(results, count, out);
  }

  const Lattice& lattice_;
  const std::vector<Chain>& chains_;
  Shape shape_;
  Index bytes_;
  std::byte* values_;
  std::vector<std::uint8_t> flags_;
  std::vector<std::vector<Offset>> windows_;  // Of each chain, without the origin.
  std::vector<Offset> readers_{Offset{}};     // From a pixel to those whose windows hold it.
  std::vector<Index> listed_;                 // The pixels that the next iteration visits.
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
      sparse->advance(rule, part,
                      [&](Index pixel, const std::byte* before, const std::byte* after) {
                        ++changes;
                        if (!checkpoint) return;
                        const std::byte* kept = checkpoint->data() + pixel * bytes;
                        off_checkpoint += count_differences(after, kept, 1, bytes) -
                                          count_differences(before, kept, 1, bytes);
                      });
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
