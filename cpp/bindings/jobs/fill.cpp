// The fill, and the steps by which Dask makes it in tiles.
#include "colormorph/jobs/fill.hpp"
#include "tiles.hpp"

namespace colormorph::bindings {

void bind_fill(py::module_& m) {
  using namespace detail::jobs;
  bind_enum<FillMethod>(m, "FillMethod",
                        {{"copy", FillMethod::copy}, {"smooth", FillMethod::smooth}});
  def(m, "fill_reach", [](Index depth) { return kFill.reach(depth); }, "depth");
  def_task(m, "fill", &fill_within, "image", "out", "where", "method", "deepest");
  def_task(m, "hole_depth", &hole_depth, "image", "where", "box", "deepest");
}

}  // namespace colormorph::bindings
