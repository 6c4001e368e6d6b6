// The fill, and the steps by which Dask makes it in tiles.
#include "colormorph/jobs/fill.hpp"
#include "tiles.hpp"

namespace colormorph::bindings {

void bind_fill(py::module_& m) {
  using namespace detail::jobs;
  bind_enum<FillMethod>(m, "FillMethod",
                        {{"copy", FillMethod::copy}, {"smooth", FillMethod::smooth}});
  def(
      m, "fill_reach", [](Index depth, bool smooth) { return kFill.reach(depth, smooth); }, "depth",
      "smooth");
  def_task(m, "fill", &fill_near, "image", "out", "where", "method", "deepest", "distance");
  def(m, "depth_within", &depth_within, "distance");
  def_task(m, "hole_depth", &hole_depth, "image", "where", "box", "deepest");
}

}  // namespace colormorph::bindings
