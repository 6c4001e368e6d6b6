// A colour image as a grey one, so that any grey-level tool can work on its colours.
#pragma once

#include <algorithm>
#include <cstdint>

#include "colormorph/order/luminance.hpp"
#include "colormorph/order/order.hpp"
#include "colormorph/order/planes.hpp"

namespace colormorph {

struct Ranked {
  Image ranks;    ///< uint32: each pixel's place in the palette.
  Image palette;  ///< One row: the distinct colours, from least to greatest.
};

/// Ranks the colours of an image under a total order. Absent pixels add nothing to the palette, and
/// have the rank 0.
inline Ranked rank(const ImageView& image, const Order& order = Luminance{},
                   const Context& context = {}) {
  using namespace detail;
  const VisibleColors visible(image, context);
  const Cascade cascade = Access::cascade(order, {visible.view()}, context.without_progress());
  const auto codec = ranked_codec({visible.view()}, cascade, context.part(0, 0.8));
  Ranked result{encode_plane(*codec, 0, 0, context.part(0.8, 0.9)),
                codec->palette().colors(context.part(0.9, 1))};
  zero_absent(image, result.ranks, context);
  return result;
}

/// Looks up uint32 ranks in a palette.
inline void restore(const ImageView& ranks, const ImageView& palette, const MutableImageView& out,
                    const Context& context = {}) {
  using namespace detail;
  require(ranks.format() == PixelFormat{DType::uint32}, "ranks are one channel of uint32");
  require(palette.packed(), "the palette must be one row of colours");
  require_output(ranks, out, palette.format().dtype, palette.format().channels);
  require(!overlap(palette, out), "the output overlaps the palette; give it memory of its own");
  parallel_runs(ranks.shape(), context, [&](const Run& run) {
    const auto* in = as<std::uint32_t>(ranks.at(run.start));
    require(*std::max_element(in, in + run.count) < palette.shape().pixels(),
            "a rank lies beyond the end of the palette");
    gather_rows(palette.row(0), palette.format().bytes(), run.count, out.at(run.start),
                [in](Index i) { return in[i]; });
  });
}

}  // namespace colormorph
