// How a zone that is not extreme learns that it may have become so.
//
// When a large zone's score changes, any of its thousands of neighbours may become extreme, and to
// examine them all at each merge would take quadratic time. But a zone is no maximum as long as one
// neighbour scores higher. So it *watches* its best neighbour: it sets a threshold between their
// two scores, and needs no attention until its own score rises to that threshold, or the
// neighbour's falls to it.
//
// The thresholds set on one zone form a pairing heap with the highest on top, so a change in its
// score disturbs only the watchers whose thresholds it crosses. Most zones have only a few
// watchers, so the heap is lazy: it is a plain list of roots until a search finds that list long.
//
// Minima are the same with the scores reversed. So each zone has two *sides*, one for each kind of
// extremum, and a side watches the same side of a neighbour. Here scores and thresholds are
// *levels*: positive integers that rise with the score for maxima, and fall with it for minima.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "colormorph/sieve/graph.hpp"

namespace colormorph::detail::sieves {

/// A zone and a kind of extremum, which is 0 or 1. Sides are numbered from 2, so that 0 can end a
/// list.
using Side = std::uint32_t;

constexpr Side side_of(ZoneId zone, std::uint32_t kind) { return 2 * zone + 2 + kind; }
constexpr ZoneId zone_of(Side side) { return side / 2 - 1; }
constexpr std::uint32_t kind_of(Side side) { return side % 2; }

/// The thresholds and heaps of all sides.
class Thresholds {
 public:
  Thresholds() = default;
  /// Call `clear` for each side before it is used.
  explicit Thresholds(Index zones) : nodes_(2 * zones + 2) { clear(kNone); }

  void clear(Side side) { nodes_[side] = {.link = &nodes_[kNone].next}; }

  /// Whether a side with this level has risen to its own threshold.
  bool reached(Side side, std::uint32_t level) const { return level >= nodes_[side].threshold; }
  /// Whether a side with this level may have fallen to a threshold that is set on it.
  bool may_cross(Side side, std::uint32_t level) const { return level <= nodes_[side].highest; }
  /// The side on which a threshold was set. Its zone may since have become part of another.
  Side watched(Side side) const { return nodes_[side].watched; }

  COLORMORPH_DETAIL_INLINE void prefetch_side(Side side) const {
    if (nodes_.size() != 0) prefetch(&nodes_[side]);
  }

  /// Sets the threshold of a side that has none.
  COLORMORPH_DETAIL_INLINE void watch(Side side, Side watched, std::uint32_t threshold) {
    nodes_[side].threshold = threshold;
    nodes_[side].watched = watched;
    nodes_[watched].highest = std::max(nodes_[watched].highest, threshold);
    insert(side, nodes_[watched].watchers);
  }

  /// Removes a side's threshold, if it has one. Its children take its place in the heap.
  COLORMORPH_DETAIL_INLINE void cancel(Side side) {
    Node& node = nodes_[side];
    Side* link = std::exchange(node.link, &nodes_[kNone].next);
    const Side next = std::exchange(node.next, kNone);
    node.threshold = kUnset;
    *link = next;
    nodes_[next].link = link;
    if (node.child != kNone) [[unlikely]]
      insert(meld_siblings(std::exchange(node.child, kNone)), *link);
  }

  /// Moves the thresholds that are set on `other` to `side`, whose zone has absorbed it.
  COLORMORPH_DETAIL_INLINE void transfer(Side side, Side other) {
    Node& to = nodes_[side];
    to.highest = std::max(to.highest, std::exchange(nodes_[other].highest, 0));
    Side root = nodes_[other].watchers;
    for (int count = 0; root != kNone; ++count) {
      if (count == kFewRoots) return insert(meld_siblings(root), to.watchers);
      insert(std::exchange(root, nodes_[root].next), to.watchers);
    }
  }

  /// Calls `release(watcher)` for each threshold on a side that is at least `level`. That must
  /// cancel the threshold, and may set another below `level`.
  COLORMORPH_DETAIL_INLINE void for_each_crossed(Side side, std::uint32_t level,
                                                 const auto& release) {
    Node& own = nodes_[side];
    while (own.highest >= level) {
      Side crossed[kFewRoots];
      int found = 0;
      std::uint32_t highest = 0;
      Side root = own.watchers;
      for (int count = 0; root != kNone && count < kFewRoots; ++count) {
        const Node& node = nodes_[root];
        crossed[found] = root;
        found += int{node.threshold >= level};
        // The children of a crossed root may be crossed too, and are met in the next round.
        const std::uint32_t of_children = select(node.child != kNone, node.threshold, 0);
        highest = std::max(highest, select(node.threshold < level, node.threshold, of_children));
        root = node.next;
      }
      if (root != kNone) [[unlikely]] {
        insert(meld_siblings(std::exchange(own.watchers, kNone)), own.watchers);
        continue;
      }
      own.highest = highest;
      for (int i = 0; i < found; ++i) release(crossed[i]);
    }
  }

 private:
  /// The end of a list. It has a spare node, so that to link or unlink needs no branch.
  static constexpr Side kNone = 0;
  static constexpr std::uint32_t kUnset = 0xffffffff;
  /// So many roots are cheaper to walk through than to meld.
  static constexpr int kFewRoots = 8;

  /// A side's own threshold, with its place in a heap, and the heap of those set on that side.
  struct Node {
    std::uint32_t threshold = kUnset;
    Side watched = kNone;
    Side child = kNone;
    Side next = kNone;
    Side* link;                 ///< The `child`, `next` or `watchers` that names this node.
    std::uint32_t highest = 0;  ///< At least the highest threshold that is set on this side.
    Side watchers = kNone;      ///< The first root of this side's heap.
  };

  /// Puts a node into a list, in front of the one that `link` names.
  COLORMORPH_DETAIL_INLINE void insert(Side side, Side& link) {
    const Side next = std::exchange(link, side);
    nodes_[side].next = next;
    nodes_[side].link = &link;
    nodes_[next].link = &nodes_[side].next;
  }

  /// The `next` and `link` of the root are left for the caller to set.
  Side meld(Side a, Side b) {
    const Side root = select(nodes_[a].threshold < nodes_[b].threshold, b, a);
    insert(a ^ b ^ root, nodes_[root].child);
    return root;
  }

  /// Makes one heap of a list of siblings: in pairs from the left, and then from the right.
  Side meld_siblings(Side first) {
    Side stack = kNone;
    while (first != kNone && nodes_[first].next != kNone) {
      const Side second = nodes_[first].next;
      const Side pair = meld(std::exchange(first, nodes_[second].next), second);
      nodes_[pair].next = std::exchange(stack, pair);
    }
    Side root = first != kNone ? first : std::exchange(stack, nodes_[stack].next);
    while (stack != kNone) root = meld(root, std::exchange(stack, nodes_[stack].next));
    return root;
  }

  Buffer<Node> nodes_;  ///< One for each side.
};

}  // namespace colormorph::detail::sieves
