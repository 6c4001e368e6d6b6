// Non-flat operators and contours, on random shapes and strides.
#include "colormorph/nonflat/nonflat.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "check.hpp"
#include "colormorph/morphology/basic.hpp"
#include "colormorph/morphology/filters.hpp"
#include "colormorph/nonflat/boundaries.hpp"

namespace {
namespace nonflat_tests {

using namespace check;
using Pixel = std::vector<double>;

/// Whole values from `low` to `high`, for every offset of a box around the footprint.
cm::Structure random_structure(Random& random, const cm::Footprint& b, int components, Index low,
                               Index high) {
  const auto side = [](Index first, Index last) { return 2 * std::max(-first, last) + 1; };
  const cm::Shape box{side(b.low().z, b.high().z), side(b.low().y, b.high().y),
                      side(b.low().x, b.high().x)};
  std::vector<double> values(static_cast<std::size_t>(box.pixels() * components));
  for (double& value : values) value = static_cast<double>(random.between(low, high));
  return {values, box};
}

Pixel pixel_at(const cm::ImageView& image, const cm::Offset& p) {
  const double* first = cm::detail::as<double>(image.at(p));
  return {first, first + image.format().channels};
}

/// Eq. 10 (`sign` is 1) and eq. 11 (−1), lexicographically. `input` is what the call began with.
cm::Image add_slowly(const cm::ImageView& image, const cm::ImageView& input, const cm::Footprint& b,
                     const cm::Structure& structure, int sign) {
  const cm::Shape& shape = image.shape();
  Pixel bound = pixel_at(input, {});
  for_each_pixel(shape, [&](const cm::Offset& p) {
    const Pixel pixel = pixel_at(input, p);
    if ((pixel > bound) == (sign > 0)) bound = pixel;
  });
  cm::Image result(shape, image.format());
  const auto offsets = b.offsets();
  for_each_pixel(shape, [&](const cm::Offset& p) {
    std::optional<Pixel> best;
    for (const cm::Offset& offset : offsets) {
      const cm::Offset q = p + (sign > 0 ? offset : -offset);
      if (std::min({q.z, q.y, q.x}) < 0) continue;
      if (q.z >= shape.depth || q.y >= shape.height || q.x >= shape.width) continue;
      Pixel value = pixel_at(image, q);
      for (std::size_t k = 0; k < value.size(); ++k) value[k] -= sign * structure.at(offset)[k];
      if (!best || (value < *best) == (sign > 0)) best = value;
    }
    std::copy_n(best.value_or(bound).data(), bound.size(),
                cm::detail::as<double>(result.view().at(p)));
  });
  return result;
}

TEST(nonflat_opening_equals_its_definition) {
  Random random(2016);
  for (int trial = 0; trial < 60; ++trial) {
    cm::Shape shape = random.shape(9, 20);
    if (trial % 10 == 0) shape = {2, 4200};
    if (trial % 10 == 1) shape = {210, 3};
    if (trial % 10 == 2) shape = {70, 20, 1};
    const auto channels = static_cast<int>(random.between(1, 5));
    const Strided<double> image(random, shape, channels, 2);
    const Strided<double> out(random, shape, channels);
    const cm::Footprint b = random.footprint(4);
    const cm::Structure structure = random_structure(random, b, channels, -1, trial % 2);
    cm::opening(image.view, out.view, b, cm::NonFlat(cm::Lexicographic{}, structure));
    const cm::Image eroded = add_slowly(image.view, image.view, b, structure, 1);
    CHECK(same_pixels(out.view, add_slowly(eroded, image.view, b, structure, -1)));
  }
}

TEST(nonflat_results_do_not_depend_on_threads) {
  Random random(33);
  const cm::Spherical red{cm::Color::rgb(255, 0, 0)};
  for (int channels = 1; channels <= 4; ++channels) {
    const cm::Shape shape{100, 40};
    const Strided<std::uint8_t> image(random, shape, channels);
    const cm::Footprint b = random.footprint(3);
    const cm::Structure structure = random_structure(random, b, 3, 0, 2);
    for (const cm::NonFlat& order :
         {cm::NonFlat(red, structure), cm::NonFlat(cm::Witte{}, structure),
          cm::NonFlat(cm::Marginal{cm::Space::lab}, structure),
          cm::NonFlat(cm::Lexicographic{cm::Space::lsh}, structure)}) {
      cm::Image alone(shape, image.view.format());
      const Strided<std::uint8_t> together(random, shape, channels);
      cm::closing(image.view, alone, b, order, cm::Context(1));
      cm::closing(image.view, together.view, b, order, cm::Context(3));
      CHECK(same_pixels(alone, together.view));
    }
  }
}

TEST(nonflat_center_is_flat_where_the_structure_cancels) {
  Random random(12);
  const Strided<std::uint8_t> image(random, {2, 13, 17}, 3);
  const cm::Structure constant(std::vector(9, 7.0), {3, 3});
  cm::Image flat(image.view.shape(), image.view.format());
  cm::Image raised(image.view.shape(), image.view.format());
  const cm::Footprint& b = constant.footprint();
  cm::center(image.view, flat, b, cm::Lexicographic{}, 2);
  cm::center(image.view, raised, b, cm::NonFlat(cm::Lexicographic{}, constant), 2);
  CHECK(same_pixels(flat, raised));
}

TEST(nonflat_refuses_bad_input) {
  std::vector samples(4, 1.0);
  const cm::ImageView image(samples.data(), {2, 2});
  cm::Image out(image.shape(), image.format());
  const auto refused = [&](const std::vector<double>& values, const cm::Shape& window) {
    return throws<std::invalid_argument>([&] {
      cm::erosion(image, out, cm::Footprint(window), cm::NonFlat(cm::Marginal{}, {values, {1, 2}}));
    });
  };
  CHECK(!refused({1, 2}, {1, 2}));
  CHECK(refused({1, 2}, {1, 3}));
  CHECK(refused({1, 2, 3}, {1, 2}));
  CHECK(refused({1, 2, 3, 4}, {1, 2}));
  samples[3] = std::numeric_limits<double>::quiet_NaN();
  CHECK(refused({1, 2}, {1, 2}));
}

TEST(boundaries_do_not_depend_on_threads) {
  Random random(42);
  Index found = 0;
  for (int trial = 0; trial < 12; ++trial) {
    const cm::Shape shape = trial % 2 == 0 ? random.shape(140, 12) : random.shape(5, 1100);
    const Strided<float> gradient(random, shape, 1, 9);
    cm::Image alone(shape, {cm::DType::boolean});
    cm::Image together(shape, {cm::DType::boolean});
    cm::boundaries(gradient.view, alone, 0.3, 0.9, cm::Context(1));
    cm::boundaries(gradient.view, together, 0.3, 0.9, cm::Context(3));
    CHECK(same_pixels(alone, together));
    for_each_pixel(shape, [&](const cm::Offset& p) {
      const auto mark = static_cast<int>(*alone.view().at(p));
      CHECK(mark == 0 || (mark == 1 && *cm::detail::as<float>(gradient.view.at(p)) >= 3));
      found += mark;
    });
  }
  CHECK(found > 1000);
}

}  // namespace nonflat_tests
}  // namespace
