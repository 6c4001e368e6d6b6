// The jobs, and the steps by which Dask runs them in tiles.
#include <pybind11/functional.h>

#include "bindings.hpp"
#include "colormorph/jobs/background.hpp"
#include "colormorph/jobs/components.hpp"
#include "colormorph/jobs/impulses.hpp"
#include "colormorph/jobs/marks.hpp"
#include "colormorph/jobs/regions.hpp"

/// A box is its first and its last position, each along three axes.
template <>
struct pybind11::detail::type_caster<colormorph::detail::Box> {
  using Box = colormorph::detail::Box;
  using Corners = std::array<std::array<colormorph::Index, 3>, 2>;
  PYBIND11_TYPE_CASTER(Box, const_name("list[list[int]]"));
  bool load(handle source, bool /*convert*/) {
    const auto [low, high] = source.cast<Corners>();
    value = {{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
    return true;
  }
  static handle cast(const Box& box, return_value_policy /*policy*/, handle /*parent*/) {
    const auto& [low, high] = box;
    return pybind11::cast(Corners{{{low.z, low.y, low.x}, {high.z, high.y, high.x}}}).release();
  }
};

namespace colormorph::bindings {
namespace {

using namespace detail::jobs;

/// Binds a struct that is pickled as these members, so that Dask can send it to its workers.
template <class T, class... Members>
py::class_<T> bind_pickled(py::module_& m, const char* name, Members T::*... members) {
  py::class_<T> type(m, name);
  type.def(py::pickle([=](const T& from) { return py::tuple(py::make_tuple(from.*members...)); },
                      [=](const py::tuple& state) {
                        T to;
                        std::tie(to.*members...) = state.cast<std::tuple<Members...>>();
                        return to;
                      }));
  return type;
}

void bind_marks(py::module_& m) {
  bind_enum<MarkKind>(m, "MarkKind",
                      {{"color", MarkKind::color},
                       {"named", MarkKind::named},
                       {"dark", MarkKind::dark},
                       {"bright", MarkKind::bright}});
  py::class_<MarkColor>(m, "MarkColor")
      .def(py::init<MarkKind, std::optional<Color>>(), "kind"_a, "color"_a);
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
  planes.def(py::init<const ImageView&, std::optional<Color>, const MarkRule&, const Context&>(),
             "image"_a, "color"_a, "rule"_a, "context"_a, WithoutGil());
  def_task(planes, "best_match", &MarkPlanes::best_match, "box");
  def_task(planes, "surroundings", &mark_surroundings, "rule", "box");
  def_task(planes, "select", &select_marks, "out", "rule");
  def(m, "blur_of", &blur_of, "surroundings");
  def_task(m, "fill_marks", &fill_marks, "image", "out", "marks", "rule", "method");
}

void bind_background(py::module_& m) {
  bind_pickled(m, "Trend", &Trend::coefficients, &Trend::peak);
  auto ground = bind_pickled(m, "Ground", &Ground::trends, &Ground::light, &Ground::box,
                             &Ground::cell, &Ground::radius);
  def(ground, "reach", &Ground::reach);
  def(m, "require_summable", &require_summable, "range");
  def_task(m, "background", &background, "image", "out", "axes", "radius", "light", "correct");
  def(m, "sample_steps", &sample_steps, "box", "axes");
  def_task(m, "survey_ground", &survey_ground, "sample", "box", "axes", "radius", "light");
  def_task(m, "background_of_tile", &background_of_tile, "image", "out", "tile", "ground",
           "correct");
}

}  // namespace

void bind_jobs(py::module_& m) {
  bind_enum<FillMethod>(m, "FillMethod",
                        {{"copy", FillMethod::copy}, {"smooth", FillMethod::smooth}});
  def(m, "fill_reach", [](Index depth) { return kFill.reach(depth); }, "depth");
  def_task(m, "fill", &fill_within, "image", "out", "where", "method", "deepest");
  def_task(m, "hole_depth", &hole_depth, "image", "where", "box", "deepest");
  bind_marks(m);
  bind_background(m);
  def_task(m, "working_range", &working_range, "image");
  def(m, "impulse_reach", [](bool gaps) { return kImpulses.reach(gaps); }, "gaps");
  def_task(m, "remove_impulses", &remove_impulses_in_range, "image", "out", "low", "high");
  def_task(m, "regions", &regions, "image", "out", "count");
  def_task(m, "contours", &contours, "image", "out", "count");
  def_task(m, "principal_components", &principal_components, "image", "out");
}

}  // namespace colormorph::bindings
