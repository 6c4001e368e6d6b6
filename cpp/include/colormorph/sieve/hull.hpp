// Whether a colour lies on the convex hull of its neighbours, decided exactly.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "colormorph/core/buffer.hpp"

namespace colormorph::detail::sieves {

/// A number as its rounded value and what rounding lost.
struct Pair {
  double high;
  double low;
};

inline Pair two_sum(double a, double b) {
  const double sum = a + b;
  const double part = sum - a;
  return {sum, (a - (sum - part)) + (b - part)};
}

inline Pair two_product(double a, double b) {
  const double product = a * b;
  return {product, std::fma(a, b, -product)};
}

/// The difference of two colours: `high + low`.
struct Arrow {
  double high[3];
  double low[3];
};

/// A number with the sign of the determinant, by sums that lose nothing (Shewchuk 1997).
inline double exact_determinant(const Arrow& a, const Arrow& b, const Arrow& c) {
  double parts[6 * 8 * 4];
  int count = 0;
  const auto add = [&](double value) {
    if (value == 0) return;
    int kept = 0;
    for (int i = 0; i < count; ++i) {
      const Pair sum = two_sum(value, parts[i]);
      value = sum.high;
      if (sum.low != 0) parts[kept++] = sum.low;
    }
    if (value != 0) parts[kept++] = value;
    count = kept;
  };
  for (int term = 0; term < 6; ++term) {
    const int i = term % 3;
    const int j = (i + 1 + term / 3) % 3;
    const int k = 3 - i - j;
    for (int halves = 0; halves < 8; ++halves) {
      const double x = (halves & 1) != 0 ? a.low[i] : a.high[i];
      const double y = (halves & 2) != 0 ? b.low[j] : b.high[j];
      const double z = (halves & 4) != 0 ? c.low[k] : c.high[k];
      if (x == 0 || y == 0 || z == 0) continue;
      const Pair first = two_product(term < 3 ? x : -x, y);
      for (const double factor : {first.low, first.high}) {
        const Pair second = two_product(factor, z);
        add(second.low);
        add(second.high);
      }
    }
  }
  return count > 0 ? parts[count - 1] : 0;
}

/// Tests sets of arrows that start at one colour. That colour is extreme, which is to say outside
/// the relative interior of the hull, if some half-space holds all the arrows and not all in its
/// border.
class Hull {
 public:
  explicit Hull(bool integers) : integers_(integers) {}

  void clear() { arrows_.clear(); }
  void add(const Arrow& arrow) { arrows_.push_back(arrow); }

  bool extreme() {
    double reach[3];
    for (int k = 0; k < 3; ++k) {
      double least = 0;
      double most = 0;
      for (const Arrow& arrow : arrows_) {
        least = std::min(least, arrow.high[k]);
        most = std::max(most, arrow.high[k]);
      }
      if ((least == 0) != (most == 0)) return true;
      reach[k] = std::max(most, -least);
    }
    const double farthest = std::max({reach[0], reach[1], reach[2]});
    // A zone that differs from its neighbours in alpha alone must merge at some time too.
    if (farthest == 0) return true;
    if (std::count(reach, reach + 3, 0.0) == 2) return false;  // Both ways along one axis.
    exact_ = true;
    for (int k = 0; k < 3 && !(integers_ && farthest < 0x1p16); ++k) {
      if (reach[k] > 0 && !rescale(k, reach[k])) exact_ = false;
    }
    scramble();
    span_space();
    return in_half_space();
  }

 private:
  Arrow& at(Index i) { return arrows_[static_cast<std::size_t>(i)]; }

  /// Has the sign of the determinant.
  double side(const Arrow& first, const Arrow& second, const Arrow& third) const {
    const double* a = first.high;
    const double* b = second.high;
    const double* c = third.high;
    const double value = (a[1] * b[2] - a[2] * b[1]) * c[0] + (a[2] * b[0] - a[0] * b[2]) * c[1] +
                         (a[0] * b[1] - a[1] * b[0]) * c[2];
    return exact_ ? value : checked(value, first, second, third);
  }

  static double checked(double value, const Arrow& a, const Arrow& b, const Arrow& c) {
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

  /// Stretching an axis changes no answer, and keeps products of three within a double's range.
  /// Says whether the values are whole multiples of one step, and of at most 16 bits.
  bool rescale(int k, double greatest) {
    bool coarse = true;
    const int shift = 300 - std::ilogb(greatest);
    const double first = std::ldexp(1.0, shift / 2);
    const double second = std::ldexp(1.0, shift - shift / 2);
    for (Arrow& arrow : arrows_) {
      arrow.high[k] = arrow.high[k] * first * second;
      arrow.low[k] = arrow.low[k] * first * second;
      coarse =
          coarse && arrow.low[k] == 0 && arrow.high[k] + 0x1.8p337 - 0x1.8p337 == arrow.high[k];
    }
    return coarse;
  }

  /// In random order the search takes linear time; along a border it could take quadratic.
  void scramble() {
    const std::size_t count = arrows_.size();
    for (std::size_t i = 16; i < count; ++i) {
      std::swap(arrows_[i], arrows_[(i * 2654435761U >> 7) % (i + 1)]);
    }
  }

  /// Puts three independent arrows first. Arrows on a line or a plane get company both ways along
  /// the missing axes, which turns the relative interior into the interior.
  void span_space() {
    Arrow basis[3] = {{{1, 0, 0}, {}}, {{0, 1, 0}, {}}, {{0, 0, 1}, {}}};
    bool replaced[3] = {};
    Index rank = 0;
    for (Index i = 0; rank < 3 && i < std::ssize(arrows_); ++i) {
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
      std::swap(at(rank++), arrows_.back());
      basis[k].high[k] = -1;
      add(basis[k]);
    }
  }

  /// Seidel's scheme: when an arrow falls outside the half-space so far, any that holds them all
  /// can be turned until that arrow lies in its border.
  bool in_half_space() {
    Index first = 0;
    Index second = 1;
    if (side(at(0), at(1), at(2)) < 0) std::swap(first, second);
    for (Index i = 3; i < std::ssize(arrows_); ++i) {
      if (side(at(first), at(second), at(i)) >= 0) continue;
      first = i;
      second = edge_of_wedge(i);
      if (second < 0) return false;
    }
    return true;
  }

  /// Seen along arrow `pivot`, the first edge of a wedge of at most 180 degrees that holds all
  /// earlier arrows, or -1 if there is none.
  Index edge_of_wedge(Index pivot) {
    const Arrow& axis = at(pivot);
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
  bool exact_ = false;  ///< Plain arithmetic loses nothing on these arrows.
  std::vector<Arrow> arrows_;
};

}  // namespace colormorph::detail::sieves
