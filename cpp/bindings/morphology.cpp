// The operators that are built from erosions and dilations.
#include <optional>

#include "bindings.hpp"
#include "colormorph/morphology/basic.hpp"
#include "colormorph/morphology/filters.hpp"
#include "colormorph/morphology/residues.hpp"

namespace colormorph::bindings {

void bind_morphology(py::module_& m) {
  py::class_<Morphology>(m, "Morphology")
      .def(py::init<const Order&>(), py::keep_alive<1, 2>(), "order"_a)
      .def(
          "measure",
          [](const Morphology& order, const ImageView& image) {
            return order.measure(image.format());
          },
          "image"_a);
  def_task(m, "erosion", &erosion, "image", "out", "footprint", "order");
  def_task(m, "dilation", &dilation, "image", "out", "footprint", "order");
  def_task(m, "opening", &opening, "image", "out", "footprint", "order");
  def_task(m, "closing", &closing, "image", "out", "footprint", "order");
  def_task(m, "supremum", &supremum, "a", "b", "out", "order");
  def_task(m, "infimum", &infimum, "a", "b", "out", "order");

  bind_enum<Residue::Kind>(m, "ResidueKind",
                           {{"distance", Residue::Kind::distance},
                            {"vector", Residue::Kind::vector},
                            {"magnitude", Residue::Kind::magnitude}});
  py::class_<Residue>(m, "Residue")
      .def(py::init<Residue::Kind, std::optional<Measure>>(), "kind"_a, "measure"_a);
  bind_enum<GradientKind>(m, "GradientKind",
                          {{"symmetric", GradientKind::symmetric},
                           {"internal", GradientKind::internal},
                           {"external", GradientKind::external}});
  def_task(m, "gradient", &gradient, "image", "out", "footprint", "order", "kind", "residue");
  def_task(m, "white_tophat", &white_tophat, "image", "out", "footprint", "order", "residue");
  def_task(m, "black_tophat", &black_tophat, "image", "out", "footprint", "order", "residue");

  bind_enum<First>(m, "First", {{"opening", First::opening}, {"closing", First::closing}});
  bind_enum<Primitives>(m, "Primitives",
                        {{"erosion_dilation", Primitives::erosion_dilation},
                         {"opening_closing", Primitives::opening_closing}});
  m.attr("until_stable") = kUntilStable;
  def_task(m, "alternating_sequential_filter", &alternating_sequential_filter, "image", "out",
           "radius", "order", "shape", "first");
  def_task(m, "alternating_sequential_filter_by", &alternating_sequential_filter_by, "image", "out",
           "footprint", "radius", "order", "first");
  def_task(m, "occo", &occo, "image", "out", "footprint", "order");
  def_task(m, "center", &center, "image", "out", "footprint", "order", "iterations");
  def_task(m, "toggle_contrast", &toggle_contrast, "image", "out", "footprint", "order",
           "primitives", "iterations", "measure");
}

}  // namespace colormorph::bindings
