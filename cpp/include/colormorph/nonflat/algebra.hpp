// What the non-flat kernel asks of an algebra (Valle and Valente 2016, section 3).
//
// A dilation takes the supremum of f(x − b) · s(b), and an erosion the infimum of f(x + b) / s(b).
// For grey images the product · is addition, and its inverse /, the *residuum*, is subtraction. An
// algebra defines both for colours, and the keys by which the results are ordered.
#pragma once

#include <cmath>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "colormorph/lattice/lattice.hpp"

namespace colormorph::detail::nonflat {

/// A run of values, as one array for each key.
using KeyRows = Rows<double>;

/// One value of a structure, in the form that its algebra computes with.
using Element = std::vector<double>;

/// Values are tuples of doubles, never NaN, which compare as plain numbers.
class Algebra {
 public:
  /// The colours have `components` coordinates in `space`. A total algebra compares its `keys` in
  /// turn, and a marginal one each by itself.
  struct Layout {
    Space space;
    int components;
    int keys;
    bool total = true;
  };

  explicit Algebra(const Layout& layout) : layout_(layout) {}
  Algebra(const Algebra&) = delete;
  Algebra& operator=(const Algebra&) = delete;
  virtual ~Algebra() = default;

  const Layout& layout() const { return layout_; }

  virtual void encode(const ColorBlock& colors, KeyRows keys) const = 0;
  virtual void decode(KeyRows keys, Index count, ColorBlock& colors) const = 0;

  /// Checks one value of a structure. The identity gives an empty element.
  virtual Element element(std::span<const double> value) const = 0;

  /// Whether both operations with this element are strictly increasing, and leave an infinite first
  /// key infinite. They then commute with the extremum, so offsets that share the element can be
  /// reduced first, and the element applied once.
  virtual bool keeps_order(const Element& /*element*/) const { return false; }

  /// Multiplies values by an element for a dilation, or takes the residuum for an erosion. A key
  /// that changes is written to `scratch`, and `keys` is pointed at it; the others cost nothing.
  /// For an element that keeps the order, `keys` may point there already.
  virtual void apply(Extremum extremum, const Element& element, const double** keys, Index count,
                     KeyRows scratch) const = 0;

 private:
  Layout layout_;
};

using AlgebraPtr = std::unique_ptr<const Algebra>;

/// Writes `f` of each number of `key` to `out`, which then takes its place.
template <class F>
void map_key(const double*& key, Index count, double* out, F f) {
  vectorized([in = key, count, out, f]() COLORMORPH_DETAIL_KERNEL {
    COLORMORPH_DETAIL_INDEPENDENT
    for (Index i = 0; i < count; ++i) out[i] = f(in[i]);
  });
  key = out;
}

/// Copies numbers, with −0.0 as 0.0. The two compare equal, so which one an extremum gave would
/// depend on the sequence of its operands.
inline void copy_key(const double* in, Index count, double* out) {
  map_key(in, count, out, [](double v) { return v + 0.0; });
}

inline bool all_finite(const double* values, Index count) {
  Index finite = 0;
  vectorized([=, total = &finite]() COLORMORPH_DETAIL_KERNEL {
    Index sum = 0;
    for (Index i = 0; i < count; ++i) {
      sum += std::abs(values[i]) <= std::numeric_limits<double>::max() ? 1 : 0;
    }
    *total = sum;
  });
  return finite == count;
}

inline void require_finite_element(std::span<const double> value) {
  require(all_finite(value.data(), std::ssize(value)),
          "the structure holds NaN or infinity; to leave an offset out, clear it in the footprint");
}

}  // namespace colormorph::detail::nonflat
