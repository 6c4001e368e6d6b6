// Pixels of up to four bytes, to and from 32-bit words and keys.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "colormorph/core/cpu.hpp"
#include "colormorph/core/pixel.hpp"

#if COLORMORPH_DETAIL_X86
#include <immintrin.h>
#elif COLORMORPH_DETAIL_NEON
#include <arm_neon.h>
#endif

namespace colormorph::detail {

/// Changes a word in place, or each of a vector of them. This one leaves it as it is.
struct SameWord {
  template <class Word>
  COLORMORPH_DETAIL_INLINE void operator()(Word& /*word*/) const {}
};

/// Moves each byte of a pixel to its own place in a word. It touches nothing outside its runs.
///
/// A 32-bit key is the word after `change`. A 64-bit key has that as its high half, and the word
/// itself as its low half.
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
      for (int pixel = 0; pixel < 16; ++pixel) {
        const int quarter = pixel / 4 * 16;
        widen_.data()[4 * pixel + to] = static_cast<std::int8_t>(size_ * (pixel % 4) + from);
        narrow_.data()[quarter + size_ * (pixel % 4) + from] =
            static_cast<std::int8_t>(4 * (pixel % 4) + to);
      }
    }
    // Byte shuffles stay within 16 bytes, so whole words move to and from their quarter apart.
    for (int i = 0; i < 16; ++i) {
      spread_.data()[i] = i / 4 * size_ + i % 4;
      gather_.data()[i] = (i / size_ * 4 + i % size_) % 16;
    }
  }

  /// `ahead` is how many bytes on lie the pixels that will be wanted next.
  template <class K, class Change = SameWord>
  void widen(const std::byte* pixels, Index count, K* keys, Change change = {},
             [[maybe_unused]] Index ahead = 0) const {
    Index done = 0;
#if COLORMORPH_DETAIL_X86
    if (isa_ == Isa::avx512) return widen_avx512(pixels, count, keys, change, ahead);
    if (isa_ == Isa::avx2 && count >= kFewestForAvx2)
      return widen_avx2(pixels, count, keys, change, ahead);
#elif COLORMORPH_DETAIL_NEON
    done = widen_neon(pixels, count, keys, change);
#endif
    std::uint32_t words[kWords];
    for (; done < count; done += kWords) {
      const Index n = std::min(kWords, count - done);
      widen_plainly(as<std::uint8_t>(pixels) + done * size_, n, words);
      for (Index i = 0; i < n; ++i) {
        std::uint32_t changed = words[i];
        change(changed);
        keys[done + i] =
            static_cast<K>(sizeof(K) == 4 ? changed : std::uint64_t{changed} << 32 | words[i]);
      }
    }
  }

  /// `change` gives the word from the key's low 32 bits. Bytes that no pixel has are ignored.
  template <class K, class Change = SameWord>
  void narrow(const K* keys, Index count, std::byte* pixels, Change change = {}) const {
    Index done = 0;
#if COLORMORPH_DETAIL_X86
    if (isa_ == Isa::avx512) return narrow_avx512(keys, count, pixels, change);
    if (isa_ == Isa::avx2 && count >= kFewestForAvx2)
      return narrow_avx2(keys, count, pixels, change);
#elif COLORMORPH_DETAIL_NEON
    done = narrow_neon(keys, count, pixels, change);
#endif
    std::uint32_t words[kWords];
    for (; done < count; done += kWords) {
      const Index n = std::min(kWords, count - done);
      for (Index i = 0; i < n; ++i) change(words[i] = static_cast<std::uint32_t>(keys[done + i]));
      narrow_plainly(words, n, pixels + done * size_);
    }
  }

 private:
  static constexpr Index kWords = 256;

  template <class F>
  void with_size(F f) const {
    if (size_ == 1) return f(std::integral_constant<int, 1>{});
    if (size_ == 2) return f(std::integral_constant<int, 2>{});
    if (size_ == 3) return f(std::integral_constant<int, 3>{});
    f(std::integral_constant<int, 4>{});
  }

  void widen_plainly(const std::uint8_t* in, Index count, std::uint32_t* words) const {
    with_size([=, shift = shift_](auto size) {
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index i = 0; i < count; ++i) {
        std::uint32_t word = 0;
        for (int k = 0; k < size; ++k) word |= std::uint32_t{in[i * size + k]} << shift.data()[k];
        words[i] = word;
      }
    });
  }

  void narrow_plainly(const std::uint32_t* words, Index count, std::byte* pixels) const {
    with_size([=, shift = shift_](auto size) {
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index i = 0; i < count; ++i) {
        const std::uint32_t word = words[i];
        for (int k = 0; k < size; ++k) {
          pixels[i * size + k] = static_cast<std::byte>(word >> shift.data()[k]);
        }
      }
    });
  }

#if COLORMORPH_DETAIL_X86
  using Words8 = std::uint32_t __attribute__((vector_size(32)));
  using Words16 = std::uint32_t __attribute__((vector_size(64)));

  /// A whole vector, or the `bytes` that are left. Masked moves are the slower ones.
  __attribute__((target(COLORMORPH_DETAIL_AVX512))) static __m512i load_up_to(const void* from,
                                                                              Index bytes) {
    if (bytes >= 64) [[likely]]
      return _mm512_loadu_si512(from);
    return _mm512_maskz_loadu_epi8(_bzhi_u64(~0ULL, static_cast<unsigned>(bytes)), from);
  }
  __attribute__((target(COLORMORPH_DETAIL_AVX512))) static void store_up_to(void* to, Index bytes,
                                                                            __m512i values) {
    if (bytes >= 64) [[likely]]
      return _mm512_storeu_si512(to, values);
    _mm512_mask_storeu_epi8(to, _bzhi_u64(~0ULL, static_cast<unsigned>(bytes)), values);
  }

  // Zero-masked forms stand in for the plain permutes, about which GCC 12 warns falsely.
  template <class K, class Change>
  __attribute__((target(COLORMORPH_DETAIL_AVX512))) void widen_avx512(const std::byte* pixels,
                                                                      Index count, K* keys,
                                                                      Change change,
                                                                      Index ahead) const {
    const __m512i spread = _mm512_loadu_si512(spread_.data());
    const __m512i order = _mm512_loadu_si512(widen_.data());
    const __m512i first = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const __m512i second = _mm512_add_epi32(first, _mm512_set1_epi32(8));
    const Index step = Index{16} * size_;
    for (Index left = count * size_; left > 0;
         left -= step, count -= 16, pixels += step, keys += 16) {
      prefetch_ahead(pixels, ahead);
      const __m512i in = load_up_to(pixels, left);
      const __m512i words =
          _mm512_shuffle_epi8(_mm512_maskz_permutexvar_epi32(0xffff, spread, in), order);
      auto changed = reinterpret_cast<Words16>(words);
      change(changed);
      const auto high = reinterpret_cast<__m512i>(changed);
      if constexpr (sizeof(K) == 4) {
        store_up_to(keys, 4 * count, high);
      } else {
        store_up_to(keys, 8 * count, _mm512_permutex2var_epi32(words, first, high));
        if (count > 8)
          store_up_to(keys + 8, 8 * count - 64, _mm512_permutex2var_epi32(words, second, high));
      }
    }
  }

  template <class K, class Change>
  __attribute__((target(COLORMORPH_DETAIL_AVX512))) void narrow_avx512(const K* keys, Index count,
                                                                       std::byte* pixels,
                                                                       Change change) const {
    const __m512i gather = _mm512_loadu_si512(gather_.data());
    const __m512i order = _mm512_loadu_si512(narrow_.data());
    const __m512i even =
        _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
    const Index step = Index{16} * size_;
    for (Index left = count * size_; left > 0;
         left -= step, count -= 16, pixels += step, keys += 16) {
      __m512i low = load_up_to(keys, count * Index{sizeof(K)});
      if constexpr (sizeof(K) == 8) {
        low = _mm512_permutex2var_epi32(low, even,
                                        count > 8 ? load_up_to(keys + 8, 8 * count - 64) : low);
      }
      auto words = reinterpret_cast<Words16>(low);
      change(words);
      const __m512i quarters = _mm512_shuffle_epi8(reinterpret_cast<__m512i>(words), order);
      // What passes these 16 pixels is overwritten by the next.
      store_up_to(pixels, left, _mm512_maskz_permutexvar_epi32(0xffff, gather, quarters));
    }
  }

  static const __m256i* wide(const void* values) { return static_cast<const __m256i*>(values); }
  static __m256i* wide(void* values) { return static_cast<__m256i*>(values); }
  static const __m128i* half(const void* values) { return static_cast<const __m128i*>(values); }
  static __m128i* half(void* values) { return static_cast<__m128i*>(values); }

  /// The keys of 8 pixels, of which 4 lie in the 16 bytes at `from` and 4 in those `apart` later.
  template <class K, class Change>
  __attribute__((target(COLORMORPH_DETAIL_AVX2))) COLORMORPH_DETAIL_INLINE static void widen_eight(
      const std::byte* from, Index apart, __m256i order, K* keys, const Change& change) {
    const __m256i words =
        _mm256_shuffle_epi8(_mm256_loadu2_m128i(half(from + apart), half(from)), order);
    auto changed = reinterpret_cast<Words8>(words);
    change(changed);
    const auto high = reinterpret_cast<__m256i>(changed);
    if constexpr (sizeof(K) == 4) {
      _mm256_storeu_si256(wide(keys), high);
    } else {
      const __m256i outer = _mm256_unpacklo_epi32(words, high);
      const __m256i inner = _mm256_unpackhi_epi32(words, high);
      _mm256_storeu_si256(wide(keys), _mm256_permute2x128_si256(outer, inner, 0x20));
      _mm256_storeu_si256(wide(keys + 4), _mm256_permute2x128_si256(outer, inner, 0x31));
    }
  }

  /// The inverse. It fills all of both 16 bytes, the first before the second.
  template <class K, class Change>
  __attribute__((target(COLORMORPH_DETAIL_AVX2))) COLORMORPH_DETAIL_INLINE static void narrow_eight(
      const K* keys, __m256i order, std::byte* to, Index apart, const Change& change) {
    __m256i low = _mm256_loadu_si256(wide(keys));
    if constexpr (sizeof(K) == 8) {
      const __m256 even = _mm256_shuffle_ps(
          _mm256_castsi256_ps(low), _mm256_castsi256_ps(_mm256_loadu_si256(wide(keys + 4))), 0x88);
      low = _mm256_permute4x64_epi64(_mm256_castps_si256(even), 0xd8);
    }
    auto words = reinterpret_cast<Words8>(low);
    change(words);
    const __m256i halves = _mm256_shuffle_epi8(reinterpret_cast<__m256i>(words), order);
    _mm_storeu_si128(half(to), _mm256_castsi256_si128(halves));
    _mm_storeu_si128(half(to + apart), _mm256_extracti128_si256(halves, 1));
  }

  // These two need at least `kFewestForAvx2` pixels. The last 8 may overlap those before.
  template <class K, class Change>
  __attribute__((target(COLORMORPH_DETAIL_AVX2))) void widen_avx2(const std::byte* pixels,
                                                                  Index count, K* keys,
                                                                  Change change,
                                                                  Index ahead) const {
    const __m256i order = _mm256_loadu_si256(wide(widen_.data()));
    const Index size = size_;
    const Index apart = 4 * size;
    const std::byte* from = pixels;
    Index i = 0;
    for (const std::byte* last = pixels + count * size - 3 * apart - 16; from <= last;
         from += 4 * apart, i += 16) {
      prefetch_ahead(from, ahead);
      widen_eight(from, apart, order, keys + i, change);
      widen_eight(from + 2 * apart, apart, order, keys + i + 8, change);
    }
    // Near the end of the run each load ends with its pixels, where before it began with them.
    const Index early = 16 - apart;
    const __m256i late_order = _mm256_adds_epu8(order, _mm256_set1_epi8(static_cast<char>(early)));
    for (; i < count; i += 8) {
      const Index at = std::min(i, count - 8);
      widen_eight(pixels + at * size - early, apart, late_order, keys + at, change);
    }
  }

  template <class K, class Change>
  __attribute__((target(COLORMORPH_DETAIL_AVX2))) void narrow_avx2(const K* keys, Index count,
                                                                   std::byte* pixels,
                                                                   Change change) const {
    const __m256i order = _mm256_loadu_si256(wide(narrow_.data()));
    const Index size = size_;
    const Index apart = 4 * size;
    // The last 32 bytes are made apart, since the stores for them would pass the end of the run.
    std::byte tail[64];
    const Index last_pixels = size == 1 ? 32 : 16;
    for (Index i = 0; i < last_pixels; i += 8)
      narrow_eight(keys + count - last_pixels + i, order, tail + i * size, apart, change);
    std::byte* const end = pixels + count * size;
    std::byte* to = pixels;
    for (; end - to >= 3 * apart + 16; to += 4 * apart, keys += 16) {
      narrow_eight(keys, order, to, apart, change);
      narrow_eight(keys + 8, order, to + 2 * apart, apart, change);
    }
    if (end - to > 32) narrow_eight(keys, order, to, apart, change);
    copy_bytes(end - 32, tail + last_pixels * size - 32, 32);
  }

  static constexpr Index kFewestForAvx2 = 32;
  Isa isa_ = active_isa();
#elif COLORMORPH_DETAIL_NEON
  // These two move 16 bytes at a time, and stop before they would pass the end of the pixels.
  template <class K, class Change>
  Index widen_neon(const std::byte* pixels, Index count, K* keys, Change change) const {
    const uint8x16_t order = vreinterpretq_u8_s8(vld1q_s8(widen_.data()));
    const Index size = size_;
    Index i = 0;
    for (; (count - i) * size >= 16; i += 4) {
      const uint8x16_t in = vld1q_u8(as<std::uint8_t>(pixels + i * size));
      const uint32x4_t words = vreinterpretq_u32_u8(vqtbl1q_u8(in, order));
      uint32x4_t changed = words;
      change(changed);
      if constexpr (sizeof(K) == 4) {
        vst1q_u32(keys + i, changed);
      } else {
        vst1q_u64(keys + i, vreinterpretq_u64_u32(vzip1q_u32(words, changed)));
        vst1q_u64(keys + i + 2, vreinterpretq_u64_u32(vzip2q_u32(words, changed)));
      }
    }
    return i;
  }

  template <class K, class Change>
  Index narrow_neon(const K* keys, Index count, std::byte* pixels, Change change) const {
    const uint8x16_t order = vreinterpretq_u8_s8(vld1q_s8(narrow_.data()));
    const Index size = size_;
    Index i = 0;
    for (; (count - i) * size >= 16; i += 4) {
      uint32x4_t words;
      if constexpr (sizeof(K) == 4) {
        words = vld1q_u32(keys + i);
      } else {
        words = vuzp1q_u32(vreinterpretq_u32_u64(vld1q_u64(keys + i)),
                           vreinterpretq_u32_u64(vld1q_u64(keys + i + 2)));
      }
      change(words);
      vst1q_u8(as<std::uint8_t>(pixels + i * size), vqtbl1q_u8(vreinterpretq_u8_u32(words), order));
    }
    return i;
  }
#endif

  int size_;
  std::array<int, 4> shift_{};
  std::array<std::int8_t, 64> widen_{};
  std::array<std::int8_t, 64> narrow_{};
  std::array<std::int32_t, 16> spread_{};
  std::array<std::int32_t, 16> gather_{};
};

}  // namespace colormorph::detail
