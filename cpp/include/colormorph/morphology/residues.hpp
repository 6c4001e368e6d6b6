// Gradients and top-hats: how far apart two filtered images are (Angulo 2007, eq. 13 to 15), or
// their difference (Bouchet et al. 2016, eq. 4 to 6).
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "colormorph/color/convert.hpp"
#include "colormorph/morphology/apply.hpp"

namespace colormorph {

enum class GradientKind { symmetric, internal, external };

/// What a residue holds, and so what `out` must be.
struct Residue {
  enum class Kind {
    /// One channel of float or double.
    distance,
    /// The image's channels, in a signed or floating type; integers saturate. An opacity is the
    /// image's own.
    vector,
    /// The same without the sign, in any type: the usual residue of a grey image.
    magnitude,
  };
  Kind kind = Kind::distance;
  /// For `distance`; by default the order's own.
  std::optional<Measure> measure = {};
};

namespace detail {

/// a − b for pixels, exactly: a double does not hold every 64-bit integer.
template <class T, class Out>
void subtract_samples(const T* a, const T* b, Index count, Residue::Kind kind, Out* out) {
  using U = Ordinal<T>;
  for (Index i = 0; i < count; ++i) {
    const auto gap =
        static_cast<U>(static_cast<U>(std::max(a[i], b[i])) - static_cast<U>(std::min(a[i], b[i])));
    out[i] = static_cast<Out>(gap);
    if constexpr (std::is_signed_v<Out>) {
      if (kind == Residue::Kind::vector && a[i] < b[i]) out[i] = -out[i];
    }
  }
}

inline void subtract_run(const Lattice& lattice, const std::byte* a, const std::byte* b,
                         Index count, Residue::Kind kind, DType dtype, std::byte* out) {
  const bool magnitude = kind == Residue::Kind::magnitude;
  const PixelFormat& format = lattice.image().format();
  const Index n = count * format.channels;
  const bool own_width = magnitude && dtype == unsigned_dtype(size_of(format.dtype));
  if (!is_float(format.dtype) && lattice.color_format(format.space) == format &&
      (own_width || dtype == DType::float64)) {
    Buffer<std::byte> pixels(2 * count * format.bytes());
    lattice.decode(a, count, pixels.data());
    lattice.decode(b, count, pixels.data() + count * format.bytes());
    return visit_dtype(format.dtype, [&](auto sample) {
      using T = decltype(sample);
      if constexpr (std::is_integral_v<T>) {
        const T* in = as<T>(pixels.data());
        if (own_width) return subtract_samples(in, in + n, n, kind, as<Ordinal<T>>(out));
        subtract_samples(in, in + n, n, kind, as<double>(out));
      }
    });
  }
  Buffer<double> values(2 * n);
  lattice.channels(a, count, values.data());
  lattice.channels(b, count, values.data() + n);
  for (Index i = 0; i < n; ++i) {
    // Equal infinities differ by nothing.
    const double gap = values[i] == values[n + i] ? 0 : values[i] - values[n + i];
    values[i] = magnitude ? std::abs(gap) : gap;
  }
  visit_dtype(dtype, [&](auto sample) {
    using T = decltype(sample);
    std::transform(values.data(), values.data() + n, as<T>(out),
                   [](double v) { return saturate<T>(v); });
  });
}

/// A difference of opacities would make the residue of an opaque picture invisible, so a residue
/// that has channels takes the opacity of its input.
inline void copy_opacity(const ImageView& image, const Run& run, DType dtype, std::byte* out) {
  const int step = image.format().channels;
  ColorBlock pixels(image.format(), image.format().space, step, run.count);
  pixels.read(image.at(run.start), run.count);
  visit_dtype(dtype, [&](auto sample) {
    using T = decltype(sample);
    for (Index i = 0; i < run.count; ++i)
      as<T>(out)[i * step + step - 1] = saturate<T>(pixels[step - 1][i]);
  });
}

inline void residue_of(const ImageView& image, const MutableImageView& out, const Chain& upper,
                       const Chain& lower, const Morphology& order, const Residue& residue,
                       const Context& context) {
  const DType dtype = out.format().dtype;
  if (residue.kind == Residue::Kind::distance) {
    require_real_output(image, out, 1);
  } else {
    require(residue.kind == Residue::Kind::magnitude || is_signed(dtype),
            "a vector residue needs an output of a signed or floating type");
    require(dtype != DType::boolean || image.format().dtype == DType::boolean,
            "only a Boolean image has a Boolean residue; give the output a wider type");
    require_output(image, out, dtype, image.format().channels);
  }
  const auto body = [&](const Lattice& lattice, const std::vector<Chain>& chains,
                        const MutableImageView& result, const Context& rest) {
    std::optional<Gauge> gauge;
    if (residue.kind == Residue::Kind::distance) {
      const Measure measure = residue.measure.value_or(order.measure(image.format()));
      gauge.emplace(measure, lattice.color_format(measure.space));
    }
    const auto sink = [&](const Run& run, auto values) {
      std::byte* to = result.at(run.start);
      if (gauge) return lattice.measure(*gauge, values[0], values[1], run.count, dtype, to);
      subtract_run(lattice, values[0], values[1], run.count, residue.kind, dtype, to);
      if (has_opacity(image.format())) copy_opacity(lattice.image(), run, dtype, to);
    };
    lattice.sweep(nullptr, chains, on_valid(lattice, sink), rest);
  };
  with_lattice(order, image, out, {{upper, lower}}, context, body);
  zero_absent(image, out, context);
}

}  // namespace detail

/// Dilation less erosion; the image less its erosion (internal); or dilation less image (external).
inline void gradient(const ImageView& image, const MutableImageView& out,
                     const Footprint& footprint, const Morphology& order = Luminance{},
                     GradientKind kind = GradientKind::symmetric, const Residue& residue = {},
                     const Context& context = {}) {
  using namespace detail;
  residue_of(image, out, kind == GradientKind::internal ? Chain{} : dilate(footprint),
             kind == GradientKind::external ? Chain{} : erode(footprint), order, residue, context);
}

/// The image less its opening.
inline void white_tophat(const ImageView& image, const MutableImageView& out,
                         const Footprint& footprint, const Morphology& order = Luminance{},
                         const Residue& residue = {}, const Context& context = {}) {
  detail::residue_of(image, out, {}, detail::open(footprint), order, residue, context);
}

/// The closing less the image.
inline void black_tophat(const ImageView& image, const MutableImageView& out,
                         const Footprint& footprint, const Morphology& order = Luminance{},
                         const Residue& residue = {}, const Context& context = {}) {
  detail::residue_of(image, out, detail::close(footprint), {}, order, residue, context);
}

}  // namespace colormorph
