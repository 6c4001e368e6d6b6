// Designs a network of comparisons that picks the k-th least key of a window.
//
// It is a merge sort, by Batcher's odd-even merge, cut down to what that one key needs. A wire
// stands for a whole row of keys, so moving it along the row costs nothing: parts of the window
// that differ by such a move, like the columns of a square, are sorted only once.
#pragma once

#include <algorithm>
#include <bit>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "colormorph/core/image.hpp"

namespace colormorph::detail {

/// A wire's keys from `shift` pixels further along the row.
struct WireTap {
  Index wire = 0;
  Index shift = 0;
};

/// The lesser of two taps goes to wire `low`, and the greater to the wire after it.
struct Exchange {
  WireTap a;
  WireTap b;
  Index low = 0;
};

class NetworkDesign {
 public:
  NetworkDesign(std::vector<Offset> window, Index rank) {
    std::sort(window.begin(), window.end(),
              [](const Offset& a, const Offset& b) { return by_column(a) < by_column(b); });
    result_ = select(window, rank, rank)[0];
    result_.shift -= window[0].x;
    for (auto& input : inputs_) input.second.x = window[0].x;

    std::vector<bool> needed(static_cast<std::size_t>(wires_));
    const auto need = [&](Index wire) { return needed[static_cast<std::size_t>(wire)]; };
    need(result_.wire) = true;
    std::vector<Exchange> kept;
    for (auto e = exchanges_.rbegin(); e != exchanges_.rend(); ++e) {
      if (!need(e->low) && !need(e->low + 1)) continue;
      need(e->a.wire) = need(e->b.wire) = true;
      kept.push_back(*e);
    }
    exchanges_.assign(kept.rbegin(), kept.rend());
  }

  Index wires() const { return wires_; }
  /// The wires that carry the image's keys, each with the offset at which it starts.
  const std::vector<std::pair<Index, Offset>>& inputs() const { return inputs_; }
  const std::vector<Exchange>& exchanges() const { return exchanges_; }
  const WireTap& result() const { return result_; }

 private:
  using Taps = std::vector<WireTap>;
  using Column = std::tuple<Index, Index, Index>;

  static Column by_column(const Offset& o) { return {o.x, o.z, o.y}; }

  /// The keys of places `first` to `last` in a sorted part of the window.
  Taps select(std::vector<Offset> part, Index first, Index last) {
    const Index left = part[0].x;
    std::vector<Column> pattern;
    for (Offset& o : part) {
      o.x -= left;
      pattern.push_back(by_column(o));
    }
    Taps& known = known_[{std::move(pattern), first, last}];
    if (known.empty()) known = design(part, first, last);
    Taps taps = known;
    for (WireTap& tap : taps) tap.shift += left;
    return taps;
  }

  Taps design(const std::vector<Offset>& part, Index first, Index last) {
    const Index size = std::ssize(part);
    if (size == 1) {
      inputs_.emplace_back(wires_, part[0]);
      return {{wires_++, 0}};
    }
    // A power of two of columns goes to the left, which makes the most parts alike.
    const auto edge = static_cast<Index>(std::bit_floor(static_cast<std::size_t>(part.back().x)));
    const auto middle = edge == 0
                            ? part.begin() + size / 2
                            : std::partition_point(part.begin(), part.end(),
                                                   [=](const Offset& o) { return o.x < edge; });
    // A key of one side rises by at most the size of the other, so some cannot reach the places.
    Index skipped = 0;
    const auto side = [&](const std::vector<Offset>& own) {
      const Index from = std::max<Index>(first - (size - std::ssize(own)), 0);
      skipped += from;
      return select(own, from, std::min(last, std::ssize(own) - 1));
    };
    const Taps a = side({part.begin(), middle});
    const Taps b = side({middle, part.end()});
    const Taps all = merge(a, b);
    return {all.begin() + (first - skipped), all.begin() + (last - skipped + 1)};
  }

  static Taps every_other(const Taps& taps, std::size_t first) {
    Taps some;
    for (std::size_t i = first; i < taps.size(); i += 2) some.push_back(taps[i]);
    return some;
  }

  Taps merge(const Taps& a, const Taps& b) {
    if (a.empty() || b.empty()) return a.empty() ? b : a;
    Taps all;
    if (a.size() == 1 && b.size() == 1) {
      exchange(a[0], b[0], all);
      return all;
    }
    const Taps even = merge(every_other(a, 0), every_other(b, 0));
    const Taps odd = merge(every_other(a, 1), every_other(b, 1));
    all.push_back(even[0]);
    for (std::size_t i = 0; i < odd.size() || i + 1 < even.size(); ++i) {
      if (i < odd.size() && i + 1 < even.size()) {
        exchange(odd[i], even[i + 1], all);
      } else {
        all.push_back(i < odd.size() ? odd[i] : even[i + 1]);
      }
    }
    return all;
  }

  void exchange(const WireTap& a, const WireTap& b, Taps& out) {
    const Index shift = std::min(a.shift, b.shift);
    exchanges_.push_back({{a.wire, a.shift - shift}, {b.wire, b.shift - shift}, wires_});
    out.push_back({wires_++, shift});
    out.push_back({wires_++, shift});
  }

  Index wires_ = 0;
  std::vector<std::pair<Index, Offset>> inputs_;
  std::vector<Exchange> exchanges_;
  WireTap result_;
  std::map<std::tuple<std::vector<Column>, Index, Index>, Taps> known_;
};

}  // namespace colormorph::detail
