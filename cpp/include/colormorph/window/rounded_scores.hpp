// The fast path of a rule that sums over pairs: select by scores in rounded 32-bit integers.
//
// A block of the image is taken row by row. term_cache.hpp gives the terms, and summed_area.hpp
// each pixel's score in every window that holds it. Each window keeps its least score so far, the
// colour that has it, and the least score of any other colour. (For a dilation the votes are
// negated.) If at the end those two scores differ by more than rounding can explain, the colour is
// certain. Otherwise the window is a *near tie*, and is left to the exact rule. So no result
// depends on the precision, the blocks or the scales that are used here.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <optional>
#include <tuple>
#include <type_traits>
#include <vector>

#include "colormorph/window/term_cache.hpp"

namespace colormorph::detail::windows {

/// One erosion or dilation, prepared once and shared by the threads.
struct PreparedStep {
  /// `window` is the step's footprint, already clipped to the image's size. An empty window gives
  /// the pixel `if_empty`, or if that is null the pixel at its own position.
  PreparedStep(const Rule& by, const Step& step, const Footprint& window, const std::byte* if_empty,
               const Context& context)
      : rule(by), extremum(step.extremum), empty_pixel(if_empty) {
    require(window.size() <= 65536,
            "a window order or vector median takes at most 65536 pixels in a window; use a smaller "
            "footprint, or a total order such as Luminance");
    if (window.size() == 0) return;
    members = batch_members = window.offsets();
    if (step.transposed) {
      std::sort(batch_members.begin(), batch_members.end(), [](Offset a, Offset b) {
        return std::tie(a.z, a.x, a.y) < std::tie(b.z, b.x, b.y);
      });
    }
    reach = {window.low(), window.high()};
    if (rule.as_sum(extremum) && TableLayout::is_worthwhile(window)) table.emplace(window, context);
  }

  const Rule& rule;
  Extremum extremum;
  const std::byte* empty_pixel;
  std::vector<Offset> members;
  /// The same offsets, in the raster order of the caller's image, which differs if the step is
  /// transposed. A rule that scans its window depends on that order.
  std::vector<Offset> batch_members;
  Box reach;
  std::optional<TableLayout> table;  ///< Only if the fast path applies.
};

/// One thread's state for the fast path, which takes a block of the output at a time.
class RoundedScores {
 public:
  /// Filters a block of `source` into `out`, and adds the positions of near ties to `near_ties`.
  /// Some window of the block must meet the image.
  void run(const PreparedStep& step, const ImageView& source, const Box& block,
           const MutableImageView& out, std::vector<Offset>& near_ties, const Context& context) {
    step_ = &step;
    rule_ = step.rule.as_sum(step.extremum);
    block_ = block;
    // NOLINTNEXTLINE(bugprone-unchecked-optional-access): only a step with a table comes here.
    const TableLayout& layout = *step.table;
    const Box region = block.grown(step.reach);  // What the block's windows cover.
    const Box inside = region.within(whole_box(source.shape()));
    terms_.load(*rule_, layout, source, region, inside, context);

    across_ = round_up(block.size().x, kTableLanes);
    const Index groups = block.size().z * block.size().y * across_ / kTableLanes;
    minima_ = minima_memory_.grow(groups);
    std::memset(minima_, kNoScore & 0xff, static_cast<std::size_t>(groups) * sizeof(Minima));
    const Index pitch = round_up(region.size().x, kTableLanes) + kTableLanes;
    scores_ = {score_memory_.filled(std::ssize(step.members) * pitch, kNoScore), pitch};
    prefix_ = prefix_memory_.filled((layout.rows + 1) * (layout.columns + 1) * kTableLanes, 0);

    for (Offset p = inside.low; p.z <= inside.high.z; ++p.z) {
      for (p.y = inside.low.y; p.y <= inside.high.y; ++p.y) {
        score_row(p, context);
        update_row(p);
        if (step.members.size() > 32) context.check();
      }
    }
    write(out, near_ties);
  }

 private:
  /// The score of a missing member: above any real one, and low enough to add the rounding error
  /// to. Its four bytes are equal, so `memset` can write it.
  static constexpr std::uint32_t kNoScore = 0xc0c0c0c0;

  /// The state of `kTableLanes` neighbouring windows.
  struct Minima {
    std::uint32_t label[kTableLanes];  ///< The label of the colour with the least score so far.
    std::uint32_t best[kTableLanes];   ///< That score.
    /// The least score of any other colour.
    std::uint32_t second[kTableLanes];
  };

  Minima* minima_of(const Offset& p) const {
    const Index row = (p.z - block_.low.z) * block_.size().y + p.y - block_.low.y;
    return minima_ + row * (across_ / kTableLanes);
  }

  /// The score that each pixel of a row has as each member of a window.
  void score_row(const Offset& p, const Context& context) {
    const auto towards_least = [sign = -sign_of(step_->extremum)](VoteWeights w) {
      return VoteWeights{sign * w.positive, sign * w.negative};
    };
    const VoteWeights later = towards_least(rule_->scoring().first);
    const VoteWeights earlier = terms_.reuses() ? towards_least(rule_->scoring().second) : later;
    const Index begin = terms_.first() / kTableLanes * kTableLanes;
    const Index end = round_up(terms_.last(), kTableLanes);
    const Index count = terms_.reuses() ? end - begin : kTableLanes;
    for (Index x = begin; x < end; x += count) {
      const auto* entries = terms_.find(p, x, x + count, context);
      sum_tables(terms_.layout(), entries, count, earlier, later, prefix_, scores_.shifted(x));
    }
    if (const std::int32_t* valid = terms_.mask_of(p)) {
      return vectorized([=, scores = scores_, members = std::ssize(step_->members)]()
                            COLORMORPH_DETAIL_KERNEL {
                              for (Index i = 0; i < members; ++i) {
                                COLORMORPH_DETAIL_INDEPENDENT
                                for (Index x = begin; x < end; ++x) {
                                  const std::uint32_t score = scores[i][x];
                                  scores[i][x] = valid[x] != 0 ? score : kNoScore;
                                }
                              }
                            });
    }
    if (begin == terms_.first() && end == terms_.last()) return;
    for (Index i = 0; i < std::ssize(step_->members); ++i) {
      std::fill(scores_[i] + begin, scores_[i] + terms_.first(), kNoScore);
      std::fill(scores_[i] + terms_.last(), scores_[i] + end, kNoScore);
    }
  }

  /// Updates the minima of each window that holds a pixel of this row.
  void update_row(const Offset& p) {
    const Offset* members = step_->members.data();
    const Index count = std::ssize(step_->members);
    for (Index begin = 0, end = 0; begin < count; begin = end) {
      const Offset down{members[begin].z, members[begin].y, 0};
      while (end < count && members[end].z == down.z && members[end].y == down.y) ++end;
      if (!has_row(block_, p - down)) continue;
      vectorized([=, left = step_->reach.low.x, scores = scores_, labels = terms_.labels_of(p),
                  across = across_, row = minima_of(p - down)]() COLORMORPH_DETAIL_KERNEL {
        // Taking three members at once saves loading and storing the minima for each.
        const auto update = [&](Index first, auto size) COLORMORPH_DETAIL_KERNEL {
          const std::uint32_t* score[3];
          const std::uint32_t* color[3];
          for (int k = 0; k < size; ++k) {
            score[k] = scores[first + k] + (members[first + k].x - left);
            color[k] = labels + (members[first + k].x - left);
          }
          for (Index x = 0; x < across; x += kTableLanes) {
            Minima& now = row[x / kTableLanes];
            COLORMORPH_DETAIL_INDEPENDENT
            for (Index l = 0; l < kTableLanes; ++l) {
              std::uint32_t label = now.label[l];
              std::uint32_t best = now.best[l];
              std::uint32_t second = now.second[l];
              for (int k = 0; k < size; ++k) {
                const std::uint32_t own = score[k][x + l];
                const std::uint32_t own_label = color[k][x + l];
                const std::uint32_t lowered = std::min(second, std::max(own, best));
                second = own_label != label ? lowered : second;
                label = own < best ? own_label : label;
                best = std::min(own, best);
              }
              now.label[l] = label;
              now.best[l] = best;
              now.second[l] = second;
            }
          }
        };
        Index i = begin;
        for (; i + 3 <= end; i += 3) update(i, std::integral_constant<int, 3>{});
        for (; i < end; ++i) update(i, std::integral_constant<int, 1>{});
      });
    }
  }

  /// Writes each window's best colour, and lists the near ties.
  void write(const MutableImageView& out, std::vector<Offset>& near_ties) {
    const Index width = block_.size().x;
    // `margin` bounds how far rounding can move two scores towards each other. Truncating a
    // distance lowers it by less than 1. A signed term moves either way, and is truncated again
    // after weighting. Float32 arithmetic also moves each of the two scores by up to 2^-20 of its
    // size (hence `size >> 19` below), or of `kScoreLimit` if terms can cancel.
    const auto votes = static_cast<std::uint32_t>(step_->members.size());
    const std::uint32_t margin =
        rule_->scoring().signed_terms ? 4 * votes + (kScoreLimit >> 19) : votes + 2;
    std::uint32_t* labels = row_memory_.grow(2 * across_ + across_ / kTableLanes);
    std::uint32_t* close = labels + across_;
    std::uint32_t* any_close = close + across_;
    for (Offset p = block_.low; p.z <= block_.high.z; ++p.z) {
      for (p.y = block_.low.y; p.y <= block_.high.y; ++p.y) {
        vectorized([=, row = minima_of(p), across = across_]() COLORMORPH_DETAIL_KERNEL {
          for (Index x = 0; x < across; x += kTableLanes) {
            const Minima& now = row[x / kTableLanes];
            std::uint32_t any = 0;
            COLORMORPH_DETAIL_INDEPENDENT
            for (Index l = 0; l < kTableLanes; ++l) {
              const std::uint32_t best = now.best[l];
              const std::uint32_t size = std::max(best, kScoreLimit) - std::min(best, kScoreLimit);
              close[x + l] = std::uint32_t{now.second[l] <= best + margin + (size >> 19)};
              any |= close[x + l];
              labels[x + l] = now.label[l];
            }
            any_close[x / kTableLanes] = any;
          }
        });
        terms_.labels().decode(labels, width, out.at(p - block_.low));
        const std::uint8_t* valid = out.valid_at(p - block_.low);
        for (Index x = 0; x < width; x += kTableLanes) {
          if (any_close[x / kTableLanes] == 0) continue;
          for (Index i = x; i < std::min(x + kTableLanes, width); ++i) {
            if (close[i] != 0 && (!valid || valid[i] != 0))
              near_ties.push_back(p + Offset{0, 0, i});
          }
        }
      }
    }
  }

  const PreparedStep* step_ = nullptr;
  const PairwiseRule* rule_ = nullptr;
  Box block_;
  Index across_ = 0;
  TermCache terms_;
  std::uint32_t* prefix_ = nullptr;
  Rows<std::uint32_t> scores_;
  Minima* minima_ = nullptr;

  Buffer<std::uint32_t> prefix_memory_;
  Buffer<std::uint32_t> score_memory_;
  Buffer<std::uint32_t> row_memory_;
  Buffer<Minima> minima_memory_;
};

}  // namespace colormorph::detail::windows
