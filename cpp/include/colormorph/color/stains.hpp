// Separates stains by colour deconvolution (Ruifrok and Johnston 2001).
//
// A stain lets through a share of the light in each channel, so the optical densities, −log10 of
// those shares, add up (Beer and Lambert's law). A pixel's three densities are the sum of each
// stain's amount times its vector, and the amounts follow by least squares.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "colormorph/color/color.hpp"
#include "colormorph/core/absent.hpp"

namespace colormorph {

/// The optical densities in red, green and blue of a unit of a stain.
using Stain = std::array<double, 3>;

namespace detail {

/// Black would have no finite density. The floor is scikit-image's.
inline double optical_density(double share) { return -std::log10(std::max(share, 1e-6)); }

}  // namespace detail

namespace stains {

/// Ruifrok and Johnston's measurements, with the digits that scikit-image has.
inline std::vector<Stain> hed() {
  return {{0.65, 0.70, 0.29}, {0.07, 0.99, 0.11}, {0.27, 0.57, 0.78}};
}
inline std::vector<Stain> he() { return {hed()[0], hed()[1]}; }
inline std::vector<Stain> hdab() { return {{0.650, 0.704, 0.286}, {0.268, 0.570, 0.776}}; }

/// The stain that gives this colour on white, in an image of this format, as a unit vector.
inline Stain of(const Color& color, const PixelFormat& format) {
  const detail::ColorBlock rgb = detail::resolve(color, format, Space::rgb);
  detail::require(rgb.components() >= 3, "a stain's colour needs red, green and blue");
  // A channel that is black is taken as the darkest of 8 bits, so that it does not swamp the
  // others.
  const auto density = [&](int k) {
    return detail::optical_density(
        std::clamp(rgb[k][0] / detail::rgb_scale(format), 1.0 / 255, 1.0));
  };
  const double length = std::hypot(density(0), density(1), density(2));
  detail::require(length > 0, "white is no stain; give a colour that the stain shows on its own");
  return {density(0) / length, density(1) / length, density(2) / length};
}

}  // namespace stains

namespace detail {

/// For each stain, the weights of the three densities in its amount: the rows of the
/// pseudo-inverse. Each is the part of its stain that is orthogonal to the others, over its squared
/// length.
inline std::vector<Stain> unmixing(const std::vector<Stain>& stains) {
  require(!stains.empty() && stains.size() <= 3,
          "three channels can tell one to three stains apart");
  const auto dot = [](const Stain& a, const Stain& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  };
  std::vector<Stain> rows;
  for (std::size_t own = 0; own < stains.size(); ++own) {
    std::vector<Stain> basis = stains;
    std::swap(basis[own], basis.back());
    for (std::size_t i = 1; i < basis.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const double share = dot(basis[i], basis[j]) / dot(basis[j], basis[j]);
        for (std::size_t k = 0; k < 3; ++k) basis[i][k] -= share * basis[j][k];
      }
    }
    const double squared = dot(basis.back(), basis.back());
    require(squared > 1e-6 * dot(stains[own], stains[own]),
            "one stain's colour is a mixture of the others, so they cannot be told apart; leave it "
            "out");
    for (double& weight : basis.back()) weight /= squared;
    rows.push_back(basis.back());
  }
  return rows;
}

/// Writes one channel of float32 for each of the rows of `unmixing`.
inline void apply_unmixing(const ImageView& image, const MutableImageView& out,
                           const std::vector<Stain>& rows, const Context& context) {
  const PixelFormat& format = image.format();
  require(format.channels >= 3 && format.channels <= 4 && format.role != ChannelRole::bands,
          "stains can be separated only in a colour image");
  const Index count = std::ssize(rows);
  require_output(image, out, DType::float32, static_cast<int>(count));
  const double white = rgb_scale(format);
  // Bytes and 16-bit samples look their densities up.
  const bool whole = holds_rgb(format.space) && !is_float(format.dtype);
  std::vector<float> table(whole ? static_cast<std::size_t>(white) + 1 : 0);
  for (std::size_t v = 0; v < table.size(); ++v)
    table[v] = static_cast<float>(optical_density(static_cast<double>(v) / white));
  parallel_valid(image, context, [&](const Run& run) {
    std::optional<ColorBlock> block;
    float densities[3][kBlock];
    for_each_block(run.count, [&](Index at, Index n) {
      const std::byte* pixels = image.at(run.start) + at * format.bytes();
      if (!whole) (block ? *block : block.emplace(format, Space::rgb, 3)).read(pixels, n);
      for (int k = 0; k < 3; ++k) {
        const auto look_up = [&](const auto* samples) {
          const float* density = table.data();
          samples += channel_of(format, k);
          for (Index i = 0, step = format.channels; i < n; ++i)
            densities[k][i] = density[samples[i * step]];
        };
        if (whole)
          is_byte(format.dtype) ? look_up(as<std::uint8_t>(pixels))
                                : look_up(as<std::uint16_t>(pixels));
        for (Index i = 0; block && i < n; ++i)
          densities[k][i] = static_cast<float>(optical_density((*block)[k][i]));
      }
      const auto mix = [&, to = as<float>(out.at(run.start)) + at * count](auto stains) {
        std::array<std::array<float, 3>, stains> w{};
        for (std::size_t k = 0; k < 3 * stains; ++k)
          w[k / 3][k % 3] = static_cast<float>(rows[k / 3][k % 3]);
        vectorized([=, r = +densities[0], g = +densities[1], b = +densities[2]]()
                       COLORMORPH_DETAIL_KERNEL {
                         COLORMORPH_DETAIL_INDEPENDENT
                         for (std::size_t i = 0; i < static_cast<std::size_t>(n); ++i) {
                           COLORMORPH_DETAIL_UNROLL
                           for (std::size_t s = 0; s < w.size(); ++s) {
                             const float amount = w[s][0] * r[i] + w[s][1] * g[i] + w[s][2] * b[i];
                             to[i * w.size() + s] = amount > 0 ? amount : 0.0F;
                           }
                         }
                       });
      };
      if (count == 1) mix(std::integral_constant<std::size_t, 1>{});
      if (count == 2) mix(std::integral_constant<std::size_t, 2>{});
      if (count == 3) mix(std::integral_constant<std::size_t, 3>{});
    });
  });
  zero_absent(image, out, context);
}

}  // namespace detail

/// The amount of each stain, as one channel of float32 each, in optical density and at least 0.
/// White is the greatest value of an integer type, and 1 for floats.
inline void unmix(const ImageView& image, const MutableImageView& out,
                  const std::vector<Stain>& stains = stains::he(), const Context& context = {}) {
  detail::apply_unmixing(image, out, detail::unmixing(stains), context);
}

}  // namespace colormorph
