// The argument `order` of the operators that are built from erosions and dilations.
#pragma once

#include <concepts>
#include <functional>
#include <optional>
#include <utility>

#include "colormorph/flat/order_lattice.hpp"
#include "colormorph/order/border.hpp"
#include "colormorph/order/luminance.hpp"

namespace colormorph {

namespace detail {

/// A policy that erodes and dilates in its own way, without keys.
template <class Policy>
concept LatticePolicy = requires(const Policy& policy, const ImageView& image, Context context) {
  { policy.lattice(image, context) } -> std::same_as<LatticePtr>;
};

class FittedOrder;

}  // namespace detail

/// Any `Order`, any window order, or an order with a structuring function. Pass the policy itself.
class Morphology {
 public:
  template <class Policy>
    requires std::convertible_to<const Policy&, Order>
  Morphology(const Policy& policy)
      : measure_(std::bind_front(&Order::measure, Order(policy))), order_(Order(policy)) {}

  template <detail::LatticePolicy Policy>
  Morphology(const Policy& policy)
      : measure_([policy](const PixelFormat& f) { return detail::own_measure(policy, f); }),
        lattice_([policy](const ImageView& image, const Context& context) {
          return policy.lattice(image, context);
        }) {}

  /// The measure that residues take by default, for pixels of this format.
  Measure measure(const PixelFormat& format) const { return measure_(format); }

 private:
  friend class detail::FittedOrder;

  std::function<Measure(const PixelFormat&)> measure_;
  // One of these two.
  std::optional<Order> order_;
  std::function<detail::LatticePtr(const ImageView&, const Context&)> lattice_;
};

namespace detail {

/// A `Morphology` that has learnt from one image, and gives the lattice of any image made from
/// that.
class FittedOrder {
 public:
  FittedOrder(const Morphology& order, const ImageView& image, const Context& context)
      : policy_(order.lattice_) {
    if (order.order_) cascade_ = Access::keying(*order.order_, {image}, context.without_progress());
  }

  /// Whether a step takes the least or greatest key. Only the set of pixels in a window then
  /// matters, and not where they lie in it or how often.
  bool by_keys() const { return !policy_; }
  /// Whether it serves the image alone, as one with a marker does, or may be used only once, as one
  /// with a key function does.
  bool tied_to_image() const { return cascade_.marker || cascade_.table; }

  FittedOrder padded(BorderMode mode, const Box& margin, const Context& context) const {
    FittedOrder order = *this;
    order.cascade_ = padded_cascade(cascade_, mode, margin, context);
    return order;
  }

  LatticePtr lattice(const ImageView& image, const Workload& work, const Context& context) const {
    return policy_ ? policy_(image, context) : lattice_of(cascade_, image, work, context);
  }

 private:
  std::function<LatticePtr(const ImageView&, const Context&)> policy_;
  Cascade cascade_;
};

}  // namespace detail
}  // namespace colormorph
