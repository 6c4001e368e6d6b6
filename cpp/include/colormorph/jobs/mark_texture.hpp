// How much contrast the picture itself has near each pixel, which a mark must exceed.
#pragma once

#include <cstdint>

#include "colormorph/jobs/mark_rule.hpp"
#include "colormorph/separable/square_mean.hpp"

namespace colormorph::detail::jobs {

/// The usual contrast around each pixel, with the marks left out: a local mean from which the
/// contrasts that lie far above it are dropped, again and again. Sums of integers are the same in
/// any tile.
class Texture {
 public:
  Texture(const float* distance, const float* ground, const Shape& shape, Index half,
          const Context& context)
      : contrasts_(shape.pixels()), means_(shape.pixels()) {
    std::uint16_t* contrasts = contrasts_.data();
    std::uint16_t* means = means_.data();
    parallel_ranges(shape.pixels(), Index{1} << 18, context.part(0, 0.1), [&](Index a, Index b) {
      for_each_lane(a, b, [=](Index i) {
        const float steps = (ground[i] - distance[i]) * kSteps;
        const float kept = steps >= 0 ? lesser(steps, kLeftOut - 1.0F) : kLeftOut;
        contrasts[i] = static_cast<std::uint16_t>(static_cast<std::int32_t>(kept));
      });
    });
    const double share = 0.9 / (1 + kMarks.texture_trims);
    for (int trim = 0;; ++trim) {
      const double done = 0.1 + trim * share;
      square_mean(contrasts, means, shape, half, context.part(done, done + share));
      if (trim == kMarks.texture_trims) break;
      parallel_ranges(
          shape.pixels(), Index{1} << 18, context.without_progress(), [&](Index a, Index b) {
            for_each_lane(a, b, [=](Index i) {
              contrasts[i] =
                  100 * contrasts[i] <= kMarks.trim_percent * means[i] ? contrasts[i] : kLeftOut;
            });
          });
    }
  }

  float operator[](Index pixel) const { return static_cast<float>(means_[pixel]) / kSteps; }

 private:
  static constexpr float kSteps = 64;

  Buffer<std::uint16_t> contrasts_;
  Buffer<std::uint16_t> means_;
};

}  // namespace colormorph::detail::jobs
