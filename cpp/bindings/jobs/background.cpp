// The background, and the steps by which Dask finds it in tiles.
#include "colormorph/jobs/background.hpp"
#include "tiles.hpp"

namespace colormorph::bindings {

void bind_background(py::module_& m) {
  using namespace detail::jobs;
  bind_pickled(m, "Trend", &Trend::coefficients, &Trend::peak, &Trend::count, &Trend::most_noise);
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

}  // namespace colormorph::bindings
