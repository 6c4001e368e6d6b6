// The total orders and the marginal one, and ranking.
#include <utility>
#include <vector>

#include "bindings.hpp"
#include "colormorph/order/alpha_modulus.hpp"
#include "colormorph/order/bit_mixing.hpp"
#include "colormorph/order/distance.hpp"
#include "colormorph/order/key.hpp"
#include "colormorph/order/marginal.hpp"
#include "colormorph/order/marker.hpp"
#include "colormorph/order/principal_components.hpp"
#include "colormorph/order/quantized.hpp"
#include "colormorph/order/rank.hpp"
#include "colormorph/order/supervised.hpp"

namespace colormorph::bindings {
namespace {

using Reals = std::vector<double>;
using Priority = std::vector<int>;

/// Takes the fields of a policy, in their order.
template <class Policy, class... Fields>
Order make(Fields... fields) {
  return Policy{std::move(fields)...};
}

Image copy_of(const ImageView& view) {
  Image copy(view.shape(), view.format());
  detail::copy_image(view, copy, Context(1));
  return copy;
}

/// The order keeps the function alive; borrowing it lets copies of the order go without the lock.
Order make_key(py::handle function) {
  return Key{[function](const ImageView& colors) {
    const py::gil_scoped_acquire lock;
    const py::object table = function(array_of(copy_of(colors)));
    return copy_of(view_of(table, false));
  }};
}

void bind_learning(py::module_& m) {
  m.def(
      "count_levels",
      [](const ImageView& image, Reals counts, Space space, Priority priority, double hue,
         const Context& context) {
        const detail::Axes axes(image.format(), space, std::move(priority), detail::Hue(hue, 0));
        detail::count_levels(image, axes, counts, context);
        return counts;
      },
      WithoutGil());
  m.def("importance_of_counts", &detail::importance_of_counts);
  py::class_<detail::Moments>(m, "Moments")
      .def(py::init<>())
      .def("add", &detail::Moments::add, WithoutGil())
      .def("axes", &detail::Moments::axes, WithoutGil());
}

}  // namespace

void bind_orders(py::module_& m) {
  const py::class_<Order> opaque(m, "Order");
  bind_enum<Importance>(m, "Importance",
                        {{"constant", Importance::constant},
                         {"exponential", Importance::exponential},
                         {"histogram", Importance::histogram},
                         {"double_sigmoid", Importance::double_sigmoid}});
  m.def("luminance_order", &make<Luminance>);
  m.def("lexicographic_order", &make<Lexicographic, Space, Priority, double>);
  m.def("distance_order", &make<Distance, Color, Space, Metric, Reals, Reals>);
  m.def("marginal_order", &make<Marginal, Space>);
  m.def("alpha_modulus_order", &make<AlphaModulus, Reals, Space, Priority, double>);
  m.def("quantized_order", &make<Quantized, Reals, Importance, Space, Priority, double, Reals>);
  m.def("marker_order", &make<Marker, ImageView, Space, Priority, double>, py::keep_alive<0, 1>());
  m.def("bit_mixing_order", &make<BitMixing>);
  m.def("principal_components_order", &make<PrincipalComponents, Reals>);
  m.def("supervised_order", &make<Supervised, std::vector<Color>, std::vector<Color>, Space>);
  m.def("key_order", &make_key, py::keep_alive<0, 1>());
  bind_learning(m);

  m.def(
      "rank",
      [](const ImageView& image, const Order& order, const Context& context) {
        Ranked ranked = rank(image, order, context);
        return std::pair(std::move(ranked.ranks), std::move(ranked.palette));
      },
      WithoutGil());
  m.def("restore", &restore, WithoutGil());
}

}  // namespace colormorph::bindings
