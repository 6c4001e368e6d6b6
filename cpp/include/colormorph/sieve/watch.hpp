// How a zone that is not extreme learns that it may have become so, without being looked at.
#pragma once

#include <cstdint>
#include <utility>

#include "colormorph/core/cpu.hpp"
#include "colormorph/sieve/colors.hpp"

namespace colormorph::detail::sieves {

/// A zone's part in the watches of one direction. Marks are on a scale of levels that rises in
/// that direction, and 0 means none.
struct Post {
  std::uint32_t own;      ///< The mark that this zone must stay below.
  ZoneId witness;         ///< The zone on which it set that mark, or a part of it.
  std::uint32_t highest;  ///< The highest of the marks that this zone must stay above.
  ZoneId watcher;         ///< The zone which set that mark.
};

/// A zone is no maximum while one neighbour outscores it. It sets a mark between their two levels,
/// and needs no attention until either reaches that mark. The marks set on one zone form a pairing
/// heap, so a zone with a million watchers disturbs only those whose marks it reaches.
/// `posts(zone)` gives a zone's `Post`.
template <class Posts>
class Watches {
 public:
  Watches(Posts posts, Index zones) : posts_(posts), nodes_(zones) {}

  void watch(ZoneId zone, ZoneId witness, std::uint32_t mark) {
    posts_(zone).own = mark;
    posts_(zone).witness = witness;
    nodes_[zone] = {mark, kNone, kNone, kNone};
    hand_to(witness, zone);
  }

  void cancel(ZoneId zone) {
    if (std::exchange(posts_(zone).own, 0) == 0) return;
    const Node node = nodes_[zone];
    ZoneId heir = pair_up(node.child);
    if ((node.back & kOwner) != 0) return crown(node.back & ~kOwner, heir);
    if (heir == kNone) {
      heir = node.next;
    } else {
      nodes_[heir].next = node.next;
      if (node.next != kNone) nodes_[node.next].back = heir;
    }
    if (heir != kNone) nodes_[heir].back = node.back;
    Node& back = nodes_[node.back];
    (back.child == zone ? back.child : back.next) = heir;
  }

  /// Those who watched `other` now watch `zone`.
  void inherit(ZoneId zone, ZoneId other) {
    if (posts_(other).highest != 0) hand_to(zone, posts_(other).watcher);
  }

  /// Starts to fetch what a change in the zone's level may need.
  COLORMORPH_DETAIL_INLINE void anticipate(ZoneId zone) const {
    const Post& post = posts_(zone);
    prefetch(&nodes_[zone]);
    prefetch(&posts_(post.watcher != kNone ? post.watcher : zone));
    prefetch(&posts_(post.witness));
  }

 private:
  static constexpr std::uint32_t kOwner = 0x80000000;

  struct Node {
    std::uint32_t mark;
    ZoneId child;
    ZoneId next;
    ZoneId back;  ///< The previous sibling, or the parent, or `kOwner` and the watched zone.
  };

  void hand_to(ZoneId owner, ZoneId heap) {
    const Post& post = posts_(owner);
    crown(owner, post.highest == 0 ? heap : meld(post.watcher, heap));
  }

  void crown(ZoneId owner, ZoneId root) {
    Post& post = posts_(owner);
    post.watcher = root;
    post.highest = root == kNone ? 0 : nodes_[root].mark;
    if (root != kNone) nodes_[root].back = kOwner | owner;
  }

  /// The `next` and `back` of the root are left for the caller to set.
  ZoneId meld(ZoneId a, ZoneId b) {
    if (nodes_[a].mark < nodes_[b].mark) std::swap(a, b);
    const ZoneId sibling = std::exchange(nodes_[a].child, b);
    nodes_[b].next = sibling;
    nodes_[b].back = a;
    if (sibling != kNone) nodes_[sibling].back = b;
    return a;
  }

  ZoneId pair_up(ZoneId first) {
    if (first == kNone) return kNone;
    ZoneId stack = kNone;
    while (first != kNone) {
      const ZoneId second = nodes_[first].next;
      const ZoneId rest = second == kNone ? kNone : nodes_[second].next;
      const ZoneId pair = second == kNone ? first : meld(first, second);
      nodes_[pair].next = std::exchange(stack, pair);
      first = rest;
    }
    ZoneId root = stack;
    for (ZoneId pair = nodes_[root].next; pair != kNone;) {
      const ZoneId rest = nodes_[pair].next;
      root = meld(root, pair);
      pair = rest;
    }
    return root;
  }

  Posts posts_;
  Buffer<Node> nodes_;
};

}  // namespace colormorph::detail::sieves
