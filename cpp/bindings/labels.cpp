// From a picture to labels, and the operators on labels and class maps.
#include "bindings.hpp"
#include "colormorph/labels/majority.hpp"
#include "colormorph/labels/measure.hpp"
#include "colormorph/labels/merge_small.hpp"
#include "colormorph/labels/outlines.hpp"
#include "colormorph/labels/scores.hpp"
#include "colormorph/labels/split.hpp"
#include "colormorph/labels/threshold.hpp"

namespace colormorph::bindings {
namespace {

template <class T>
py::array copy_to_array(const std::vector<T>& values) {
  return py::array_t<T>(std::ssize(values), values.data());
}

void bind_masks(py::module_& m) {
  using enum Foreground;
  bind_enum<Foreground>(m, "Foreground",
                        {{"bright", bright},
                         {"dark", dark},
                         {"hematoxylin", hematoxylin},
                         {"eosin", eosin},
                         {"dab", dab}});
  bind_enum<ThresholdMethod>(
      m, "ThresholdMethod",
      {{"otsu", ThresholdMethod::otsu}, {"triangle", ThresholdMethod::triangle}});
  def_task(m, "threshold", &threshold, "image", "out", "method", "sought");
  def(m, "he", &stains::he);
  def(m, "hed", &stains::hed);
  def(m, "hdab", &stains::hdab);
  def(
      m, "stain_of",
      [](const Color& color, const ImageView& image) { return stains::of(color, image.format()); },
      "color", "image");
  def_task(m, "unmix", &unmix, "image", "out", "stains");
}

void bind_tables(py::module_& m) {
  using enum Property;
  bind_enum<Property>(m, "Property",
                      {{"label", Property::label},
                       {"area", area},
                       {"centroid", centroid},
                       {"bbox", bbox},
                       {"equivalent_diameter_area", equivalent_diameter_area},
                       {"axis_major_length", axis_major_length},
                       {"axis_minor_length", axis_minor_length},
                       {"eccentricity", eccentricity},
                       {"orientation", orientation},
                       {"perimeter_crofton", perimeter_crofton},
                       {"solidity", solidity},
                       {"intensity_mean", intensity_mean},
                       {"intensity_std", intensity_std},
                       {"intensity_min", intensity_min},
                       {"intensity_max", intensity_max},
                       {"intensity_sum", intensity_sum},
                       {"color", color}});
  py::class_<MeasureOptions>(m, "MeasureOptions")
      .def(py::init<Spacing, std::optional<std::vector<Property>>, Order, int>(), "spacing"_a,
           "properties"_a, "order"_a, "axes"_a);
  py::class_<Table::Column>(m, "Column")
      .def_readonly("property", &Table::Column::property)
      .def_readonly("component", &Table::Column::component)
      .def_property_readonly("values",
                             [](const Table::Column& c) { return copy_to_array(c.values); });
  py::class_<Table>(m, "Table")
      .def_property_readonly("labels", [](const Table& t) { return copy_to_array(t.labels); })
      .def_readonly("columns", &Table::columns);
  def_task(m, "measure", &measure, "labels", "image", "options");
  py::class_<PropertyRange>(m, "PropertyRange")
      .def(py::init<Property, double, double, std::optional<int>>(), "property"_a, "least"_a,
           "most"_a, "component"_a);
  def_task(m, "filter_labels", &filter_labels, "labels", "out", "ranges", "image", "border",
           "options");

  using detail::Outlines;
  using detail::Ring;
  py::class_<Ring>(m, "Ring")
      .def_readonly("label", &Ring::label)
      .def_readonly("part", &Ring::part)
      .def_readonly("end", &Ring::end);
  py::class_<Outlines>(m, "Outlines")
      .def_property_readonly("corners", [](const Outlines& o) { return copy_to_array(o.corners); })
      .def_readonly("rings", &Outlines::rings);
  def_task(m, "trace_outlines", &detail::trace_outlines, "labels");

  py::class_<ObjectScores>(m, "ObjectScores")
      .def_readonly("precision", &ObjectScores::precision)
      .def_readonly("recall", &ObjectScores::recall)
      .def_readonly("f", &ObjectScores::f)
      .def_readonly("mean_iou", &ObjectScores::mean_iou);
  def_task(m, "object_scores", &object_scores, "truth", "found", "iou");
}

}  // namespace

void bind_labels(py::module_& m) {
  py::class_<Spacing>(m, "Spacing").def(py::init<double, double, double>(), "z"_a, "y"_a, "x"_a);
  bind_masks(m);
  def_task(
      m, "label",
      [](const ImageView& image, const MutableImageView& out, Connectivity connectivity,
         const std::optional<ImageView>& background, const Context& context) {
        return label(image, out, connectivity, background ? Background(*background) : std::nullopt,
                     context);
      },
      "image", "out", "connectivity", "background");
  def_task(m, "distance_transform", &distance_transform, "labels", "out", "spacing");
  def_task(m, "split_labels", &split_labels, "labels", "out", "height", "spacing");
  def_task(m, "expand_labels", &expand_labels, "labels", "out", "distance", "spacing");
  def_task(m, "fill_label_holes", &detail::fill_label_holes_of, "labels", "out", "axes");
  def_task(m, "merge_small", &merge_small, "classes", "out", "area", "connectivity");
  def_task(m, "majority", &majority, "classes", "out", "footprint");
  bind_tables(m);
}

}  // namespace colormorph::bindings
