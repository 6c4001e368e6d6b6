// Filters composed of openings and closings. Each ranks the image's colours at most once.
#pragma once

#include <algorithm>
#include <deque>

#include <optional>
#include <utility>

#include "colormorph/core/footprints.hpp"
#include "colormorph/lattice/iterate.hpp"
#include "colormorph/morphology/residues.hpp"

namespace colormorph {

/// Which of the pair comes first at each size of an alternating filter.
enum class First { opening, closing };

/// The two images between which the toggle chooses.
enum class Primitives { erosion_dilation, opening_closing };

/// As a number of iterations: go on until nothing changes.
inline constexpr Index kUntilStable = detail::kUnbounded;

namespace detail {

inline void require_iterations(Index iterations) {
  require(iterations >= 0 || iterations == kUntilStable,
          "iterations must not be negative, unless it is kUntilStable");
}

/// An opening and a closing by each footprint in turn.
inline Chain alternating_chain(const std::deque<Footprint>& footprints, First first) {
  Chain chain;
  for (const Footprint& b : footprints) {
    chain = std::move(chain) + (first == First::opening ? open(b) + close(b) : close(b) + open(b));
  }
  return chain;
}

}  // namespace detail

/// Angulo (2007), eq. 10: an opening and a closing at each radius from 1 to `radius`.
inline void alternating_sequential_filter(const ImageView& image, const MutableImageView& out,
                                          Index radius, const Morphology& order = Luminance{},
                                          FootprintShape shape = FootprintShape::square,
                                          First first = First::opening,
                                          const Context& context = {}) {
  using namespace detail;
  require(radius >= 0, "a radius must not be negative");
  std::deque<Footprint> footprints;
  for (Index r = 1; r <= std::min(radius, covering_radius(image.shape(), shape)); ++r) {
    context.check();
    footprints.push_back(sized_footprint_for(image.shape(), shape, r));
  }
  apply_chain(image, out, alternating_chain(footprints, first), order, context);
}

/// The same by the multiples of any footprint B: B, then B dilated by B, and so on up to `radius` ×
/// B.
inline void alternating_sequential_filter_by(const ImageView& image, const MutableImageView& out,
                                             const Footprint& footprint, Index radius,
                                             const Morphology& order = Luminance{},
                                             First first = First::opening,
                                             const Context& context = {}) {
  using namespace detail;
  require(radius >= 0 && radius <= 1024, "with a footprint, the radius must be from 0 to 1024");
  const Offset size = Box{footprint.low(), footprint.high()}.size();
  require(static_cast<double>(size.z * size.y) * static_cast<double>(radius) <= 0x1p16,
          "the multiples of this footprint are too large; give a smaller footprint or radius");
  std::deque<Footprint> footprints;
  for (Index r = 1; r <= radius; ++r) {
    context.check();
    footprints.push_back(r == 1 ? footprint : minkowski_sum(footprints.back(), footprint));
  }
  apply_chain(image, out, alternating_chain(footprints, first), order, context);
}

/// Aptoula and Lefèvre (2008), eq. 11: the mean of the opening-closing and the closing-opening.
/// `out` has the image's channels, as float or double. An absent pixel keeps its values.
inline void occo(const ImageView& image, const MutableImageView& out, const Footprint& footprint,
                 const Morphology& order = Luminance{}, const Context& context = {}) {
  using namespace detail;
  require_real_output(image, out, image.format().channels);
  const Footprint& b = footprint;
  const std::vector<Chain> chains{open(b) + close(b), close(b) + open(b)};
  const auto body = [&](const Lattice& lattice, const std::vector<Chain>& own,
                        const MutableImageView& to, const Context& rest) {
    const auto sink = [&](const Run& run, auto values) {
      const Index n = run.count * image.format().channels;
      Buffer<double> both(2 * n);
      lattice.channels(values[0], run.count, both.data());
      lattice.channels(values[1], run.count, both.data() + n);
      for (Index i = 0; i < n; ++i) both[i] = both[i] / 2 + both[n + i] / 2;
      store_reals(both.data(), n, to.format().dtype, to.at(run.start));
    };
    lattice.sweep(nullptr, own, on_valid(lattice, sink), rest);
  };
  with_lattice(order, image, out, {chains}, context, body);
  parallel_absent(image, context, [&](const Run& gap) {
    const Index n = gap.count * image.format().channels;
    Buffer<double> samples(n);
    load_samples(image.at(gap.start), n, image.format().dtype, samples.data());
    store_reals(samples.data(), n, out.format().dtype, out.at(gap.start));
  });
}

/// Angulo (2007), eq. 12. Keeps a pixel while it lies between the two filters γφγ and φγφ.
inline void center(const ImageView& image, const MutableImageView& out, const Footprint& footprint,
                   const Morphology& order = Luminance{}, Index iterations = 1,
                   const Context& context = {}) {
  using namespace detail;
  require_output(image, out);
  const Footprint& b = footprint;
  const std::vector<Chain> chains{{}, open(b) + close(b) + open(b), close(b) + open(b) + close(b)};
  require_iterations(iterations);
  const auto body = [&](const Lattice& lattice, const std::vector<Chain>& own,
                        const MutableImageView& to, const Context& rest) {
    const auto rule = [&](auto values, Index count, std::byte* result) {
      const Index bytes = count * lattice.value_format().bytes();
      Buffer<std::byte> rows(2 * bytes);
      std::byte* bound = rows.data();
      std::byte* raised = rows.data() + bytes;
      lattice.combine(Extremum::least, values[1], values[2], count, bound);
      lattice.combine(Extremum::greatest, values[0], bound, count, raised);
      lattice.combine(Extremum::greatest, values[1], values[2], count, bound);
      lattice.combine(Extremum::least, raised, bound, count, result);
    };
    iterate(lattice, own, rule, iterations, to, rest);
  };
  with_lattice(order, image, out, {chains, iterations}, context, body);
  copy_absent(image, out, context);
}

/// Angulo (2007), eq. 11. Each pixel becomes the nearer of two primitives; a tie goes to the
/// dilation or closing. `measure` is by default the order's own.
inline void toggle_contrast(const ImageView& image, const MutableImageView& out,
                            const Footprint& footprint, const Morphology& order = Luminance{},
                            Primitives primitives = Primitives::erosion_dilation,
                            Index iterations = 1, const std::optional<Measure>& measure = {},
                            const Context& context = {}) {
  using namespace detail;
  require_output(image, out);
  const Footprint& b = footprint;
  const bool simple = primitives == Primitives::erosion_dilation;
  const std::vector<Chain> chains{{}, simple ? dilate(b) : close(b), simple ? erode(b) : open(b)};
  require_iterations(iterations);
  const auto body = [&](const Lattice& lattice, const std::vector<Chain>& own,
                        const MutableImageView& to, const Context& rest) {
    const Measure chosen = measure.value_or(order.measure(image.format()));
    const Gauge gauge(chosen, lattice.color_format(chosen.space));
    const Index bytes = lattice.value_format().bytes();
    const auto rule = [&](auto values, Index count, std::byte* result) {
      Buffer<double> gaps(2 * count);
      for (std::size_t side = 0; side < 2; ++side) {
        lattice.measure(gauge, values[0], values[1 + side], count, DType::float64,
                        as_bytes(gaps.data() + static_cast<Index>(side) * count));
      }
      // The pixels that take the second primitive are listed first: a branch would not be
      // predicted.
      Buffer<Index> second(count);
      Index* end = second.data();
      for (Index i = 0; i < count; ++i) {
        *end = i;
        end += Index{gaps[i] > gaps[count + i]};
      }
      copy_bytes(result, values[1], count * bytes);
      with_value_bytes(bytes, [=, first = second.data(), from = values[2]](auto size) {
        for (const Index* i = first; i != end; ++i)
          copy_bytes(result + *i * size, from + *i * size, size);
      });
    };
    iterate(lattice, own, rule, iterations, to, rest);
  };
  with_lattice(order, image, out, {chains, iterations}, context, body);
  copy_absent(image, out, context);
}

}  // namespace colormorph
