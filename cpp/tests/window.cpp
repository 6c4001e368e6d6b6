// Window orders and the vector median, against their definitions window by window.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <vector>

#include "check.hpp"
#include "colormorph/window/alpha.hpp"
#include "colormorph/window/fuzzy.hpp"
#include "colormorph/window/vector_median.hpp"

namespace window_tests {

namespace cm = colormorph;
using cm::Index;

using Pixel = std::vector<double>;
using Window = std::vector<Pixel>;

template <class T>
Pixel pixel_at(const cm::ImageView& image, const cm::Offset& p) {
  const T* samples = cm::detail::as<T>(image.at(p));
  return Pixel(samples, samples + image.format().channels);
}

/// Whether `out` holds what `choose` takes from each window that has pixels.
template <class T>
bool chosen_by(const cm::ImageView& image, const cm::ImageView& out, const cm::Footprint& window,
               const std::function<Pixel(const Window&)>& choose) {
  const cm::Shape& shape = image.shape();
  const std::vector<cm::Offset> offsets = window.offsets();
  bool all = true;
  check::for_each_pixel(shape, [&](const cm::Offset& p) {
    Window pixels;
    for (const cm::Offset& b : offsets) {
      const cm::Offset q = p + b;
      if (q.z >= 0 && q.y >= 0 && q.x >= 0 && q.z < shape.depth && q.y < shape.height &&
          q.x < shape.width) {
        pixels.push_back(pixel_at<T>(image, q));
      }
    }
    all &= pixels.empty() || choose(pixels) == pixel_at<T>(out, p);
  });
  return all;
}

/// The pixel with the greatest (`sign` 1) or least (−1) sum of `term`, and then channels.
template <class Term>
Pixel by_sum(const Window& pixels, double sign, Term term) {
  std::vector<double> sums;
  for (const Pixel& a : pixels) {
    sums.push_back(0);
    for (const Pixel& b : pixels) sums.back() += sign * term(a, b);
  }
  const double top = *std::max_element(sums.begin(), sums.end());
  Window tied;
  for (std::size_t i = 0; i < pixels.size(); ++i) {
    if (sums[i] >= top - 1e-12 * (std::abs(top) + 1)) tied.push_back(pixels[i]);
  }
  std::sort(tied.begin(), tied.end());
  return sign > 0 ? tied.back() : tied.front();
}

inline double euclidean(const Pixel& a, const Pixel& b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += (a[k] - b[k]) * (a[k] - b[k]);
  return std::sqrt(sum);
}

inline double vote(const Pixel& a, const Pixel& b, double alpha) {
  double p = 0;
  for (std::size_t k = 0; k < a.size(); ++k) p += a[k] + b[k] > 0 ? a[k] / (a[k] + b[k]) : 0.5;
  const double lead = p / static_cast<double>(a.size()) - 0.5;
  return lead * (lead > 0 ? alpha : 1 - alpha);
}

inline cm::Image filtered(const cm::ImageView& image, const cm::detail::Chain& chain,
                          const cm::detail::Lattice& lattice, int workers = 1) {
  cm::Image out(image.shape(), image.format());
  lattice.sweep_to_pixels(nullptr, chain, out, cm::Context(workers));
  return out;
}

template <class T>
void check_sums(check::Random& random, const cm::Shape& shape, const cm::Footprint& b) {
  const int channels = random.between(0, 1) == 0 ? 3 : static_cast<int>(random.between(1, 5));
  const check::Strided<T> image(random, shape, channels, random.between(0, 1) == 0 ? 3 : 127);
  const check::Strided<T> out(random, shape, channels);
  const double sign = random.between(0, 1) == 0 ? 1 : -1;
  (sign > 0 ? cm::vector_outlier : cm::vector_median)(image.view, out.view, b, cm::VectorMetric::l2,
                                                      cm::Context(1));
  CHECK(chosen_by<T>(image.view, out.view, b,
                     [&](const Window& w) { return by_sum(w, sign, euclidean); }));

  const cm::Fuzzy order{static_cast<double>(random.between(0, 4)) / 4};
  const cm::Image result =
      filtered(image.view, sign > 0 ? cm::detail::dilate(b) : cm::detail::erode(b),
               *order.lattice(image.view, {}));
  CHECK(chosen_by<T>(image.view, result, sign > 0 ? b.mirrored() : b, [&](const Window& w) {
    return by_sum(w, sign, [&](const Pixel& u, const Pixel& v) { return vote(u, v, order.alpha); });
  }));
}

TEST(window_sums_match_their_definitions) {
  check::Random random(2016);
  for (int round = 0; round < 25; ++round) {
    check_sums<std::uint8_t>(random, random.shape(7, 40), random.footprint(4));
    check_sums<std::uint16_t>(random, random.shape(6, 9), random.footprint(4));
    check_sums<float>(random, random.shape(6, 9), random.footprint(4));
    check_sums<std::int64_t>(random, random.shape(4, 4), random.footprint(6));
  }
  check_sums<std::uint8_t>(random, {34, 520}, cm::Footprint(cm::Shape{3, 2}));
  for (int round = 0; round < 4; ++round) {
    check_sums<std::uint8_t>(random, {4, 70}, cm::Footprint(cm::Shape{3, 3}));
  }
  check_sums<double>(random, {3, 530}, cm::Footprint(cm::Shape{3, 3}));
}

TEST(window_too_large_to_keep_its_terms) {
  std::vector<cm::Offset> frame;
  for (Index i = -14; i <= 14; i += 4) {
    frame.insert(frame.end(), {{0, i, -14}, {0, i, 14}, {0, -14, i}, {0, 14, i + 1}});
  }
  check::Random random(5);
  check_sums<std::uint8_t>(random, {17, 35}, cm::Footprint(frame));
}

template <class Policy>
void check_chains(check::Random& random, const Policy& order, const cm::Shape& shape) {
  const check::Strided<std::uint8_t> image(random, shape, 3);
  std::vector<cm::Offset> offsets = random.footprint(3).offsets();
  offsets.emplace_back();
  const cm::Footprint b(offsets);
  const cm::detail::Chain chain = cm::detail::open(b) + cm::detail::close(b);
  cm::Image steps = filtered(image.view, {}, *order.lattice(image.view, {}));
  for (const cm::detail::Step& step : chain) {
    steps = filtered(steps, {step}, *order.lattice(steps, {}));
  }
  CHECK(check::same_pixels(steps, filtered(image.view, chain, *order.lattice(image.view, {}), 3)));
}

TEST(window_chains_on_threads_match_single_steps) {
  check::Random random(2008);
  for (int round = 0; round < 3; ++round) {
    const cm::Shape shape{1 + round % 2 * 2, random.between(33, 70), random.between(1, 20)};
    check_chains(random, cm::Fuzzy{}, shape);
    check_chains(random, cm::Fuzzy{0.3, 2, {0.5, 0.3, 0.2}, cm::Aggregate::mean, true}, shape);
    check_chains(random, cm::AlphaTrimmed{{0.45}}, shape);
    check_chains(random, cm::AlphaLexicographic{{20}}, shape);
  }
}

TEST(window_orders_of_grey_are_the_usual_one) {
  check::Random random(7);
  for (int round = 0; round < 40; ++round) {
    const check::Strided<std::uint8_t> image(random, random.shape(5, 9), 1, 9);
    const cm::Footprint b = random.footprint(4);
    const cm::detail::Chain chain = cm::detail::open(b);
    const cm::Image usual = cm::detail::filter_samples(image.view, chain, {});
    const auto agrees = [&](const auto& order) {
      return check::same_pixels(usual, filtered(image.view, chain, *order.lattice(image.view, {})));
    };
    CHECK(agrees(cm::Fuzzy{0.5, 1, {}, static_cast<cm::Aggregate>(round % 4), round % 8 >= 4}));
    CHECK(agrees(cm::AlphaTrimmed{{0.5}}));
    CHECK(agrees(cm::AlphaLexicographic{{3}}));
  }
}

TEST(window_fuzzy_ranks_the_example_of_its_paper) {
  const std::uint8_t samples[] = {218, 57,  15, 215, 54,  10, 215, 53,  7,  203, 75,  38, 209, 80,
                                  41,  205, 76, 37,  120, 26, 1,   128, 34, 8,   132, 38, 12};
  const cm::ImageView colors(samples, {3, 3}, 3);
  CHECK(std::abs(cm::Fuzzy{}.preferences(colors)[1 * 9 + 2] - 0.5310) < 1e-4);
  CHECK(std::abs(cm::Fuzzy{}.scores(colors)[4] - 0.0615) < 1e-4);
  CHECK(cm::Fuzzy{}.ranking(colors) == std::vector<Index>{4, 5, 3, 0, 1, 2, 8, 7, 6});
}

TEST(window_minkowski_exponents_and_the_geometric_mean) {
  check::Random random(5);
  const check::Strided<std::uint8_t> image(random, {6, 40}, 3);
  const check::Strided<std::uint8_t> out(random, {6, 40}, 3);
  const cm::Footprint b(cm::Shape{3, 3});
  cm::vector_median(image.view, out.view, b, 3.0);
  const auto cubic = [](const Pixel& u, const Pixel& v) {
    double sum = 0;
    for (std::size_t k = 0; k < 3; ++k) sum += std::pow(std::abs(u[k] - v[k]), 3);
    return std::cbrt(sum);
  };
  CHECK(chosen_by<std::uint8_t>(image.view, out.view, b,
                                [&](const Window& w) { return by_sum(w, -1, cubic); }));
  CHECK(check::throws<std::invalid_argument>(
      [&] { cm::vector_median(image.view, out.view, b, 0.5); }));

  // The geometric means of these two colours are 4 and 2.
  const std::uint8_t samples[] = {1, 8, 8, 2, 2, 2};
  const cm::Fuzzy geometric{.consensus = cm::Consensus::geometric_mean};
  CHECK(std::abs(geometric.preferences(cm::ImageView(samples, {1, 2}, 3))[1] - 4.0 / 6) < 1e-14);
}

TEST(window_orders_refuse_what_they_cannot_rank) {
  const double samples[] = {1, -1, 2, 1e300};
  const cm::Footprint b(cm::Shape{3, 3});
  const auto refused = [&](const auto& order, Index count) {
    const cm::ImageView image(samples, {1, count});
    return check::throws<std::invalid_argument>(
        [&] { filtered(image, cm::detail::erode(b), *order.lattice(image, {})); });
  };
  CHECK(!refused(cm::Fuzzy{}, 1) && refused(cm::Fuzzy{}, 2));
  CHECK(refused(cm::Fuzzy{1.5}, 1) && refused(cm::Fuzzy{0.5, 0}, 1));
  CHECK(refused(cm::Fuzzy{0.5, 1, {0.5, 0.5}}, 1));
  CHECK(refused(cm::AlphaTrimmed{{0}}, 1) && refused(cm::AlphaLexicographic{{-1}}, 1));
  CHECK(!refused(cm::AlphaTrimmed{{1}, cm::Space::rgb}, 3));
  CHECK(refused(cm::AlphaTrimmed{{1}, cm::Space::rgb}, 4));
}

}  // namespace window_tests
