// How the boxes of tiles and the surveys of the jobs cross from Python.
#pragma once

#include "../bindings.hpp"
#include "colormorph/core/tiling.hpp"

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

}  // namespace colormorph::bindings
