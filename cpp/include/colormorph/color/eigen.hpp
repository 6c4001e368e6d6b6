// The eigenvectors of a symmetric matrix.
//
// Vector code here only adds multiples of rows to rows, and never sums along one. So the result has
// the same bits under every instruction set.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "colormorph/core/context.hpp"
#include "colormorph/core/cpu.hpp"

namespace colormorph::detail {

/// Rotates a symmetric matrix until it is diagonal, and an identity matrix with it, whose rows then
/// are the eigenvectors.
class SymmetricEigen {
 public:
  SymmetricEigen(std::vector<double> matrix, Index n, const Context& context)
      : n_(n), a_(std::move(matrix)), v_(a_.size(), 0.0) {
    for (Index i = 0; i < n; ++i) vector(i)[i] = 1;
    // Jacobi's method keeps more digits where channels differ much in scale, but does about twenty
    // times the work.
    if (n <= 32) {
      jacobi();
    } else {
      tridiagonalize(context);
      diagonalize(context);
    }
  }

  /// The unit eigenvectors, row by row, by falling eigenvalue. Each is signed so that its entries
  /// sum to at least 0.
  std::vector<double> axes() {
    std::vector<Index> order(static_cast<std::size_t>(n_));
    std::iota(order.begin(), order.end(), Index{0});
    std::stable_sort(order.begin(), order.end(),
                     [&](Index i, Index j) { return row(i)[i] > row(j)[j]; });
    std::vector<double> rows;
    for (const Index i : order) {
      const double sign = std::accumulate(vector(i), vector(i) + n_, 0.0) < 0 ? -1 : 1;
      for (Index k = 0; k < n_; ++k) rows.push_back(sign * vector(i)[k]);
    }
    return rows;
  }

 private:
  double* row(Index i) { return a_.data() + i * n_; }
  double* vector(Index i) { return v_.data() + i * n_; }

  static void rotate(double c, double s, double* x, double* y, Index count, Index step = 1) {
    vectorized([=]() COLORMORPH_DETAIL_KERNEL {
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index k = 0; k < count * step; k += step) {
        const double before = x[k];
        x[k] = c * before - s * y[k];
        y[k] = s * before + c * y[k];
      }
    });
  }

  static void add_multiple(double factor, const double* from, Index count, double* to) {
    vectorized([=]() COLORMORPH_DETAIL_KERNEL {
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index k = 0; k < count; ++k) to[k] += factor * from[k];
    });
  }

  void jacobi() {
    bool turned = true;
    for (int sweep = 0; turned && sweep < 60; ++sweep) {
      turned = false;
      for (Index p = 0; p < n_; ++p) {
        for (Index q = p + 1; q < n_; ++q) {
          const double off = row(p)[q];
          if (std::abs(off) <= 1e-17 * (std::abs(row(p)[p]) + std::abs(row(q)[q]))) continue;
          turned = true;
          const double theta = (row(q)[q] - row(p)[p]) / (2 * off);
          const double t =
              std::copysign(1.0, theta) / (std::abs(theta) + std::sqrt(theta * theta + 1));
          const double c = 1 / std::sqrt(t * t + 1);
          rotate(c, t * c, row(0) + p, row(0) + q, n_, n_);
          rotate(c, t * c, row(p), row(q), n_);
          rotate(c, t * c, vector(p), vector(q), n_);
          row(p)[q] = row(q)[p] = 0;
        }
      }
    }
  }

  /// Householder's reflections clear all but the diagonal and the entries `row(k)[k + 1]`.
  void tridiagonalize(const Context& context) {
    // With entries below 1, no square overflows, and `kNegligible` can be absolute.
    double greatest = 0;
    for (const double entry : a_) greatest = std::max(greatest, std::abs(entry));
    if (greatest == 0) return;
    for (double& entry : a_) entry = std::ldexp(entry, -std::ilogb(greatest) - 1);

    std::vector<double> memory(static_cast<std::size_t>(2 * n_));
    double* const u = memory.data();
    double* const w = u + n_;
    for (Index k = 0; k + 2 < n_; ++k) {
      context.check();
      const Index first = k + 1;
      const Index m = n_ - first;
      // The reflection I − u uᵀ turns the rest of row k onto its first entry.
      std::copy_n(row(k) + first, m, u);
      const double rest = std::inner_product(u + 1, u + m, u + 1, 0.0);
      if (rest <= kNegligible * kNegligible) continue;
      const double length = std::copysign(std::sqrt(u[0] * u[0] + rest), u[0]);
      row(k)[first] = -length;
      u[0] += length;
      const double norm = std::sqrt(length * u[0]);
      for (Index i = 0; i < m; ++i) u[i] /= norm;

      // On both sides of the matrix that comes to A − u wᵀ − w uᵀ, where w = A u − (uᵀ A u / 2) u.
      std::fill_n(w, m, 0.0);
      for (Index i = 0; i < m; ++i) add_multiple(u[i], row(first + i) + first, m, w);
      add_multiple(-std::inner_product(u, u + m, w, 0.0) / 2, u, m, w);
      for (Index i = 0; i < m; ++i) {
        add_multiple(-u[i], w, m, row(first + i) + first);
        add_multiple(-w[i], u, m, row(first + i) + first);
      }

      std::fill_n(w, n_, 0.0);
      for (Index i = 0; i < m; ++i) add_multiple(u[i], vector(first + i), n_, w);
      for (Index i = 0; i < m; ++i) add_multiple(-u[i], w, n_, vector(first + i));
    }
  }

  /// Implicit QR steps with Wilkinson's shift, on the last block that is not yet diagonal.
  void diagonalize(const Context& context) {
    const auto diagonal = [this](Index k) -> double& { return row(k)[k]; };
    const auto off = [this](Index k) -> double& { return row(k)[k + 1]; };
    const auto joins_next = [&](Index k) {
      const double rounding = 0x1p-52 * (std::abs(diagonal(k)) + std::abs(diagonal(k + 1)));
      return std::abs(off(k)) > std::max(rounding, kNegligible);
    };
    // An eigenvalue takes about two steps. The limit is only a guard against an endless loop.
    for (Index last = n_ - 1, steps = 0; last > 0 && steps < 60 * n_;) {
      Index first = last;
      while (first > 0 && joins_next(first - 1)) --first;
      if (first == last) {
        --last;
        continue;
      }
      ++steps;
      context.check();
      const double half = (diagonal(last - 1) - diagonal(last)) / 2;
      const double square = off(last - 1) * off(last - 1);
      const double root = std::copysign(std::sqrt(half * half + square), half);
      // The first rotation brings in the shift. It leaves an entry outside the band, the *bulge*,
      // which each later one moves down a row.
      double kept = diagonal(first) - (diagonal(last) - square / (half + root));
      double bulge = off(first);
      for (Index k = first; k < last; ++k) {
        const double length = std::sqrt(kept * kept + bulge * bulge);
        const double c = length > 0 ? kept / length : 1;
        const double s = length > 0 ? -bulge / length : 0;
        if (k > first) off(k - 1) = length;
        const double moved = s * (s * (diagonal(k) - diagonal(k + 1)) + 2 * c * off(k));
        kept = c * s * (diagonal(k) - diagonal(k + 1)) + (c * c - s * s) * off(k);
        off(k) = kept;
        diagonal(k) -= moved;
        diagonal(k + 1) += moved;
        if (k + 1 < last) {
          bulge = -s * off(k + 1);
          off(k + 1) *= c;
        }
        rotate(c, s, vector(k), vector(k + 1), n_);
      }
    }
  }

  static constexpr double kNegligible = 0x1p-60;

  Index n_;
  std::vector<double> a_;
  std::vector<double> v_;
};

}  // namespace colormorph::detail
