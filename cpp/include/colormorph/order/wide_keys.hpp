// Keys of several 64-bit words, which hold all that a cascade compares and so the pixel too. They
// cost more to compare than ranks do, but need no sort: a gain where colours are nearly all
// distinct and the filter is short.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "colormorph/core/channels.hpp"
#include "colormorph/order/ranked_codec.hpp"

namespace colormorph::detail {

/// A word for each computed component, then words made of *digits*, each as wide as a sample. The
/// digits are the channels in their sequence. A sum of integers is two more digits before them, and
/// floats end with a digit that tells −0.0 from 0.0. Digits to spare hold the greatest sample.
///
/// A run of keys is one array for each word, the most significant first, `word_stride` bytes apart.
/// Pixels are split into one array for each channel too, so that every loop here is over vectors.
class WideKeys {
 public:
  /// The keys of a cascade that they can hold, and that has no narrower ones short of a sort.
  static std::optional<WideKeys> of(const Cascade& cascade, const PixelFormat& format) {
    const bool needed = !cascade.packed && format.bytes() > UsedColors::kMostBytes;
    const bool fit = !cascade.table && !cascade.marker && format.bytes() <= kMostBytes &&
                     (is_float(format.dtype) || size_of(format.dtype) < 8);
    if (!needed || !fit) return std::nullopt;
    WideKeys keys(cascade, format);
    return keys.words_ <= kMostWords ? std::optional(std::move(keys)) : std::nullopt;
  }

  int words() const { return words_; }
  /// How many of the words are components that the cascade has to evaluate.
  int computed() const {
    return cascade_.weights.empty() ? static_cast<int>(cascade_.names.size()) : 0;
  }
  KeyFormat format() const { return {.bytes = sizeof(WideWord), .words = words_}; }

  void encode(const std::byte* pixels, Index count, std::byte* keys, Index word_stride) const {
    alignas(kLine) std::byte digits[kDigitBytes];
    alignas(kLine) double values[kMostWords * kBlock];
    with_sample([&](auto sample) {
      using T = decltype(sample);
      std::fill_n(array_of(as<T>(digits), spare()), std::min(count, kBlock), kSpare<T>);
      for_each_block(count, [&](Index at, Index n) {
        const std::byte* in = pixels + at * format_.bytes();
        split_channels(format_, in, n, digits, kBlock * Index{sizeof(T)});
        if (computed() > 0) cascade_.evaluate(in, n, values);
        if (!cascade_.weights.empty()) add_channels(as<T>(digits), n, values);
        std::byte* first = keys + at * Index{sizeof(WideWord)};
        for (int k = 0; k < real_words_; ++k) {
          component_words(values + k * n, n, kTopBit<double>,
                          as<std::uint64_t>(first + k * word_stride));
        }
        pack(as<T>(digits), n, first, word_stride);
      });
    });
  }

  void decode(const std::byte* keys, Index word_stride, Index count, std::byte* pixels) const {
    alignas(kLine) std::byte digits[kDigitBytes];
    for_each_block(count, [&](Index at, Index n) {
      with_sample([&](auto sample) {
        unpack(keys + at * Index{sizeof(WideWord)}, word_stride, n, as<decltype(sample)>(digits));
      });
      join_channels(format_, digits, kBlock * size_of(format_.dtype), n,
                    pixels + at * format_.bytes());
    });
  }

 private:
  static constexpr Index kMostBytes = Index{8} * kMostWords;
  /// A block's digits lie in one array for each channel, and in the four arrays that follow.
  static constexpr Index kDigitBytes = (kMostBytes + 4 * Index{sizeof(WideWord)}) * kBlock;
  int sum_high() const { return format_.channels; }
  int sum_low() const { return format_.channels + 1; }
  int zero_signs() const { return format_.channels + 2; }
  int spare() const { return format_.channels + 3; }

  template <class T>
  static constexpr T kSpare = std::numeric_limits<T>::max();
  template <class T>
  static constexpr int kPerWord = sizeof(WideWord) / sizeof(T);

  template <class T>
  static T* array_of(T* digits, int which) {
    return digits + which * kBlock;
  }

  /// The bytes from the start of a word to digit j, counted from the most significant.
  template <class T>
  static constexpr Index byte_of(int j) {
    return Index{sizeof(T)} * (std::endian::native == std::endian::big ? j : kPerWord<T> - 1 - j);
  }

  WideKeys(Cascade cascade, const PixelFormat& format)
      : cascade_(std::move(cascade)),
        format_(format),
        sequence_(channel_sequence(format, cascade_.priority)) {
    const bool real = is_float(format.dtype);
    const auto per_word = static_cast<std::size_t>(Index{sizeof(WideWord)} / size_of(format.dtype));
    if (!real && is_signed(format.dtype)) sign_ = std::uint64_t{1} << (64 / per_word - 1);
    real_words_ = real ? static_cast<int>(cascade_.names.size()) : computed();
    const bool summed = !real && !cascade_.weights.empty();
    if (summed) layout_ = {sum_high(), sum_low()};
    for (const int channel : sequence_) {
      // No word may be all zeros. A float's digit never is, and nor is a sum.
      const bool may_be_zero = !real && !(summed && layout_.size() < per_word);
      if (may_be_zero && (layout_.size() + 1) % per_word == 0) layout_.push_back(spare());
      layout_.push_back(channel);
    }
    if (real) layout_.push_back(zero_signs());
    words_ = std::max(2, real_words_ + static_cast<int>((layout_.size() - 1) / per_word + 1));
    layout_.resize(static_cast<std::size_t>(words_ - real_words_) * per_word, spare());
  }

  /// Calls `f(T{})` with the type of a sample, but with an unsigned one for a signed one.
  template <class F>
  void with_sample(F f) const {
    if (is_float(format_.dtype)) return visit_float(format_.dtype, f);
    if (size_of(format_.dtype) == 1) return f(std::uint8_t{});
    size_of(format_.dtype) == 2 ? f(std::uint16_t{}) : f(std::uint32_t{});
  }

  /// The weighted sum of the channels: of floats in `reals`, and of integers as two digits.
  template <class T>
  void add_channels(T* digits, Index n, [[maybe_unused]] double* reals) const {
    constexpr Index kStride = kBlock * Index{sizeof(T)};
    if constexpr (std::is_floating_point_v<T>) {
      weighted_sum<T>(cascade_.weights, format_, as_bytes(digits), kStride, n, reals);
    } else {
      using Sum = std::conditional_t<sizeof(T) < 4, std::uint32_t, std::uint64_t>;
      const auto sign = static_cast<T>(sign_);
      alignas(kLine) Sum sums[kBlock];
      weighted_sum<T>(cascade_.weights, format_, as_bytes(digits), kStride, n, sums, sign);
      vectorized([=, sum = +sums, high = array_of(digits, sum_high()),
                  low = array_of(digits, sum_low())]() COLORMORPH_DETAIL_KERNEL {
        // One more than the sum is never 0.
        for (Index i = 0; i < n; ++i) {
          high[i] = static_cast<T>((sum[i] + 1) >> (8 * sizeof(T))) ^ sign;
          low[i] = static_cast<T>(sum[i] + 1) ^ sign;
        }
      });
    }
  }

  /// Writes the words that are made of digits.
  template <class T>
  void pack(const T* digits, Index n, std::byte* keys, Index word_stride) const {
    using U = Ordinal<T>;
    U unusual = 0;  // Not 0 if a sample is −0.0, infinite or NaN.
    vectorized([=, this, &unusual]() COLORMORPH_DETAIL_KERNEL {
      [[maybe_unused]] const auto sign = static_cast<U>(sign_);
      U any = 0;
      const int* next = layout_.data();
      for (int k = real_words_; k < words_; ++k) {
        const T* in[kPerWord<T>];
        for (const T*& array : in) {
          array = array_of(digits, *next == zero_signs() ? spare() : *next);
          ++next;
        }
        std::byte* word = keys + k * word_stride;
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index i = 0; i < n; ++i) {
          COLORMORPH_DETAIL_UNROLL
          for (int j = 0; j < kPerWord<T>; ++j) {
            const T sample = in[j][i];
            const auto value = static_cast<T>(sample + T{0});
            auto bits = static_cast<U>(to_ordinal(value) ^ (j == 0 ? kTopBit<T> : 0));
            if constexpr (std::is_floating_point_v<T>) {
              any |= (std::bit_cast<U>(value) ^ std::bit_cast<U>(sample)) |
                     std::bit_cast<U>(sample - value);
            } else {
              bits ^= sign;
            }
            copy_bytes(word + i * Index{sizeof(WideWord)} + byte_of<T>(j), as_bytes(&bits),
                       sizeof bits);
          }
        }
      }
      unusual = any;
    });
    if (unusual == 0) return;
    // Each channel has a bit of the digit of zero signs, which −0.0 clears.
    const int shift = 8 * sizeof(T) * (kPerWord<T> - 1 - format_.channels % kPerWord<T>);
    auto* last = as<WideWord>(keys + (real_words_ + format_.channels / kPerWord<T>)*word_stride);
    for (int place = format_.channels; const int channel : sequence_) {
      require_numbers(array_of(digits, channel), n);
      const WideWord bit = WideWord{1} << (--place + shift);
      for (Index i = 0; i < n; ++i) {
        if (std::bit_cast<U>(array_of(digits, channel)[i]) == kTopBit<T>) last[i] ^= bit;
      }
    }
  }

  template <class T>
  void unpack(const std::byte* keys, Index word_stride, Index n, T* digits) const {
    using U = Ordinal<T>;
    vectorized([=, this]() COLORMORPH_DETAIL_KERNEL {
      [[maybe_unused]] const auto sign = static_cast<U>(sign_);
      const int* next = layout_.data();
      for (int k = real_words_; k < words_; ++k) {
        T* out[kPerWord<T>];
        for (T*& array : out) array = array_of(digits, *next++);
        const std::byte* word = keys + k * word_stride;
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index i = 0; i < n; ++i) {
          COLORMORPH_DETAIL_UNROLL
          for (int j = 0; j < kPerWord<T>; ++j) {
            U bits;
            copy_bytes(as_bytes(&bits), word + i * Index{sizeof(WideWord)} + byte_of<T>(j),
                       sizeof bits);
            if constexpr (std::is_integral_v<T>) bits ^= sign;
            out[j][i] = from_ordinal<T>(static_cast<U>(bits ^ (j == 0 ? kTopBit<T> : 0)));
          }
        }
      }
      if constexpr (std::is_floating_point_v<T>) {
        const T* signs = array_of(digits, zero_signs());
        U kept = ~U{0};
        for (Index i = 0; i < n; ++i) kept &= std::bit_cast<U>(signs[i]);
        for (int place = format_.channels; const int channel : sequence_) {
          const U bit = U{1} << --place;
          T* out = array_of(digits, channel);
          for (Index i = 0; (kept & bit) == 0 && i < n; ++i)
            out[i] = (std::bit_cast<U>(signs[i]) & bit) == 0 ? -T{0} : out[i];
        }
      }
    });
  }

  Cascade cascade_;
  PixelFormat format_;
  std::vector<int> sequence_;  // The channels, from the first compared to the last.
  std::vector<int> layout_;    // For each digit of a key, the array that holds it.
  std::uint64_t sign_ = 0;     // The sign bit of a signed integer sample.
  int real_words_ = 0;         // The leading words, each of which holds a double.
  int words_ = 0;
};

/// The wide or short keys of a run of an image. Absent pixels get arbitrary keys, which can be
/// decoded.
template <class Keys>
void encode_run(const Keys& keys, const ImageView& image, const Run& run, std::byte* out,
                Index word_stride) {
  Buffer<std::byte> scratch;
  if (const std::byte* pixels = valid_pixels(image, run, scratch))
    return keys.encode(pixels, run.count, out, word_stride);
  for (int k = 0; k < keys.words(); ++k)
    std::fill_n(out + k * word_stride, run.count * keys.format().bytes, std::byte{0});
}

}  // namespace colormorph::detail
