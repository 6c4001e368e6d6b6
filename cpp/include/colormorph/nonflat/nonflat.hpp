// An order with a structuring function (Valle and Valente 2016). Pass it as the `order` of an
// erosion, dilation, opening, closing or residue:
//
//   erosion(x) = inf f(x + b) / s(b)        dilation(x) = sup f(x − b) · s(b)
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <utility>

#include "colormorph/flat/morphology.hpp"
#include "colormorph/nonflat/additive.hpp"
#include "colormorph/nonflat/lattice.hpp"
#include "colormorph/nonflat/quantale.hpp"
#include "colormorph/nonflat/witte_algebra.hpp"
#include "colormorph/order/marginal.hpp"

namespace colormorph {

/// A structure with one component gives the radius or the lightness, and in RGB every channel.
/// One that holds only the identity gives exactly the flat operators.
class NonFlat {
 public:
  /// Values are (radius, elevation, azimuth), and the identity is (1, π/2, π).
  NonFlat(const Spherical& order, Structure structure)
      : NonFlat(order, std::move(structure), [order](const PixelFormat& format, const Structure&) {
          return std::make_unique<detail::nonflat::SphericalQuantale>(
              detail::lab_of(order.reference, format));
        }) {}

  /// Values are (L, a, b), and the identity is (100, 0, 0).
  NonFlat(const Witte& order, Structure structure)
      : NonFlat(order, std::move(structure), [](const PixelFormat&, const Structure& values) {
          const auto offsets = values.footprint().offsets();
          const bool chromatic = values.components() == 3 &&
                                 std::any_of(offsets.begin(), offsets.end(), [&](const Offset& b) {
                                   return values.at(b)[1] != 0 || values.at(b)[2] != 0;
                                 });
          return std::make_unique<detail::nonflat::WitteAlgebra>(chromatic);
        }) {}

  /// Values are added in the order's space; in RGB, in the image's own layout and units.
  NonFlat(const Lexicographic& order, Structure structure)
      : NonFlat(order, std::move(structure), additive(order, true)) {}
  NonFlat(const Marginal& order, Structure structure)
      : NonFlat(order, std::move(structure), additive({order.space}, false)) {}

  Measure measure_for(const PixelFormat& format) const { return order_.measure(format); }

  detail::LatticePtr lattice(const ImageView& image, const Context& context) const {
    using namespace detail;
    nonflat::AlgebraPtr algebra = algebra_(image.format(), structure_);
    bool flat = true;
    for (const Offset& offset : structure_.footprint().offsets()) {
      flat = algebra->element(structure_.at(offset)).empty() && flat;
    }
    if (flat) return std::make_unique<KeyLattice>(make_codec(order_, image, context));
    return std::make_unique<nonflat::AlgebraLattice>(image, std::move(algebra), structure_);
  }

 private:
  using AlgebraMaker =
      std::function<detail::nonflat::AlgebraPtr(const PixelFormat&, const Structure&)>;

  NonFlat(Order order, Structure structure, AlgebraMaker algebra)
      : order_(std::move(order)), structure_(std::move(structure)), algebra_(std::move(algebra)) {}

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
