// Measurements of an image under an order.
#include "bindings.hpp"
#include "colormorph/analysis/decisions.hpp"
#include "colormorph/analysis/volumes.hpp"

namespace colormorph::bindings {

void bind_analysis(py::module_& m) {
  m.def("covariance", &covariance, WithoutGil());
  m.def("granulometry", &granulometry, WithoutGil());
  m.def("decision_shares", &decision_shares, WithoutGil());
  m.def("priority_map", &priority_map, WithoutGil());
}

}  // namespace colormorph::bindings
