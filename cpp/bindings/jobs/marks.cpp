// The marks, and the steps by which Dask finds them in tiles.
#include <pybind11/functional.h>

#include "colormorph/jobs/marks.hpp"
#include "tiles.hpp"

namespace colormorph::bindings {

void bind_marks(py::module_& m) {
  using namespace detail::jobs;
  bind_enum<MarkKind>(m, "MarkKind",
                      {{"color", MarkKind::color},
                       {"named", MarkKind::named},
                       {"dark", MarkKind::dark},
                       {"bright", MarkKind::bright}});
  py::class_<MarkColor>(m, "MarkColor")
      .def(py::init<MarkKind, std::optional<Color>>(), "kind"_a, "color"_a);
  py::class_<Unmix>(m, "Unmix").def(py::init<>());
  def_task(m, "find_marks", &find_marks, "image", "out", "color", "width", "tolerance");
  def_task(m, "remove_marks", &remove_marks, "image", "out", "color", "width", "tolerance",
           "method");

  auto rule = bind_pickled(m, "MarkRule", &MarkRule::kind, &MarkRule::width, &MarkRule::tolerance,
                           &MarkRule::range, &MarkRule::best, &MarkRule::guessed, &MarkRule::blur);
  rule.def(py::init(&MarkRule::of), "kind"_a, "width"_a, "tolerance"_a, "range"_a, "longest"_a);
  rule.def_readwrite("blur", &MarkRule::blur);
  def(rule, "match", &MarkRule::match, "best_match");
  def(rule, "colored", &MarkRule::colored);
  def(rule, "ground_reach", &MarkRule::ground_reach);
  def(rule, "reach", &MarkRule::reach);
  def(rule, "removal_reach", &MarkRule::removal_reach, "gaps");
  py::class_<MarkPlanes> planes(m, "MarkPlanes");
  planes.def(
      py::init<const ImageView&, const std::optional<Color>&, const MarkRule&, const Context&>(),
      "image"_a, "color"_a, "rule"_a, "context"_a, WithoutGil());
  def_task(planes, "best_match", &MarkPlanes::best_match, "box");
  def_task(planes, "surroundings", &mark_surroundings, "rule", "box");
  def_task(planes, "select", &select_marks, "out", "rule");
  def(m, "blur_of", &blur_of, "surroundings");
  def_task(m, "fill_marks", &fill_marks, "image", "out", "marks", "rule", "method");

  def(m, "require_unmixable", &require_unmixable, "image", "color");
  py::class_<InkedArea> area(m, "InkedArea");
  area.def(py::init<const ImageView&, const ImageView&, const MarkRule&, const Context&>(),
           "image"_a, "marks"_a, "rule"_a, "context"_a, WithoutGil());
  def_task(area, "survey", &InkedArea::survey, "box");
  def_task(area, "unmix", &InkedArea::unmix, "image", "out", "sums");
  def(m, "unmix_reach", &InkedArea::reach, "rule");
}

}  // namespace colormorph::bindings
