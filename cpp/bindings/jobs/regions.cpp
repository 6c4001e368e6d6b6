// The jobs that divide a picture into regions, or describe its pixels.
#include "colormorph/jobs/regions.hpp"
#include "colormorph/jobs/components.hpp"
#include "tiles.hpp"

namespace colormorph::bindings {

void bind_regions(py::module_& m) {
  def_task(m, "regions", &regions, "image", "out", "count");
  def_task(m, "contours", &contours, "image", "out", "count");
  def_task(m, "principal_components", &principal_components, "image", "out");
}

}  // namespace colormorph::bindings
