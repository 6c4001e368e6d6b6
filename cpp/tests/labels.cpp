// Masks, labels and tables, on views with gaps between their rows.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "check.hpp"
#include "colormorph/area/flat_zones.hpp"
#include "colormorph/labels/majority.hpp"
#include "colormorph/labels/measure.hpp"
#include "colormorph/labels/merge_small.hpp"
#include "colormorph/labels/outlines.hpp"
#include "colormorph/labels/scores.hpp"
#include "colormorph/labels/split.hpp"
#include "colormorph/labels/threshold.hpp"

namespace labels_tests {

namespace cm = colormorph;
using cm::Index;

template <class T>
T value_at(const cm::ImageView& view, const cm::Offset& p) {
  return *reinterpret_cast<const T*>(view.at(p));
}

/// Calls `f(random, labels, an output like them)`. Every second time some pixels are absent.
template <class F>
void for_random_labels(F f) {
  check::Random random(8);
  for (int round = 0; round < 40; ++round) {
    const cm::Shape shape = random.shape(9, 11);
    const check::Strided<std::uint16_t> labels(random, shape, 1, 1 + round % 3);
    const check::Strided<std::uint8_t> valid(random, shape, 1, 5);
    const check::Strided<std::uint16_t> out(random, shape, 1, 9);
    const cm::ImageView view = labels.view;
    f(random, round % 2 == 0 ? view : view.with_valid(valid.view), out.view);
  }
}

TEST(label_without_a_background_gives_the_flat_zones) {
  for_random_labels([](check::Random& random, const cm::ImageView& labels, const auto&) {
    const check::Strided<std::int32_t> found(random, labels.shape(), 1, 9);
    cm::Image zones(labels.shape(), {cm::DType::int32});
    const auto touching = cm::Connectivity::edges;
    CHECK(cm::label(labels, found.view, touching, std::nullopt) ==
          cm::flat_zones(labels, zones, touching));
    CHECK(check::same_pixels(found.view, zones));
  });
}

TEST(distances_and_growth_follow_their_definitions) {
  for_random_labels([](check::Random& random, const cm::ImageView& labels,
                       const cm::MutableImageView& grown) {
    const cm::Shape& shape = labels.shape();
    const check::Strided<float> distances(random, shape, 1, 9);
    cm::distance_transform(labels, distances.view, {2, 1, 1});
    cm::expand_labels(labels, grown, 2, {2, 1, 1});
    const auto present = [&](const cm::Offset& p) {
      return !labels.masked() || *labels.valid_at(p) != 0;
    };
    check::for_each_pixel(shape, [&](const cm::Offset& p) {
      const auto own = value_at<std::uint16_t>(labels, p);
      float least = INFINITY;
      check::for_each_pixel(shape, [&](const cm::Offset& q) {
        const auto [z, y, x] = p - q;
        if (present(q) && value_at<std::uint16_t>(labels, q) != own)
          least = std::min(least, std::sqrt(static_cast<float>(4 * z * z + y * y + x * x)));
      });
      CHECK(value_at<float>(distances.view, p) == (present(p) && own != 0 ? least : 0));
      CHECK((value_at<std::uint16_t>(grown, p) != 0) == (present(p) && (own != 0 || least <= 2)));
    });
  });
}

TEST(operators_on_labels_keep_their_laws) {
  for_random_labels(
      [](check::Random& random, const cm::ImageView& labels, const cm::MutableImageView& out) {
        const cm::Shape& shape = labels.shape();
        cm::Image again(shape, labels.format());
        const auto is_idempotent = [&](auto filter) {
          filter(labels, out);
          filter(cm::detail::with_mask_of(labels, out), again.view());
          return check::same_pixels(out, again);
        };
        CHECK(is_idempotent([](auto in, auto to) { cm::merge_small(in, to, 6); }));
        CHECK(is_idempotent([](auto in, auto to) { cm::fill_label_holes(in, to); }));
        CHECK(is_idempotent([](auto in, auto to) {
          cm::filter_labels(in, to, {{cm::Property::area, 9}}, {}, false);
        }));
        cm::majority(labels, out, cm::Footprint(cm::Shape(1, 1)));
        CHECK(check::same_pixels(out, labels));
        const check::Strided<std::int32_t> parts(random, shape, 1, 9);
        cm::Image wholes(shape, {cm::DType::int32});
        CHECK(cm::split_labels(labels, parts.view, 0) >= cm::label(labels, wholes));
        cm::split_labels(labels, parts.view, 99);
        CHECK(cm::object_scores(wholes, parts.view, 1).f == 1);
        if (shape.depth > 1) return;
        const cm::Table table =
            cm::measure(labels, labels,
                        {.properties = {{cm::Property::color, cm::Property::solidity,
                                         cm::Property::perimeter_crofton}}});
        for (std::size_t k = 0; k < table.labels.size(); ++k) {
          CHECK(table.columns[0].values[k] == static_cast<double>(table.labels[k]));
          CHECK(table.columns[1].values[k] <= 1 && table.columns[2].values[k] > 2);
        }
        CHECK(cm::detail::trace_outlines(labels, {}).rings.size() >= table.labels.size());
      });
}

TEST(a_stained_picture_goes_to_a_table) {
  std::vector<std::uint8_t> pixels(4 * 6 * 3, 255);
  for (const int pixel : {0, 1, 15})
    std::copy_n(std::array<std::uint8_t, 3>{57, 51, 131}.begin(), 3, pixels.begin() + 3 * pixel);
  const cm::ImageView image(pixels.data(), {4, 6}, 3);
  cm::Image mask(image.shape(), {cm::DType::boolean});
  cm::Image labels(image.shape(), {cm::DType::int32});
  cm::Image densities(image.shape(), {cm::DType::float32, 2});
  cm::threshold(image, mask, cm::ThresholdMethod::otsu, cm::Foreground::hematoxylin);
  cm::unmix(image, densities);
  CHECK(cm::label(mask, labels) == 2);
  const cm::Table table = cm::measure(
      labels, densities,
      {.spacing = 0.5, .properties = {{cm::Property::area, cm::Property::intensity_mean}}});
  CHECK(table.columns[0].values == std::vector{0.5, 0.25});
  CHECK(std::abs(table.columns[1].values[1] - 1) < 0.01 && table.columns[2].values[1] < 0.01);
}

TEST(threads_give_the_same_labels_and_classes) {
  check::Random random(9);
  const check::Strided<std::uint8_t> classes(random, {1100, 500}, 1, 2);
  const auto results = [&](int workers) {
    std::vector<cm::Image> all;
    const auto next = [&](cm::DType dtype) {
      return all.emplace_back(classes.view.shape(), cm::PixelFormat{dtype}).view();
    };
    const cm::Context context(workers);
    cm::label(classes.view, next(cm::DType::int32), cm::Connectivity::full, {}, context);
    cm::merge_small(classes.view, next(cm::DType::uint8), 3, cm::Connectivity::faces, context);
    cm::expand_labels(classes.view, next(cm::DType::uint8), 2, {}, context);
    return all;
  };
  const auto one = results(1);
  const auto several = results(3);
  for (std::size_t k = 0; k < one.size(); ++k) CHECK(check::same_pixels(one[k], several[k]));
}

}  // namespace labels_tests
