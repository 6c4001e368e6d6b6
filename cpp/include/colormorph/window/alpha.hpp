// Two variations of the lexicographic order (Aptoula and Lefèvre 2008, section 2.3). In that order
// the first component decides nearly every comparison; these let later components count as well.
// Neither is a total order on colours, so they can only select from a window.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "colormorph/morphology/morphology.hpp"
#include "colormorph/order/axes.hpp"
#include "colormorph/window/lattice.hpp"

namespace colormorph {
namespace detail::windows {

/// The rule of `AlphaTrimmed`. An *axis* is a coordinate of the colour space, and the axes come in
/// order of priority. Each gives one component, but a hue gives two (see `Axes::write`), so
/// `columns_` holds the first component of each axis.
class AlphaTrimmedRule final : public Rule {
 public:
  AlphaTrimmedRule(const PixelFormat& format, const Axes& axes, std::vector<double> shares)
      : Rule(format, column_of(axes, axes.size())), axes_(axes), shares_(std::move(shares)) {
    require(!shares_.empty() && std::all_of(shares_.begin(), shares_.end(),
                                            [](double a) { return a > 0 && a <= 1; }),
            "the alpha of AlphaTrimmed is a share: above 0 and at most 1");
    require(std::ssize(shares_) <= axes.size(),
            "alpha has more values than the colour has components");
    shares_.resize(static_cast<std::size_t>(axes.size() - 1), double{shares_.back()});
    for (int place = 0; place < axes.size(); ++place) columns_.push_back(column_of(axes, place));
  }

  void choose(Extremum extremum, const Batch& batch, Workspace& work, Index* chosen,
              const Context& context) const override {
    const double sign = sign_of(extremum);
    work.candidates.reset(batch, batch.presence());
    for (std::size_t place = 0; place < shares_.size(); ++place) {
      work.candidates.keep_share(batch.values_of(columns_[place]), sign, shares_[place]);
      context.check();
    }
    // The last axis decides among the rest. The earlier ones, in turn, break its ties.
    for (int k = 0; k < components(); ++k) {
      work.candidates.keep_best(batch.values_of((columns_.back() + k) % components()), sign);
    }
    work.candidates.break_ties(sign, chosen);
  }

 private:
  static int column_of(const Axes& axes, int place) {
    std::vector<std::string> names;
    for (int before = 0; before < place; ++before) axes.add_names(before, names);
    return static_cast<int>(names.size());
  }

  void read_block(const std::byte* pixels, Index count, Rows<double> out) const override {
    ColorBlock colors = axes_.block(count);
    colors.read(pixels, count);
    double columns[2 * kBlock];
    for (int place = 0; place < axes_.size(); ++place) {
      const double* end = axes_.write(colors, place, columns);
      int k = columns_.data()[place];
      for (const double* in = columns; in != end; in += count) std::copy_n(in, count, out[k++]);
    }
  }

  Axes axes_;
  std::vector<double> shares_;
  std::vector<int> columns_;
};

/// The rule of `AlphaLexicographic`. Its components are those of `Axes::cascade`: first the axes
/// that have a tolerance, in levels of 0 to 255, then the other axes, then the first ones exactly.
class AlphaLexicographicRule final : public Rule {
 public:
  AlphaLexicographicRule(const PixelFormat& format, Cascade cascade, std::vector<double> tolerances)
      : Rule(format, static_cast<int>(cascade.names.size())),
        cascade_(std::move(cascade)),
        tolerances_(std::move(tolerances)) {
    // Two levels exactly α apart count as equal, even if rounding has moved them a little.
    for (double& tolerance : tolerances_) tolerance += tolerance > 0 ? 1e-9 : 0;
    tolerances_.resize(static_cast<std::size_t>(planes() - 1), 0.0);
  }

  void choose(Extremum extremum, const Batch& batch, Workspace& work, Index* chosen,
              const Context& /*context*/) const override {
    const Index compared = std::ssize(tolerances_);
    const Rows<double> best{work.pixels.filled(compared * kBatchLanes, 0), kBatchLanes};
    const double sign = sign_of(extremum);
    vectorized([=, tolerances = tolerances_.data()]() COLORMORPH_DETAIL_KERNEL {
      const Index lanes = batch.lanes;
      double gain[kBatchLanes];  // Positive where the next member beats the best so far.
      for (Index l = 0; l < lanes; ++l) chosen[l] = -1;
      for (Index i = 0; i < batch.members; ++i) {
        const Rows<const double> next = batch.member(i);
        for (Index l = 0; l < lanes; ++l) gain[l] = 0;
        // The first difference beyond its tolerance decides. Going backwards, it is written last.
        for (Index k = compared - 1; k >= 0; --k) {
          const double tolerance = tolerances[k];
          for (Index l = 0; l < lanes; ++l) {
            const double difference = sign * (next[k][l] - best[k][l]);
            const double later = gain[l];
            gain[l] = std::abs(difference) > tolerance ? difference : later;
          }
        }
        // A window's first member is always taken, and a missing one never.
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index l = 0; l < lanes; ++l) {
          const double difference = gain[l];
          const Index current = chosen[l];
          gain[l] = (current < 0 ? 1 : difference) + next[compared][l];
          chosen[l] = gain[l] > 0 ? i : current;
        }
        for (Index k = 0; k < compared; ++k) {
          COLORMORPH_DETAIL_INDEPENDENT
          for (Index l = 0; l < lanes; ++l) {
            const double own = next[k][l];
            const double current = best[k][l];
            best[k][l] = gain[l] > 0 ? own : current;
          }
        }
      }
    });
  }

 private:
  void read_block(const std::byte* pixels, Index count, Rows<double> out) const override {
    Buffer<double> columns(components() * count);
    cascade_.evaluate(pixels, count, columns.data());
    for (int k = 0; k < components(); ++k) std::copy_n(columns.data() + k * count, count, out[k]);
  }

  Cascade cascade_;
  std::vector<double> tolerances_;
};

}  // namespace detail::windows

/// A window order. Each component but the last keeps the best ⌈α k⌉ of the k pixels that are left,
/// with those that tie with them; the last component picks among the rest.
struct AlphaTrimmed {
  /// A share for each leading component; the last one given serves those after it.
  std::vector<double> alpha;
  Space space = Space::lsh;
  std::vector<int> priority = {};
  double reference_hue = 0;

  detail::LatticePtr lattice(const ImageView& image, const Context& /*context*/) const {
    using namespace detail;
    const Axes axes(image.format(), space, priority, Hue(reference_hue, 0));
    auto rule = std::make_unique<windows::AlphaTrimmedRule>(image.format(), axes, alpha);
    return std::make_unique<windows::WindowLattice>(image, std::move(rule));
  }
};

/// A window order (eq. 4). First components within α of each other count as equal. That is not
/// transitive, so the window is scanned in raster order, and a pixel that beats the one held
/// takes its place.
struct AlphaLexicographic {
  /// In levels of 0 to 255: one tolerance for each leading component.
  std::vector<double> alpha;
  Space space = Space::lsh;
  std::vector<int> priority = {};
  double reference_hue = 0;

  detail::LatticePtr lattice(const ImageView& image, const Context& /*context*/) const {
    using namespace detail;
    require(!alpha.empty() && std::all_of(alpha.begin(), alpha.end(),
                                          [](double a) { return a >= 0 && std::isfinite(a); }),
            "the alpha of AlphaLexicographic is a number of levels, and must not be negative");
    const Axes axes(image.format(), space, priority, Hue(reference_hue, 0));
    const Cascade exact = axes.cascade(static_cast<int>(alpha.size()), [](int, double*, Index) {});
    auto rule = std::make_unique<windows::AlphaLexicographicRule>(image.format(), exact, alpha);
    return std::make_unique<windows::WindowLattice>(image, std::move(rule));
  }
};

}  // namespace colormorph
