// The zones that may be extreme, in the order of the schedule: by area, then by first pixel.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <queue>
#include <vector>

#include "colormorph/core/sort.hpp"
#include "colormorph/sieve/colors.hpp"

namespace colormorph::detail::sieves {

/// The zones of the running scale are one sorted list, and so are met in the order of memory.
/// Those that a merge disturbs go through a small heap, and larger ones wait in a radix heap.
class Agenda {
 public:
  /// The area in the high half, and the zone in the low.
  using Ticket = std::uint64_t;
  static constexpr Ticket kNoTicket = ~Ticket{0};

  static ZoneId zone_of(Ticket ticket) { return static_cast<ZoneId>(ticket); }
  static std::uint32_t area_of(Ticket ticket) { return static_cast<std::uint32_t>(ticket >> 32); }

  std::uint32_t scale() const { return scale_; }

  void add(ZoneId zone, std::uint32_t area) {
    const Ticket ticket = Ticket{area} << 32 | zone;
    if (area <= scale_) {
      urgent_.push(ticket);
    } else {
      later_[static_cast<std::size_t>(std::bit_width(area ^ scale_))].push_back(ticket);
    }
  }

  /// The next ticket up to the running scale, or `kNoTicket`.
  Ticket take() {
    const Ticket listed = ahead(0);
    if (!urgent_.empty() && urgent_.top() < listed) {
      const Ticket ticket = urgent_.top();
      urgent_.pop();
      return ticket;
    }
    ++next_;
    return listed;
  }

  /// A ticket of the running scale that will come up soon, or `kNoTicket`.
  Ticket ahead(std::size_t steps) const {
    return next_ + steps < now_.size() ? now_[next_ + steps] : kNoTicket;
  }

  /// Raises the scale to the least area that waits, if any does.
  bool advance(const Context& context) {
    const auto bucket =
        std::find_if(later_.begin(), later_.end(), [](const auto& b) { return !b.empty(); });
    if (bucket == later_.end()) return false;
    scale_ = area_of(*std::min_element(bucket->begin(), bucket->end()));
    now_.swap(*bucket);
    bucket->clear();
    if (bucket->capacity() > kFew) bucket->shrink_to_fit();
    std::size_t kept = 0;
    for_each_number(std::ssize(now_), context, [&](std::size_t i) {
      const Ticket ticket = now_[i];
      if (area_of(ticket) == scale_) {
        now_[kept++] = ticket;
      } else {
        add(zone_of(ticket), area_of(ticket));
      }
    });
    now_.resize(kept);
    next_ = 0;
    if (!std::is_sorted(now_.begin(), now_.end())) sort(context);
    return true;
  }

 private:
  static constexpr std::size_t kFew = 1024;

  void sort(const Context& context) {
    if (now_.size() < kFew) return std::sort(now_.begin(), now_.end());
    const Index count = std::ssize(now_);
    Buffer<Entry> entries(2 * count);
    std::transform(now_.begin(), now_.end(), entries.begin(), [](Ticket t) { return Entry{t, 0}; });
    sort_entries(entries.data(), entries.data() + count, count, context);
    std::transform(entries.begin(), entries.begin() + count, now_.begin(),
                   [](const Entry& entry) { return entry.word; });
  }

  std::uint32_t scale_ = 0;
  std::vector<Ticket> now_;
  std::size_t next_ = 0;
  std::priority_queue<Ticket, std::vector<Ticket>, std::greater<>> urgent_;
  /// By the highest bit in which the area differs from the scale.
  std::array<std::vector<Ticket>, 33> later_;
};

}  // namespace colormorph::detail::sieves
