// A total order, made ready for one image: a list of numbers to compare in turn.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "colormorph/order/codec.hpp"

namespace colormorph::detail {

/// Colours are compared by the marker or table if there is one, then by the computed components,
/// then by their own channels, so only equal pixels tie.
struct Cascade {
  /// The names of the computed components.
  std::vector<std::string> names = {};
  /// Writes component k of colour i to `out[k * count + i]`, for up to `kBlock` pixels.
  std::function<void(const std::byte* pixels, Index count, double* out)> evaluate = {};
  /// Channels (0 is red) to compare before the others, which follow in their own order.
  std::vector<int> priority = {};
  /// Keys by arithmetic, if the order has them for this format. They must agree with the rest.
  std::function<CodecPtr(const Images&)> packed = {};
  /// Leading components that are worked out for all the distinct colours at once.
  std::function<Image(const ImageView& colors)> table = {};
  /// A leading component that belongs to the position and not to the colour, and its owner.
  std::optional<ImageView> marker = {};
  std::shared_ptr<const Image> marker_memory = {};
  /// Writes the first component alone, if that costs far less than `evaluate`.
  std::function<void(const std::byte* pixels, Index count, double* out)> evaluate_first = {};
  /// If the only component is a weighted sum of the first channels (0 is red): its weights, which
  /// are whole numbers.
  std::vector<double> weights = {};
};

/// All the channels as they lie in a pixel, from the first compared to the last.
inline std::vector<int> channel_sequence(const PixelFormat& format, std::vector<int> priority) {
  for (int k = 0; k < format.channels; ++k) {
    if (std::find(priority.begin(), priority.end(), k) == priority.end()) priority.push_back(k);
  }
  for (int& k : priority) k = channel_of(format, k);
  return priority;
}

/// The name of component k of a colour in `space`.
inline std::string component_name(const PixelFormat& format, Space space, int k) {
  const int components = space == format.space ? format.channels : component_count(format, space);
  if (components < 3 || components > 4 || format.role == ChannelRole::bands)
    return "channel " + std::to_string(k);
  if (k == 3) return "alpha";
  return std::string(1, (holds_rgb(space) ? "RGB" : space == Space::lab ? "Lab" : "LSH")[k]);
}

inline void require_finite_components(bool finite) {
  require(finite,
          "the order gave NaN or infinity for a colour; remove such values from the image, and "
          "scale down values whose squares overflow");
}

template <class T>
void require_numbers(const T* samples, Index count) {
  bool numbers = true;
  vectorized([=, &numbers]() COLORMORPH_DETAIL_KERNEL {
    Ordinal<T> nans = 0;
    for (Index i = 0; i < count; ++i) nans |= Ordinal<T>{std::isnan(samples[i])};
    numbers = nans == 0;
  });
  require(numbers, "NaN has no place in an order; replace it with a number");
}

/// The sum of a cascade's `weights` times the channels, which are arrays `stride` bytes apart.
/// Integers are first XORed with `sign`. Terms are added in turn, so floats always round alike.
template <class T, class Sum>
void weighted_sum(const std::vector<double>& weights, const PixelFormat& format,
                  const std::byte* channels, Index stride, Index count, Sum* sums,
                  Ordinal<T> sign = 0) {
  vectorized([=, &weights]() COLORMORPH_DETAIL_KERNEL {
    const auto term = [&](int k) COLORMORPH_DETAIL_KERNEL {
      return [=, in = as<T>(channels + channel_of(format, k) * stride),
              weight = static_cast<Sum>(weights.data()[k])](Index i) COLORMORPH_DETAIL_KERNEL {
        if constexpr (std::is_floating_point_v<T>) {
          return weight * in[i];
        } else {
          return weight * static_cast<T>(in[i] ^ sign);
        }
      };
    };
    // There are at least two terms, and three in a colour.
    const auto terms = static_cast<int>(weights.size());
    const auto a = term(0);
    const auto b = term(1);
    const auto c = term(std::min(2, terms - 1));
    for (Index i = 0; terms == 2 && i < count; ++i) sums[i] = a(i) + b(i);
    for (Index i = 0; terms > 2 && i < count; ++i) sums[i] = a(i) + b(i) + c(i);
    for (int k = 3; k < terms; ++k) {
      const auto next = term(k);
      for (Index i = 0; i < count; ++i) sums[i] += next(i);
    }
  });
}

/// Writes `to_word` of each value, with the bits of `flip` inverted. The values must be finite.
inline void component_words(const double* values, Index count, std::uint64_t flip,
                            std::uint64_t* words) {
  bool finite = true;
  vectorized([=, &finite]() COLORMORPH_DETAIL_KERNEL {
    constexpr auto kExponent =
        std::bit_cast<std::uint64_t>(std::numeric_limits<double>::infinity());
    std::uint64_t below_infinity = kTopBit<double>;
    COLORMORPH_DETAIL_INDEPENDENT
    for (Index i = 0; i < count; ++i) {
      below_infinity &= (std::bit_cast<std::uint64_t>(values[i]) & kExponent) - kExponent;
      words[i] = to_word(values[i]) ^ flip;
    }
    finite = below_infinity != 0;
  });
  require_finite_components(finite);
}

/// A cascade's components and channels as unsigned words, which compare in the same way.
class Words {
 public:
  Words(const Cascade& cascade, const PixelFormat& format)
      : cascade_(cascade),
        format_(format),
        channels_(channel_sequence(format, cascade.priority)),
        computed_(static_cast<int>(cascade.names.size())) {}

  /// The words that compare values. The others only tell −0.0 from 0.0.
  int named() const { return computed_ + format_.channels; }
  int size() const { return named() + (is_float(format_.dtype) ? format_.channels : 0); }
  Index pixel_bytes() const { return format_.bytes(); }

  /// Writes the first `words` words of each pixel, pixel after pixel.
  void fill(const std::byte* pixels, Index count, int words, std::uint64_t* out) const {
    const Index bytes = format_.bytes();
    const bool first_only = words == 1 && cascade_.evaluate_first;
    const auto& evaluate = first_only ? cascade_.evaluate_first : cascade_.evaluate;
    Buffer<double> values((first_only ? 1 : computed_) * std::min(count, kBlock));
    for_each_block(count, [&](Index at, Index n) {
      if (computed_ > 0) evaluate(pixels + at * bytes, n, values.data());
      for (int k = 0; k < words; ++k) {
        std::uint64_t* column = out + at * words + k;
        if (k < computed_) {
          std::uint64_t own[kBlock];
          component_words(values.data() + k * n, n, 0, words == 1 ? column : own);
          for (Index i = 0; words > 1 && i < n; ++i) column[i * words] = own[i];
        } else {
          store_channel(pixels + at * bytes, n, k - computed_, words, column);
        }
      }
    });
  }

 private:
  void store_channel(const std::byte* pixels, Index n, int k, Index step,
                     std::uint64_t* column) const {
    const Index channels = format_.channels;
    visit_dtype(format_.dtype, [&](auto sample) {
      const auto* in = as<decltype(sample)>(pixels) + channels_.data()[k % channels];
      for (Index i = 0; i < n; ++i) {
        column[i * step] = k < channels ? to_word(in[i * channels]) : to_ordinal(in[i * channels]);
      }
    });
  }

  const Cascade& cascade_;
  PixelFormat format_;
  std::vector<int> channels_;
  int computed_;
};

}  // namespace colormorph::detail
