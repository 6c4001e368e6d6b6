// How arrays and the run-time options cross from Python. Shared by every file of the module.
#pragma once

#include <pybind11/native_enum.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <initializer_list>
#include <memory>
#include <utility>

#include "colormorph/core/context.hpp"
#include "colormorph/core/image.hpp"

namespace colormorph::bindings {

namespace py = pybind11;
using namespace py::literals;

/// Arguments are converted before the lock is released, and results after it is taken again.
using WithoutGil = py::call_guard<py::gil_scoped_release>;

enum class Use { read, write };

DType dtype_of(const py::dtype& dtype);

/// A (depth, height, width, channels) array, or the Python package's `View` of one.
ImageView view_of(py::handle source, Use access);

/// A (depth, height, width, channels) array that owns the image.
py::array array_of(Image image);

/// A tuple of the number of workers and a progress function or `None`. The context also lets
/// Python's signal handlers run, so Ctrl-C cancels the call.
Context context_of(py::handle source);

/// Binds a function, or a method, whose last argument is a `Context`. It runs without the lock.
template <class Scope, class Function, class... Names>
void def_task(Scope& scope, const char* name, Function function, Names... names) {
  scope.def(name, function, py::arg(names)..., py::arg("context"), WithoutGil());
}

/// Binds a quick function, or a method.
template <class Scope, class Function, class... Names>
void def(Scope& scope, const char* name, Function function, Names... names) {
  scope.def(name, function, py::arg(names)...);
}

template <class Enum>
void bind_enum(py::module_& m, const char* name,
               std::initializer_list<std::pair<const char*, Enum>> values) {
  py::native_enum<Enum> type(m, name, "enum.Enum");
  for (const auto& [label, value] : values) type.value(label, value);
  type.finalize();
}

}  // namespace colormorph::bindings

namespace pybind11::detail {

template <>
struct type_caster<colormorph::ImageView> {
  PYBIND11_TYPE_CASTER(colormorph::ImageView, const_name("View"));
  bool load(handle source, bool /*convert*/) {
    value = colormorph::bindings::view_of(source, colormorph::bindings::Use::read);
    return true;
  }
};

template <>
struct type_caster<colormorph::MutableImageView> {
  PYBIND11_TYPE_CASTER(colormorph::MutableImageView, const_name("View"));
  bool load(handle source, bool /*convert*/) {
    const colormorph::ImageView view =
        colormorph::bindings::view_of(source, colormorph::bindings::Use::write);
    value = {const_cast<std::byte*>(view.row(0)), view.shape(), view.format(), view.strides()};
    return true;
  }
};

template <>
struct type_caster<colormorph::Image> {
  static constexpr auto name = const_name("numpy.ndarray");
  static handle cast(colormorph::Image&& image, return_value_policy /*policy*/, handle /*parent*/) {
    return colormorph::bindings::array_of(std::move(image)).release();
  }
};

template <>
struct type_caster<colormorph::Context> {
  PYBIND11_TYPE_CASTER(colormorph::Context, const_name("Context"));
  bool load(handle source, bool /*convert*/) {
    value = colormorph::bindings::context_of(source);
    return true;
  }
};

}  // namespace pybind11::detail
