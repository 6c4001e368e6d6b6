// Reconstruction from the image's border: filling holes, and clearing what touches the border
// (Soille 2003).
//
// A pixel is on the border if it has a neighbour that is absent or lies outside the image. `out`
// has the shape and format of the input, and memory of its own.
#pragma once

#include "colormorph/geodesic/reconstruction.hpp"

namespace colormorph {
namespace detail {

/// Reconstructs padded keys by dilation from their border pixels, into a marker of zeros.
template <class K>
void reconstruct_from_border(const PaddedGrid& grid, int axes, const K* keys, K* marker,
                             const Context& context) {
  const Context quick = context.without_progress();
  Buffer<std::uint8_t> outside = filled_buffer(grid.cells(), std::uint8_t{1}, quick);
  // All of a volume of one slice is border, although its grid has no steps across slices.
  if (axes <= axes_of(grid.shape())) {
    grid.parallel_valid_runs(quick, [&](const Run& run, Index at) {
      std::fill_n(&outside[at], run.count, std::uint8_t{0});
    });
  }
  const std::vector<Index> steps = axes == 1 ? std::vector<Index>{-1, 1} : grid.steps();
  grid.parallel_valid_runs(quick, [&](const Run& run, Index at) {
    std::uint8_t on_border[kLongestRun];
    greatest_neighbor(&outside[at], steps, run.count, on_border);
    std::transform(keys + at, keys + at + run.count, on_border, marker + at,
                   [](K key, std::uint8_t on) { return on != 0 ? key : K{0}; });
  });
  raise_to_limit(grid, marker, keys, NoFall{}, context);
}

inline void fill_holes_of(const ImageView& image, const MutableImageView& out, int axes,
                          const Order& order, Connectivity connectivity, const Context& context) {
  apply_to_planes({image}, out, order, connectivity, context, [&](Planes& planes) {
    return filter_padded(planes, Polarity::dark, [&](const auto* keys, auto* result) {
      reconstruct_from_border(planes.grid, axes, keys, result, planes.context);
    });
  });
}

inline void clear_border_of(const ImageView& image, const MutableImageView& out, int axes,
                            const Order& order, Connectivity connectivity, const Context& context) {
  apply_to_planes({image}, out, order, connectivity, context, [&](Planes& planes) {
    return filter_padded(planes, Polarity::bright, [&]<class K>(const K* keys, K* result) {
      reconstruct_from_border(planes.grid, axes, keys, result, planes.context);
      planes.grid.parallel_valid_runs(
          planes.context.without_progress(), [&](const Run& run, Index at) {
            std::transform(keys + at, keys + at + run.count, result + at, result + at,
                           [](K key, K reached) { return key > reached ? key : K{0}; });
          });
      if (image.format().dtype == DType::boolean && planes.of_samples) return;
      raise_to_island_minima(planes.grid, keys, result, planes.context);
    });
  });
}

}  // namespace detail

/// Raises each low region that does not reach the border to the level at which it would spill
/// over. `connectivity` is that of those regions.
inline void fill_holes(const ImageView& image, const MutableImageView& out,
                       const Order& order = Luminance{},
                       Connectivity connectivity = Connectivity::faces,
                       const Context& context = {}) {
  detail::fill_holes_of(image, out, detail::axes_of(image.shape()), order, connectivity, context);
}

/// Gives the image's least colour, or false in a mask, to each pixel from which a path leads to the
/// border without going below the pixel's own colour. The other pixels stay as they are.
inline void clear_border(const ImageView& image, const MutableImageView& out,
                         const Order& order = Luminance{},
                         Connectivity connectivity = Connectivity::full,
                         const Context& context = {}) {
  detail::clear_border_of(image, out, detail::axes_of(image.shape()), order, connectivity, context);
}

}  // namespace colormorph
