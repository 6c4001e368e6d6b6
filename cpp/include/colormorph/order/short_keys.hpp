// Keys for floats that hold only a cascade's first component, the *lead*, and carry their pixel
// along as it is. The lead decides nearly every comparison of real-valued colours, at about half
// the cost of wide keys. Where two different pixels have the same lead, the whole cascade decides.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <utility>

#include "colormorph/core/absent.hpp"
#include "colormorph/core/channels.hpp"
#include "colormorph/order/cascade.hpp"

namespace colormorph::detail {

/// A run of keys is an array of leads and then one for each channel, `word_stride` bytes apart. A
/// lead is rounded to the type of the samples. It is finite, so infinity can serve as neutral.
class ShortKeys {
 public:
  static constexpr int kFewestChannels = 3;
  static constexpr Index kMostBytes = 32;

  /// The keys of a cascade, if they can hold it for such pixels.
  static std::optional<ShortKeys> of(const Cascade& cascade, const PixelFormat& format) {
    const bool computes = !cascade.table && !cascade.marker && !cascade.names.empty();
    const bool fit = is_float(format.dtype) && format.channels >= kFewestChannels &&
                     format.bytes() <= kMostBytes;
    if (!computes || !fit) return std::nullopt;
    ShortKeys keys(cascade, format);
    return keys.computed() <= kMostWords ? std::optional(std::move(keys)) : std::nullopt;
  }

  const PixelFormat& pixel_format() const { return format_; }
  int words() const { return 1 + format_.channels; }
  /// How many components the cascade has to evaluate for a lead.
  int computed() const {
    if (!cascade_->weights.empty()) return 0;
    return cascade_->evaluate_first ? 1 : static_cast<int>(cascade_->names.size());
  }
  KeyFormat format() const { return {.bytes = size_of(format_.dtype), .words = words()}; }

  void encode(const std::byte* pixels, Index count, std::byte* keys, Index word_stride) const {
    const auto& evaluate = cascade_->evaluate_first ? cascade_->evaluate_first : cascade_->evaluate;
    alignas(kLine) double values[kMostWords * kBlock];
    visit_float(format_.dtype, [&](auto sample) {
      using T = decltype(sample);
      for_each_block(count, [&](Index at, Index n) {
        const std::byte* in = pixels + at * format_.bytes();
        std::byte* leads = keys + at * Index{sizeof(T)};
        std::byte* channels = leads + word_stride;
        split_channels(format_, in, n, channels, word_stride);
        if (computed() > 0) {
          evaluate(in, n, values);
        } else {
          weighted_sum<T>(cascade_->weights, format_, channels, word_stride, n, values);
        }
        round_to_leads(values, n, as<T>(leads));
        // A NaN in a channel of the sum has shown in the sum.
        for (auto k = std::ssize(cascade_->weights); k < format_.channels; ++k)
          require_numbers(as<T>(channels + k * word_stride), n);
      });
    });
  }

  void decode(const std::byte* keys, Index word_stride, Index count, std::byte* pixels) const {
    join_channels(format_, keys + word_stride, word_stride, count, pixels);
  }

  /// The place of the least, or the `greatest`, of some pixels.
  Index choose(const std::byte* pixels, Index count, bool greatest) const {
    const Index size = words_.size();
    Buffer<std::uint64_t> table(count * size);
    words_.fill(pixels, count, words_.size(), table.data());
    const auto less = [&](Index a, Index b) {
      return std::lexicographical_compare(&table[a * size], &table[a * size] + size,
                                          &table[b * size], &table[b * size] + size);
    };
    Index best = 0;
    for (Index i = 1; i < count; ++i) best = (greatest ? less(best, i) : less(i, best)) ? i : best;
    return best;
  }

  /// Whether, in a sample of the image, different pixels near each other seldom have the same lead.
  bool seldom_tie(const ImageView& image) const {
    constexpr Index kPairsForTie = 1000;  // One tie takes as long as so many comparisons save.
    constexpr Index kLength = 32;  // The sample is up to 64 runs this long, and 1/16 of the image.
    const Shape& shape = image.shape();
    const Index length = std::min(kLength, shape.width);
    const Index runs = std::clamp<Index>(shape.pixels() / (16 * kLength), 1, 64);
    const Index bytes = format_.bytes();
    const Index size = size_of(format_.dtype);
    Buffer<std::byte> keys(words() * kLength * size);
    Buffer<std::byte> scratch;
    Index pairs = 0;
    Index ties = 0;
    for (Index i = 0; i < runs; ++i) {
      const Index row = (2 * i + 1) * shape.rows() / (2 * runs);
      const Index x = i * 2654435761 % (shape.width - length + 1);
      const Run run{{row / shape.height, row % shape.height, x}, length};
      const std::byte* pixels = valid_pixels(image, run, scratch);
      if (pixels == nullptr) continue;
      encode(pixels, length, keys.data(), kLength * size);
      visit_float(format_.dtype, [&](auto sample) {
        const auto* leads = as<decltype(sample)>(keys.data());
        for (const Index apart : {1, 2, 5}) {
          for (Index a = 0, b = apart; b < length; ++a, ++b, ++pairs) {
            if (leads[a] == leads[b] && !same_bytes(pixels + a * bytes, pixels + b * bytes, bytes))
              ++ties;
          }
        }
      });
    }
    return kPairsForTie * ties < pairs;
  }

 private:
  ShortKeys(const Cascade& cascade, const PixelFormat& format)
      : cascade_(std::make_shared<const Cascade>(cascade)),
        format_(format),
        words_(*cascade_, format) {}

  template <class T>
  static void round_to_leads(const double* values, Index count, T* leads) {
    Ordinal<T> unusual = 0;  // Not 0 if a lead is infinite or NaN.
    vectorized([=, &unusual]() COLORMORPH_DETAIL_KERNEL {
      Ordinal<T> any = 0;
      for (Index i = 0; i < count; ++i) {
        leads[i] = static_cast<T>(values[i]);
        any |= std::bit_cast<Ordinal<T>>(leads[i] * 0 + 0);
      }
      unusual = any;
    });
    constexpr T kGreatest = std::numeric_limits<T>::max();
    for (Index i = 0; unusual != 0 && i < count; ++i) {
      require_finite_components(std::isfinite(values[i]));
      leads[i] = std::clamp(leads[i], -kGreatest, kGreatest);
    }
  }

  std::shared_ptr<const Cascade> cascade_;  // It stays in its place, for `words_`.
  PixelFormat format_;
  Words words_;
};

}  // namespace colormorph::detail
