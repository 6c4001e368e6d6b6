// A table of the objects' measures, and the choice of objects by them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "colormorph/labels/geometry.hpp"
#include "colormorph/order/rank.hpp"

namespace colormorph {

/// What can be measured, named and defined as in scikit-image's `regionprops`.
enum class Property {
  label,
  area,
  centroid,  ///< One column for each axis.
  bbox,      ///< In pixels: the first along each axis, and then one past the last.
  equivalent_diameter_area,
  axis_major_length,
  axis_minor_length,
  // These need a picture.
  eccentricity,
  orientation,
  perimeter_crofton,
  solidity,
  // These need an image, and have one column for each of its channels.
  intensity_mean,
  intensity_std,
  intensity_min,
  intensity_max,
  intensity_sum,
  color,  ///< The pixel of index n / 2 among the object's n, under the order.
};

struct MeasureOptions {
  Spacing spacing = {};
  /// By default all that apply but `solidity` and `color`.
  std::optional<std::vector<Property>> properties = {};
  Order order = Luminance{};
  /// Of space: 1, 2 or 3. With 0 it is 3 if there are several slices, and otherwise 2.
  int axes = 0;
};

/// One row for each object, in the rising order of the labels.
struct Table {
  struct Column {
    Property property;
    /// Its place among the columns of that property.
    int component;
    std::vector<double> values;
  };
  std::vector<std::uint64_t> labels;
  std::vector<Column> columns;
};

namespace detail {

constexpr bool needs_image(Property property) { return property >= Property::intensity_mean; }
constexpr bool needs_picture(Property property) {
  return property >= Property::eccentricity && !needs_image(property);
}

struct Intensity {
  double sum = 0;
  double squares = 0;  ///< Of the differences from the mean.
  double least = std::numeric_limits<double>::infinity();
  double greatest = -std::numeric_limits<double>::infinity();
};

template <class T>
Intensity intensity_of(Spans spans, const ImageView& image, Index channel) {
  const auto for_each_sample = [&, step = Index{image.format().channels}](auto f) {
    for (const Span& span : spans) {
      const T* samples = as<T>(image.row(span.row)) + channel;
      for (Index x = span.begin; x < span.end; ++x) f(static_cast<double>(samples[x * step]));
    }
  };
  Intensity found;
  for_each_sample([&](double value) {
    found.sum += value;
    found.least = std::min(found.least, value);
    found.greatest = std::max(found.greatest, value);
  });
  const double mean = found.sum / static_cast<double>(area_of(spans));
  for_each_sample([&](double value) { found.squares += (value - mean) * (value - mean); });
  return found;
}

/// Fills the columns of a table, one object at a time.
class Measurer {
 public:
  Measurer(const ImageView& labels, const std::optional<ImageView>& image,
           const MeasureOptions& options, const Context& context)
      : mask_(labels, same_shape(labels, image), context),
        labels_(mask_.on(labels)),
        image_(image),
        spacing_(options.spacing),
        axes_(options.axes > 0 ? options.axes : axes_of(labels.shape())),
        objects_(labels_, context.part(0, 0.3)) {
    require_spacing(spacing_);
    require(axes_ <= 3 && (axes_ == 3 || labels.shape().depth <= 1) &&
                (axes_ > 1 || labels.shape().height <= 1),
            "the labels do not have this number of axes");
    table_.labels = objects_.labels();
    for (const Property property : options.properties.value_or(usual_properties()))
      add(property, options.order, context);
    objects_.parallel(context.part(0.3, 1), [&](Index k) { fill_row(k); });
  }

  Table& table() { return table_; }
  const Objects& objects() const { return objects_; }
  /// With the absent pixels of the image too.
  const ImageView& labels() const { return labels_; }
  int axes() const { return axes_; }

 private:
  static ImageView same_shape(const ImageView& labels, const std::optional<ImageView>& image) {
    require(!image || image->shape() == labels.shape(), "the image must have the labels' shape");
    return image ? *image : labels;
  }

  std::vector<Property> usual_properties() const {
    std::vector<Property> usual;
    for (int k = 0; k < static_cast<int>(Property::color); ++k) {
      const auto p = static_cast<Property>(k);
      if (p != Property::solidity && (image_ || !needs_image(p)) &&
          (axes_ == 2 || !needs_picture(p)))
        usual.push_back(p);
    }
    return usual;
  }

  void add(Property property, const Order& order, const Context& context) {
    require(axes_ == 2 || !needs_picture(property),
            "eccentricity, orientation, perimeter_crofton and solidity are defined for pictures "
            "alone; leave them out, or measure each slice by itself");
    require(image_ || !needs_image(property), "intensities and color need an image; pass one");
    const int channels = image_ ? image_->format().channels : 0;
    const int count = needs_image(property)            ? channels
                      : property == Property::centroid ? axes_
                      : property == Property::bbox     ? 2 * axes_
                                                       : 1;
    for (int k = 0; k < count; ++k)
      table_.columns.push_back({property, k, std::vector<double>(table_.labels.size())});
    if (property == Property::color && image_)
      ranked_ = rank(mask_.on(*image_), order, context.without_progress());
  }

  /// The median's pixel in the palette.
  const std::byte* median_color(Spans spans) const {
    std::vector<PixelIndex> ranks;
    for (const Span& span : spans) {
      const auto* row = as<PixelIndex>(ranked_.ranks.view().row(span.row));
      ranks.insert(ranks.end(), row + span.begin, row + span.end);
    }
    const auto middle = ranks.begin() + std::ssize(ranks) / 2;
    std::nth_element(ranks.begin(), middle, ranks.end());
    return ranked_.palette.view().at({0, *middle});
  }

  void fill_row(Index row) {
    const Spans spans = objects_[row];
    const Geometry shape(spans, labels_.shape(), spacing_);
    const double area =
        shape.pixels * spacing_.x * (axes_ > 1 ? spacing_.y : 1) * (axes_ > 2 ? spacing_.z : 1);
    const std::array<double, 2> variances = shape.principal_variances(axes_);
    // The axis of the ellipsoid that has the same variances.
    const auto length = [&](double variance) { return 2 * std::sqrt((axes_ + 2) * variance); };
    std::vector<Intensity> channels;
    const auto intensity = [&](int k) {
      for (const ImageView& image = image_.value(); std::ssize(channels) <= k;) {
        channels.push_back(visit_dtype(image.format().dtype, [&]<class T>(T) {
          return intensity_of<T>(spans, image, std::ssize(channels));
        }));
      }
      return channels.data()[k];
    };
    const std::byte* color = nullptr;
    const auto value = [&](Property property, int k) -> double {
      const int axis = 3 - axes_ + k % axes_;
      switch (property) {
        case Property::label:
          return static_cast<double>(table_.labels.data()[row]);
        case Property::area:
          return area;
        case Property::centroid:
          return shape.centroid.data()[axis];
        case Property::bbox:
          return Geometry::reals(k < axes_ ? shape.box.low : shape.box.high + Offset{1, 1, 1})
              .data()[axis];
        case Property::equivalent_diameter_area:
          return axes_ == 1 ? area : std::pow(2 * axes_ * area / std::numbers::pi, 1.0 / axes_);
        case Property::axis_major_length:
          return length(variances[0]);
        case Property::axis_minor_length:
          return length(variances[1]);
        case Property::eccentricity:
          return variances[0] > 0 ? std::sqrt(1 - variances[1] / variances[0]) : 0;
        case Property::orientation:
          return shape.orientation();
        case Property::perimeter_crofton:
          return crofton_perimeter(spans, spacing_);
        case Property::solidity:
          return shape.pixels / static_cast<double>(convex_area(spans));
        case Property::intensity_mean:
          return intensity(k).sum / shape.pixels;
        case Property::intensity_std:
          return std::sqrt(intensity(k).squares / shape.pixels);
        case Property::intensity_min:
          return intensity(k).least;
        case Property::intensity_max:
          return intensity(k).greatest;
        case Property::intensity_sum:
          return intensity(k).sum;
        case Property::color:
          break;
      }
      if (color == nullptr) color = median_color(spans);
      return visit_dtype(ranked_.palette.format().dtype,
                         [&]<class T>(T) { return static_cast<double>(as<T>(color)[k]); });
    };
    for (Table::Column& column : table_.columns)
      column.values.data()[row] = value(column.property, column.component);
  }

  SharedMask mask_;
  ImageView labels_;
  std::optional<ImageView> image_;
  Spacing spacing_;
  int axes_;
  Objects objects_;
  Ranked ranked_;
  Table table_;
};

}  // namespace detail

/// Measures each object. A pixel that is absent in the labels or in the image belongs to none. The
/// cost is linear in the pixels, however large the labels' numbers are.
inline Table measure(const ImageView& labels, const std::optional<ImageView>& image = {},
                     const MeasureOptions& options = {}, const Context& context = {}) {
  return std::move(detail::Measurer(labels, image, options, context).table());
}

/// A measure must lie from `least` to `most`, both included, in one column or else in all of them.
struct PropertyRange {
  Property property = Property::area;
  double least = -std::numeric_limits<double>::infinity();
  double most = std::numeric_limits<double>::infinity();
  std::optional<int> component = {};
};

/// Keeps the objects whose measures lie in all the ranges, with their labels. Without `border`, it
/// also drops those that reach the image's border or share a face with an absent pixel. The ranges
/// take the place of the options' `properties`.
inline void filter_labels(const ImageView& labels, const MutableImageView& out,
                          const std::vector<PropertyRange>& ranges,
                          const std::optional<ImageView>& image = {}, bool border = true,
                          MeasureOptions options = {}, const Context& context = {}) {
  using namespace detail;
  require_output(labels, out);
  std::vector<Property>& properties = options.properties.emplace();
  for (const PropertyRange& range : ranges) properties.push_back(range.property);
  Measurer measured(labels, image, options, context.part(0, 0.8));
  const std::vector<Table::Column>& columns = measured.table().columns;
  for (const PropertyRange& range : ranges) {
    require(std::any_of(columns.begin(), columns.end(),
                        [&](const Table::Column& column) {
                          return column.property == range.property &&
                                 column.component == range.component.value_or(0);
                        }),
            "a range names a column that its measure does not have");
  }
  const Shape& shape = labels.shape();
  const ImageView& domain = measured.labels();
  const std::vector<Offset> faces = neighbors(shape, Connectivity::faces);
  const auto is_cut = [&](const Span& span) {
    const Run run = span.run(shape);
    if (reaches_border({run.start, run.start + Offset{0, 0, run.count - 1}}, shape,
                       measured.axes()))
      return true;
    return domain.masked() && std::any_of(faces.begin(), faces.end(), [&](const Offset& step) {
             const Offset beside = run.start + step;
             return inside(shape, beside) &&
                    std::count(domain.valid_at(beside), domain.valid_at(beside) + run.count, 0) > 0;
           });
  };
  const Index bytes = labels.format().bytes();
  parallel_runs(shape, context.without_progress(), [&](const Run& run) {
    std::fill_n(out.at(run.start), run.count * bytes, std::byte{0});
  });
  measured.objects().parallel(context.part(0.8, 1), [&](Index k) {
    for (const PropertyRange& range : ranges) {
      for (const auto& [property, component, values] : columns) {
        const bool applies =
            property == range.property && range.component.value_or(component) == component;
        if (applies && !(values.data()[k] >= range.least && values.data()[k] <= range.most)) return;
      }
    }
    const Spans spans = measured.objects()[k];
    if (!border && std::any_of(spans.begin(), spans.end(), is_cut)) return;
    for (const Span& span : spans) {
      const Run run = span.run(shape);
      copy_bytes(out.at(run.start), labels.at(run.start), run.count * bytes);
    }
  });
}

}  // namespace colormorph
