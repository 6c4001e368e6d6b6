// Pixels of up to four bytes, to and from 32-bit words. The only code that needs intrinsics.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "colormorph/core/cpu.hpp"
#include "colormorph/core/pixel.hpp"

#if COLORMORPH_DETAIL_X86
#include <immintrin.h>
#endif

namespace colormorph::detail {

/// Moves each byte of a pixel to its own place in a word. It touches nothing outside its runs.
class ByteShuffle {
 public:
  /// `bytes` lists all the bytes of a pixel, from the most significant in the word to the least.
  explicit ByteShuffle(const std::vector<int>& bytes) : size_(static_cast<int>(bytes.size())) {
    widen_.fill(-1);
    narrow_.fill(-1);
    for (int k = 0; k < size_; ++k) {
      const int from = bytes.data()[k];
      const int to = size_ - 1 - k;
      shift_.data()[from] = 8 * to;
      for (int pixel = 0; pixel < 4; ++pixel) {
        widen_.data()[4 * pixel + to] = static_cast<std::int8_t>(size_ * pixel + from);
        narrow_.data()[size_ * pixel + from] = static_cast<std::int8_t>(4 * pixel + to);
      }
    }
    // Byte shuffles stay within 16 bytes, so whole words move to and from their quarter apart.
    for (int i = 0; i < 16; ++i) {
      spread_.data()[i] = i / 4 * size_ + i % 4;
      gather_.data()[i] = (i / size_ * 4 + i % size_) % 16;
    }
  }

  void widen(const std::byte* pixels, Index count, std::uint32_t* words) const {
    Index done = 0;
#if COLORMORPH_DETAIL_X86
    if (isa_ == Isa::avx512) return widen_avx512(pixels, count, words);
    if (isa_ == Isa::avx2) done = widen_avx2(pixels, count, words);
#endif
    with_size([&, shift = shift_](auto size) {
      const auto* in = as<std::uint8_t>(pixels);
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index i = done; i < count; ++i) {
        std::uint32_t word = 0;
        for (int k = 0; k < size; ++k) word |= std::uint32_t{in[i * size + k]} << shift.data()[k];
        words[i] = word;
      }
    });
  }

  /// Bytes of the words that are no byte of a pixel are ignored.
  void narrow(const std::uint32_t* words, Index count, std::byte* pixels) const {
    Index done = 0;
#if COLORMORPH_DETAIL_X86
    if (isa_ == Isa::avx512) return narrow_avx512(words, count, pixels);
    if (isa_ == Isa::avx2) done = narrow_avx2(words, count, pixels);
#endif
    with_size([=, shift = shift_](auto size) {
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index i = done; i < count; ++i) {
        const std::uint32_t word = words[i];
        for (int k = 0; k < size; ++k) {
          pixels[i * size + k] = static_cast<std::byte>(word >> shift.data()[k]);
        }
      }
    });
  }

 private:
  template <class F>
  void with_size(F f) const {
    if (size_ == 1) return f(std::integral_constant<int, 1>{});
    if (size_ == 2) return f(std::integral_constant<int, 2>{});
    if (size_ == 3) return f(std::integral_constant<int, 3>{});
    f(std::integral_constant<int, 4>{});
  }

#if COLORMORPH_DETAIL_X86
  // The zero-masked forms stand in for the plain ones, about which GCC 12 warns falsely.
  __attribute__((target(COLORMORPH_DETAIL_AVX512))) void widen_avx512(const std::byte* pixels,
                                                                      Index count,
                                                                      std::uint32_t* words) const {
    const __m512i spread = _mm512_loadu_si512(spread_.data());
    const __m512i order = _mm512_maskz_broadcast_i32x4(0xffff, _mm_loadu_epi8(widen_.data()));
    const Index size = size_;
    for (Index i = 0; i < count; i += 16) {
      const auto n = static_cast<unsigned>(std::min<Index>(16, count - i));
      const __m512i in = _mm512_maskz_loadu_epi8(_bzhi_u64(~0ULL, n * size), pixels + i * size);
      const __m512i quarters = _mm512_maskz_permutexvar_epi32(0xffff, spread, in);
      _mm512_mask_storeu_epi32(words + i, static_cast<__mmask16>(_bzhi_u32(~0U, n)),
                               _mm512_shuffle_epi8(quarters, order));
    }
  }

  __attribute__((target(COLORMORPH_DETAIL_AVX512))) void narrow_avx512(const std::uint32_t* words,
                                                                       Index count,
                                                                       std::byte* pixels) const {
    const __m512i gather = _mm512_loadu_si512(gather_.data());
    const __m512i order = _mm512_maskz_broadcast_i32x4(0xffff, _mm_loadu_epi8(narrow_.data()));
    const Index size = size_;
    for (Index i = 0; i < count; i += 16) {
      const auto n = static_cast<unsigned>(std::min<Index>(16, count - i));
      const __m512i in =
          _mm512_maskz_loadu_epi32(static_cast<__mmask16>(_bzhi_u32(~0U, n)), words + i);
      _mm512_mask_storeu_epi8(
          pixels + i * size, _bzhi_u64(~0ULL, n * size),
          _mm512_maskz_permutexvar_epi32(0xffff, gather, _mm512_shuffle_epi8(in, order)));
    }
  }

  template <class T>
  static const __m256i* wide(const T* values) {
    return reinterpret_cast<const __m256i*>(values);
  }

  // These two move 32 bytes at a time, and stop before they would pass the end of the pixels.
  __attribute__((target(COLORMORPH_DETAIL_AVX2))) Index widen_avx2(const std::byte* pixels,
                                                                   Index count,
                                                                   std::uint32_t* words) const {
    const __m256i spread = _mm256_loadu_si256(wide(spread_.data()));
    const __m256i order =
        _mm256_broadcastsi128_si256(_mm_loadu_si128(as<__m128i>(as_bytes(widen_.data()))));
    const Index size = size_;
    Index i = 0;
    for (; (count - i) * size >= 32; i += 8) {
      const __m256i in = _mm256_loadu_si256(wide(pixels + i * size));
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(words + i),
                          _mm256_shuffle_epi8(_mm256_permutevar8x32_epi32(in, spread), order));
    }
    return i;
  }

  __attribute__((target(COLORMORPH_DETAIL_AVX2))) Index narrow_avx2(const std::uint32_t* words,
                                                                    Index count,
                                                                    std::byte* pixels) const {
    const __m256i gather = _mm256_loadu_si256(wide(gather_.data()));
    const __m256i order =
        _mm256_broadcastsi128_si256(_mm_loadu_si128(as<__m128i>(as_bytes(narrow_.data()))));
    const Index size = size_;
    Index i = 0;
    for (; (count - i) * size >= 32; i += 8) {
      const __m256i in = _mm256_shuffle_epi8(_mm256_loadu_si256(wide(words + i)), order);
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(pixels + i * size),
                          _mm256_permutevar8x32_epi32(in, gather));
    }
    return i;
  }

  Isa isa_ = active_isa();
#endif

  int size_;
  std::array<int, 4> shift_{};
  std::array<std::int8_t, 16> widen_{};
  std::array<std::int8_t, 16> narrow_{};
  std::array<std::int32_t, 16> spread_{};
  std::array<std::int32_t, 16> gather_{};
};

}  // namespace colormorph::detail
