// The jobs that mend a picture.
#include <algorithm>
#include <array>
#include <vector>

#include "check.hpp"
#include "colormorph/jobs/background.hpp"
#include "colormorph/jobs/fill.hpp"
#include "colormorph/jobs/impulses.hpp"
#include "colormorph/jobs/marks.hpp"

namespace jobs_tests {

namespace cm = colormorph;
using cm::Index;

TEST(fill_changes_only_holes_and_copies_known_colors) {
  check::Random random(3);
  for (int round = 0; round < 40; ++round) {
    const cm::Shape shape = random.shape(14, 17);
    const check::Strided<std::uint8_t> image(random, shape, 1, 100);
    const check::Strided<std::uint8_t> where(random, shape, 1, round % 2 == 0 ? 1 : 20);
    *where.view.row(0) = std::byte{0};
    std::vector<std::byte> known;
    check::for_each_pixel(shape, [&](const cm::Offset& p) {
      if (*where.view.at(p) == std::byte{0}) return known.push_back(*image.view.at(p));
      *image.view.at(p) = std::byte{255};
    });
    cm::Image copied(shape, image.view.format());
    cm::Image smooth(shape, image.view.format());
    cm::fill(image.view, copied, where.view);
    cm::fill(image.view, smooth, where.view, cm::FillMethod::smooth);
    check::for_each_pixel(shape, [&](const cm::Offset& p) {
      CHECK(std::find(known.begin(), known.end(), *copied.view().at(p)) != known.end());
      CHECK(*smooth.view().at(p) <= std::byte{100});
      if (*where.view.at(p) != std::byte{0}) return;
      CHECK(*copied.view().at(p) == *image.view.at(p) && *smooth.view().at(p) == *image.view.at(p));
    });
  }
}

TEST(fill_keeps_to_a_distance_and_to_each_channel) {
  cm::Image image({1, 5}, {cm::DType::uint8, 2});
  cm::Image where(image.shape(), image.view().format());
  cm::Image out(image.shape(), image.view().format());
  const std::array<std::uint8_t, 10> samples{7, 0, 0, 0, 0, 0, 0, 3, 0, 9};
  const std::array<std::uint8_t, 10> expected{7, 0, 7, 3, 7, 3, 0, 3, 0, 9};
  std::copy(samples.begin(), samples.end(), image.data<std::uint8_t>());
  std::transform(samples.begin(), samples.end(), where.data<std::uint8_t>(),
                 [](std::uint8_t sample) { return sample == 0; });
  cm::fill(image, out, where, cm::FillOptions{.max_distance = 2, .per_channel = true});
  CHECK(std::equal(expected.begin(), expected.end(), out.data<std::uint8_t>()));
  CHECK(check::throws<std::invalid_argument>([&] { cm::fill(image, out, where, {}); }));
}

TEST(impulses_leave_a_flat_picture) {
  check::Random random(4);
  for (const int channels : {1, 2, 3, 5}) {
    const cm::Shape shape{2, 9, 11};
    const check::Strided<std::uint16_t> image(random, shape, channels, 0);
    const check::Strided<std::uint16_t> flat(random, shape, channels, 0);
    cm::detail::as<std::uint16_t>(image.view.at({1, 4, 10}))[channels - 1] = 4095;
    cm::Image out(shape, image.view.format());
    cm::remove_impulses(image.view, out);
    CHECK(check::same_pixels(out, flat.view));
    cm::Image map(shape, {cm::DType::boolean, channels});
    const cm::MutableImageView found = map;
    cm::find_impulses(image.view, found);
    CHECK(found.at({1, 4, 10})[channels - 1] == std::byte{1} &&
          *found.at({1, 4, 9}) == std::byte{});
  }
}

TEST(repairs_are_the_same_on_any_threads) {
  check::Random random(5);
  const cm::Shape shape{140, 290};
  const check::Strided<std::uint8_t> image(random, shape, 3, 20);
  for (cm::Index y = 0; y < shape.height; ++y) *image.view.at({0, y, 2 * y}) = std::byte{200};
  const check::Strided<std::uint8_t> where(random, shape, 1, 1);
  cm::Image one(shape, image.view.format());
  cm::Image several(shape, image.view.format());
  cm::remove_impulses(image.view, one, cm::Context(1));
  cm::remove_impulses(image.view, several, cm::Context(3));
  CHECK(check::same_pixels(one, several) && !check::same_pixels(one, image.view));
  cm::fill(image.view, one, where.view, cm::FillMethod::copy, cm::Context(1));
  cm::fill(image.view, several, where.view, cm::FillMethod::copy, cm::Context(3));
  CHECK(check::same_pixels(one, several));
}

/// A grey ground of 20 × 30 pixels, with a stroke of 2 × 10 in a colour.
cm::Image stroke_on(std::uint8_t ground, std::array<std::uint8_t, 3> ink) {
  cm::Image image({20, 30}, {cm::DType::uint8, 3});
  check::for_each_pixel(image.shape(), [&](const cm::Offset& p) {
    const bool marked = p.y / 2 == 4 && p.x / 10 == 1;
    auto* pixel = cm::detail::as<std::uint8_t>(image.view().at(p));
    for (std::size_t k = 0; k < 3; ++k) pixel[k] = marked ? ink[k] : ground;
  });
  return image;
}

TEST(marks_are_found_and_removed) {
  const cm::Image image = stroke_on(200, {230, 20, 30});
  cm::Image mask(image.shape(), {cm::DType::boolean});
  const auto found = [&](const cm::MarkColor& color) {
    cm::find_marks(image, mask, color, 3);
    return std::count(mask.data(), mask.data() + mask.shape().pixels(), std::byte{1});
  };
  CHECK(found(cm::Color::rgb(230, 20, 30)) == 20 && found(cm::MarkKind::dark) == 20);
  CHECK(found({cm::MarkKind::named, cm::Color::rgb(0, 0, 255)}) == 0);
  CHECK(found(cm::MarkKind::bright) == 0);
  cm::Image out(image.shape(), image.format());
  cm::remove_marks(image, out, cm::Color::rgb(255, 0, 0), 3);
  CHECK(check::same_pixels(out, stroke_on(200, {200, 200, 200})));
}

TEST(ink_is_unmixed) {
  std::vector<std::uint8_t> pixels(std::size_t{20} * 20 * 3, 200);
  for (std::size_t p = 160; p < 240; ++p) {  // Rows 8 to 11.
    pixels[3 * p + 1] = 100;
    pixels[3 * p + 2] = 50;
  }
  const cm::ImageView image(pixels.data(), {20, 20}, 3);
  const cm::Color ink = cm::Color::rgb(200, 100, 50);
  cm::Image out(image.shape(), image.format());
  for (const cm::MarkMethod method : {cm::MarkMethod{cm::FillMethod::smooth}, {cm::Unmix{}}, {}}) {
    cm::remove_marks(image, out, ink, 5, {}, method);
    const auto* first = out.data<std::uint8_t>();
    CHECK(std::all_of(first, first + 3 * out.shape().pixels(),
                      [](int v) { return v >= 199 && v <= 201; }));
  }
}

TEST(a_flat_background_is_found_and_taken_away) {
  const cm::Image image = stroke_on(150, {30, 30, 30});
  cm::Image out(image.shape(), image.format());
  cm::estimate_background(image, out, 5, true);
  CHECK(check::same_pixels(out, stroke_on(150, {150, 150, 150})));
  cm::correct_background(image, out, 5, true);
  CHECK(check::same_pixels(out, stroke_on(255, {51, 51, 51})));
  cm::correct_background(stroke_on(30, {200, 90, 30}), out, 5);
  CHECK(check::same_pixels(out, stroke_on(0, {170, 60, 0})));
}

TEST(a_separable_pass_sees_each_line_along_each_axis) {
  const cm::Shape shape{3, 5, 41};  // With two channels, a row is more than one bundle.
  const auto number = [](const cm::Offset& p) {
    return static_cast<float>(p.z * 1000 + p.y * 100 + p.x);
  };
  const auto take_next = [](const cm::detail::Bundle& b) {
    std::copy_n(b.in + b.lines, b.length * b.lines, b.out);
  };
  for (Index cm::Offset::* axis : {&cm::Offset::z, &cm::Offset::y, &cm::Offset::x}) {
    cm::Image plane(shape, {cm::DType::float32, 2});
    const auto at = [&](const cm::Offset& p) { return cm::detail::as<float>(plane.view().at(p)); };
    check::for_each_pixel(shape, [&](const cm::Offset& p) { std::fill_n(at(p), 2, number(p)); });
    cm::detail::along_axis(plane, axis, {1, -1, take_next}, cm::Context(2));
    check::for_each_pixel(shape, [&](const cm::Offset& p) {
      cm::Offset next = p;
      ++(next.*axis);
      const float expected = cm::detail::inside(shape, next) ? number(next) : -1;
      CHECK(at(p)[0] == expected && at(p)[1] == expected);
    });
  }
}

TEST(repairs_refuse_bad_arguments) {
  check::Random random(1);
  const check::Strided<std::uint8_t> image(random, {4, 4}, 3);
  cm::Image out({4, 4}, image.view.format());
  using Refusal = std::invalid_argument;
  CHECK(check::throws<Refusal>([&] { cm::fill(image.view, out, image.view); }));
  CHECK(check::throws<Refusal>([&] { cm::remove_impulses(out, out); }));
  CHECK(check::throws<Refusal>([&] { cm::remove_marks(image.view, out, cm::MarkKind::dark, 0); }));
  CHECK(check::throws<Refusal>([&] { cm::remove_marks(image.view, out, cm::MarkKind::named, 3); }));
  CHECK(check::throws<Refusal>([&] { cm::find_marks(image.view, out, cm::MarkKind::dark, 3); }));
  CHECK(check::throws<Refusal>([&] { cm::correct_background(image.view, out, 0.5); }));
}

}  // namespace jobs_tests
