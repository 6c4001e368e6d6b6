// The position, size and shape of one object, with the definitions of scikit-image's regionprops.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "colormorph/color/eigen.hpp"
#include "colormorph/labels/objects.hpp"

namespace colormorph::detail {

/// The moments of the pixels' centres. Arrays go by z, y and x.
struct Geometry {
  double pixels = 0;
  Box box;
  std::array<double, 3> centroid{};
  std::array<std::array<double, 3>, 3> covariance{};

  Geometry(Spans spans, const Shape& shape, const Spacing& spacing) {
    // Sums about the first pixel are whole numbers, so a symmetric shape has equal variances.
    const Offset origin = spans.front().run(shape).start;
    box = {origin, origin};
    std::array<double, 3> sums{};
    for (const Span& span : spans) {
      const Run run = span.run(shape);
      box = hull(box, {run.start, run.start + Offset{0, 0, run.count - 1}});
      const auto n = static_cast<double>(run.count);
      std::array<double, 3> middle = reals(run.start - origin);
      middle[2] += (n - 1) / 2;
      pixels += n;
      for (std::size_t i = 0; i < 3; ++i) {
        sums[i] += n * middle[i];
        for (std::size_t j = 0; j < 3; ++j) covariance[i][j] += n * middle[i] * middle[j];
      }
      covariance[2][2] += n * (n * n - 1) / 12;
    }
    const std::array<double, 3> size{spacing.z, spacing.y, spacing.x};
    for (std::size_t i = 0; i < 3; ++i) {
      centroid[i] = (reals(origin)[i] + sums[i] / pixels) * size[i];
      for (std::size_t j = 0; j < 3; ++j) {
        covariance[i][j] =
            (pixels * covariance[i][j] - sums[i] * sums[j]) / (pixels * pixels) * size[i] * size[j];
      }
    }
  }

  static std::array<double, 3> reals(const Offset& p) {
    return {static_cast<double>(p.z), static_cast<double>(p.y), static_cast<double>(p.x)};
  }

  /// The greatest and the least variance along any direction within the last so many axes.
  std::array<double, 2> principal_variances(int axes) const {
    const auto& c = covariance;
    if (axes == 1) return {c[2][2], c[2][2]};
    if (axes == 2) {
      const double mean = (c[1][1] + c[2][2]) / 2;
      const double half = std::hypot((c[1][1] - c[2][2]) / 2, c[1][2]);
      return {mean + half, std::max(mean - half, 0.0)};
    }
    std::vector<double> matrix;
    for (const auto& row : c) matrix.insert(matrix.end(), row.begin(), row.end());
    const std::vector<double> directions = SymmetricEigen(matrix, 3, Context(1)).axes();
    const auto along = [&](const double* v) {
      double variance = 0;
      for (std::size_t k = 0; k < matrix.size(); ++k) variance += v[k / 3] * matrix[k] * v[k % 3];
      return std::max(variance, 0.0);
    };
    return {along(directions.data()), along(directions.data() + 6)};
  }

  /// In a picture, the angle from the axis of the rows to the major axis, from −π/2 to π/2.
  double orientation() const {
    const double difference = covariance[1][1] - covariance[2][2];
    if (difference == 0) return (covariance[1][2] > 0 ? 1 : -1) * std::numbers::pi / 4;
    return std::atan2(2 * covariance[1][2] + 0.0, difference) / 2;
  }
};

/// Crofton's estimate of the perimeter in a picture: how often lines in four directions enter the
/// object, times the distance between such lines, times the angle that the direction stands for.
inline double crofton_perimeter(Spans spans, const Spacing& spacing) {
  // A line enters at each pixel but those that follow another of the object.
  const Index area = area_of(spans);
  std::array<Index, 3> entries{area, area, area};
  const Span* above = spans.data();
  for (const Span& span : spans) {
    while (above->row < span.row - 1 || (above->row < span.row && above->end < span.begin)) ++above;
    for (const Span* other = above; other->row < span.row && other->begin <= span.end; ++other) {
      for (int shift = -1; shift <= 1; ++shift) {
        entries.data()[shift + 1] -= std::max(
            std::min(span.end, other->end + shift) - std::max(span.begin, other->begin + shift), 0);
      }
    }
  }
  const double slant = std::atan2(spacing.y, spacing.x);
  const double between_diagonals = spacing.y * spacing.x / std::hypot(spacing.y, spacing.x);
  return static_cast<double>(spans.size()) * spacing.y * slant +
         static_cast<double>(entries[1]) * spacing.x * (std::numbers::pi / 2 - slant) +
         static_cast<double>(entries[0] + entries[2]) * between_diagonals * std::numbers::pi / 4;
}

/// In a picture, the number of pixels whose centres lie in the convex hull of the midpoints of the
/// object's pixels' sides.
inline Index convex_area(Spans spans) {
  struct HullPoint {
    Index y;  // Both count half pixels.
    Index x;
  };
  // The sum over the rows of the last column within the hull's right side (Andrew 1979). With a
  // `sign` of −1 the picture is mirrored.
  const auto sum_of_ends = [&](Index sign) {
    std::vector<HullPoint> side;
    const auto add = [&](const HullPoint& p) {
      if (!side.empty() && side.back().y == p.y) {
        if (side.back().x >= p.x) return;
        side.pop_back();
      }
      while (side.size() >= 2) {
        const HullPoint& a = side[side.size() - 2];
        if ((side.back().x - a.x) * (p.y - a.y) > (p.x - a.x) * (side.back().y - a.y)) break;
        side.pop_back();
      }
      side.push_back(p);
    };
    for (std::size_t i = 0; i < spans.size(); ++i) {
      const std::size_t inwards = sign > 0 ? i + 1 : i - 1;
      if (inwards < spans.size() && spans[inwards].row == spans[i].row) continue;
      const Index y = 2 * Index{spans[i].row};
      const Index x = 2 * (sign > 0 ? Index{spans[i].end} - 1 : -Index{spans[i].begin});
      add({y - 1, x}), add({y, x + 1}), add({y + 1, x});
    }
    Index sum = 0;
    const HullPoint* a = side.data();
    for (Index y = side.front().y + 1; y < side.back().y; y += 2) {
      while (a[1].y < y) ++a;
      const Index rise = a[1].y - a->y;
      const Index scaled = a->x * rise + (a[1].x - a->x) * (y - a->y);
      sum += scaled >= 0 ? scaled / (2 * rise) : -ceil_div(-scaled, 2 * rise);
    }
    return sum;
  };
  return sum_of_ends(1) + sum_of_ends(-1) + spans.back().row - spans.front().row + 1;
}

}  // namespace colormorph::detail
