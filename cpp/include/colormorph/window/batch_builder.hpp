// Builds a batch by copying pixels one at a time, so its windows may lie anywhere in an image.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "colormorph/window/rule.hpp"

namespace colormorph::detail::windows {

/// The size of a hash table that keeps one colour in each slot; a collision replaces the older one.
inline constexpr std::size_t kHashSlots = 4096;

/// A pixel's slot in such a table, from its first, middle and last bytes.
inline std::size_t hash_slot(const std::byte* pixel, Index bytes) {
  std::uint64_t hash = 0;
  for (const Index at : {Index{0}, (bytes - 1) / 2, bytes - 1}) {
    std::uint32_t word = std::to_integer<std::uint32_t>(pixel[at]);
    if (bytes >= 4) copy_bytes(as_bytes(&word), pixel + std::min(at, bytes - 4), 4);
    hash = (hash + word) * 0x9e3779b97f4a7c15;
  }
  return static_cast<std::size_t>(hash >> 52);
}

class BatchBuilder {
 public:
  /// Makes room for a batch, in which no member is present yet.
  void start(const Rule& rule, Index members, Index lanes) {
    rule_ = &rule;
    lanes_ = lanes;
    bytes_ = rule.format().bytes();
    const Index size = members * lanes;
    pixels_ = raw_.filled(size * bytes_, std::byte{0});
    planes_ = {values_.grow((rule.planes() + 1) * size), size};
    presence_ = planes_[rule.planes() - 1];
    multiplicity_ = planes_[rule.planes()];
    std::fill_n(presence_, size, kMissing);
    std::fill_n(multiplicity_, size, 1.0);
    counts_.assign(static_cast<std::size_t>(lanes), 0);
    counted_ = false;
  }

  /// Makes a pixel the next member of a lane's window.
  void add(Index lane, const std::byte* from) {
    const Index at = counts_.data()[lane]++ * lanes_ + lane;
    copy_pixel(pixels_ + at * bytes_, from, bytes_);
    presence_[at] = 0;
  }

  /// The same, but if the hash table finds a member of that colour, counts that one once more.
  /// Fill one lane at a time.
  void add_or_count(Index lane, const std::byte* from) {
    hash_table_.resize(kHashSlots);
    counted_ = true;
    Index& known = hash_table_[hash_slot(from, bytes_)];
    if (known < counts_.data()[lane] && same_bytes(pixel(known, lane), from, bytes_)) {
      multiplicity_[known * lanes_ + lane] += 1;
      return;
    }
    known = counts_.data()[lane];
    add(lane, from);
  }

  const std::byte* pixel(Index member, Index lane) const {
    return pixels_ + (member * lanes_ + lane) * bytes_;
  }

  /// Reads the pixels as the rule's numbers. The batch lasts until the next `start`.
  Batch finish() {
    const Index members = *std::max_element(counts_.begin(), counts_.end());
    offsets_.resize(static_cast<std::size_t>(members));
    for (Index i = 0; i < members; ++i) offsets_.data()[i] = i * lanes_;
    if (members > 0) rule_->read(pixels_, members * lanes_, planes_);
    Batch batch = rule_->batch(planes_, offsets_.data(), members, lanes_);
    if (counted_) batch.multiplicity = multiplicity_;
    return batch;
  }

 private:
  const Rule* rule_ = nullptr;
  Index lanes_ = 0;
  Index bytes_ = 0;
  bool counted_ = false;
  std::vector<Index> counts_;
  std::vector<Index> offsets_;
  std::vector<Index> hash_table_;
  Buffer<std::byte> raw_;
  Buffer<double> values_;
  std::byte* pixels_ = nullptr;
  double* presence_ = nullptr;
  double* multiplicity_ = nullptr;
  Rows<double> planes_;
};

}  // namespace colormorph::detail::windows
