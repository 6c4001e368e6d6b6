// Footprints, colours and measures.
#include <array>
#include <cstdint>
#include <vector>

#include "bindings.hpp"
#include "colormorph/color/color.hpp"
#include "colormorph/color/convert.hpp"
#include "colormorph/core/footprints.hpp"
#include "colormorph/core/neighborhood.hpp"
#include "colormorph/core/nodata.hpp"
#include "colormorph/core/strided.hpp"

namespace pybind11::detail {

template <>
struct type_caster<colormorph::detail::StridedArray> {
  PYBIND11_TYPE_CASTER(colormorph::detail::StridedArray, const_name("numpy.ndarray"));
  bool load(handle source, bool /*convert*/) {
    if (!isinstance<array>(source)) return false;
    const auto given = reinterpret_borrow<array>(source);
    if (given.ndim() != 4) return false;
    value = {static_cast<const std::byte*>(given.data()),
             {given.shape(0), given.shape(1), given.shape(2)},
             {colormorph::bindings::dtype_of(given.dtype()), static_cast<int>(given.shape(3))},
             {given.strides(0), given.strides(1), given.strides(2)},
             given.strides(3)};
    return true;
  }
};

}  // namespace pybind11::detail

namespace colormorph::bindings {
namespace {

using Triple = std::array<Index, 3>;

Triple triple(const Offset& o) { return {o.z, o.y, o.x}; }

void bind_footprints(py::module_& m) {
  using Mask = py::array_t<bool, py::array::c_style | py::array::forcecast>;
  py::class_<Footprint>(m, "Footprint")
      .def(py::init([](const Mask& mask) {
             return Footprint(mask.data(), {mask.shape(0), mask.shape(1), mask.shape(2)});
           }),
           "mask"_a)
      .def_property_readonly("size", &Footprint::size)
      .def_property_readonly("low", [](const Footprint& b) { return triple(b.low()); })
      .def_property_readonly("high", [](const Footprint& b) { return triple(b.high()); })
      .def("chords", [](const Footprint& b) {
        std::vector<std::array<Index, 4>> chords;
        for (const auto& [at, length] : b.chords()) chords.push_back({at.z, at.y, at.x, length});
        return chords;
      });
  bind_enum<FootprintShape>(m, "FootprintShape",
                            {{"square", FootprintShape::square},
                             {"disk", FootprintShape::disk},
                             {"diamond", FootprintShape::diamond},
                             {"cube", FootprintShape::cube},
                             {"ball", FootprintShape::ball},
                             {"octahedron", FootprintShape::octahedron},
                             {"segment", FootprintShape::segment}});
  def(
      m, "box", [](Index z, Index y, Index x) { return footprints::rectangle({z, y, x}); }, "depth",
      "height", "width");
  def(
      m, "pair", [](Index z, Index y, Index x) { return footprints::pair({z, y, x}); }, "z", "y",
      "x");
  def(m, "sized_footprint", &detail::sized_footprint, "shape", "radius");
  def(m, "line", &footprints::line, "length", "angle");
  bind_enum<Connectivity>(m, "Connectivity",
                          {{"faces", Connectivity::faces},
                           {"edges", Connectivity::edges},
                           {"full", Connectivity::full}});
}

void bind_domain(py::module_& m) {
  bind_enum<BorderMode>(m, "BorderMode",
                        {{"ignore", BorderMode::ignore},
                         {"reflect", BorderMode::reflect},
                         {"mirror", BorderMode::mirror},
                         {"nearest", BorderMode::nearest},
                         {"wrap", BorderMode::wrap},
                         {"constant", BorderMode::constant}});
  bind_enum<NoData>(m, "NoData",
                    {{"any_channel", NoData::any_channel}, {"whole_color", NoData::whole_color}});
  def_task(m, "copy_strided", &detail::copy_strided, "array", "out");
  def_task(m, "find_valid", &find_valid, "image", "out", "nodata", "rule");
}

void bind_colors(py::module_& m) {
  bind_enum<Space>(m, "Space",
                   {{"rgb", Space::rgb},
                    {"bgr", Space::bgr},
                    {"lab", Space::lab},
                    {"lsh", Space::lsh},
                    {"hsl", Space::hsl}});
  bind_enum<ChannelRole>(m, "ChannelRole",
                         {{"color", ChannelRole::color},
                          {"bands", ChannelRole::bands},
                          {"color_and_opacity", ChannelRole::color_and_opacity}});
  bind_enum<Metric>(m, "Metric",
                    {{"l1", Metric::l1},
                     {"l2", Metric::l2},
                     {"linf", Metric::linf},
                     {"minkowski", Metric::minkowski}});
  py::class_<Color>(m, "Color")
      .def_static("pixel", &Color::pixel, "channels"_a)
      .def_static("rgb", &Color::rgb, "r"_a, "g"_a, "b"_a)
      .def_static("lab", &Color::lab, "lightness"_a, "a"_a, "b"_a)
      .def_static("lsh", &Color::lsh, "luminance"_a, "saturation"_a, "hue"_a);
  py::class_<Measure>(m, "Measure")
      .def(py::init<Space, Metric>(), "space"_a, "metric"_a)
      .def_readonly("space", &Measure::space)
      .def_readonly("metric", &Measure::metric)
      .def_readwrite("weights", &Measure::weights)
      .def_readwrite("covariance", &Measure::covariance)
      .def_readwrite("exponent", &Measure::exponent)
      .def_readwrite("components", &Measure::components);
  def_task(m, "convert", &convert, "image", "out");
  def_task(m, "distance", &distance, "a", "b", "out", "measure");
}

}  // namespace

void bind_basics(py::module_& m) {
  bind_footprints(m);
  bind_domain(m);
  bind_colors(m);
}

}  // namespace colormorph::bindings
