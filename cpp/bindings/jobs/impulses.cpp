// The impulses, and the steps by which Dask finds them in tiles.
#include "colormorph/jobs/impulses.hpp"
#include "tiles.hpp"

namespace colormorph::bindings {

void bind_impulses(py::module_& m) {
  using namespace detail::jobs;
  def_task(m, "working_range", &working_range, "image");
  def(m, "impulse_reach", [](bool gaps) { return kImpulses.reach(gaps); }, "gaps");
  def_task(m, "remove_impulses", &remove_impulses_in_range, "image", "out", "low", "high");
}

}  // namespace colormorph::bindings
