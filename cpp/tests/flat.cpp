// Flat operators on random shapes, strides and footprints, against their definitions.
#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "check.hpp"
#include "colormorph/analysis/decisions.hpp"
#include "colormorph/analysis/volumes.hpp"
#include "colormorph/core/neighborhood.hpp"
#include "colormorph/morphology/basic.hpp"
#include "colormorph/morphology/filters.hpp"
#include "colormorph/order/alpha_modulus.hpp"
#include "colormorph/order/distance.hpp"
#include "colormorph/order/marginal.hpp"
#include "colormorph/order/marker.hpp"
#include "colormorph/order/principal_components.hpp"
#include "colormorph/order/rank.hpp"
#include "colormorph/rank/filter.hpp"

namespace flat_tests {

using namespace colormorph;
using check::Random;
using check::same_pixels;
using check::Strided;

struct Greenness {
  std::array<double, 2> key(std::span<const double> color) const {
    return {color[1] - color[0], -color[2]};
  }
};

/// Each pixel takes the colour that `pick` chooses from the sorted ranks of its window.
template <class Pick>
Image by_definition(const ImageView& image, const Footprint& window, const Order& order,
                    bool empty_is_greatest, Pick pick) {
  const Ranked ranked = rank(image, order);
  const auto greatest = static_cast<std::uint32_t>(ranked.palette.shape().width - 1);
  const std::vector<Offset> offsets = window.offsets();
  Image picked(image.shape(), {DType::uint32});
  auto* next = picked.data<std::uint32_t>();
  check::for_each_pixel(image.shape(), [&](const Offset& at) {
    std::vector<std::uint32_t> seen;
    for (const Offset& b : offsets) {
      if (detail::inside(image.shape(), at + b)) {
        seen.push_back(*detail::as<std::uint32_t>(ranked.ranks.view().at(at + b)));
      }
    }
    std::sort(seen.begin(), seen.end());
    *next++ = seen.empty() ? (empty_is_greatest ? greatest : 0) : seen[pick(seen.size())];
  });
  Image result(image.shape(), image.format());
  restore(picked, ranked.palette, result);
  return result;
}

template <class T>
void check_definitions(unsigned seed, Index top) {
  Random random(seed);
  const Order orders[] = {Luminance{},
                          Lexicographic{Space::rgb, {2, 0}},
                          Distance{Color::pixel({1, 0, 1})},
                          Distance{Color::pixel({0, 1, 1}), Space::rgb, Metric::linf},
                          Distance{Color::rgb(255, 0, 0), Space::lab},
                          AlphaModulus{{10}},
                          PrincipalComponents{},
                          Greenness{}};
  for (int round = 0; round < 6; ++round) {
    for (const Order& order : orders) {
      const Shape shape = random.shape(9, 70);
      const int channels = static_cast<int>(random.between(3, 4));
      const Strided<T> image(random, shape, channels, top);
      const Strided<T> out(random, shape, channels);
      const Footprint b = random.footprint(7);
      erosion(image.view, out.view, b, order);
      CHECK(same_pixels(out.view,
                        by_definition(image.view, b, order, true, [](auto) { return 0U; })));
      dilation(image.view, out.view, b, order);
      CHECK(same_pixels(out.view, by_definition(image.view, b.mirrored(), order, false,
                                                [](auto n) { return n - 1; })));
      median(image.view, out.view, b, order);
      CHECK(same_pixels(out.view, by_definition(image.view, b, order, b.size() % 2 == 1,
                                                [](auto n) { return n / 2; })));
    }
  }
}

TEST(flat_operators_equal_their_definitions) {
  check_definitions<std::uint8_t>(1, 255);
  check_definitions<std::uint16_t>(2, 65535);
  check_definitions<float>(3, 1);
}

/// Samples drawn from `values`, so that keys tie in every word, under orders of 2 to 8 words.
template <class T>
void check_wide_keys(unsigned seed, const std::vector<T>& values,
                     const std::vector<Order>& orders) {
  using namespace detail;
  Random random(seed);
  int wide = 0;
  for (int round = 0; round < 24; ++round) {
    const Order& order = orders[static_cast<std::size_t>(round) % orders.size()];
    const Shape shape = random.shape(12, 300);
    const int channels = static_cast<int>(random.between(0, 1) == 0 ? 3 : random.between(2, 9));
    const Strided<T> image(random, shape, channels, std::ssize(values) - 1);
    check::for_each_pixel(shape, [&](const Offset& at) {
      T* pixel = as<T>(image.view.at(at));
      for (int k = 0; k < channels; ++k) pixel[k] = values[static_cast<std::size_t>(pixel[k])];
    });
    const Cascade cascade = Access::cascade(order, {image.view}, {});
    const std::optional<WideKeys> keys = WideKeys::of(cascade, image.view.format());
    if (!keys) continue;
    ++wide;
    std::vector<Offset> offsets = random.footprint(8).offsets();
    offsets.emplace_back();
    const Footprint b = round % 3 == 0 ? Footprint(random.shape(9, 9)) : Footprint(offsets);
    const Chain chain = round % 4 == 0 ? dilate(b) : open(b);
    const Strided<T> out(random, shape, channels);
    Image expected(shape, image.view.format());
    PixelLattice(image.view, *keys).sweep_to_pixels(nullptr, chain, out.view, {});
    KeyLattice(ranked_codec({image.view}, cascade, {}))
        .sweep_to_pixels(nullptr, chain, expected, {});
    CHECK(same_pixels(out.view, expected));
    if (const std::optional<ShortKeys> short_keys = ShortKeys::of(cascade, image.view.format())) {
      const Strided<T> other(random, shape, channels);
      PixelLattice(image.view, *short_keys).sweep_to_pixels(nullptr, chain, other.view, {});
      CHECK(same_pixels(other.view, expected));
    }
    if (round % 4 == 0) continue;
    infimum(image.view, expected, out.view, order);  // An opening lies below the image.
    CHECK(same_pixels(out.view, expected));
    supremum(image.view, expected, out.view, order);
    CHECK(same_pixels(out.view, image.view));
  }
  CHECK(wide >= 8);
}

TEST(wide_and_short_keys_agree_with_ranks) {
  const std::vector<Order> orders{Luminance{}, Lexicographic{}, Lexicographic{Space::rgb, {1}}};
  constexpr float kEndless = std::numeric_limits<float>::infinity();
  check_wide_keys<float>(7, {-0.0F, 0, 1e-40F, 1, -1, 1e30F}, orders);
  check_wide_keys<float>(8, {-0.0F, 0, kEndless, -kEndless}, {Lexicographic{}});
  check_wide_keys<double>(9, {-0.0, 0, 1e-300, 0.5, -1e300}, orders);
  check_wide_keys<std::uint16_t>(10, {0, 1, 65535}, orders);
  check_wide_keys<std::int16_t>(11, {-32768, -1, 0, 32767}, orders);
  check_wide_keys<std::uint32_t>(12, {0, 1, 4294967295}, orders);
  check_wide_keys<std::int8_t>(13, {-128, 0, 127}, orders);
}

TEST(short_keys_serve_only_where_leads_seldom_tie) {
  using namespace detail;
  for (const Index top : {Index{3}, Index{1} << 20}) {
    Random random(18);
    const Strided<float> image(random, {60, 200}, 6, top);
    const Cascade cascade = Access::cascade(Luminance{}, {image.view}, {});
    const std::optional<ShortKeys> keys = ShortKeys::of(cascade, image.view.format());
    CHECK(keys && keys->seldom_tie(image.view) == (top > 3));
  }
}

template <class T>
void check_ranks(unsigned seed, int channels = 1) {
  Random random(seed);
  for (int round = 0; round < 12; ++round) {
    const Footprint b = round % 2 == 0 ? random.footprint(6) : footprints::square(round);
    const Shape shape = channels > 1
                            ? Shape{1, 40, 100}
                            : Shape{b.high().z - b.low().z + 1, 13, sizeof(T) == 1 ? 560 : 150};
    const Strided<T> image(random, shape, channels, round % 3 == 0 ? 1 : 255);
    const Strided<T> out(random, shape, channels);
    const Index last = std::max<Index>(b.size() - 1, 1);
    const Index rank = random.between(0, b.size() - 1);
    const auto pick = [&](std::size_t n) {
      return static_cast<std::size_t>((2 * rank * (static_cast<Index>(n) - 1) + last) / (2 * last));
    };
    rank_filter(image.view, out.view, b, rank);
    CHECK(same_pixels(out.view,
                      by_definition(image.view, b, Luminance{}, 2 * rank < b.size(), pick)));
  }
}

TEST(rank_filters_equal_a_sort_of_each_window) {
  check_ranks<std::uint8_t>(14);
  check_ranks<float>(15);
  check_ranks<std::uint64_t>(16);
  check_ranks<float>(17, 3);
}

TEST(overflow_and_nan_are_refused) {
  std::vector<double> samples(60, 1e308);
  Image out({4, 5}, {DType::float64, 3});
  const ImageView image(samples.data(), out.shape(), 3);
  CHECK(check::throws<std::invalid_argument>([&] { erosion(image, out, footprints::square(3)); }));
  CHECK(check::throws<std::invalid_argument>([&] { rank(image); }));
  samples[7] = std::numeric_limits<double>::quiet_NaN();
  CHECK(check::throws<std::invalid_argument>(
      [&] { erosion(image, out, footprints::square(3), Lexicographic{}); }));
}

TEST(openings_are_idempotent_for_any_channels) {
  Random random(4);
  for (int round = 0; round < 120; ++round) {
    const Shape shape = random.shape(20, 150);
    const int channels = static_cast<int>(random.between(1, 6));
    const Strided<std::uint8_t> image(random, shape, channels);
    const Strided<std::uint8_t> once(random, shape, channels);
    const Strided<std::uint8_t> twice(random, shape, channels);
    std::vector<Offset> offsets = random.footprint(9).offsets();
    offsets.emplace_back();
    const Order order = round % 2 == 0 ? Order(Luminance{}) : Order(Marginal{});
    opening(image.view, once.view, Footprint(offsets), order);
    opening(once.view, twice.view, Footprint(offsets), order);
    CHECK(same_pixels(once.view, twice.view));
    infimum(image.view, once.view, twice.view, order);
    CHECK(same_pixels(once.view, twice.view));
  }
}

TEST(flat_results_do_not_depend_on_threads) {
  Random random(5);
  const Shape shape{300, 1100};
  const Strided<std::uint8_t> image(random, shape, 3, 60);
  const Strided<std::int16_t> marker(random, shape, 1, 3);
  const Footprint b = footprints::disk(4);
  const Order orders[] = {Luminance{}, Distance{Color::lab(50, 0, 0), Space::lab},
                          Marker{marker.view, Space::rgb}};
  const auto same_on_threads = [&](const PixelFormat& format, const auto& call) {
    Image alone(shape, format);
    Image together(shape, format);
    call(alone, Context(1));
    call(together, Context(4));
    return same_pixels(alone, together);
  };
  for (const Order& order : orders) {
    CHECK(same_on_threads(image.view.format(), [&](Image& out, const Context& context) {
      center(image.view, out, b, order, 2, context);
    }));
  }
  CHECK(same_on_threads(image.view.format(), [&](Image& out, const Context& context) {
    median(image.view, out, footprints::square(3), Marginal{}, context);
  }));
  CHECK(same_on_threads({DType::float32}, [&](Image& out, const Context& context) {
    gradient(image.view, out, b, Luminance{}, GradientKind::symmetric, {}, context);
  }));
  CHECK(same_on_threads({DType::float32}, [&](Image& out, const Context& context) {
    priority_map(image.view, out, footprints::square(2), Luminance{}, context);
  }));
  const Strided<float> reals(random, shape, 3, 60);
  CHECK(same_on_threads(reals.view.format(), [&](Image& out, const Context& context) {
    toggle_contrast(reals.view, out, b, Luminance{}, Primitives::erosion_dilation, 2, {}, context);
  }));
  CHECK(covariance(image.view, {3}, {45}, PrincipalComponents{}, Context(1)) ==
        covariance(image.view, {3}, {45}, PrincipalComponents{}, Context(4)));
}

TEST(an_observer_cancels_all_threads) {
  Random random(6);
  const Strided<std::uint8_t> image(random, {600, 900}, 3);
  Image out(image.view.shape(), image.view.format());
  const Context context(4, [](double) { throw std::runtime_error("cancelled"); });
  CHECK(check::throws<std::runtime_error>([&] {
    alternating_sequential_filter(image.view, out, 500, Luminance{}, FootprintShape::square,
                                  First::opening, context);
  }));
}

TEST(bad_outputs_are_refused) {
  Image image({4, 5}, {DType::uint8, 3});
  Image narrow({4, 4}, image.format());
  Image grey(image.shape(), {DType::uint8});
  const Footprint b = footprints::square(3);
  for (Image* out : {&image, &narrow, &grey}) {
    CHECK(check::throws<std::invalid_argument>([&] { erosion(image, *out, b); }));
  }
  CHECK(check::throws<std::invalid_argument>([&] { gradient(image, grey, b); }));
  CHECK(check::throws<std::invalid_argument>([&] { rank(image, Marginal{}); }));
  Image ranks(image.shape(), {DType::uint32});
  std::fill_n(ranks.data<std::uint32_t>(), ranks.shape().pixels(), 0U);
  CHECK(check::throws<std::invalid_argument>([&] { restore(ranks, image, image); }));
}

}  // namespace flat_tests
