// How much of an image's volume, the sum of each channel, survives a series of filters.
#pragma once

#include <algorithm>
#include <cstring>
#include <deque>
#include <vector>

#include "colormorph/core/footprints.hpp"
#include "colormorph/morphology/apply.hpp"

namespace colormorph {
namespace detail {

/// The sum of each channel over the valid pixels. Those are summed in fixed pieces and a fixed
/// sequence, so that neither threads nor absent pixels can change the rounding.
inline std::vector<double> volumes(const Lattice& lattice, Image values, const Context& context) {
  constexpr Index kPiece = Index{1} << 16;
  const Index channels = lattice.image().format().channels;
  const Index bytes = values.format().bytes();
  const Shape& shape = values.shape();
  Index pixels = lattice.image().masked() ? 0 : shape.pixels();
  const auto pack = [&](const Run& part) {
    std::memmove(values.data() + pixels * bytes, values.view().at(part.start),
                 static_cast<std::size_t>(part.count * bytes));
    pixels += part.count;
  };
  if (lattice.image().masked())
    for_each_row(shape, [&](const Run& row) { for_each_valid(lattice.image(), row, pack); });
  std::vector<double> sums(static_cast<std::size_t>(ceil_div(pixels, kPiece) * channels));
  parallel_ranges(pixels, kPiece, context, [&](Index begin, Index end) {
    Buffer<double> samples(kBlock * channels);
    for_each_block(end - begin, [&](Index at, Index n) {
      lattice.channels(values.data() + (begin + at) * bytes, n, samples.data());
      for (Index k = 0; k < channels; ++k) {
        double sum = 0;
        for (Index i = 0; i < n; ++i) sum += samples[i * channels + k];
        sums.data()[begin / kPiece * channels + k] += sum;
      }
    });
  });
  for (Index i = channels; i < std::ssize(sums); ++i) sums.data()[i % channels] += sums.data()[i];
  sums.resize(static_cast<std::size_t>(channels));
  return sums;
}

/// For each channel and each chain, the volume after the chain.
inline std::vector<double> volumes_after(const ImageView& image, const std::vector<Chain>& chains,
                                         const Morphology& order, const Context& context) {
  const std::size_t count = chains.size();
  std::vector<double> all(static_cast<std::size_t>(image.format().channels) * count);
  const auto body = [&](const Lattice& lattice, const std::vector<Chain>& own,
                        const MutableImageView& /*out*/, const Context& rest) {
    const Image values = sweep_to_image(lattice, nullptr, {}, rest.without_progress());
    for (std::size_t i = 0; i < count; ++i) {
      const auto fraction = [&](std::size_t n) {
        return static_cast<double>(n) / static_cast<double>(count);
      };
      const Context part = rest.part(fraction(i), fraction(i + 1));
      const std::vector<double> sums =
          volumes(lattice, sweep_to_image(lattice, &values, own[i], part), part);
      for (std::size_t k = 0; k < sums.size(); ++k) all[k * count + i] = sums[k];
    }
  };
  with_lattice(order, image, {}, {chains}, context, body);
  return all;
}

/// The same, over the volume before. 0 / 0 counts as 1.
inline std::vector<double> volume_ratios(const ImageView& image, std::vector<Chain> chains,
                                         const Morphology& order, const Context& context) {
  chains.emplace_back();
  const std::vector<double> all = volumes_after(image, chains, order, context);
  std::vector<double> ratios;
  for (std::size_t first = 0; first < all.size(); first += chains.size()) {
    const double whole = all[first + chains.size() - 1];
    for (std::size_t i = first; i + 1 < first + chains.size(); ++i)
      ratios.push_back(all[i] == whole ? 1 : all[i] / whole);
  }
  return ratios;
}

/// The erosion by a pair of points at each angle and lag. The footprints are kept in `pairs`.
inline std::vector<Chain> pair_erosions(const ImageView& image, const std::vector<Index>& lags,
                                        const std::vector<double>& angles,
                                        std::deque<Footprint>& pairs) {
  const bool ignores = image.border() == BorderMode::ignore;
  std::vector<Chain> chains;
  for (const double angle : angles) {
    for (const Index lag : lags) {
      require(lag >= 0, "a lag must not be negative");
      require(ignores || lag < Index{1} << 40, "under a border mode a lag must be below 2**40");
      const Offset v = along(angle, ignores ? std::min(lag, covering_radius(image.shape())) : lag);
      chains.push_back(erode(pairs.emplace_back(footprints::pair(v.y < 0 ? -v : v))));
    }
  }
  return chains;
}

}  // namespace detail

/// Aptoula and Lefèvre (2008), eq. 13: the volume of the erosion by a pair of points, over the
/// image's. The result is indexed by channel, then angle, then lag. A lag counts steps along a
/// digital line, whose angle is in degrees anticlockwise from the row; the second point never
/// lies above the first.
inline std::vector<double> covariance(const ImageView& image, const std::vector<Index>& lags,
                                      const std::vector<double>& angles,
                                      const Morphology& order = Luminance{},
                                      const Context& context = {}) {
  std::deque<Footprint> pairs;
  return detail::volume_ratios(image, detail::pair_erosions(image, lags, angles, pairs), order,
                               context);
}

/// Their eq. 12: the same volumes, not divided by the image's.
inline std::vector<double> unnormalized_covariance(const ImageView& image,
                                                   const std::vector<Index>& lags,
                                                   const std::vector<double>& angles,
                                                   const Morphology& order = Luminance{},
                                                   const Context& context = {}) {
  std::deque<Footprint> pairs;
  return detail::volumes_after(image, detail::pair_erosions(image, lags, angles, pairs), order,
                               context);
}

/// The volume of the opening at each radius, over the image's; indexed by channel, then radius.
inline std::vector<double> granulometry(const ImageView& image, const std::vector<Index>& radii,
                                        const Morphology& order = Luminance{},
                                        FootprintShape shape = FootprintShape::square,
                                        const Context& context = {}) {
  using namespace detail;
  std::deque<Footprint> footprints;
  std::vector<Chain> chains;
  for (const Index radius : radii) {
    context.check();
    chains.push_back(
        open(footprints.emplace_back(sized_footprint_for(image.shape(), shape, radius))));
  }
  return volume_ratios(image, chains, order, context);
}

}  // namespace colormorph
