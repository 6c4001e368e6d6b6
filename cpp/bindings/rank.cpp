// The rank filters.
#include "bindings.hpp"
#include "colormorph/rank/filter.hpp"

namespace colormorph::bindings {

void bind_rank(py::module_& m) {
  def_task(m, "rank_filter", &rank_filter, "image", "out", "footprint", "rank", "order");
  def_task(m, "median", &median, "image", "out", "footprint", "order");
}

}  // namespace colormorph::bindings
