// Rules that score each member of a window against all the others, and select the highest or the
// lowest score.
//
// Each pair of pixels has a *term*: their distance in a vector median, or how much the first is
// preferred to the second in a fuzzy order. Weighted, the term gives a *vote* to each of the two.
// A member's *score* is the aggregate of its votes, most often their sum.
//
// This file is the definition, in double precision, at n² terms for a window of n. For sums,
// rounded_scores.hpp gives the same selection sooner, and sends only near ties here.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>

#include "colormorph/window/rule.hpp"

namespace colormorph {

/// How the votes on one pixel, with the 0 that it gives itself, become its score.
enum class Aggregate { mean, minimum, maximum, median };

namespace detail::windows {

/// Turns a term into the vote for one of its two pixels. There is a weight for each sign of term.
struct VoteWeights {
  double positive;
  double negative;

  COLORMORPH_DETAIL_INLINE double operator()(double term) const {
    return term * (term > 0 ? positive : negative);
  }
};

struct Scoring {
  VoteWeights first;   ///< For a, from the term of the pair (a, b).
  VoteWeights second;  ///< For b, from the same term.
  /// Terms of both signs lie within ±1 and may cancel, so the rounding error of a score is
  /// absolute. Where no term is negative, it is relative to the score.
  bool signed_terms = false;
  Aggregate aggregate = Aggregate::mean;
  /// The least member is the last one left when the greatest is removed again and again.
  bool eliminate = false;
};

class PairwiseRule : public Rule {
 public:
  PairwiseRule(const PixelFormat& format, const Scoring& scoring)
      : Rule(format, format.channels), scoring_(scoring) {}

  const Scoring& scoring() const { return scoring_; }

  /// The terms of `count` pairs of pixels. Swapping `a` and `b` changes at most their signs.
  virtual void terms(Rows<const double> a, Rows<const double> b, Index count, double* out,
                     Buffer<double>& spare) const = 0;

  /// No term is larger than this if no component differs by more than `span`.
  virtual double bound(double span) const = 0;

  /// A faster kernel for three channels of 8 or 16 bits, which may be RGB or BGR; or null. It
  /// writes the terms times `gain`, truncated. Its error must be at most 12 × 2^-24 of the term, or
  /// of `bound` if terms have both signs: rounded_scores.hpp relies on that.
  using FloatTerms = void (*)(Rows<const float> a, Rows<const float> b, Index count, double gain,
                              std::int32_t* out);
  virtual FloatTerms float_terms() const = 0;

  const PairwiseRule* as_sum(Extremum extremum) const final {
    return scoring_.aggregate == Aggregate::mean && !eliminates(extremum) ? this : nullptr;
  }

  void choose(Extremum extremum, const Batch& batch, Workspace& work, Index* chosen,
              const Context& context) const final {
    if (eliminates(extremum)) {
      std::fill_n(chosen, batch.lanes, Index{-1});
      const auto note = [&](const Index* picks) {
        for (Index l = 0; l < batch.lanes; ++l) chosen[l] = picks[l] < 0 ? chosen[l] : picks[l];
      };
      return rank(batch, work, note, context);
    }
    score(batch, batch.presence(), work, context);
    pick(batch, batch.presence(), sign_of(extremum), work, chosen);
  }

  /// Fills `work.scores` among the members that are present. The mean is left as a sum.
  void score(const Batch& batch, MemberValues presence, Workspace& work,
             const Context& context) const {
    work.scores.resize(batch);
    work.scores.clear();
    if (scoring_.aggregate == Aggregate::median)
      return score_median(batch, presence, work, context);
    double row[kBatchLanes];
    for (Index i = 0; i < batch.members; ++i) {
      if (batch.members > kUnchecked) context.check();
      for (Index j = i + 1; j < batch.members; ++j) {
        terms(batch.member(i), batch.member(j), batch.lanes, row, work.spare);
        add_votes(batch, presence, i, j, row, work.scores.rows());
      }
    }
  }

  /// Gives `visit` the greatest member of each window, then the next, and so on; −1 once a window
  /// is used up.
  void rank(const Batch& batch, Workspace& work, const std::function<void(const Index*)>& visit,
            const Context& context) const {
    work.remaining.assign(batch, batch.presence());
    score(batch, work.remaining, work, context);
    Index picks[kBatchLanes];
    for (Index left = batch.members - 1; left >= 0; --left) {
      if (batch.members > kUnchecked) context.check();
      pick(batch, work.remaining, 1, work, picks);
      visit(picks);
      for (Index l = 0; l < batch.lanes; ++l) {
        if (picks[l] >= 0) work.remaining[picks[l]][l] = kMissing;
      }
      if (!scoring_.eliminate || left <= 1) continue;
      if (scoring_.aggregate == Aggregate::mean) {
        subtract_votes(batch, picks, work);
      } else {
        score(batch, work.remaining, work, context);
      }
    }
  }

 protected:
  /// The components are the channels, in the sequence R, G, B.
  void read_block(const std::byte* pixels, Index count, Rows<double> out) const override {
    ColorBlock colors(format(), Space::rgb, components(), count);
    colors.read(pixels, count);
    for (int k = 0; k < components(); ++k) std::copy_n(colors[k], count, out[k]);
  }

 private:
  /// Sums that are equal on paper differ by rounding: it depends on the order of summation, and
  /// makes √2 + √8 differ from √18. So scores this close, far above that error, count as equal.
  static constexpr double kTie = 1e-12;
  /// A batch with no more members than this is done so soon that it needs no check for
  /// cancellation.
  static constexpr Index kUnchecked = 16;

  bool eliminates(Extremum extremum) const {
    return scoring_.eliminate && extremum == Extremum::least;
  }

  void pick(const Batch& batch, MemberValues presence, double sign, Workspace& work,
            Index* picks) const {
    work.candidates.reset(batch, presence);
    work.candidates.keep_best(work.scores, sign, kTie, scoring_.signed_terms ? 1 : 0);
    work.candidates.break_ties(sign, picks);
  }

  /// Adds the votes of the pair (i, j), whose terms are `row`, to the scores of both members.
  void add_votes(const Batch& batch, MemberValues presence, Index i, Index j, const double* row,
                 Rows<double> scores) const {
    const MemberValues multiplicity{batch.multiplicity, batch.offsets};
    vectorized([=, scoring = scoring_, lanes = batch.lanes, has_a = presence[i],
                has_b = presence[j], a = scores[i], b = scores[j]]() COLORMORPH_DETAIL_KERNEL {
      const auto fold = [&](auto join_a, auto join_b) COLORMORPH_DETAIL_KERNEL {
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index l = 0; l < lanes; ++l) {
          const double given = row[l];
          const double term = has_a[l] + has_b[l] == 0 ? given : 0;
          a[l] = join_a(a[l], scoring.first(term), l);
          b[l] = join_b(b[l], scoring.second(term), l);
        }
      };
      const auto add = [](double sum, double vote, Index) { return sum + vote; };
      const auto add_times = [](const double* times) {
        return [times](double sum, double vote, Index l) { return sum + times[l] * vote; };
      };
      const double sign = scoring.aggregate == Aggregate::maximum ? 1 : -1;
      const auto extreme = [sign](double so_far, double vote, Index) {
        return sign * std::max(sign * so_far, sign * vote);
      };
      if (multiplicity.first != nullptr)
        return fold(add_times(multiplicity[j]), add_times(multiplicity[i]));
      if (scoring.aggregate == Aggregate::mean) return fold(add, add);
      fold(extreme, extreme);
    });
  }

  /// Takes the votes of the members just removed out of the sums, which saves scoring again.
  void subtract_votes(const Batch& batch, const Index* picks, Workspace& work) const {
    const Rows<double> removed{work.pixels.grow(batch.components * kBatchLanes), kBatchLanes};
    for (int k = 0; k < batch.components; ++k) {
      const MemberValues values = batch.values_of(k);
      for (Index l = 0; l < batch.lanes; ++l)
        removed[k][l] = values[std::max<Index>(picks[l], 0)][l];
    }
    double row[kBatchLanes];
    for (Index i = 0; i < batch.members; ++i) {
      terms(batch.member(i), removed, batch.lanes, row, work.spare);
      vectorized([term = +row, sum = work.scores[i], vote = scoring_.first, lanes = batch.lanes]()
                     COLORMORPH_DETAIL_KERNEL {
                       for (Index l = 0; l < lanes; ++l) sum[l] -= vote(term[l]);
                     });
    }
  }

  /// Scores each member by the median of its votes. No weight of `first` is negative, so the votes
  /// sort as the terms do, and only the one or two middle terms need to be weighted.
  void score_median(const Batch& batch, MemberValues presence, Workspace& work,
                    const Context& context) const {
    double ranks[2][kBatchLanes];
    double middle[2][kBatchLanes];
    count_present(batch, presence, ranks[0]);
    bool even = false;
    for (Index l = 0; l < batch.lanes; ++l) {
      const Index count = std::max<Index>(static_cast<Index>(ranks[0][l]), 1);
      const Index half = count / 2;
      ranks[0][l] = static_cast<double>(count - 1 - half);
      ranks[1][l] = static_cast<double>(half);
      even |= count % 2 == 0;
    }
    work.terms.resize(batch);
    work.candidates.reset(batch, presence);
    for (Index i = 0; i < batch.members; ++i) {
      if (batch.members > kUnchecked) context.check();
      for (Index j = 0; j < batch.members; ++j) {
        terms(batch.member(i), batch.member(j), batch.lanes, work.terms[j], work.spare);
      }
      work.candidates.value_at_rank(work.terms, 1, ranks[0], middle[0]);
      if (even) work.candidates.value_at_rank(work.terms, 1, ranks[1], middle[1]);
      for (Index l = 0; l < batch.lanes; ++l) {
        if (presence[i][l] != 0) continue;
        work.scores[i][l] =
            (scoring_.first(middle[0][l]) + scoring_.first(middle[even ? 1 : 0][l])) / 2;
      }
    }
  }

  Scoring scoring_;
};

}  // namespace detail::windows
}  // namespace colormorph
