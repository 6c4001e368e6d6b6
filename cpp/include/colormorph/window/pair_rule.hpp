// Window orders that score each member against all the others. This is their definition, in
// double precision; screen.hpp only saves most windows from coming here.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>

#include "colormorph/window/rule.hpp"

namespace colormorph {

/// How the votes on one pixel, with the 0 that it gives itself, become its score.
enum class Aggregate { mean, minimum, maximum, median };

namespace detail::windows {

/// What a term is worth to one of its two pixels: itself times one of these, by its sign.
struct Vote {
  double positive;
  double negative;

  COLORMORPH_DETAIL_INLINE double operator()(double term) const {
    return term * (term > 0 ? positive : negative);
  }
};

struct Voting {
  Vote first;
  Vote second;
  /// Terms lie within ±1 and cancel, so errors are absolute. Otherwise they are relative.
  bool cancels = false;
  Aggregate aggregate = Aggregate::mean;
  /// The least member is the last one left when the greatest is removed again and again.
  bool eliminate = false;
};

class PairRule : public Rule {
 public:
  PairRule(const PixelFormat& format, const Voting& voting)
      : Rule(format, format.channels), voting_(voting) {}

  const Voting& voting() const { return voting_; }

  /// The terms of `count` pairs of pixels. Swapping `a` and `b` changes at most their signs.
  virtual void terms(Rows<const double> a, Rows<const double> b, Index count, double* out,
                     Reusable<double>& spare) const = 0;

  /// No term is larger than this if no component differs by more than `span`.
  virtual double bound(double span) const = 0;

  /// The same terms times `gain`, truncated, from three channels of small unsigned integers in any
  /// order. They must be right to 12 × 2^-24 of themselves, or of the bound if they cancel.
  using QuickTerms = void (*)(Rows<const float> a, Rows<const float> b, Index count, float gain,
                              std::int32_t* out);
  virtual QuickTerms quick_terms() const = 0;

  const PairRule* as_sum(Extremum extremum) const final {
    return voting_.aggregate == Aggregate::mean && !eliminates(extremum) ? this : nullptr;
  }

  void choose(Extremum extremum, const Batch& batch, Workspace& work, Index* winners,
              const Context& context) const final {
    if (eliminates(extremum)) {
      std::fill_n(winners, batch.lanes, Index{-1});
      const auto note = [&](const Index* picks) {
        for (Index l = 0; l < batch.lanes; ++l) winners[l] = picks[l] < 0 ? winners[l] : picks[l];
      };
      return rank(batch, work, note, context);
    }
    score(batch, batch.presence(), work, context);
    pick(batch, batch.presence(), sign_of(extremum), work, winners);
  }

  /// Fills `work.scores` among the members that are present. The mean is left as a sum.
  void score(const Batch& batch, Field presence, Workspace& work, const Context& context) const {
    work.scores.fit(batch);
    work.scores.clear();
    if (voting_.aggregate == Aggregate::median) return score_median(batch, presence, work, context);
    double row[kWindows];
    for (Index i = 0; i < batch.members; ++i) {
      if (batch.members > kUnchecked) context.check();
      for (Index j = i + 1; j < batch.members; ++j) {
        terms(batch.member(i), batch.member(j), batch.lanes, row, work.spare);
        cast_votes(batch, presence, i, j, row, work.scores.rows());
      }
    }
  }

  /// Gives `visit` the greatest member of each window, then the next, and so on; −1 once a window
  /// is used up.
  void rank(const Batch& batch, Workspace& work, const std::function<void(const Index*)>& visit,
            const Context& context) const {
    work.remaining.assign(batch, batch.presence());
    score(batch, work.remaining, work, context);
    Index picks[kWindows];
    for (Index left = batch.members - 1; left >= 0; --left) {
      if (batch.members > kUnchecked) context.check();
      pick(batch, work.remaining, 1, work, picks);
      visit(picks);
      for (Index l = 0; l < batch.lanes; ++l) {
        if (picks[l] >= 0) work.remaining[picks[l]][l] = kAbsent;
      }
      if (!voting_.eliminate || left <= 1) continue;
      if (voting_.aggregate == Aggregate::mean) {
        withdraw_votes(batch, picks, work);
      } else {
        score(batch, work.remaining, work, context);
      }
    }
  }

 private:
  /// Scores this close are equal. Rounding alone, which depends on the order of summation and
  /// makes √2 + √8 differ from √18, stays far below it.
  static constexpr double kTie = 1e-12;
  /// A batch of so few members is over too soon to need a chance to cancel.
  static constexpr Index kUnchecked = 16;

  bool eliminates(Extremum extremum) const {
    return voting_.eliminate && extremum == Extremum::least;
  }

  void pick(const Batch& batch, Field presence, double sign, Workspace& work, Index* picks) const {
    work.contest.open(batch, presence);
    work.contest.keep_best(work.scores, sign, kTie, voting_.cancels ? 1 : 0);
    work.contest.settle(sign, picks);
  }

  void cast_votes(const Batch& batch, Field presence, Index i, Index j, const double* row,
                  Rows<double> scores) const {
    const Field copies{batch.copies, batch.offsets};
    vectorized([=, voting = voting_, lanes = batch.lanes, has_a = presence[i], has_b = presence[j],
                a = scores[i], b = scores[j]]() COLORMORPH_DETAIL_KERNEL {
      const auto fold = [&](auto join_a, auto join_b) COLORMORPH_DETAIL_KERNEL {
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index l = 0; l < lanes; ++l) {
          const double given = row[l];
          const double term = has_a[l] + has_b[l] == 0 ? given : 0;
          a[l] = join_a(a[l], voting.first(term), l);
          b[l] = join_b(b[l], voting.second(term), l);
        }
      };
      const auto add = [](double sum, double vote, Index) { return sum + vote; };
      const auto add_times = [](const double* times) {
        return [times](double sum, double vote, Index l) { return sum + times[l] * vote; };
      };
      const double sign = voting.aggregate == Aggregate::maximum ? 1 : -1;
      const auto extreme = [sign](double so_far, double vote, Index) {
        return sign * std::max(sign * so_far, sign * vote);
      };
      if (copies.first != nullptr) return fold(add_times(copies[j]), add_times(copies[i]));
      if (voting.aggregate == Aggregate::mean) return fold(add, add);
      fold(extreme, extreme);
    });
  }

  void withdraw_votes(const Batch& batch, const Index* picks, Workspace& work) const {
    const Rows<double> gone{work.held.take(batch.components * kWindows), kWindows};
    for (int k = 0; k < batch.components; ++k) {
      const Field field = batch.field(k);
      for (Index l = 0; l < batch.lanes; ++l) gone[k][l] = field[std::max<Index>(picks[l], 0)][l];
    }
    double row[kWindows];
    for (Index i = 0; i < batch.members; ++i) {
      terms(batch.member(i), gone, batch.lanes, row, work.spare);
      vectorized([term = +row, sum = work.scores[i], vote = voting_.first, lanes = batch.lanes]()
                     COLORMORPH_DETAIL_KERNEL {
                       for (Index l = 0; l < lanes; ++l) sum[l] -= vote(term[l]);
                     });
    }
  }

  /// A vote rises with its term, so the middle terms give the middle votes.
  void score_median(const Batch& batch, Field presence, Workspace& work,
                    const Context& context) const {
    double ranks[2][kWindows];
    double middle[2][kWindows];
    count_present(batch, presence, ranks[0]);
    bool even = false;
    for (Index l = 0; l < batch.lanes; ++l) {
      const Index count = std::max<Index>(static_cast<Index>(ranks[0][l]), 1);
      const Index half = count / 2;
      ranks[0][l] = static_cast<double>(count - 1 - half);
      ranks[1][l] = static_cast<double>(half);
      even |= count % 2 == 0;
    }
    work.terms.fit(batch);
    work.contest.open(batch, presence);
    for (Index i = 0; i < batch.members; ++i) {
      if (batch.members > kUnchecked) context.check();
      for (Index j = 0; j < batch.members; ++j) {
        terms(batch.member(i), batch.member(j), batch.lanes, work.terms[j], work.spare);
      }
      work.contest.value_at_rank(work.terms, 1, ranks[0], middle[0]);
      if (even) work.contest.value_at_rank(work.terms, 1, ranks[1], middle[1]);
      for (Index l = 0; l < batch.lanes; ++l) {
        if (presence[i][l] != 0) continue;
        work.scores[i][l] =
            (voting_.first(middle[0][l]) + voting_.first(middle[even ? 1 : 0][l])) / 2;
      }
    }
  }

  Voting voting_;
};

}  // namespace detail::windows
}  // namespace colormorph
