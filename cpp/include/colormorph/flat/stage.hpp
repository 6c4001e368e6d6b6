// One erosion or dilation of one tile. Input arrives one section at a time, and a ring buffer keeps
// as many sections as the window is deep. Each has a margin of neutral keys, which never win, where
// it passes the image's border; so the passes of the plan need no test for the border.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "colormorph/flat/kernel.hpp"
#include "colormorph/flat/plan.hpp"

namespace colormorph::detail {

/// Room for the keys of one section.
struct SectionRows {
  std::byte* first;
  Index pitch;        ///< Bytes from one row to the next.
  Index word_stride;  ///< Bytes from one word's array of wide keys to the next.

  std::byte* row(Index y) const { return first + y * pitch; }
};

/// Writes section z of its region. Sections are asked for in rising order, none left out.
using SectionSource = std::function<void(Index z, const SectionRows& out)>;

/// What a stage needs that is the same for every tile.
struct StagePlan {
  Plan plan;
  Reducer reduce;
  std::vector<std::byte> neutral;  ///< The keys of a pixel outside the image, or each word of them.
};

class Stage {
 public:
  /// `output` and `image` are regions in swept coordinates.
  Stage(const StagePlan& plan, int words, const Box& output, const Box& image,
        const Context& context)
      : plan_(plan),
        context_(context),
        output_(output),
        padded_(output.grown(plan.plan.reach())),
        input_(padded_.within(image)),
        pixel_(std::ssize(plan.neutral)),
        lead_(round_up((input_.low.x - padded_.low.x) * pixel_, kLine) -
              (input_.low.x - padded_.low.x) * pixel_),
        pitch_(round_up(lead_ + padded_.size().x * pixel_, kLine)),
        // An odd number of cache lines spreads the sections over the cache's sets.
        section_(((padded_.size().y * pitch_ / kLine + 2) | 1) * kLine),
        depth_(plan.plan.reach().size().z),
        next_(padded_.low.z),
        words_(words),
        word_stride_((depth_ + kSpareSections) * section_),
        memory_(words * word_stride_) {
    if (input_.empty()) return;
    std::fill_n(memory_.data(), section_, std::byte{0});
    // Passes read the slack too, so short keys need a neutral one there, and not the zeros of
    // black.
    if (words > 1) fill_pixels(memory_.data(), section_ / pixel_, plan.neutral.data(), pixel_);
    for (Index y = 0; y < padded_.size().y; ++y) {
      fill_pixels(section(0) + y * pitch_ + lead_, padded_.size().x, plan.neutral.data(), pixel_);
    }
    for (Index i = 1; i < words * (depth_ + kSpareSections); ++i) {
      copy_bytes(memory_.data() + i * section_, memory_.data(), section_);
      if (i % 64 == 0) context.check();
    }
    ring_.resize(static_cast<std::size_t>(depth_));
    lay_out_passes();
  }

  const StagePlan& plan() const { return plan_; }
  /// The region that the source must give. If it is empty, the source is never asked.
  const Box& input() const { return input_; }
  void connect(SectionSource source) { source_ = std::move(source); }

  /// A `SectionSource` for the output region.
  void produce(Index z, const SectionRows& out) {
    if (calls_.empty()) {  // The window is empty, or lies outside the image.
      const Offset size = output_.size();
      for (Index i = 0; i < size.y * words_; ++i) {
        fill_pixels(out.row(i / words_) + i % words_ * out.word_stride, size.x,
                    plan_.neutral.data(), pixel_);
      }
      return;
    }
    while (next_ <= z + plan_.plan.reach().high.z) take_section();

    for (const Input& input : inputs_) {
      const Index slot = slot_ - input.age + (slot_ < input.age ? depth_ : 0);
      *input.row = (input.is_prefix ? prefix_ : ring_.data()[slot]) + input.offset;
    }
    const Call& last = calls_.back();
    for (const Call* call = calls_.data(); call != &last; ++call)
      run(*call, call->result, word_stride_);
    run(last, out.first, out.word_stride);

    const Index more_rows = output_.high.y - output_.low.y;
    const auto move_down = [&](Index rows) {
      for (Index i = 0; i < last.count; ++i) last.rows[i] += rows * pitch_;
    };
    for (Index y = 1; y <= more_rows; ++y) {
      move_down(1);
      run(last, out.row(y), out.word_stride);
    }
    if (more_rows > 0) move_down(-more_rows);
  }

 private:
  /// One call of the kernel: a whole pass, or the first row of the last pass.
  struct Call {
    const std::byte** rows;
    Index count;
    Index bytes;
    std::byte* result;
  };

  /// A row of a call that lies in the ring buffer, and so moves with each section.
  struct Input {
    const std::byte** row;
    Index age;  ///< How many sections have come after its own.
    Index offset;
    bool is_prefix;
  };

  // The first sections of the memory; the ring buffer follows them.
  static constexpr Index kNeutral = 0;
  static constexpr Index kPrefix = 1;
  static constexpr Index kScratch = 2;
  static constexpr Index kSpareSections = 4;

  /// A cache line of slack lies before and after each section, for passes that round outwards.
  std::byte* section(Index i) { return memory_.data() + i * section_ + kLine; }
  Index offset(const Offset& o) const { return o.y * pitch_ + o.x * pixel_; }
  Index section_bytes() const { return padded_.size().y * pitch_; }

  void merge(const std::byte* a, const std::byte* b, std::byte* out) const {
    const std::byte* rows[] = {a, b};
    plan_.reduce(rows, 2, section_bytes(), out, word_stride_, word_stride_);
  }

  void take_section() {
    const Index z = next_++;
    if (++slot_ == depth_) slot_ = 0;
    const bool inside = z >= input_.low.z && z <= input_.high.z;
    std::byte* own = section(kSpareSections + slot_);
    if (inside) source_(z, {own + lead_ + offset(input_.low - padded_.low), pitch_, word_stride_});
    const std::byte** ring = ring_.data();
    ring[slot_] = inside ? own : section(kNeutral);
    if (z % 16 == 0 || padded_.size().y > 1) context_.check();
    if (!plan_.plan.running()) return;

    // The window is the end of one block of `depth_` sections and the start of the next. Once a
    // block is whole, each of its sections becomes the extremum from there to the block's end.
    if (slot_ + 1 < depth_) {
      if (slot_ > 0) merge(prefix_, ring[slot_], section(kPrefix));
      prefix_ = slot_ > 0 ? section(kPrefix) : ring[0];
      return;
    }
    for (Index i = depth_ - 2; i >= 0; --i) {
      merge(ring[i], ring[i + 1], section(kSpareSections + i));
      ring[i] = section(kSpareSections + i);
    }
    prefix_ = ring[0];
  }

  /// Works out all that is the same for every section. Rows are short, so that would cost as much
  /// as the kernel does.
  void lay_out_passes() {
    const Plan& plan = plan_.plan;
    const Offset size = output_.size();
    const Index origin = lead_ + offset(output_.low - padded_.low);
    rows_.resize(static_cast<std::size_t>(plan.loads()));
    calls_.reserve(plan.passes().size());
    inputs_.reserve(rows_.size());
    const std::byte** row = rows_.data();
    const std::byte* before = nullptr;
    for (const Pass& pass : plan.passes()) {
      Index begin = origin;
      Index bytes = size.x * pixel_;
      if (&pass != &plan.passes().back()) {
        begin = (origin + offset(pass.needed.low)) / kLine * kLine;
        bytes = round_up(origin + offset(pass.needed.high + Offset{0, size.y - 1, size.x}) - begin,
                         kLine);
      }
      std::byte* scratch = section(kScratch + std::ssize(calls_) % 2);
      calls_.push_back(
          {row, std::ssize(pass.shifts) + std::ssize(pass.inputs), bytes, scratch + begin});
      for (const Offset& shift : pass.shifts) *row++ = before + (begin + offset(shift));
      for (const Offset& input : pass.inputs) {
        // The newest section is the one at the far end of the window.
        inputs_.push_back({row++, plan.reach().high.z - input.z, begin + offset(input),
                           plan.running() && input.z != plan.reach().low.z});
      }
      before = scratch;
    }
  }

  void run(const Call& call, std::byte* out, Index out_stride) const {
    if (call.count * call.bytes > (Index{1} << 20)) context_.check();
    plan_.reduce(call.rows, call.count, call.bytes, out, word_stride_, out_stride);
  }

  const StagePlan& plan_;
  const Context& context_;
  Box output_;
  Box padded_;  // The output and all that it reads.
  Box input_;   // The part of that in the image.
  Index pixel_;
  Index lead_;  // Bytes before a row, so that its first pixel in the image starts a cache line.
  Index pitch_;
  Index section_;
  Index depth_;
  Index next_;
  Index slot_ = -1;  // Of the newest section in the ring.
  Index words_;
  Index word_stride_;  // Each word of a wide key has sections of its own, laid out alike.
  Buffer<std::byte> memory_;
  SectionSource source_;
  std::vector<const std::byte*> ring_;
  std::vector<Call> calls_;
  std::vector<Input> inputs_;
  std::vector<const std::byte*> rows_;  // What the calls read, one call after the other.
  const std::byte* prefix_ = nullptr;
};

}  // namespace colormorph::detail
