// Ranks any list of pixels under a cascade. They are sorted by the cascade's first component alone,
// which tells most colours apart. The other components are computed only within groups that tie.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "colormorph/core/sort.hpp"
#include "colormorph/order/cascade.hpp"
#include "colormorph/order/distinct.hpp"
#include "colormorph/order/palette.hpp"

namespace colormorph::detail {

struct Ranking {
  Image ranks;  ///< One row of uint32: each pixel's place in the palette.
  Palette palette;
  Image leading;  ///< For each colour, the words of its marker or table row, if any, and one more.
};

/// One thread's memory for putting buckets in order.
class BucketSorter {
 public:
  BucketSorter(const std::byte* pixels, const Words& words, const Context& context)
      : pixels_(pixels), words_(words), bytes_(words.pixel_bytes()), context_(context) {}

  /// Writes the bucket's items from least to greatest, and for each a 1 if it has another colour
  /// than the one before, or else a 0. It gives the number of colours.
  Index sort(const SampleSort& all, Index bucket, PixelIndex* items, std::uint8_t* rises) {
    const Index count = all.size(bucket);
    entries_.grow(count);
    spare_.grow(count);
    Entry* const entries = entries_.data();
    all.sort(bucket, entries, spare_.data(), context_);
    rises_ = rises;
    std::uint64_t last = count > 0 ? ~entries[0].word : 0;
    for (Index i = 0; i < count; ++i) {
      const std::uint64_t word = entries[i].word;
      items[i] = entries[i].item;
      rises[i] = word != std::exchange(last, word) ? 1 : 0;
    }
    // Most groups are small, so many are read and evaluated at once.
    for (Index i = next_tie(0, count); i < count;) {
      tied_.clear();
      for (; i < count && std::ssize(tied_) < kBlock; i = next_tie(i, count)) {
        tied_.push_back(static_cast<PixelIndex>(i - 1));
        for (; i < count && rises[i] == 0; ++i) tied_.push_back(static_cast<PixelIndex>(i));
      }
      break_ties(tied_.data(), std::ssize(tied_));
      for (const PixelIndex place : tied_) items[place] = entries[place].item;
    }
    return std::count(rises, rises + count, 1);
  }

 private:
  /// Entries that are equal in all the words before `level`.
  struct Group {
    Index first;
    Index count;
    int level;
  };

  /// The first entry from `first` on that has the word of the one before, or `end`.
  Index next_tie(Index first, Index end) const {
    const void* found = std::memchr(rises_ + first, 0, static_cast<std::size_t>(end - first));
    return found != nullptr ? static_cast<const std::uint8_t*>(found) - rises_ : end;
  }

  /// Sorts whole groups of entries with equal first words, which lie at the places `tied`.
  void break_ties(const PixelIndex* tied, Index count) {
    Entry* const entries = entries_.data();
    colors_.grow(count * bytes_);
    items_.grow(count);
    std::byte* const colors = colors_.data();
    gather_rows(pixels_, bytes_, count, colors, [=](Index i) { return entries[tied[i]].item; });

    // A group of one colour is done. An entry of any other stands for its row in `table_` now.
    Index rows = 0;
    for (Index begin = 0, end = 0; begin < count; begin = end) {
      for (++end; end < count && rises_[tied[end]] == 0;) ++end;
      const std::byte* own = colors + begin * bytes_;
      if (same_bytes(own, own + bytes_, (end - begin - 1) * bytes_)) continue;
      if (rows < begin) std::copy(own, own + (end - begin) * bytes_, colors + rows * bytes_);
      pending_.push_back({tied[begin], end - begin, 1});
      for (Index i = begin; i < end; ++i, ++rows)
        items_[rows] = std::exchange(entries[tied[i]].item, static_cast<PixelIndex>(rows));
    }
    const int size = words_.size();
    table_.grow(rows * size);
    for (Index at = 0; at < rows; at += Index{1} << 14) {
      context_.check();
      words_.fill(colors + at * bytes_, std::min(rows - at, Index{1} << 14), size,
                  table_.data() + at * size);
    }

    // A stack, since many bands would overflow a recursion.
    while (!pending_.empty()) {
      const auto [first, n, level] = pending_.back();
      pending_.pop_back();
      Entry* const group = entries + first;
      if (level == size) {
        for (Index i = 0; i < n; ++i) group[i].item = items_[group[i].item];
        continue;
      }
      for (Index i = 0; i < n; ++i) group[i].word = table_[Index{group[i].item} * size + level];
      sort_entries(group, spare_.data(), n, context_);
      for (Index begin = 0, end = 0; begin < n; begin = end) {
        for (++end; end < n && group[end].word == group[begin].word;) ++end;
        rises_[first + begin] = 1;
        if (end - begin > 1) {
          pending_.push_back({first + begin, end - begin, level + 1});
        } else {
          group[begin].item = items_[group[begin].item];
        }
      }
    }
  }

  const std::byte* pixels_;
  const Words& words_;
  Index bytes_;
  const Context& context_;
  std::uint8_t* rises_ = nullptr;
  Buffer<Entry> entries_;
  Buffer<Entry> spare_;
  std::vector<PixelIndex> tied_;
  Buffer<std::byte> colors_;
  Buffer<std::uint64_t> table_;
  Buffer<PixelIndex> items_;
  std::vector<Group> pending_;
};

/// Splits packed pixels into buckets by their first words.
inline SampleSort split_by_first_word(const ImageView& image, const Words& words,
                                      const Context& context) {
  const std::byte* pixels = image.row(0);
  const Index bytes = image.format().bytes();
  const std::vector<PixelIndex> items = SampleSort::sample_items(image.shape().pixels());
  Buffer<std::byte> colors(std::ssize(items) * bytes);
  gather_rows(pixels, bytes, std::ssize(items), colors.data(),
              [&](Index i) { return items.data()[i]; });
  std::vector<std::uint64_t> sample(items.size());
  words.fill(colors.data(), std::ssize(items), 1, sample.data());
  const auto first_words = [&](Index begin, Index end, std::uint64_t* out) {
    context.check();
    words.fill(pixels + begin * bytes, end - begin, 1, out);
  };
  return {image.shape().pixels(), std::move(sample), first_words, context};
}

/// Ranks packed pixels by the cascade's computed components and channels. The palette reads them.
inline Ranking rank_by_words(const ImageView& image, const Cascade& cascade,
                             const Context& context) {
  const Index count = image.shape().pixels();
  require_indexable(count);
  const Words words(cascade, image.format());
  Buffer<PixelIndex> items(count);
  Buffer<std::uint8_t> rises(count);
  std::vector<Index> starts{0};  // Of each bucket, among the items.
  std::vector<Index> firsts;     // Of each bucket, among the ranks.
  int workers = 1;
  {
    const SampleSort all = split_by_first_word(image, words, context.part(0, 0.4));
    for (Index b = 1; b <= all.buckets(); ++b) starts.push_back(all.start(b));
    firsts.resize(starts.size());
    workers = all.workers(context);
    std::vector<BucketSorter> sorters;
    for (Index i = 0; i < std::min<Index>(workers, all.buckets()); ++i)
      sorters.emplace_back(image.row(0), words, context);
    parallel_for(all.buckets(), workers, context.part(0.4, 0.8), [&](Index b, int worker) {
      firsts.data()[b + 1] = sorters.data()[worker].sort(all, b, items.data() + all.start(b),
                                                         rises.data() + all.start(b));
    });
  }
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());

  // Where no colour comes twice, the items are the palette's places already.
  const bool repeats = firsts.back() < count;
  Ranking result{Image({1, count}, {DType::uint32}),
                 {image, Buffer<PixelIndex>(repeats ? firsts.back() : 0)},
                 {}};
  parallel_for(std::ssize(starts) - 1, workers, context.part(0.8, 1), [&](Index b, int) {
    const PixelIndex* sorted = items.data();
    auto* ranks = result.ranks.data<std::uint32_t>();
    PixelIndex* places = repeats ? result.palette.places.data() : nullptr;
    auto rank = static_cast<std::uint32_t>(firsts.data()[b] - 1);
    for (Index i = starts.data()[b], end = starts.data()[b + 1]; i < end; ++i) {
      prefetch(ranks + sorted[std::min(i + 32, end - 1)]);
      rank += rises[i];
      ranks[sorted[i]] = rank;
      if (places != nullptr) places[rank] = sorted[i];
    }
  });
  if (!repeats) result.palette.places = std::move(items);
  return result;
}

/// Ranks items by their pixels in the one row `leading`, then by `rank_of(item)`, their place in
/// `palette`.
template <class F>
Ranking rank_by_leading(const Image& leading, F rank_of, const Palette& palette,
                        const Context& context) {
  const int columns = leading.format().channels;
  Image rows(leading.shape(), {DType::uint64, columns + 1});
  parallel_runs(leading.shape(), context.part(0, 0.1), [&](const Run& run) {
    auto* row = as<std::uint64_t>(rows.view().at(run.start));
    visit_dtype(leading.format().dtype, [&](auto sample) {
      const auto* in = as<decltype(sample)>(leading.view().at(run.start));
      for (Index i = 0; i < run.count; ++i) {
        for (int k = 0; k < columns; ++k) *row++ = to_word(*in++);
        *row++ = rank_of(run.start.x + i);
      }
    });
  });
  Ranking result = rank_by_words(rows, {}, context.part(0.1, 0.9));
  result.leading = result.palette.colors(context.part(0.9, 1));
  const auto* last = result.leading.data<std::uint64_t>() + columns;
  Buffer<PixelIndex> places = std::move(result.palette.places);
  for (Index i = 0; i < places.size(); ++i)
    places[i] = palette.places[static_cast<Index>(last[i * (columns + 1)])];
  result.palette = {palette.pixels, std::move(places), palette.memory};
  return result;
}

/// The same as `rank_by_words`, but if colours repeat it sorts only a short list of them.
inline Ranking rank_with_repeats(const ImageView& image, const Cascade& cascade,
                                 const Context& context) {
  require_indexable(image.shape().pixels());
  if (!has_many_repeats(image)) return rank_by_words(image, cascade, context);
  ShortList list(image, context.part(0, 0.4));
  Ranking result = rank_by_words(*list.colors(), cascade, context.part(0.4, 0.9));
  result.palette.memory = list.colors();
  result.ranks = std::move(list).spread(result.ranks.data<std::uint32_t>(), context.part(0.9, 1));
  return result;
}

/// Ranks packed pixels by everything in the cascade that depends on colour alone.
inline Ranking rank_colors(const ImageView& image, const Cascade& cascade, const Context& context) {
  if (!cascade.table || image.shape().pixels() == 0)
    return rank_with_repeats(image, cascade, context);
  Ranking plain = rank_with_repeats(image, cascade, context.part(0, 0.5));
  const Image colors = plain.palette.colors(context.without_progress());
  const Image table = cascade.table(colors);
  require(table.shape() == colors.shape(), "a key function must give one row a colour");
  Ranking result = rank_by_leading(
      table, [](Index i) { return static_cast<std::uint64_t>(i); }, plain.palette,
      context.part(0.5, 0.9));
  auto* ranks = plain.ranks.data<std::uint32_t>();
  parallel_ranges(
      image.shape().pixels(), Index{1} << 17, context.part(0.9, 1), [&](Index begin, Index end) {
        gather_words(result.ranks.data<std::uint32_t>(), ranks + begin, end - begin, ranks + begin);
      });
  result.ranks = std::move(plain.ranks);
  return result;
}

/// The same for pixels that are made for the purpose. The palette keeps them if it reads them.
inline Ranking rank_own_colors(Image colors, const Cascade& cascade, const Context& context) {
  auto memory = std::make_shared<const Image>(std::move(colors));
  Ranking result = rank_colors(*memory, cascade, context);
  if (!result.palette.memory) result.palette.memory = std::move(memory);
  return result;
}

}  // namespace colormorph::detail
