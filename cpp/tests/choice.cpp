// Which fast path typical work takes. No result would show a wrong choice, only the clock.
#include <cstdint>
#include <vector>

#include "check.hpp"
#include "colormorph/core/footprints.hpp"
#include "colormorph/flat/choice.hpp"
#include "colormorph/order/distance.hpp"
#include "colormorph/order/luminance.hpp"
#include "colormorph/order/marginal.hpp"
#include "colormorph/rank/choice.hpp"

namespace choice_tests {

using namespace colormorph;
using namespace colormorph::detail;
using footprints::disk;
using footprints::square;

constexpr Shape kShape{200, 300};

/// The keys for an opening of random samples from 0 to `top`.
template <class T>
KeyKind keys_for(int channels, Index top, const Order& order, const Footprint& b,
                 Index repeats = 1) {
  check::Random random(1);
  const check::Strided<T> samples(random, kShape, channels, top);
  const ImageView image = samples.view;
  const std::vector<Chain> chains{open(b)};
  return choose_keys({Access::keying(order, {image}, {}), image, {chains, repeats}});
}

TEST(typical_openings_take_their_fastest_keys) {
  using enum KeyKind;
  constexpr Index kMany = 1 << 24;
  const Distance in_rgb{Color::rgb(255, 0, 0)};
  const Distance in_lab{Color::rgb(255, 0, 0), Space::lab};
  CHECK(keys_for<std::uint8_t>(3, 255, Luminance{}, disk(5)) == packed);
  CHECK(keys_for<std::uint8_t>(3, 255, in_rgb, disk(5)) == packed);
  CHECK(keys_for<std::uint16_t>(3, 65535, Luminance{}, disk(5)) == packed);
  CHECK(keys_for<float>(1, kMany, Luminance{}, disk(5)) == packed);
  CHECK(keys_for<float>(3, kMany, Marginal{}, disk(5)) == packed);
  CHECK(keys_for<std::uint8_t>(3, 255, in_lab, square(3)) == ranked);
  CHECK(keys_for<std::uint16_t>(8, 65535, Luminance{}, square(3)) == wide_keys);
  CHECK(keys_for<float>(3, kMany, Luminance{}, square(3)) == short_keys);
  // Leads that tie, a large footprint, an empty window and many repeats each rule out short keys.
  CHECK(keys_for<float>(6, 3, Luminance{}, square(3)) == wide_keys);
  CHECK(keys_for<float>(3, kMany, Luminance{}, disk(60)) == ranked);
  CHECK(keys_for<float>(3, kMany, Luminance{}, Footprint(std::vector{Offset{0, 1}})) == ranked);
  CHECK(keys_for<float>(3, kMany, Luminance{}, square(3), 100) == ranked);
  CHECK(keys_for<float>(3, kMany, Luminance{}, square(3), kUnbounded) == ranked);
}

enum class Path { wide_network, network, histograms, boxes, sliding };

template <class T>
Path median_path(int channels, const Footprint& b) {
  check::Random random(2);
  const check::Strided<T> samples(random, kShape, channels);
  const ImageView image = samples.view;
  const RankWindow window(b, [](Index n) { return n / 2; }, b.size());
  const RankChoice choice = choose_rank_method(Access::keying(Luminance{}, {image}, {}), image,
                                               window, !b.contains({}), {});
  if (choice.network) return choice.wide ? Path::wide_network : Path::network;
  const LargeMethod method = large_rule(window, choice.codec->keys().bytes).method;
  if (method == LargeMethod::histograms) return Path::histograms;
  return method == LargeMethod::boxes ? Path::boxes : Path::sliding;
}

TEST(typical_medians_take_their_fastest_method) {
  CHECK(median_path<std::uint8_t>(1, square(3)) == Path::network);
  CHECK(median_path<std::uint8_t>(3, square(5)) == Path::network);
  CHECK(median_path<std::uint16_t>(1, disk(2)) == Path::network);
  CHECK(median_path<float>(3, square(3)) == Path::wide_network);
  CHECK(median_path<float>(3, Footprint(std::vector<Offset>{{0, -1}, {0, 1}})) == Path::network);
  CHECK(median_path<std::uint8_t>(1, square(31)) == Path::histograms);
  CHECK(median_path<std::uint8_t>(3, square(31)) == Path::boxes);
  CHECK(median_path<float>(3, square(31)) == Path::boxes);
  CHECK(median_path<std::uint8_t>(1, disk(20)) == Path::sliding);
}

}  // namespace choice_tests
