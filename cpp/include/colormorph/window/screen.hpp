// Finds the extremum of a sum over pairs in time proportional to the window's size, not its square.
//
// The term of pixels p and p + d is computed once, and serves both pixels in every window that
// holds them. The terms of p, laid out by d, form a table twice as wide as the window; p's score in
// any window is a sum over a part of that table, which prefix sums give. Votes are rounded to
// integers, so the prefix sums lose nothing. Where two colours come closer than the rounding can
// tell apart, the window is left in doubt for the exact rule. So no result depends on this file's
// precision, tiles or scales.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <optional>
#include <vector>

#include "colormorph/core/shuffle.hpp"
#include "colormorph/flat/plan.hpp"
#include "colormorph/window/pair_rule.hpp"

namespace colormorph::detail::windows {

/// The pixels whose tables are summed side by side.
inline constexpr Index kChunk = 32;

/// Where a window's sums lie in the table. An entry is a row (z and y) and a column (x) of d.
struct TablePlan {
  /// A rectangle of the window, as the corners of its prefix sums for a member at the low corner.
  struct Rectangle {
    Index top;
    Index bottom;
    Index width;
  };

  Offset extent;
  Index rows_in_slice;
  Index rows;
  Index columns;
  std::vector<Rectangle> rectangles;
  /// Whether two members of the window differ by the entry.
  std::vector<std::uint8_t> used;

  /// Whether the table is small enough, and full enough, to beat scoring window by window.
  static bool pays(const Footprint& window) {
    if (window.size() < 4) return false;
    const Offset size = Box{window.low(), window.high()}.size();
    const double entries = (2 * static_cast<double>(size.z) - 1) *
                           (2 * static_cast<double>(size.y) - 1) *
                           (2 * static_cast<double>(size.x) - 1);
    return entries <= std::min(0x1p19, 4 * static_cast<double>(window.size() * window.size()));
  }

  TablePlan(const Footprint& window, const Context& context)
      : extent(Box{window.low(), window.high()}.size()),
        rows_in_slice(2 * extent.y - 1),
        rows((2 * extent.z - 1) * rows_in_slice),
        columns(2 * extent.x - 1),
        used(static_cast<std::size_t>(rows * columns)) {
    const std::vector<Footprint::Chord> chords = window.chords();
    for (const auto& [start, length] : chords) {
      context.check();
      const Index top = center_corner() + shift(start + -window.low());
      const auto above = std::find_if(rectangles.begin(), rectangles.end(),
                                      [top, width = length](const Rectangle& r) {
                                        return r.bottom == top && r.width == width;
                                      });
      if (above == rectangles.end()) {
        rectangles.push_back({top, top + columns + 1, length});
      } else {
        above->bottom += columns + 1;
      }
      for (const Footprint::Chord& other : chords) {
        const Offset d = start + -other.start;
        const Index entry = entries() / 2 + (d.z * rows_in_slice + d.y) * columns + d.x;
        std::fill_n(used.begin() + entry - (other.length - 1), length + other.length - 1, 1);
      }
    }
    used.data()[entries() / 2] = 0;
  }

  Index entries() const { return rows * columns; }
  /// The z and y of a row of the table.
  Offset offset(Index row) const {
    return {row / rows_in_slice - (extent.z - 1), row % rows_in_slice - (extent.y - 1), 0};
  }
  /// How far an offset moves a corner in the prefix sums, which have one more row and column.
  Index shift(const Offset& o) const { return (o.z * rows_in_slice + o.y) * (columns + 1) + o.x; }
  Index center_corner() const { return rows / 2 * (columns + 1) + columns / 2; }
};

/// One thread's screening, a block of the output at a time.
class Screen {
 public:
  struct Task {
    const PairRule& rule;
    Extremum extremum;
    const TablePlan& plan;
    /// In raster order.
    const std::vector<Offset>& members;
    Box reach;
    ImageView source;
  };

  /// Writes the block of `source` into `out`, and lists the positions that are in doubt.
  void run(const Task& task, const Box& block, const MutableImageView& out,
           std::vector<Offset>& doubts, const Context& context) {
    task_ = &task;
    block_ = block;
    lay_out();
    if (!inside_.empty()) {
      load(context);
      for (Index z = inside_.low.z; z <= inside_.high.z; ++z) {
        for (Index y = inside_.low.y; y <= inside_.high.y; ++y) {
          score_row({z, y, 0}, context);
          enter_row({z, y, 0});
          if (task.members.size() > 32) context.check();
        }
      }
    }
    write(out, doubts);
  }

 private:
  /// Sums of votes lie within ±2^30, and this leaves room to add the margin of doubt.
  static constexpr std::int32_t kNobody = 3 << 29;
  /// Beyond this many bytes, keeping terms for later rows is no quicker than computing them again.
  static constexpr Index kMostKept = Index{8} << 20;

  /// The number of a row among those that were read.
  Index row_of(const Offset& p) const {
    return (p.z - inside_.low.z) * inside_.size().y + p.y - inside_.low.y;
  }
  bool has_row(const Box& box, const Offset& p) const {
    return box.low.z <= p.z && p.z <= box.high.z && box.low.y <= p.y && p.y <= box.high.y;
  }
  /// How many rows later the second pixel of a pair comes.
  Index delay(Index table_row) const {
    const Offset d = task_->plan.offset(table_row);
    return d.z * std::max(inside_.size().y, task_->plan.extent.y) + d.y;
  }

  void lay_out() {
    const TablePlan& plan = task_->plan;
    const Shape& shape = task_->source.shape();
    const Box region = block_.grown(task_->reach);
    inside_ = region.within({{}, {shape.depth - 1, shape.height - 1, shape.width - 1}});
    left_ = region.low.x;
    first_ = inside_.low.x - left_;
    last_ = inside_.high.x + 1 - left_;
    width_ = round_up(region.size().x, kChunk);
    pad_ = round_up(plan.extent.x, 16);
    pitch_ = width_ + pad_;

    const Offset size = block_.size();
    const Index across = round_up(size.x, kChunk);
    const Index cells = size.z * size.y * across;
    best_ = {standings_.filled(2 * cells, kNobody), across};
    second_ = best_.shifted(cells);
    leader_ = {leaders_.filled(cells, 0), across};
    if (inside_.empty()) return;

    const Index members = std::ssize(task_->members);
    sums_ = {sum_memory_.filled(members * (width_ + kChunk), kNobody), width_ + kChunk};
    prefix_ = prefix_memory_.filled((plan.rows + 1) * (plan.columns + 1) * kChunk, 0);
    entries_.resize(static_cast<std::size_t>(plan.entries()));

    // A row of the table keeps its terms in a ring, until their second pixels have had them.
    rings_.assign(1, 1);
    for (Index row = plan.rows / 2; row < plan.rows; ++row) {
      rings_.push_back(rings_.back() + (delay(row) + 1) * plan.columns);
    }
    keeps_ = rings_.back() * pitch_ * Index{sizeof(float)} <= kMostKept;
    const Index floats = keeps_ ? rings_.back() * pitch_ : (plan.entries() + 1) * kChunk;
    terms_ = term_memory_.filled(floats + pad_, 0) + pad_;
  }

  /// Reads the pixels as planes, and gives each colour a label.
  void load(const Context& context) {
    const PairRule& rule = task_->rule;
    const PixelFormat& format = rule.format();
    const Index rows = inside_.size().z * inside_.size().y;
    const Index plane = rows * pitch_ + pad_;
    const Index count = last_ - first_;
    const bool small = format.dtype <= DType::uint16 && holds_rgb(format.space);
    quick_ = small && format.channels == 3 ? rule.quick_terms() : nullptr;
    if (quick_ != nullptr) {
      singles_ = {single_memory_.filled(3 * plane, 0) + pad_, plane};
    } else {
      doubles_ = {double_memory_.filled(rule.components() * plane, 0) + pad_, plane};
    }
    labels_ = {label_memory_.filled(plane + kChunk, 0), pitch_};
    palette_.clear();
    if (format.bytes() > 4) {
      recent_.assign(kRecent, 0);
    } else if (shuffled_ != format.bytes()) {
      std::vector<int> bytes(static_cast<std::size_t>(shuffled_ = format.bytes()));
      std::iota(bytes.begin(), bytes.end(), 0);
      shuffle_.emplace(bytes);
    }

    span_ = quick_ != nullptr ? rgb_scale(format) : 0;
    for (Index row = 0; row < rows; ++row) {
      const Offset down{row / inside_.size().y, row % inside_.size().y, 0};
      const std::byte* pixels = task_->source.at(inside_.low + down);
      const Index at = row * pitch_ + first_;
      label(pixels, count, labels_.first + at);
      if (quick_ != nullptr) {
        read_singles(pixels, labels_.first + at, count, singles_.shifted(at));
        continue;
      }
      context.check();
      rule.read_components(pixels, count, doubles_.shifted(at));
      widen_span(doubles_.shifted(at), count);
    }
    // The sum of all the votes on a pixel must stay within 2^30.
    const double bound = std::max(rule.bound(span_), 1e-200);
    unit_ = quick_ != nullptr ? 1 : 1 / bound;
    gain_ = -sign_of(task_->extremum) * 0x1p30 /
            (bound * unit_ * static_cast<double>(task_->members.size()));
  }

  /// No two values differ by more than twice the farthest from the block's first.
  void widen_span(Rows<const double> planes, Index count) {
    for (int k = 0; k < task_->rule.components(); ++k) {
      vectorized([v = planes[k], origin = doubles_[k][first_], count,
                  span = &span_]() COLORMORPH_DETAIL_KERNEL {
        std::int64_t farthest = 0;  // Doubles without a sign order as their bits do.
        for (Index i = 0; i < count; ++i) {
          farthest = std::max(farthest, std::bit_cast<std::int64_t>(std::abs(v[i] - origin)));
        }
        *span = std::max(*span, 2 * std::bit_cast<double>(farthest));
      });
    }
  }

  void read_singles(const std::byte* pixels, const std::uint32_t* words, Index count,
                    Rows<float> out) const {
    vectorized([=, wide = task_->rule.format().dtype == DType::uint16]() COLORMORPH_DETAIL_KERNEL {
      const auto read = [&](auto sample) COLORMORPH_DETAIL_KERNEL {
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index i = 0; i < count; ++i) {
          for (int k = 0; k < 3; ++k) out[k][i] = static_cast<float>(sample(i, k));
        }
      };
      if (wide) return read([&](Index i, int k) { return as<std::uint16_t>(pixels)[3 * i + k]; });
      read([&](Index i, int k) { return static_cast<std::int32_t>(words[i] >> (8 * k) & 0xff); });
    });
  }

  /// A small pixel is its own label. Others are numbered; a colour that has dropped out of the
  /// recent ones gets a second label, which can only cause needless doubt.
  void label(const std::byte* pixels, Index count, std::uint32_t* out) {
    const Index bytes = task_->rule.format().bytes();
    if (bytes <= 4) return shuffle_->widen(pixels, count, out);
    for (Index i = 0; i < count; ++i, pixels += bytes) {
      std::uint64_t hash = 0;
      for (const Index at : {Index{0}, (bytes - 4) / 2, bytes - 4}) {
        std::uint32_t word = 0;
        copy_bytes(as_bytes(&word), pixels + at, 4);
        hash = (hash + word) * 0x9e3779b97f4a7c15;
      }
      std::uint32_t& known = recent_[(hash >> 40) % kRecent];
      if (palette_.empty() || !same_bytes(palette_[known], pixels, bytes)) {
        known = static_cast<std::uint32_t>(palette_.size());
        palette_.push_back(pixels);
      }
      out[i] = known;
    }
  }

  /// The terms of the columns from `begin` to `end` of a row, with the pixels at `d` from them.
  void compute_terms(const Offset& p, const Offset& d, Index begin, Index end, float* out) {
    const Index a = row_of(p) * pitch_ + begin;
    const Index b = row_of(p + d) * pitch_ + begin + d.x;
    const Index count = end - begin;
    if (quick_ != nullptr) {
      quick_(singles_.shifted(a), singles_.shifted(b), count, out);
    } else {
      double* exact = exact_.take(count);
      task_->rule.terms(doubles_.shifted(a), doubles_.shifted(b), count, exact, spare_);
      vectorized([=, unit = unit_]() COLORMORPH_DETAIL_KERNEL {
        for (Index i = 0; i < count; ++i) {
          out[i] = static_cast<float>(std::min(exact[i] * unit, 2.0));
        }
      });
    }
    const Index from = std::clamp(std::max(first_, first_ - d.x), begin, end) - begin;
    const Index to = std::clamp(std::min(last_, last_ - d.x), begin, end) - begin;
    std::fill(out, out + from, 0.0F);
    std::fill(out + to, out + count, 0.0F);
  }

  /// Points each entry at its terms for some columns of a row, and computes those that are new.
  void find_terms(const Offset& p, Index begin, Index end, const Context& context) {
    const TablePlan& plan = task_->plan;
    const auto ring = [&](Index row, const Offset& owner) {
      const Index turn = (owner.z * std::max(inside_.size().y, plan.extent.y) + owner.y);
      const Index slot = turn % (delay(row) + 1);
      return terms_ + (rings_.data()[row - plan.rows / 2] + slot * plan.columns) * pitch_;
    };
    for (Index row = 0; row < plan.rows; ++row) {
      const Offset down = plan.offset(row);
      const Index start = row * plan.columns;
      const float** entry = entries_.data() + start;
      std::fill_n(entry, plan.columns, terms_);
      if (!has_row(inside_, p + down)) continue;
      if (!keeps_) context.check();
      float* terms = terms_ + (start + 1) * kChunk;
      if (keeps_) terms = row >= plan.rows / 2 ? ring(row, p) : ring(plan.rows - 1 - row, p + down);
      for (Index column = 0; column < plan.columns; ++column) {
        if (plan.used.data()[start + column] == 0) continue;
        const Index dx = column - plan.columns / 2;
        if (keeps_ && start + column < plan.entries() / 2) {
          entry[column] = terms + (plan.columns - 1 - column) * pitch_ + begin + dx;
          continue;
        }
        float* fresh = keeps_ ? terms + column * pitch_ + begin : terms + column * kChunk;
        compute_terms(p, {down.z, down.y, dx}, begin, end, fresh);
        entry[column] = fresh;
      }
    }
  }

  /// The score that each pixel of a row has as each member of a window.
  void score_row(const Offset& p, const Context& context) {
    const Index end = round_up(last_, kChunk);
    for (Index begin = first_ / kChunk * kChunk; begin < end;) {
      const Index stop = keeps_ ? end : begin + kChunk;
      find_terms(p, begin, stop, context);
      sum_tables(begin, stop);
      begin = stop;
    }
    for (Index i = 0; i < std::ssize(task_->members); ++i) {
      std::fill(sums_[i] + first_ / kChunk * kChunk, sums_[i] + first_, kNobody);
      std::fill(sums_[i] + last_, sums_[i] + end, kNobody);
    }
  }

  void sum_tables(Index begin, Index end) {
    const Voting& voting = task_->rule.voting();
    const Vote earlier = keeps_ ? voting.second : voting.first;
    const auto scaled = [&](double weight) { return static_cast<float>(weight * gain_); };
    const float gains[2][2] = {{scaled(earlier.positive), scaled(earlier.negative)},
                               {scaled(voting.first.positive), scaled(voting.first.negative)}};
    vectorized([=, &gains, &plan = task_->plan, &members = task_->members, low = task_->reach.low,
                entries = entries_.data(), prefix = prefix_,
                sums = sums_]() COLORMORPH_DETAIL_KERNEL {
      const Index rows = plan.rows;
      const Index columns = plan.columns;
      const Index line = (columns + 1) * kChunk;
      for (Index x = begin; x < end; x += kChunk) {
        for (Index row = 0, entry = 0; row < rows; ++row) {
          std::uint32_t along[kChunk] = {};
          std::uint32_t* above = prefix + row * line + kChunk;
          for (Index column = 0; column < columns; ++column, ++entry, above += kChunk) {
            const float* term = entries[entry] + (x - begin);
            const float* gain = gains[2 * entry < rows * columns ? 0 : 1];
            const float positive = gain[0];
            const float negative = gain[1];
            COLORMORPH_DETAIL_INDEPENDENT
            for (Index l = 0; l < kChunk; ++l) {
              const float vote = term[l] * (term[l] > 0 ? positive : negative);
              along[l] += static_cast<std::uint32_t>(static_cast<std::int32_t>(vote));
              above[line + l] = above[l] + along[l];
            }
          }
        }
        std::int32_t* out = sums.first + x;
        for (const Offset& member : members) {
          const Index shift = plan.shift(member + -low);
          std::uint32_t sum[kChunk] = {};
          for (const TablePlan::Rectangle& r : plan.rectangles) {
            const std::uint32_t* top = prefix + (r.top - shift) * kChunk;
            const std::uint32_t* bottom = prefix + (r.bottom - shift) * kChunk;
            const Index right = r.width * kChunk;
            for (Index l = 0; l < kChunk; ++l) {
              sum[l] += bottom[right + l] - bottom[l] - top[right + l] + top[l];
            }
          }
          copy_bytes(as_bytes(out), as_bytes(+sum), sizeof sum);
          out += sums.stride;
        }
      }
    });
  }

  /// Lets the pixels of a row compete in each window that holds them. `second` is the best score of
  /// a colour other than the leader's.
  void enter_row(const Offset& p) {
    const std::vector<Offset>& members = task_->members;
    for (std::size_t begin = 0, end = 0; begin < members.size(); begin = end) {
      const Offset down{members[begin].z, members[begin].y, 0};
      while (end < members.size() && members[end].z == down.z && members[end].y == down.y) ++end;
      const Offset target = p + -down;
      if (!has_row(block_, target)) continue;
      const Index row = (target.z - block_.low.z) * block_.size().y + target.y - block_.low.y;
      vectorized([=, member = members.data(), left = task_->reach.low.x, sums = sums_,
                  labels = labels_[row_of(p)], across = best_.stride, bests = best_[row],
                  seconds = second_[row], leaders = leader_[row]]() COLORMORPH_DETAIL_KERNEL {
        for (std::size_t i = begin; i < end; ++i) {
          const std::int32_t* scores = sums[static_cast<Index>(i)] + (member[i].x - left);
          const std::uint32_t* colors = labels + (member[i].x - left);
          COLORMORPH_DETAIL_INDEPENDENT
          for (Index x = 0; x < across; ++x) {
            const std::int32_t score = scores[x];
            const std::int32_t best = bests[x];
            const std::uint32_t color = colors[x];
            const std::uint32_t leader = leaders[x];
            seconds[x] = std::min(seconds[x], color == leader ? kNobody : std::max(score, best));
            leaders[x] = score < best ? color : leader;
            bests[x] = std::min(score, best);
          }
        }
      });
    }
  }

  void write(const MutableImageView& out, std::vector<Offset>& doubts) {
    const Offset size = block_.size();
    const Index bytes = out.format().bytes();
    // Each of two sums has lost up to 1 for each vote, and 2^-20 to single precision.
    const auto margin = static_cast<std::int32_t>(2 * task_->members.size() + 2) +
                        (task_->rule.voting().cancels ? 1 << 11 : 0);
    std::uint8_t* flags = flags_.take(best_.stride);
    for (Index row = 0; row < size.z * size.y; ++row) {
      const Offset down{row / size.y, row % size.y, 0};
      vectorized([=, best = best_[row], second = second_[row],
                  across = best_.stride]() COLORMORPH_DETAIL_KERNEL {
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index x = 0; x < across; ++x) {
          flags[x] = second[x] <= best[x] + margin + (std::abs(best[x]) >> 19) ? 1 : 0;
        }
      });
      for (Index x = 0; x < size.x; x += 8) {
        std::uint64_t eight = 0;
        copy_bytes(as_bytes(&eight), as_bytes(flags + x), 8);
        for (Index i = x; eight != 0 && i < std::min(x + 8, size.x); ++i) {
          if (flags[i] != 0) doubts.push_back(block_.low + down + Offset{0, 0, i});
        }
      }
      if (inside_.empty()) continue;
      std::byte* pixels = out.at(down);
      if (bytes <= 4) shuffle_->narrow(leader_[row], size.x, pixels);
      for (Index x = 0; bytes > 4 && x < size.x; ++x) {
        copy_bytes(pixels + x * bytes, palette_[leader_[row][x]], bytes);
      }
    }
  }

  static constexpr std::size_t kRecent = 4096;

  const Task* task_ = nullptr;
  Box block_;
  Box inside_;       // The pixels that the block's windows hold.
  Index left_ = 0;   // Columns count from the leftmost that a window reaches,
  Index first_ = 0;  // and the image's lie from here
  Index last_ = 0;   // to before here.
  Index width_ = 0;
  Index pad_ = 0;
  Index pitch_ = 0;
  bool keeps_ = false;
  double span_ = 0;
  double unit_ = 1;
  double gain_ = 1;
  PairRule::QuickTerms quick_ = nullptr;

  Rows<float> singles_;
  Rows<double> doubles_;
  Rows<std::uint32_t> labels_;
  float* terms_ = nullptr;  // Starts with a row of zeros.
  std::uint32_t* prefix_ = nullptr;
  Rows<std::int32_t> sums_;
  Rows<std::int32_t> best_;
  Rows<std::int32_t> second_;
  Rows<std::uint32_t> leader_;

  Reusable<float> single_memory_, term_memory_;
  Reusable<double> double_memory_, exact_, spare_;
  Reusable<std::uint32_t> label_memory_, prefix_memory_, leaders_;
  Reusable<std::int32_t> sum_memory_, standings_;
  Reusable<std::uint8_t> flags_;
  std::vector<const float*> entries_;
  std::vector<Index> rings_;
  std::vector<const std::byte*> palette_;
  std::vector<std::uint32_t> recent_;
  std::optional<ByteShuffle> shuffle_;
  Index shuffled_ = 0;
};

}  // namespace colormorph::detail::windows
