// Sums of distances that lose nothing, so that a score depends on the picture and not on the merges
// that led to it. Ties and idempotence rest on that.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "colormorph/sieve/palette.hpp"

namespace colormorph::detail::sieves {

/// A fixed-point number for each zone, with as many words as the image's range of values needs.
/// One word lives in the zone's own record, as `word`; more live here.
class Sums {
 public:
  using Word = std::uint64_t;

  Sums(BitRange terms, Index zones, Index most_terms) : low_(terms.low) {
    const int bits = terms.high - low_ + static_cast<int>(std::bit_width(Word(most_terms)));
    if (low_ != 0 || bits > 63) words_ = ceil_div(bits, 64);
    wide_ = Buffer<Word>(zones * words_);
  }

  void clear(ZoneId zone, Word& word) {
    word = 0;
    if (words_ != 0) std::fill_n(of(zone), words_, 0);
  }

  /// Replaces `count` terms `from` by terms `to`.
  void replace(ZoneId zone, Word& word, std::uint32_t count, double from, double to) {
    if (words_ == 0) {
      word += count * static_cast<Word>(static_cast<std::int64_t>(to - from));
    } else {
      add_terms(of(zone), count, to, false);
      add_terms(of(zone), count, from, true);
    }
  }

  void add(ZoneId zone, Word& word, ZoneId other, Word other_word) {
    word += other_word;
    for (Index i = 0; i < words_; ++i) carry(of(zone), i, of(other)[i], false);
  }

  /// The exact quotient, rounded once: equal fractions give equal doubles.
  double over(ZoneId zone, Word word, std::uint32_t divisor) const {
    if (words_ == 0 && word < Word{1} << 53) {
      return static_cast<double>(static_cast<std::int64_t>(word)) / divisor;
    }
    return words_ == 0 ? divide(&word, 1, divisor) : divide(&wide_[zone * words_], words_, divisor);
  }

 private:
  Word* of(ZoneId zone) { return &wide_[zone * words_]; }

  void carry(Word* sum, Index i, Word value, bool subtract) const {
    for (; value != 0 && i < words_; ++i) {
      const Word before = sum[i];
      sum[i] = subtract ? before - value : before + value;
      value = (subtract ? sum[i] > before : sum[i] < before) ? 1 : 0;
    }
  }

  void add_terms(Word* sum, std::uint32_t count, double term, bool subtract) const {
    if (term == 0) return;
    const auto bits = std::bit_cast<Word>(term);
    const int exponent = static_cast<int>(bits >> 52);
    Word digits = (bits & ((Word{1} << 52) - 1)) | Word{exponent != 0} << 52;
    int place = std::max(exponent, 1) - 1075 - low_;
    if (place < 0) digits >>= std::min(-place, 63);
    place = std::max(place, 0);
    const Word lower = (digits & 0xffffffff) * count;
    const Word upper = (digits >> 32) * count + (lower >> 32);
    const Word low = upper << 32 | (lower & 0xffffffff);
    const Word high = upper >> 32;
    const int shift = place % 64;
    carry(sum, place / 64, low << shift, subtract);
    carry(sum, place / 64 + 1, high << shift | low >> 1 >> (63 - shift), subtract);
    carry(sum, place / 64 + 2, high >> 1 >> (63 - shift), subtract);
  }

  double divide(const Word* sum, Index words, std::uint32_t divisor) const {
    Index top = words - 1;
    while (top >= 0 && sum[top] == 0) --top;
    if (top < 0) return 0;
    const int lead = std::countl_zero(sum[top]);
    const Word below = top > 0 ? sum[top - 1] : 0;
    const Word high = sum[top] << lead | below >> 1 >> (63 - lead);
    const Word low = below << lead;
    // Long division to 64 bits, of which the last stands for all that is left over.
    const Word first = high / divisor;
    const int more = std::countl_zero(first);
    const Word rest = (high % divisor) << more | low >> 1 >> (63 - more);
    bool inexact = rest % divisor != 0 || low << more != 0;
    for (Index i = 0; i < top - 1; ++i) inexact = inexact || sum[i] != 0;
    const Word quotient = first << more | rest / divisor | Word{inexact};
    return std::ldexp(static_cast<double>(quotient), low_ + 64 * int(top) - lead - more);
  }

  int low_;
  Index words_ = 0;
  Buffer<Word> wide_;
};

}  // namespace colormorph::detail::sieves
