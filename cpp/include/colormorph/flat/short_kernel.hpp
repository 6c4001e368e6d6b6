// The kernel of flat morphology for short keys. It compares leads with vectors, and hands each
// vector in which two different pixels tie to a plain loop that asks the cascade.
#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>

#include "colormorph/flat/kernel.hpp"
#include "colormorph/order/short_keys.hpp"

namespace colormorph::detail {

/// Reduces the keys from byte `begin` to byte `end`, one by one.
template <class T>
void reduce_with_ties(const ShortKeys& keys, Extremum extremum, const Reduction& job, Index begin,
                      Index end) {
  const bool greatest = extremum == Extremum::greatest;
  const Index channels = keys.pixel_format().channels;
  Buffer<T> tied(job.count * channels);
  for (Index at = begin; at < end; at += Index{sizeof(T)}) {
    const auto word = [&](Index r, Index w) {
      return *as<T>(job.rows[r] + at + w * job.row_stride);
    };
    T lead = word(0, 0);
    for (Index r = 1; r < job.count; ++r)
      lead = greatest ? std::max(lead, word(r, 0)) : std::min(lead, word(r, 0));
    Index n = 0;
    for (Index r = 0; r < job.count; ++r) {
      if (word(r, 0) != lead) continue;
      T* pixel = &tied[n * channels];
      for (Index k = 0; k < channels; ++k) pixel[k] = word(r, 1 + k);
      if (n == 0 ||
          !same_bytes(as_bytes(tied.data()), as_bytes(pixel), keys.pixel_format().bytes()))
        ++n;
    }
    const Index best = n > 1 ? keys.choose(as_bytes(tied.data()), n, greatest) : 0;
    *as<T>(job.out + at) = lead;
    for (Index k = 0; k < channels; ++k)
      *as<T>(job.out + at + (1 + k) * job.out_stride) = tied[best * channels + k];
  }
}

/// Reduces `Ways` vectors of keys from byte `at` on. If different pixels tie, it writes nothing and
/// gives false.
template <class T, Extremum E, int Channels, int Bytes, int Ways>
COLORMORPH_DETAIL_INLINE bool reduce_by_leads(const Reduction& job, Index at) {
  using Lead = typename Lanes<T, Bytes>::Vector;
  using Bits = typename Lanes<std::make_signed_t<Ordinal<T>>, Bytes>::Vector;
  constexpr Index kSize = sizeof(Lead);
  Lead lead[Ways];
  Bits best[Ways][Channels];
  COLORMORPH_DETAIL_UNROLL
  for (int w = 0; w < Ways; ++w) {
    const std::byte* key = job.rows[0] + at + w * kSize;
    load_vector(key, lead[w]);
    COLORMORPH_DETAIL_UNROLL
    for (int k = 0; k < Channels; ++k) load_vector(key + (1 + k) * job.row_stride, best[w][k]);
  }
  Bits tie{};
  for (Index r = 1; r < job.count; ++r) {
    COLORMORPH_DETAIL_UNROLL
    for (int w = 0; w < Ways; ++w) {
      const std::byte* key = job.rows[r] + at + w * kSize;
      const Lead kept = lead[w];
      Lead other;
      load_vector(key, other);
      const Lead& low = E == Extremum::least ? other : kept;
      const Lead& high = E == Extremum::least ? kept : other;
      Bits differences{};
      COLORMORPH_DETAIL_UNROLL
      for (int k = 0; k < Channels; ++k) {
        Bits next;
        load_vector(key + (1 + k) * job.row_stride, next);
        differences |= next ^ best[w][k];
        best[w][k] = low < high ? next : best[w][k];
      }
      tie |= other == kept ? differences : Bits{};
      lead[w] = low < high ? other : kept;
    }
  }
  if (any_bit(tie)) return false;
  COLORMORPH_DETAIL_UNROLL
  for (int w = 0; w < Ways; ++w) {
    std::byte* key = job.out + at + w * kSize;
    store_vector(lead[w], key);
    COLORMORPH_DETAIL_UNROLL
    for (int k = 0; k < Channels; ++k) store_vector(best[w][k], key + (1 + k) * job.out_stride);
  }
  return true;
}

template <class T, Extremum E, int Channels>
void reduce_short_keys(const ShortKeys& keys, const Reduction& job) {
  // The vectors stop at `begin`, and leave all up to `end` to the plain loop.
  for (Index begin = 0, end = 0; begin < job.bytes; begin = end) {
    vectorized([job, &begin, &end](auto width) COLORMORPH_DETAIL_KERNEL {
      constexpr int kWays = Channels <= 4 ? 2 : 1;
      constexpr Index kStep = kWays * sizeof(typename Lanes<T, decltype(width)::value>::Vector);
      Index at = begin;
      // The last step overlaps the one before, which does no harm to a minimum.
      while (at < job.bytes && job.bytes >= kStep &&
             reduce_by_leads<T, E, Channels, decltype(width)::value, kWays>(
                 job, std::min(at, job.bytes - kStep))) {
        at += kStep;
      }
      begin = at;
      end = at + kStep;
    });
    if (begin < job.bytes) reduce_with_ties<T>(keys, E, job, begin, std::min(end, job.bytes));
  }
}

template <class T, int Channels = ShortKeys::kFewestChannels>
auto find_short_kernel(int channels, Extremum extremum) {
  if constexpr ((Channels + 1) * sizeof(T) <= ShortKeys::kMostBytes) {
    if (channels > Channels) return find_short_kernel<T, Channels + 1>(channels, extremum);
  }
  return extremum == Extremum::least ? reduce_short_keys<T, Extremum::least, Channels>
                                     : reduce_short_keys<T, Extremum::greatest, Channels>;
}

/// The keys must outlive the result.
inline Reducer reducer(const ShortKeys& keys, Extremum extremum) {
  const auto kernel = visit_float(keys.pixel_format().dtype, [&](auto sample) {
    return find_short_kernel<decltype(sample)>(keys.pixel_format().channels, extremum);
  });
  return {.other = [kernel, &keys](const Reduction& job) { kernel(keys, job); }};
}

}  // namespace colormorph::detail
