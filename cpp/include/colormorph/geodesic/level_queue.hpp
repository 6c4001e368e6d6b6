// A priority queue for levels that only fall: a radix heap (Ahuja et al. 1990) with 6-bit digits.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "colormorph/core/padded.hpp"

namespace colormorph::detail {

class LevelQueue {
 public:
  struct Item {
    std::uint64_t level;
    Index cell;
  };

  /// The level must not be above that of the last items taken.
  void push(const Item& item) {
    const auto place =
        static_cast<std::size_t>(std::bit_width((item.level ^ ceiling_) | 1) - 1) / kBits;
    const std::size_t digit = (item.level >> (place * kBits)) % kDigits;
    used_[place] |= std::uint64_t{1} << digit;
    buckets_[place * kDigits + digit].push_back(item);
  }

  /// Replaces `items` by all those of the highest level. False once there are none.
  bool take(std::vector<Item>& items, Pacer& pacer) {
    for (std::size_t place = 0; place < kPlaces;) {
      if (used_[place] == 0) {
        ++place;
        continue;
      }
      const auto digit = static_cast<std::size_t>(std::bit_width(used_[place]) - 1);
      used_[place] ^= std::uint64_t{1} << digit;
      items.clear();
      items.swap(buckets_[place * kDigits + digit]);
      ceiling_ = 0;
      for (const Item& item : items) ceiling_ = std::max(ceiling_, item.level);
      if (place == 0 || items.size() == 1) return true;
      for (const Item& item : items) {
        pacer.step();
        push(item);
      }
      place = 0;
    }
    return false;
  }

 private:
  static constexpr std::size_t kBits = 6;
  static constexpr std::size_t kDigits = 64;
  static constexpr std::size_t kPlaces = 11;

  // An item lies at the highest digit in which its level differs from the ceiling.
  std::uint64_t ceiling_ = ~std::uint64_t{0};
  std::array<std::uint64_t, kPlaces> used_{};
  std::vector<std::vector<Item>> buckets_ = std::vector<std::vector<Item>>(kPlaces * kDigits);
};

}  // namespace colormorph::detail
