// What all operators on labels share. *Labels* are one channel of Booleans or of integers that are
// not negative. Each value but 0 is an *object*, connected or not, and 0 is the *ground*.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include "colormorph/core/range.hpp"
#include "colormorph/core/tiling.hpp"

namespace colormorph {

/// The size of a pixel: one number, `{y, x}` or `{z, y, x}`.
struct Spacing {
  double z = 1;
  double y = 1;
  double x = 1;

  constexpr Spacing() = default;
  constexpr Spacing(double all) : z(all), y(all), x(all) {}
  constexpr Spacing(double row, double column) : y(row), x(column) {}
  constexpr Spacing(double slice, double row, double column) : z(slice), y(row), x(column) {}
};

namespace detail {

inline void require_spacing(const Spacing& spacing) {
  // Squared distances are kept in float32, in units of the size along a row.
  const auto [least, greatest] = std::minmax({spacing.z, spacing.y, spacing.x});
  require(std::isfinite(spacing.z + spacing.y + spacing.x) && least >= 1e-20 &&
              greatest <= std::min(1e20, 1e9 * least),
          "a pixel's sizes must be from 1e-20 to 1e20, and within a factor of 1e9 of each other");
}

inline void require_labels(const ImageView& labels, const Context& context) {
  const PixelFormat& format = labels.format();
  require(format.channels == 1 && !is_float(format.dtype),
          "labels are one channel of integers or Booleans; convert them, or call label first");
  require(
      !is_signed(format.dtype) || sample_range(labels, 1, context.without_progress()).first >= 0,
      "labels must not be negative; if such a value marks missing data, pass it as nodata");
}

/// The first pixel of a row, counting rows through all slices.
constexpr Offset row_start(const Shape& shape, Index row) {
  return {row / shape.height, row % shape.height, 0};
}

/// Whether a box reaches the border of an image along one of its last so many axes.
constexpr bool reaches_border(const Box& box, const Shape& shape, int axes) {
  return box.low.x == 0 || box.high.x == shape.width - 1 ||
         (axes > 1 && (box.low.y == 0 || box.high.y == shape.height - 1)) ||
         (axes > 2 && (box.low.z == 0 || box.high.z == shape.depth - 1));
}

/// Runs `body(begin, end)` over the rows, for work of about a nanosecond a pixel.
inline void parallel_rows(const Shape& shape, const Context& context,
                          const std::function<void(Index, Index)>& body) {
  parallel_ranges(shape.rows(), (Index{1} << 18) / std::max<Index>(shape.width, 1), context, body);
}

/// Lets `write(view)` fill `out` through a view whose pixels follow each other with no gaps.
template <class Write>
void write_packed(const MutableImageView& out, const Context& context, Write write) {
  if (out.packed()) return write(out);
  Image packed(out.shape(), out.format());
  write(packed.view());
  copy_image(packed, out, context.without_progress());
}

}  // namespace detail
}  // namespace colormorph
