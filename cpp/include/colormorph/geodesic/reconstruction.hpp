// Geodesic dilation and erosion, reconstruction, and what is built on it (Angulo 2007, §4.3).
//
// The marker and the mask are ranked together, and an order that learns, learns from the mask.
// `out` has their shape and format, and memory of its own.
#pragma once

#include <utility>
#include <vector>

#include "colormorph/connected/islands.hpp"
#include "colormorph/connected/planes.hpp"
#include "colormorph/geodesic/flood.hpp"
#include "colormorph/morphology/apply.hpp"
#include "colormorph/order/border.hpp"
#include "colormorph/order/luminance.hpp"

namespace colormorph {

/// Whether a marker grows under its mask, or shrinks over it.
enum class ReconstructionMethod { dilation, erosion };

namespace detail {

/// One geodesic step for a row of padded planes, into `next`. Says whether the row changed.
template <class K, class Fall>
bool step_row(const PaddedGrid& grid, Index row, const K* marker, const K* mask, Fall fall, K* next,
              const Context& context) {
  const Index start = grid.row_start(row);
  const Index end = start + grid.shape().width;
  for (Index at = start; at < end; at += kLongestRun) {
    if (at > start) context.check();
    raise_run(marker + at, mask + at, grid.steps(), fall, std::min(kLongestRun, end - at),
              next + at);
  }
  return !std::equal(next + start, next + end, marker + start);
}

/// Takes `steps` geodesic steps. A row can change only if it or a row beside it changed in the step
/// before, so the others are skipped.
template <class K, class Fall>
void take_steps(const PaddedGrid& grid, Buffer<K>& marker, const K* mask, Index steps, Fall fall,
                const Context& context) {
  const Shape& shape = grid.shape();
  Buffer<K> next = filled_buffer(grid.cells(), K{0}, context);
  // A flag for each row, with room for the neighbours of the outer rows.
  std::vector<char> flags(static_cast<std::size_t>(shape.rows() + 2 * (shape.height + 1)), 1);
  char* const changed = flags.data() + shape.height + 1;
  const auto changed_near = [&](Index r) { return changed[r - 1] | changed[r] | changed[r + 1]; };
  std::vector<Index> rows;
  for (Index done = 0; done < steps; ++done) {
    rows.clear();
    for (Index r = 0; r < shape.rows(); ++r) {
      if (changed_near(r - shape.height) | changed_near(r) | changed_near(r + shape.height))
        rows.push_back(r);
    }
    if (rows.empty()) break;
    std::fill(flags.begin(), flags.end(), 0);
    context.report(static_cast<double>(done) / static_cast<double>(steps));
    const auto step_rows = [&](Index begin, Index end) {
      for (const Index r : std::span(rows.data() + begin, rows.data() + end)) {
        changed[r] = step_row(grid, r, marker.data(), mask, fall, next.data(), context) ? 1 : 0;
      }
    };
    parallel_ranges(std::ssize(rows), (Index{1} << 18) / shape.width, context.without_progress(),
                    step_rows);
    std::swap(marker, next);
  }
}

/// Takes `steps` geodesic steps on planes of keys, widened to `K`. `out` may be the marker.
template <class K, class Fall>
void step_plane(const PaddedGrid& grid, const ImageView& marker, const ImageView& mask,
                const MutableImageView& out, Index steps, Fall fall, Polarity polarity,
                const Context& context) {
  Buffer<K> g = pad_plane<K>(grid, marker, polarity, context);
  const Buffer<K> f = pad_plane<K>(grid, mask, polarity, context);
  // No path is longer than the image has pixels, so that many steps reach the limit.
  const bool to_limit = steps >= mask.shape().pixels();
  take_steps(grid, g, f.data(), to_limit ? 1 : steps, fall, context.part(0, to_limit ? 0.1 : 1));
  if (to_limit) raise_to_limit(grid, g.data(), f.data(), fall, context.part(0.1, 1));
  unpad_plane(grid, g, polarity, out, context);
}

/// The reconstruction of planes of keys, in the marker's memory.
inline Image reconstruct_plane(const PaddedGrid& grid, Image marker, const ImageView& mask,
                               Polarity polarity, const Context& context) {
  visit_unsigned(mask.format().bytes(), [&]<class K>(K) {
    Buffer<K> g = pad_plane<K>(grid, marker, polarity, context);
    const Buffer<K> f = pad_plane<K>(grid, mask, polarity, context);
    parallel_ranges(g.size(), Index{1} << 18, context.without_progress(),
                    [&](Index from, Index to) {
                      std::transform(&g[from], &g[to], &f[from], &g[from],
                                     [](K a, K b) { return std::min(a, b); });
                    });
    raise_to_limit(grid, g.data(), f.data(), NoFall{}, context);
    unpad_plane(grid, g, polarity, marker, context);
  });
  return marker;
}

inline void geodesic_steps(const ImageView& marker, const ImageView& mask,
                           const MutableImageView& out, Index steps, Polarity polarity,
                           const Order& order, Connectivity connectivity, const Context& context) {
  require(steps >= 0, "steps must not be negative");
  apply_to_planes({marker, mask}, out, order, connectivity, context, [&](Planes& planes) {
    visit_unsigned(planes.keys[1].format().bytes(), [&]<class K>(K) {
      step_plane<K>(planes.grid, planes.keys[0], planes.keys[1], planes.keys[0], steps, NoFall{},
                    polarity, planes.context);
    });
    return std::move(planes.keys[0]);
  });
}

/// Reconstructs an image from what `chain`, of one step, makes of it beside a constant border. That
/// colour needs a key too, so the image is ranked with a frame of it, one pixel wide.
inline void reconstruct_in_frame(const ImageView& image, const MutableImageView& out,
                                 const Chain& chain, Polarity polarity, const Order& order,
                                 Connectivity connectivity, const Context& context) {
  require_output(image, out);
  if (!first_valid(image)) return copy_absent(image, out, context);
  const Offset width{chain[0].reach().z > 0 ? 1 : 0, 1, 1};
  const Box frame{-width, width};
  const Context first = context.part(0, 0.2);
  const VisibleColors visible(image, first);
  const PaddedImage framed(visible.view(), frame, first);
  const Cascade cascade =
      padded_cascade(Access::keying(order, {visible.view()}, first.without_progress()),
                     image.border(), frame, first);
  const CodecPtr codec = codec_of_visible(cascade, {framed.view()}, first);
  const PaddedGrid grid(image.shape(), connectivity, image.valid());
  filter_planes(*codec, out, context.part(0.2, 1), [&](int channel, const Context& part) {
    const Image keys = encode_plane(*codec, 0, channel, part.without_progress());
    const Image filtered =
        filter_samples(with_mask_of(framed.view(), keys).with_border(BorderMode::nearest), chain,
                       part.part(0, 0.2));
    Image marker(image.shape(), keys.format());
    copy_image(crop(filtered.view(), framed.inner()), marker, part.without_progress());
    return reconstruct_plane(grid, std::move(marker), crop(keys.view(), framed.inner()), polarity,
                             part.part(0.2, 1));
  });
  copy_absent(image, out, context);
}

inline void filter_by_reconstruction(const ImageView& image, const MutableImageView& out,
                                     const Footprint& footprint, Polarity polarity,
                                     const Order& order, Connectivity connectivity,
                                     const Context& context) {
  const Chain chain = polarity == Polarity::bright ? erode(footprint) : dilate(footprint);
  if (image.border() == BorderMode::constant) {
    return reconstruct_in_frame(image, out, chain, polarity, order, connectivity, context);
  }
  apply_to_planes({image}, out, order, connectivity, context, [&](Planes& planes) {
    const ImageView keys = with_mask_of(image, planes.keys[0]).with_border(image.border());
    Image marker = filter_samples(keys, chain, planes.context.part(0, 0.2));
    return reconstruct_plane(planes.grid, std::move(marker), keys, polarity,
                             planes.context.part(0.2, 1));
  });
}

/// Copies the padded keys at the seeds, which are a byte for each pixel, to the marker.
template <class K>
void copy_at_seeds(const PaddedGrid& grid, const K* keys, const ImageView& seeds, K* marker,
                   const Context& context) {
  grid.parallel_valid_runs(context.without_progress(), [&](const Run& run, Index at) {
    std::transform(keys + at, keys + at + run.count, seeds.at(run.start), marker + at,
                   [](K key, std::byte seed) { return seed != std::byte{0} ? key : K{0}; });
  });
}

}  // namespace detail

/// `steps` times g ← δg ∧ mask, from g = marker (eq. 16).
inline void geodesic_dilation(const ImageView& marker, const ImageView& mask,
                              const MutableImageView& out, Index steps = 1,
                              const Order& order = Luminance{},
                              Connectivity connectivity = Connectivity::full,
                              const Context& context = {}) {
  detail::geodesic_steps(marker, mask, out, steps, detail::Polarity::bright, order, connectivity,
                         context);
}

/// `steps` times g ← εg ∨ mask, from g = marker.
inline void geodesic_erosion(const ImageView& marker, const ImageView& mask,
                             const MutableImageView& out, Index steps = 1,
                             const Order& order = Luminance{},
                             Connectivity connectivity = Connectivity::full,
                             const Context& context = {}) {
  detail::geodesic_steps(marker, mask, out, steps, detail::Polarity::dark, order, connectivity,
                         context);
}

/// The limit of geodesic dilations or erosions (eq. 17), from the marker clipped to the mask.
inline void reconstruction(const ImageView& marker, const ImageView& mask,
                           const MutableImageView& out, const Order& order = Luminance{},
                           ReconstructionMethod method = ReconstructionMethod::dilation,
                           Connectivity connectivity = Connectivity::full,
                           const Context& context = {}) {
  using namespace detail;
  const auto polarity = method == ReconstructionMethod::erosion ? Polarity::dark : Polarity::bright;
  apply_to_planes({marker, mask}, out, order, connectivity, context, [&](Planes& planes) {
    return reconstruct_plane(planes.grid, std::move(planes.keys[0]), planes.keys[1], polarity,
                             planes.context);
  });
}

/// The reconstruction by dilation of the image's erosion.
inline void opening_by_reconstruction(const ImageView& image, const MutableImageView& out,
                                      const Footprint& footprint, const Order& order = Luminance{},
                                      Connectivity connectivity = Connectivity::full,
                                      const Context& context = {}) {
  detail::filter_by_reconstruction(image, out, footprint, detail::Polarity::bright, order,
                                   connectivity, context);
}

/// The reconstruction by erosion of the image's dilation.
inline void closing_by_reconstruction(const ImageView& image, const MutableImageView& out,
                                      const Footprint& footprint, const Order& order = Luminance{},
                                      Connectivity connectivity = Connectivity::full,
                                      const Context& context = {}) {
  detail::filter_by_reconstruction(image, out, footprint, detail::Polarity::dark, order,
                                   connectivity, context);
}

/// The reconstruction by dilation from the image's colours at `seeds`, a Boolean image, and its
/// least colour elsewhere: that of each island, if it has absent pixels.
inline void swamping(const ImageView& image, const ImageView& seeds, const MutableImageView& out,
                     const Order& order = Luminance{},
                     Connectivity connectivity = Connectivity::full, const Context& context = {}) {
  using namespace detail;
  require(seeds.shape() == image.shape() && seeds.format().bytes() == 1,
          "the seeds must be one Boolean or byte for each pixel of the image");
  require(!overlap(seeds, out), "the output overlaps the seeds; give it memory of its own");
  apply_to_planes({image}, out, order, connectivity, context, [&](Planes& planes) {
    return filter_padded(planes, Polarity::bright, [&](const auto* mask, auto* marker) {
      copy_at_seeds(planes.grid, mask, seeds, marker, planes.context);
      raise_to_island_minima(planes.grid, mask, marker, planes.context);
      raise_to_limit(planes.grid, marker, mask, NoFall{}, planes.context);
    });
  });
}

}  // namespace colormorph
