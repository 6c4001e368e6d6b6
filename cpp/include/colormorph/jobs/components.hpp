// The first principal components of an image's channels, as an image.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "colormorph/color/moments.hpp"
#include "colormorph/color/opacity.hpp"
#include "colormorph/core/absent.hpp"

namespace colormorph {
namespace detail::jobs {

/// Whether a pixel is part of the image.
inline bool is_present(const ImageView& image, const Offset& p) {
  return !image.masked() || *image.valid_at(p) != 0;
}

inline Index count_present(const ImageView& image, const Context& context) {
  if (!image.masked()) return image.shape().pixels();
  std::atomic<Index> absent{0};
  parallel_runs(image.shape(), context, [&](const Run& run) {
    absent += std::count(image.valid_at(run.start), image.valid_at(run.start) + run.count, 0);
  });
  return image.shape().pixels() - absent;
}

/// A block for channels that can be added and scaled. A hue cannot, so it is read as RGB.
inline ColorBlock linear_block(const PixelFormat& format) {
  return {format, is_polar(format.space) ? Space::rgb : format.space, format.channels};
}

/// Reads pixels into such a block. A colour is multiplied by its opacity, so that what cannot be
/// seen does not count.
inline void read_visible(const PixelFormat& format, const std::byte* pixels, Index count,
                         ColorBlock& block) {
  block.read(pixels, count);
  if (!has_opacity(format)) return;
  const int last = format.channels - 1;
  const double opaque = rgb_scale(format);
  for (int k = 0; k < last; ++k) {
    for (Index i = 0; i < count; ++i) block[k][i] *= block[last][i] / opaque;
  }
}

/// The valid pixels as one row of doubles. Of very many, one is drawn from each stretch of equal
/// length. A fixed step could land on the same few columns in every row.
inline Image sample_pixels(const ImageView& image, Index present, const Context& context) {
  constexpr Index kMost = Index{1} << 16;
  const Index stretch = ceil_div(present, kMost);
  const Index size = present / stretch;
  const int channels = image.format().channels;
  Image sample({1, size}, {DType::float64, channels});
  auto* next = sample.data<double>();
  ColorBlock block = linear_block(image.format());
  Index seen = 0;
  Index taken = 0;
  Index wanted = 0;
  const Shape& shape = image.shape();
  for (Index r = 0; r < shape.rows(); ++r) {
    context.check();
    for (Offset p{r / shape.height, r % shape.height, 0}; p.x < shape.width; ++p.x) {
      if (taken == size || !is_present(image, p) || seen++ != wanted) continue;
      read_visible(image.format(), image.at(p), 1, block);
      for (int k = 0; k < channels; ++k) *next++ = block[k][0];
      const std::uint32_t hash = static_cast<std::uint32_t>(++taken) * 0x9e3779b9U;
      wanted = taken * stretch + static_cast<Index>(hash >> 16) % stretch;
    }
  }
  return sample;
}

}  // namespace detail::jobs

/// Projects each pixel, less the mean, on the first principal axes of the image's channels. `out`
/// is float32, with one channel for each component, in the image's own units. The mean and the axes
/// are those of at most 65,536 valid pixels from all over the image.
inline void principal_components(const ImageView& image, const MutableImageView& out,
                                 const Context& context = {}) {
  using namespace detail;
  using namespace detail::jobs;
  const Index channels = image.format().channels;
  const Index components = out.format().channels;
  require(components <= channels, "an image has no more principal components than channels");
  require_output(image, out, DType::float32, out.format().channels);
  const Index present = count_present(image, context.without_progress());
  if (present == 0) return zero_absent(image, out, context);

  const Image sample = sample_pixels(image, present, context);
  Moments moments;
  moments.add(sample, context.part(0, 0.5));
  const std::vector<double> axes = moments.axes(context);
  // Summed about the first pixel, so that the mean of one colour is exactly that colour.
  const auto* values = sample.data<double>();
  const Index size = sample.shape().pixels();
  std::vector<double> mean(values, values + channels);
  for (Index k = 0; k < channels; ++k) {
    double sum = 0;
    for (Index i = 0; i < size; ++i) sum += values[i * channels + k] - values[k];
    mean.data()[k] += sum / static_cast<double>(size);
  }

  parallel_runs(image.shape(), context.part(0.5, 1), [&](const Run& run) {
    ColorBlock block = linear_block(image.format());
    Buffer<std::byte> scratch;
    for_each_block(run.count, [&](Index at, Index count) {
      const Offset start = run.start + Offset{0, 0, at};
      const std::byte* pixels = valid_pixels(image, {start, count}, scratch);
      if (pixels == nullptr) return;
      read_visible(image.format(), pixels, count, block);
      for (Index c = 0; c < components; ++c) {
        double scores[kBlock] = {};
        for (int k = 0; k < channels; ++k) {
          const double loading = axes.data()[c * channels + k];
          for (Index i = 0; i < count; ++i) scores[i] += loading * (block[k][i] - mean.data()[k]);
        }
        for (Index i = 0; i < count; ++i) {
          require(std::abs(scores[i]) <= std::numeric_limits<float>::max(),
                  "principal components need finite values that float32 can hold; scale the image");
          as<float>(out.at(start))[i * components + c] = static_cast<float>(scores[i]);
        }
      }
    });
  });
  zero_absent(image, out, context);
}

}  // namespace colormorph
