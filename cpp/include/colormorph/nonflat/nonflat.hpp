// An order with a structuring function (Valle and Valente 2016). Pass it as the `order` of an
// erosion, dilation, opening, closing or residue:
//
//   erosion(x) = inf f(x + b) / s(b)        dilation(x) = sup f(x − b) · s(b)
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <utility>

#include "colormorph/morphology/morphology.hpp"
#include "colormorph/nonflat/additive.hpp"
#include "colormorph/nonflat/lattice.hpp"
#include "colormorph/nonflat/quantale.hpp"
#include "colormorph/nonflat/scaling.hpp"
#include "colormorph/nonflat/witte_algebra.hpp"
#include "colormorph/order/marginal.hpp"

namespace colormorph {

/// A structure with one component gives the radius or the lightness, and in RGB every channel.
/// One that holds only the identity gives exactly the flat operators.
class NonFlat {
 public:
  /// Values are (radius, elevation, azimuth), and the identity is (1, π/2, π).
  NonFlat(const Spherical& order, Structure structure)
      : NonFlat(order, std::move(structure), spherical(order)) {}

  /// Values are (L, a, b), and the identity is (100, 0, 0).
  NonFlat(const Witte& order, Structure structure) : NonFlat(order, std::move(structure), witte) {}

  /// Values are added in the order's space; in RGB, in the image's own layout and units.
  NonFlat(const Lexicographic& order, Structure structure)
      : NonFlat(order, std::move(structure), additive(order, /*total=*/true)) {}
  NonFlat(const Marginal& order, Structure structure)
      : NonFlat(order, std::move(structure), additive({order.space}, /*total=*/false)) {}

  Measure measure(const PixelFormat& format) const { return order_.measure(format); }

  detail::LatticePtr lattice(const ImageView& image, const Context& context) const {
    using namespace detail;
    nonflat::AlgebraPtr algebra = algebra_(image.format(), structure_);
    const bool flat = all_of(structure_, [&](Value v) { return algebra->element(v).empty(); });
    if (flat) return std::make_unique<KeyLattice>(make_codec(order_, image, context));
    return std::make_unique<nonflat::AlgebraLattice>(image, std::move(algebra), structure_);
  }

 private:
  using Value = std::span<const double>;
  using AlgebraMaker =
      std::function<detail::nonflat::AlgebraPtr(const PixelFormat&, const Structure&)>;

  NonFlat(Order order, Structure structure, AlgebraMaker algebra)
      : order_(std::move(order)), structure_(std::move(structure)), algebra_(std::move(algebra)) {}

  template <class F>
  static bool all_of(const Structure& structure, F holds) {
    bool all = true;
    for (const Offset& b : structure.footprint().offsets()) all = holds(structure.at(b)) && all;
    return all;
  }

  static AlgebraMaker spherical(const Spherical& order) {
    using namespace detail::nonflat;
    return [order](const PixelFormat& format, const Structure& structure) -> AlgebraPtr {
      const detail::Triple origin = detail::lab_of(order.reference, format);
      if (all_of(structure, SphericalScaling::takes))
        return std::make_unique<SphericalScaling>(origin);
      return std::make_unique<SphericalQuantale>(origin);
    };
  }

  static detail::nonflat::AlgebraPtr witte(const PixelFormat& /*format*/,
                                           const Structure& structure) {
    const auto grey = [](Value v) { return v.size() != 3 || (v[1] == 0 && v[2] == 0); };
    return std::make_unique<detail::nonflat::WitteAlgebra>(/*chromatic=*/!all_of(structure, grey));
  }

  static AlgebraMaker additive(const Lexicographic& order, bool total) {
    return [order, total](const PixelFormat& format, const Structure&) {
      return std::make_unique<detail::nonflat::AdditiveAlgebra>(format, order, total);
    };
  }

  Order order_;
  Structure structure_;
  AlgebraMaker algebra_;
};

}  // namespace colormorph
