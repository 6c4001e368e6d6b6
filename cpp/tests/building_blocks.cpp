// The sort, and the moves of channels and bytes, against plain loops. Their vectors have many ends.
#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "check.hpp"
#include "colormorph/core/channels.hpp"
#include "colormorph/core/shuffle.hpp"
#include "colormorph/core/sort.hpp"

namespace {

using namespace colormorph;

/// Exactly so many, so that a sanitizer sees any access past them.
std::vector<std::byte> random_bytes(check::Random& random, Index count) {
  std::vector<std::byte> bytes(static_cast<std::size_t>(count));
  for (std::byte& byte : bytes) byte = static_cast<std::byte>(random.between(0, 255));
  return bytes;
}

TEST(channels_are_split_and_joined_at_every_count) {
  check::Random random(1);
  for (const DType dtype : {DType::uint8, DType::uint16, DType::float32, DType::float64}) {
    for (int channels = 1; channels <= 19; ++channels) {
      for (const Index count : {1, 15, 16, 17, 32, 47, 67}) {
        const PixelFormat format{dtype, channels};
        const Index size = detail::size_of(dtype);
        const std::vector<std::byte> pixels = random_bytes(random, count * format.bytes());
        std::vector<std::byte> arrays(pixels.size());
        std::vector<std::byte> joined(pixels.size());
        detail::split_channels(format, pixels.data(), count, arrays.data(), count * size);
        for (Index i = 0; i < count * channels; ++i) {
          const Index place = i % channels * count + i / channels;
          CHECK(detail::same_bytes(pixels.data() + i * size, arrays.data() + place * size, size));
        }
        detail::join_channels(format, arrays.data(), count * size, count, joined.data());
        CHECK(joined == pixels);
      }
    }
  }
}

template <class K>
void check_byte_shuffle(const std::vector<int>& sequence) {
  check::Random random(2);
  const detail::ByteShuffle shuffle(sequence);
  const Index size = std::ssize(sequence);
  for (Index count = 1; count < 100; ++count) {
    const std::vector<std::byte> pixels = random_bytes(random, count * size);
    std::vector<K> keys(static_cast<std::size_t>(count));
    shuffle.widen(pixels.data(), count, keys.data());
    for (Index i = 0; i < count; ++i) {
      std::uint64_t word = 0;
      for (const int k : sequence)
        word = word << 8 | std::to_integer<unsigned>(pixels.data()[i * size + k]);
      CHECK(keys.data()[i] == static_cast<K>(word << 32 | word));
    }
    std::vector<std::byte> back(pixels.size());
    shuffle.narrow(keys.data(), count, back.data());
    CHECK(back == pixels);
  }
}

TEST(bytes_become_words_and_back_at_every_count) {
  for (const std::vector<int>& sequence : {std::vector{0}, {1, 0}, {1, 0, 2}, {3, 1, 0, 2}}) {
    check_byte_shuffle<std::uint32_t>(sequence);
    check_byte_shuffle<std::uint64_t>(sequence);
  }
}

/// Words that are spread evenly, that have few values, that form tight clusters, or of which most
/// are the least or the greatest possible.
std::uint64_t random_word(check::Random& random, int kind) {
  const auto below = [&](Index end) {
    return static_cast<std::uint64_t>(random.between(0, end - 1));
  };
  if (kind == 0) return below(Index{1} << 32) << 32 | below(Index{1} << 32);
  if (kind == 1) return below(300);
  if (kind == 2) return below(40) << 58 | below(4) << 30 | below(900);
  const std::uint64_t end = below(2) == 0 ? 0 : ~std::uint64_t{0};
  return below(3) > 0 ? end : (std::uint64_t{1} << 62) + below(50000);
}

TEST(the_sample_sort_is_a_stable_sort_on_several_threads) {
  using namespace detail;
  check::Random random(3);
  const Context context(3);
  for (int kind = 0; kind < 4; ++kind) {
    for (const Index count : {0, 25, 3000, 70001}) {
      std::vector<std::uint64_t> words(static_cast<std::size_t>(count));
      for (std::uint64_t& word : words) word = random_word(random, kind);
      std::vector<PixelIndex> expected(words.size());
      std::iota(expected.begin(), expected.end(), PixelIndex{0});
      std::stable_sort(expected.begin(), expected.end(),
                       [&](PixelIndex a, PixelIndex b) { return words[a] < words[b]; });

      std::vector<std::uint64_t> sample;
      for (const PixelIndex i : SampleSort::sample_items(count)) sample.push_back(words[i]);
      const auto source = [&](Index begin, Index end, std::uint64_t* out) {
        std::copy(words.begin() + begin, words.begin() + end, out);
      };
      const SampleSort all(count, sample, source, context);
      CHECK((all.buckets() > 1) == (count > 40000));
      std::vector<PixelIndex> items;
      for (Index b = 0; b < all.buckets(); ++b) {
        Buffer<Entry> entries(2 * all.size(b));
        all.sort(b, entries.data(), entries.data() + all.size(b), context);
        for (Index i = 0; i < all.size(b); ++i) items.push_back(PixelIndex{entries[i].item});
      }
      CHECK(items == expected);
    }
  }
}

}  // namespace
