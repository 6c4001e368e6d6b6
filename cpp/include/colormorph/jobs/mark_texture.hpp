// How much contrast the picture itself has near each pixel, which a mark must exceed.
#pragma once

#include <cmath>
#include <cstdint>

#include "colormorph/jobs/mark_rule.hpp"
#include "colormorph/separable/square_mean.hpp"

namespace colormorph::detail::jobs {

/// Contrasts are summed as integers, in so many steps to a level.
inline constexpr float kContrastSteps = 64;

/// A contrast in steps. NaN is left out.
COLORMORPH_DETAIL_INLINE std::uint16_t in_steps(float contrast) {
  const float steps = contrast * kContrastSteps;
  const float kept = steps >= 0 ? lesser(steps, kLeftOut - 1.0F) : kLeftOut;
  return static_cast<std::uint16_t>(static_cast<std::int32_t>(kept));
}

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
      for_each_lane(a, b, [=](Index i) { contrasts[i] = in_steps(ground[i] - distance[i]); });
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

  float operator[](Index pixel) const { return static_cast<float>(means_[pixel]) / kContrastSteps; }

 private:
  Buffer<std::uint16_t> contrasts_;
  Buffer<std::uint16_t> means_;
};

/// How much the ground changes across the width of a mark, along x plus along y, as a mean over a
/// wide square. A picture that is rich in edges has thin lines and glints of its own, however calm
/// the place around one of them is. The ground holds no marks, so even a mat of hair adds little.
class Grain {
 public:
  Grain(const float* ground, const Shape& shape, const MarkRule& rule, const Context& context)
      : means_(shape.pixels()) {
    Buffer<std::uint16_t> changes(shape.pixels());
    const Index across = rule.radius();
    const Index down = across * shape.width;
    parallel_runs(shape, context, [&](const Run& run) {
      const Index first = run.index(shape);
      std::fill_n(&changes[first], run.count, kLeftOut);
      if (run.start.y < across || run.start.y + across >= shape.height) return;
      const Index begin = std::max<Index>(across - run.start.x, 0);
      const Index end = std::min(shape.width - across - run.start.x, run.count);
      for_each_lane(begin, std::max(begin, end),
                    [=, g = ground + first, to = &changes[first]](Index i) {
                      to[i] = in_steps(std::abs(g[i + across] - g[i - across]) +
                                       std::abs(g[i + down] - g[i - down]));
                    });
    });
    square_mean(changes.data(), means_.data(), shape, rule.grain_radius(), context);
  }

  float operator[](Index pixel) const { return static_cast<float>(means_[pixel]) / kContrastSteps; }

 private:
  Buffer<std::uint16_t> means_;
};

}  // namespace colormorph::detail::jobs
