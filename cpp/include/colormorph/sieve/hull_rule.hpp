// The extrema of the convex colour sieve (Evans 2010, section 4.2): zones whose colour lies on the
// convex hull of their neighbours' colours.
//
// Take the vectors from that colour to its neighbours'. The colour is extreme, which is to say
// outside the relative interior of the hull, if some half-space through the origin holds all the
// vectors, and not all of them in its bounding plane. No hull is built: the search for that
// half-space is a small linear program, and asks only for the signs of determinants.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "colormorph/sieve/graph.hpp"

namespace colormorph::detail::sieves {

/// Call `clear`, then `add` for each neighbour, then `extreme`.
class Hull {
 public:
  explicit Hull(bool integers) : integers_(integers) {}

  void clear() { vectors_.clear(); }
  void add(const ExactVector& vector) { vectors_.push_back(vector); }

  bool extreme() {
    // Most colours are the least or the greatest along some axis, which settles the matter.
    double extent[3];
    for (int k = 0; k < 3; ++k) {
      double least = 0;
      double most = 0;
      for (const ExactVector& vector : vectors_) {
        least = std::min(least, vector.high[k]);
        most = std::max(most, vector.high[k]);
      }
      if ((least == 0) != (most == 0)) return true;
      extent[k] = std::max(most, -least);
    }
    const double farthest = std::max({extent[0], extent[1], extent[2]});
    // A zone that differs from its neighbours in alpha alone must merge at some time too.
    if (farthest == 0) return true;
    if (std::count(extent, extent + 3, 0.0) == 2) return false;  // Both ways along one axis.
    exact_ = true;
    for (int k = 0; k < 3 && !(integers_ && farthest < 0x1p16); ++k) {
      if (extent[k] > 0 && !rescale(k, extent[k])) exact_ = false;
    }
    shuffle();
    span_space();
    return in_half_space();
  }

 private:
  ExactVector& at(Index i) { return vectors_[static_cast<std::size_t>(i)]; }

  /// Its sign tells on which side of the plane of the first two vectors the third one lies.
  double side(const ExactVector& first, const ExactVector& second, const ExactVector& third) const {
    const double* a = first.high;
    const double* b = second.high;
    const double* c = third.high;
    const double value = (a[1] * b[2] - a[2] * b[1]) * c[0] + (a[2] * b[0] - a[0] * b[2]) * c[1] +
                         (a[0] * b[1] - a[1] * b[0]) * c[2];
    return exact_ ? value : filtered(value, first, second, third);
  }

  /// Gives the rounded determinant `value` if it is too large for rounding to have changed its
  /// sign, and otherwise computes the sign exactly.
  static double filtered(double value, const ExactVector& a, const ExactVector& b,
                         const ExactVector& c) {
    if (&a == &b || &b == &c || &a == &c) return 0;
    double size = 0;
    for (int k = 0; k < 3; ++k) {
      const int i = (k + 1) % 3;
      const int j = (k + 2) % 3;
      size +=
          (std::abs(a.high[i] * b.high[j]) + std::abs(a.high[j] * b.high[i])) * std::abs(c.high[k]);
    }
    return std::abs(value) >= size * 0x1p-49 ? value : exact_determinant(a, b, c);
  }

  /// Scales axis `k` by a power of two. That changes no answer, and keeps products of three values
  /// within a double's range. True if the values are multiples of one step and have at most 16
  /// bits, so that plain determinants are exact. (Adding 0x1.8p337 rounds to that step.)
  bool rescale(int k, double greatest) {
    bool coarse = true;
    const int shift = 300 - std::ilogb(greatest);
    const double first = std::ldexp(1.0, shift / 2);
    const double second = std::ldexp(1.0, shift - shift / 2);
    for (ExactVector& vector : vectors_) {
      vector.high[k] = vector.high[k] * first * second;
      vector.low[k] = vector.low[k] * first * second;
      coarse =
          coarse && vector.low[k] == 0 && vector.high[k] + 0x1.8p337 - 0x1.8p337 == vector.high[k];
    }
    return coarse;
  }

  /// The search takes linear time on vectors in random order. In the order in which they lie along
  /// a border it could take quadratic time.
  void shuffle() {
    const std::size_t count = vectors_.size();
    for (std::size_t i = 16; i < count; ++i) {
      std::swap(vectors_[i], vectors_[(i * 2654435761U >> 7) % (i + 1)]);
    }
  }

  /// Puts three independent vectors first. If all lie on a line or a plane, it adds a vector and
  /// its opposite along each missing axis, which turns the relative interior into the interior.
  void span_space() {
    ExactVector basis[3] = {{{1, 0, 0}, {}}, {{0, 1, 0}, {}}, {{0, 0, 1}, {}}};
    bool replaced[3] = {};
    Index rank = 0;
    for (Index i = 0; rank < 3 && i < std::ssize(vectors_); ++i) {
      for (int k = 0; k < 3; ++k) {
        if (replaced[k] || side(basis[(k + 1) % 3], basis[(k + 2) % 3], at(i)) == 0) continue;
        basis[k] = at(i);
        replaced[k] = true;
        std::swap(at(rank++), at(i));
        break;
      }
    }
    for (int k = 0; k < 3; ++k) {
      if (replaced[k]) continue;
      add(basis[k]);
      std::swap(at(rank++), vectors_.back());
      basis[k].high[k] = -1;
      add(basis[k]);
    }
  }

  /// Seidel's incremental method. Vectors `first` and `second` span the bounding plane of a
  /// half-space that holds all the vectors so far. When the next one falls outside it, any
  /// half-space that holds them all can be turned until that vector lies in its plane. That leaves
  /// a search in two dimensions.
  bool in_half_space() {
    Index first = 0;
    Index second = 1;
    if (side(at(0), at(1), at(2)) < 0) std::swap(first, second);
    for (Index i = 3; i < std::ssize(vectors_); ++i) {
      if (side(at(first), at(second), at(i)) >= 0) continue;
      first = i;
      second = edge_of_wedge(i);
      if (second < 0) return false;
    }
    return true;
  }

  /// Seen along vector `pivot`, the first edge of a wedge of at most 180 degrees that holds all
  /// earlier vectors, or -1 if there is none.
  Index edge_of_wedge(Index pivot) {
    const ExactVector& axis = at(pivot);
    Index from = 0;
    Index to = 1;
    double turn = side(axis, at(from), at(to));
    if (turn == 0) turn = side(axis, at(from), at(++to));
    if (turn == 0) turn = side(axis, at(++from), at(to));
    if (turn < 0) std::swap(from, to);
    for (Index i = 0; i < pivot; ++i) {
      const bool before = side(axis, at(from), at(i)) < 0;
      const bool after = side(axis, at(to), at(i)) > 0;
      if (before && after) return -1;
      from = before ? i : from;
      to = after ? i : to;
    }
    return from;
  }

  bool integers_;
  bool exact_ = false;  ///< Plain arithmetic loses nothing on these vectors.
  std::vector<ExactVector> vectors_;
};

/// An `ExtremumRule` (see `merging.hpp`). Whether a zone is extreme depends on the colours around
/// it and nothing else, so the rule keeps no state and has a zone examined whenever those change.
class HullRule {
 public:
  using Graph = ZoneGraph<Zone>;

  HullRule(Graph& graph, const ColorCoordinates& colors, const SieveOptions& /*options*/,
           const Context& /*context*/)
      : graph_(graph), colors_(colors), hull_(colors.integers()) {}

  Extremum classify(ZoneId zone, Borders borders) {
    hull_.clear();
    for (const Border& border : borders) {
      hull_.add(colors_.difference(graph_[zone].color, graph_[border.zone].color));
    }
    return hull_.extreme() ? Extremum::maximum : Extremum::none;
  }

  void start(const Context& /*context*/) {}
  void prefetch_zone(ZoneId /*zone*/) const {}
  void watch(ZoneId /*zone*/) {}
  void unwatch(ZoneId /*zone*/) {}
  void recolor(ZoneId /*zone*/, Borders /*borders*/, Handle /*color*/) {}
  void join(ZoneId /*zone*/, ZoneId /*other*/, std::uint32_t /*shared_pairs*/) {}
  void update(ZoneId /*zone*/, Borders borders, const auto& push) {
    for (const Border& border : borders) {
      if (graph_[border.zone].area != 0) push(border.zone);
    }
  }

 private:
  Graph& graph_;
  const ColorCoordinates& colors_;
  Hull hull_;
};

}  // namespace colormorph::detail::sieves
