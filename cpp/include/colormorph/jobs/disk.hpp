// The one flat operator that marks and backgrounds need.
#pragma once

#include "colormorph/core/footprints.hpp"
#include "colormorph/jobs/samples.hpp"
#include "colormorph/morphology/apply.hpp"

namespace colormorph::detail::jobs {

/// Opens or closes each channel of packed floats by a disk, or a volume by a ball. If there are
/// `gaps`, NaN marks them.
inline Image by_disk(Chain (*filter)(const Footprint&), const ImageView& values, Index radius,
                     bool gaps, const Context& context) {
  const Shape& shape = values.shape();
  Image valid(gaps ? shape : Shape(), {DType::boolean});
  parallel_ranges(
      valid.shape().pixels(), Index{1} << 18, context.without_progress(), [&](Index a, Index b) {
        for_each_lane(
            a, b,
            [in = as<float>(values.row(0)), step = values.format().channels,
             to = valid.data<std::uint8_t>()](Index i) { to[i] = !std::isnan(in[i * step]); });
      });
  const Footprint disk = sized_footprint_for(
      shape, shape.depth > 1 ? FootprintShape::ball : FootprintShape::disk, radius);
  return filter_samples(gaps ? values.with_valid(valid) : values, filter(disk), context);
}

}  // namespace colormorph::detail::jobs
