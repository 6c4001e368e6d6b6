// The operators that are built from erosions and dilations.
#include <optional>

#include "bindings.hpp"
#include "colormorph/flat/basic.hpp"
#include "colormorph/flat/filters.hpp"
#include "colormorph/flat/rank_filter.hpp"
#include "colormorph/flat/residues.hpp"

namespace colormorph::bindings {

void bind_flat(py::module_& m) {
  py::class_<Morphology>(m, "Morphology")
      .def(py::init<const Order&>(), py::keep_alive<1, 2>())
      .def("measure", [](const Morphology& order, const ImageView& image) {
        return order.measure(image.format());
      });
  m.def("erosion", &erosion, WithoutGil());
  m.def("dilation", &dilation, WithoutGil());
  m.def("opening", &opening, WithoutGil());
  m.def("closing", &closing, WithoutGil());
  m.def("rank_filter", &rank_filter, WithoutGil());
  m.def("median", &median, WithoutGil());
  m.def("supremum", &supremum, WithoutGil());
  m.def("infimum", &infimum, WithoutGil());

  bind_enum<Residue::Kind>(m, "ResidueKind",
                           {{"distance", Residue::Kind::distance},
                            {"vector", Residue::Kind::vector},
                            {"magnitude", Residue::Kind::magnitude}});
  py::class_<Residue>(m, "Residue").def(py::init<Residue::Kind, std::optional<Measure>>());
  bind_enum<GradientKind>(m, "GradientKind",
                          {{"symmetric", GradientKind::symmetric},
                           {"internal", GradientKind::internal},
                           {"external", GradientKind::external}});
  m.def("gradient", &gradient, WithoutGil());
  m.def("white_tophat", &white_tophat, WithoutGil());
  m.def("black_tophat", &black_tophat, WithoutGil());

  bind_enum<First>(m, "First", {{"opening", First::opening}, {"closing", First::closing}});
  bind_enum<Primitives>(m, "Primitives",
                        {{"erosion_dilation", Primitives::erosion_dilation},
                         {"opening_closing", Primitives::opening_closing}});
  m.attr("until_stable") = kUntilStable;
  m.def("alternating_sequential_filter", &alternating_sequential_filter, WithoutGil());
  m.def("occo", &occo, WithoutGil());
  m.def("center", &center, WithoutGil());
  m.def("toggle_contrast", &toggle_contrast, WithoutGil());
}

}  // namespace colormorph::bindings
