// The lower envelope of parabolas, which is the 1-D pass of an exact Euclidean distance transform
// (Maurer, Qi and Raghavan 2003; Felzenszwalb and Huttenlocher 2012).
#pragma once

#include "colormorph/core/buffer.hpp"

namespace colormorph::detail {

/// Each parabola is `height + weight · (x − site)²`, and carries a tag.
template <class Tag>
class LowerEnvelope {
 public:
  LowerEnvelope(Index most, double weight) : parabolas_(most), weight_(weight) {}

  /// Sites must rise, and heights must be finite.
  void add(Index site, double height, Tag tag = {}) {
    const Parabola next{static_cast<double>(site), height, tag};
    // The last one goes if the new one passes it no later than it passes the one before it.
    for (; size_ >= 2; --size_) {
      const Parabola& before = parabolas_[size_ - 2];
      const Parabola& last = parabolas_[size_ - 1];
      const double a = last.site - before.site;
      const double b = next.site - last.site;
      const double bend = b * (last.height - before.height) - a * (next.height - last.height);
      if (bend < weight_ * a * b * (a + b)) break;
    }
    parabolas_[size_++] = next;
  }

  bool empty() const { return size_ == 0; }

  /// Calls `f(x, least value, its tag)` from `begin` to `end`, and empties the envelope, which must
  /// not be empty yet. Of equal parabolas the first counts.
  template <class F>
  void trace(Index begin, Index end, F f) {
    const Parabola* best = parabolas_.data();
    const Parabola* const last = best + std::exchange(size_, 0) - 1;
    const double weight = weight_;
    for (Index x = begin; x < end; ++x) {
      const auto value = [weight, at = static_cast<double>(x)](const Parabola* p) {
        return p->height + weight * (at - p->site) * (at - p->site);
      };
      double least = value(best);
      for (; best != last && value(best + 1) < least; ++best) least = value(best + 1);
      f(x, least, best->tag);
    }
  }

 private:
  struct Parabola {
    double site;
    double height;
    Tag tag;
  };

  Buffer<Parabola> parabolas_;
  double weight_;
  Index size_ = 0;
};

}  // namespace colormorph::detail
