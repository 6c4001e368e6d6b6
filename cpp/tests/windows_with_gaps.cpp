// Rank filters and the vector median with absent pixels and border modes, window by window.
#include <algorithm>
#include <cstdint>
#include <vector>

#include "check.hpp"
#include "colormorph/rank/filter.hpp"
#include "colormorph/window/vector_median.hpp"

namespace gap_tests {

namespace cm = colormorph;
using cm::Index;

/// The valid values in the window at `p`, sorted.
template <class T>
std::vector<T> sorted_window(const cm::ImageView& image, const cm::Offset& p,
                             const std::vector<cm::Offset>& offsets) {
  const cm::Shape& shape = image.shape();
  const auto fold = [&](Index i, Index n) {
    return cm::detail::border_index(image.border(), i, n);
  };
  std::vector<T> values;
  for (const cm::Offset& b : offsets) {
    const cm::Offset q = p + b;
    const cm::Offset inside{fold(q.z, shape.depth), fold(q.y, shape.height),
                            fold(q.x, shape.width)};
    if (inside != q && image.border() == cm::BorderMode::ignore) continue;
    if (image.masked() && *image.valid_at(inside) == 0) continue;
    values.push_back(*cm::detail::as<T>(image.at(inside)));
  }
  std::sort(values.begin(), values.end());
  return values;
}

/// On a grey image the median is the upper of two middle values, and the vector median the lower.
template <class T>
void check_medians(check::Random& random, const cm::Shape& shape, const cm::Footprint& b) {
  const check::Strided<T> pixels(random, shape, 1);
  const check::Strided<std::uint8_t> mask(random, shape, 1, random.between(0, 1) == 0 ? 2 : 200);
  const check::Strided<T> upper(random, shape, 1);
  const check::Strided<T> lower(random, shape, 1);
  cm::ImageView image = pixels.view;
  if (random.between(0, 2) > 0) image = image.with_valid(mask.view);
  if (random.between(0, 1) > 0) image = image.with_border(cm::BorderMode::reflect);
  cm::median(image, upper.view, b);
  const bool small = b.size() <= 9;
  if (small) cm::vector_median(image, lower.view, b);
  const std::vector<cm::Offset> offsets = b.offsets();
  check::for_each_pixel(shape, [&](const cm::Offset& p) {
    std::vector<T> values = sorted_window<T>(image, p, offsets);
    if (image.masked() && *image.valid_at(p) == 0) values = {*cm::detail::as<T>(image.at(p))};
    if (values.empty()) return;
    CHECK(*cm::detail::as<T>(upper.view.at(p)) == values[values.size() / 2]);
    CHECK(!small || *cm::detail::as<T>(lower.view.at(p)) == values[(values.size() - 1) / 2]);
  });
}

TEST(medians_leave_out_absent_pixels_and_continue_the_border) {
  check::Random random(2007);
  for (const Index side : {3, 3, 3, 5, 5, 5, 7, 13, 13}) {
    const cm::Footprint square(cm::Shape{side, side});
    check_medians<std::uint8_t>(random, random.shape(12, 140), square);
    check_medians<std::uint16_t>(random, random.shape(12, 70), square);
    check_medians<float>(random, random.shape(12, 70), square);
    check_medians<std::uint8_t>(random, random.shape(9, 20), random.footprint(side));
    check_medians<double>(random, random.shape(9, 20), random.footprint(side));
  }
}

}  // namespace gap_tests
