// Sorting by 64-bit words: a parallel split into buckets that fit the cache, then a radix sort.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <numeric>
#include <vector>

#include "colormorph/core/parallel.hpp"

namespace colormorph::detail {

#pragma pack(push, 4)
struct Entry {
  std::uint64_t word;
  PixelIndex item;
};
#pragma pack(pop)

inline void insertion_sort(Entry* entries, Index count) {
  for (Index i = 1; i < count; ++i) {
    const Entry entry = entries[i];
    Index j = i;
    for (; j > 0 && entries[j - 1].word > entry.word; --j) entries[j] = entries[j - 1];
    entries[j] = entry;
  }
}

/// Sorts entries by `(word - low) >> shift`, which has `bits` bits, in one or two counting passes.
inline void sort_by_digits(Entry* entries, Entry* spare, Index count, std::uint64_t low, int shift,
                           int bits, bool two_passes) {
  const int lower_bits = two_passes ? bits / 2 : 0;
  const std::uint64_t mask = (std::uint64_t{1} << lower_bits) - 1;
  const auto lower_digit = [=](const Entry& e) { return (e.word - low) >> shift & mask; };
  const auto upper_digit = [=](const Entry& e) { return (e.word - low) >> (shift + lower_bits); };
  std::vector<PixelIndex> places(mask + 1 + (std::size_t{1} << (bits - lower_bits)));
  PixelIndex* const lower = places.data();
  PixelIndex* const upper = lower + mask + 1;
  if (two_passes) {
    for (Index i = 0; i < count; ++i) {
      const Entry entry = entries[i];
      ++lower[lower_digit(entry)];
      ++upper[upper_digit(entry)];
    }
    std::exclusive_scan(lower, upper, lower, PixelIndex{0});
    for (Index i = 0; i < count; ++i) spare[lower[lower_digit(entries[i])]++] = entries[i];
  } else {
    for (Index i = 0; i < count; ++i) ++upper[upper_digit(spare[i] = entries[i])];
  }
  std::exclusive_scan(upper, lower + places.size(), upper, PixelIndex{0});
  for (Index i = 0; i < count; ++i) entries[upper[upper_digit(spare[i])]++] = spare[i];
}

/// Sorts entries by word, on one thread, and keeps the sequence of equal ones. `spare` has room for
/// as many.
inline void sort_entries(Entry* entries, Entry* spare, Index count, const Context& context) {
  if (count <= 24) return insertion_sort(entries, count);
  std::uint64_t low = entries[0].word;
  std::uint64_t high = low;
  for (Index i = 1; i < count; ++i) {
    const std::uint64_t word = entries[i].word;
    low = std::min(low, word);
    high = std::max(high, word);
  }
  if (low == high) return;
  if (count > 4096) context.check();

  // The radix sort takes only as many leading bits as tell most entries apart.
  const auto needed = static_cast<int>(std::bit_width(high - low));
  const auto one_bin_each = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(count)));
  const bool two_passes = needed > std::min(one_bin_each, 13);
  const int bits = two_passes ? std::min({needed, one_bin_each + 6, 22}) : needed;
  const int shift = needed - bits;
  sort_by_digits(entries, spare, count, low, shift, bits, two_passes);

  const auto digits = [=](Index i) { return (entries[i].word - low) >> shift; };
  for (Index i = 1; shift > 0 && i < count; ++i) {
    if (entries[i - 1].word <= entries[i].word) continue;
    Index first = i - 1;
    while (first > 0 && digits(first - 1) == digits(i)) --first;
    while (i + 1 < count && digits(i + 1) == digits(i)) ++i;
    sort_entries(entries + first, spare, i + 1 - first, context);
  }
}

/// Finds the buckets of words: a word's bucket is the number of splitters that are less than it.
class Splitters {
 public:
  static constexpr std::size_t kSamplesPerBucket = 16;

  explicit Splitters(std::vector<std::uint64_t> sample) {
    std::sort(sample.begin(), sample.end());
    for (std::size_t i = kSamplesPerBucket; i < sample.size(); i += kSamplesPerBucket) {
      if (words_.empty() || words_.back() != sample[i]) words_.push_back(sample[i]);
    }
    buckets_ = std::ssize(words_) + 1;
    if (words_.empty()) return;
    // A table of evenly spaced cells takes the place of most steps of a binary search. It leaves
    // out the least splitter, which is often a far outlier: the word of black, or of no data.
    low_ = words_[words_.size() > 1 ? 1 : 0];
    shift_ = std::max(0, static_cast<int>(std::bit_width(words_.back() - low_)) - kCellBits);
    firsts_.resize(std::size_t{1} << kCellBits);
    for (const std::uint64_t word : words_) ++firsts_[cell_of(word)];
    first_step_ = std::bit_floor(*std::max_element(firsts_.begin(), firsts_.end()));
    std::exclusive_scan(firsts_.begin(), firsts_.end(), firsts_.begin(), 0U);
    words_.resize(words_.size() + 2 * std::size_t{first_step_}, ~std::uint64_t{0});
  }

  Index buckets() const { return buckets_; }

  void find(const std::uint64_t* words, Index count, std::uint16_t* buckets) const {
    const unsigned* firsts = firsts_.data();
    const std::uint64_t* splitters = words_.data();
    for (Index i = 0; i < count; ++i)
      buckets[i] = static_cast<std::uint16_t>(firsts[cell_of(words[i])]);
    for (unsigned step = first_step_; step > 0; step /= 2) {
      for (Index i = 0; i < count; ++i) {
        const unsigned beyond = words[i] > splitters[buckets[i] + step - 1] ? 1 : 0;
        buckets[i] = static_cast<std::uint16_t>(buckets[i] + beyond * step);
      }
    }
  }

 private:
  static constexpr int kCellBits = 12;

  std::size_t cell_of(std::uint64_t word) const {
    return std::min<std::uint64_t>((std::max(word, low_) - low_) >> shift_, (1 << kCellBits) - 1);
  }

  std::vector<std::uint64_t> words_;
  std::vector<unsigned> firsts_;  // For each cell, how many splitters lie in earlier ones.
  std::uint64_t low_ = 0;
  Index buckets_ = 1;
  int shift_ = 0;
  unsigned first_step_ = 0;
};

/// A sample sort of the items 0 to `count`. Every word of a bucket is less than every word of the
/// next. Each *chunk* of items is split by itself while it is in the cache, so an entry is written
/// to memory once and read from it once.
class SampleSort {
 public:
  /// Writes the words of the items from `begin` to `end`.
  using WordSource = std::function<void(Index begin, Index end, std::uint64_t* words)>;

  /// The items whose words the constructor needs as its `sample`.
  static std::vector<PixelIndex> sample_items(Index count) {
    const Index buckets = count < 32768 ? 0 : std::min<Index>(count / 8192, 2048);
    std::vector<PixelIndex> items(static_cast<std::size_t>(buckets) * Splitters::kSamplesPerBucket);
    for (Index i = 0; i < std::ssize(items); ++i) {
      const Index stretch = count / std::ssize(items);
      items.data()[i] = static_cast<PixelIndex>(i * stretch + i * 2654435761 % stretch);
    }
    return items;
  }

  SampleSort(Index count, std::vector<std::uint64_t> sample, const WordSource& words,
             const Context& context)
      : splitters_(std::move(sample)),
        chunk_(std::max<Index>(Index{1} << 14, ceil_div(count, 512))),
        chunks_(ceil_div(count, chunk_)),
        entries_(count),
        firsts_(chunks_ * (buckets() + 1)),
        starts_(static_cast<std::size_t>(buckets()) + 1) {
    std::vector<Scratch> scratch(static_cast<std::size_t>(workers(context)));
    parallel_for(chunks_, workers(context), context, [&](Index chunk, int worker) {
      split(chunk, std::min(chunk_, count - chunk * chunk_), words, scratch.data()[worker]);
    });
    for (Index chunk = 0; chunk < chunks_; ++chunk) {
      for (Index b = 0; b <= buckets(); ++b) starts_.data()[b] += firsts_of(chunk)[b];
    }
  }

  Index buckets() const { return splitters_.buckets(); }
  /// How many items lie in earlier buckets. `bucket` may be `buckets()`.
  Index start(Index bucket) const { return starts_.data()[bucket]; }
  Index size(Index bucket) const { return start(bucket + 1) - start(bucket); }
  /// How many threads the buckets are worth.
  int workers(const Context& context) const { return chunks_ > 2 ? context.workers() : 1; }

  /// Writes the entries of one bucket, sorted. Each array has room for `size(bucket)`.
  void sort(Index bucket, Entry* entries, Entry* spare, const Context& context) const {
    Entry* next = entries;
    for (Index chunk = 0; chunk < chunks_; ++chunk) {
      const Index ahead = std::min(chunk + 4, chunks_ - 1);
      prefetch(entries_.data() + ahead * chunk_ + firsts_of(ahead)[bucket]);
      const Entry* own = entries_.data() + chunk * chunk_;
      next = std::copy(own + firsts_of(chunk)[bucket], own + firsts_of(chunk)[bucket + 1], next);
    }
    sort_entries(entries, spare, size(bucket), context);
  }

 private:
  struct Scratch {
    Buffer<std::uint64_t> words;
    Buffer<std::uint16_t> buckets;
  };

  const PixelIndex* firsts_of(Index chunk) const { return &firsts_[chunk * (buckets() + 1)]; }

  void split(Index chunk, Index count, const WordSource& source, Scratch& scratch) {
    const Index begin = chunk * chunk_;
    scratch.words.grow(count);
    scratch.buckets.grow(count);
    std::uint64_t* const words = scratch.words.data();
    std::uint16_t* const bucket_of = scratch.buckets.data();
    std::vector<PixelIndex> places(static_cast<std::size_t>(buckets()) + 1);
    PixelIndex* const next = places.data();
    Entry* const entries = entries_.data() + begin;
    constexpr Index kPiece = 1024;
    for (Index at = 0; at < count; at += kPiece) {
      const Index n = std::min(kPiece, count - at);
      source(begin + at, begin + at + n, words + at);
      if (buckets() > 1) splitters_.find(words + at, n, bucket_of + at);
      for (Index i = at; buckets() > 1 && i < at + n; ++i) ++next[bucket_of[i]];
      // This brings the entries' memory into the cache, in the sequence that memory likes.
      std::fill_n(as_bytes(entries + at), n * Index{sizeof(Entry)}, std::byte{0});
    }
    if (buckets() == 1) next[0] = static_cast<PixelIndex>(count);
    std::exclusive_scan(places.begin(), places.end(), places.begin(), PixelIndex{0});
    std::copy(places.begin(), places.end(), &firsts_[chunk * (buckets() + 1)]);
    if (buckets() == 1) {
      for (Index i = 0; i < count; ++i) entries[i] = {words[i], static_cast<PixelIndex>(begin + i)};
      return;
    }
    for (Index i = 0; i < count; ++i)
      entries[next[bucket_of[i]]++] = {words[i], static_cast<PixelIndex>(begin + i)};
  }

  Splitters splitters_;
  Index chunk_;
  Index chunks_;
  Buffer<Entry> entries_;      // Chunk after chunk, and within a chunk bucket after bucket.
  Buffer<PixelIndex> firsts_;  // For each chunk, where its buckets start in it, and its end.
  std::vector<Index> starts_;
};

}  // namespace colormorph::detail
