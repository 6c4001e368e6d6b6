// The watershed from markers, of a grey relief or of a colour gradient (Angulo 2007, section 5).
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>

#include "colormorph/connected/zones.hpp"
#include "colormorph/geodesic/basins.hpp"
#include "colormorph/geodesic/extrema.hpp"
#include "colormorph/morphology/residues.hpp"

namespace colormorph {

struct WatershedOptions {
  /// How much higher a pixel counts for each pixel of distance from its marker.
  double compactness = 0;
  /// Whether a line of label 0, one pixel wide, parts the basins.
  bool lines = false;
  Connectivity connectivity = Connectivity::full;
  /// For the gradient of an image of several channels; by default the order's own.
  std::optional<Measure> measure = {};
};

namespace detail {

/// Numbers the connected components of the valid pixels that are true in `seeds`.
inline void label_seeds(const ImageView& seeds, const MutableImageView& out,
                        Connectivity connectivity, const Context& context) {
  const SharedMask both(seeds, seeds.with_valid(seeds), context);
  const PaddedGrid grid(seeds.shape(), connectivity, both.on(seeds).valid());
  const auto always = [](Index, std::size_t) { return true; };
  number_zones(grid, first_cells_of_zones(grid, always, context), out, context.without_progress());
}

inline void flood_relief(const ImageView& relief, std::optional<ImageView> markers,
                         const MutableImageView& out, const WatershedOptions& options,
                         const Context& context) {
  const PaddedGrid grid(relief.shape(), options.connectivity, relief.valid());
  require_indexable(grid.cells());
  Image minima;
  if (!markers) {
    markers = minima = Image(relief.shape(), {DType::boolean});
    regional_minima(relief, minima, Luminance{}, options.connectivity, context.part(0, 0.1));
  }
  if (markers->format().dtype == DType::boolean) {
    label_seeds(with_mask_of(relief, *markers), out, options.connectivity, context.part(0.1, 0.15));
    markers = out;
  }
  const auto run = [&]<class K>(K, auto flood) {
    BasinFlood<K> basins(grid, relief, *markers, {.draws_lines = options.lines},
                         context.part(0.15, 0.2));
    flood(basins, context.part(0.2, 0.95));
    basins.store(out, context.part(0.95, 1));
  };
  const auto plainly = [](auto& basins, const Context& part) { basins.flood(part); };
  if (options.compactness > 0) {
    run(std::uint64_t{}, [&](auto& basins, const Context& part) {
      basins.flood_compactly(options.compactness, part);
    });
  } else if (relief.format().bytes() > 4) {
    run(std::uint64_t{}, plainly);
  } else {
    run(std::uint32_t{}, plainly);
  }
  zero_absent(relief, out, context);
}

}  // namespace detail

/// Gives each pixel the label of a marker that reaches it over the lowest pass, or 0 if none does.
///
/// A grey image is the relief. Any other is flooded along its `gradient` by a square or cube of
/// width 3, under `order`. `markers` holds int32 labels, with 0 for none; or Booleans, whose
/// components are numbered from 1; by default they are the regional minima of the relief. `out` is
/// one channel of int32.
inline void watershed(const ImageView& image, const std::optional<ImageView>& markers,
                      const MutableImageView& out, const Morphology& order = Luminance{},
                      const WatershedOptions& options = {}, const Context& context = {}) {
  using namespace detail;
  const Shape& shape = image.shape();
  require(options.compactness >= 0 && options.compactness <= 1e100,
          "compactness must be a number from 0 to 1e100");
  require_output(image, out, DType::int32, 1);
  if (markers) {
    const PixelFormat& format = markers->format();
    require(markers->shape() == shape && format.channels == 1 &&
                (format.dtype == DType::int32 || format.dtype == DType::boolean),
            "the markers must be one int32 or Boolean for each pixel of the image");
    require(!overlap(*markers, out), "the output overlaps the markers; give it memory of its own");
  }
  if (shape.pixels() == 0) return;
  const SharedMask mask(image, markers.value_or(image), context);
  if (image.format().channels == 1)
    return flood_relief(mask.on(image), markers, out, options, context);
  Image relief(shape, {image.format().dtype == DType::float64 ? DType::float64 : DType::float32});
  gradient(mask.on(image), relief, Footprint(Shape(shape.depth > 1 ? 3 : 1, 3, 3)), order,
           GradientKind::symmetric, {.measure = options.measure}, context.part(0, 0.2));
  flood_relief(mask.on(relief), markers, out, options, context.part(0.2, 1));
}

}  // namespace colormorph
