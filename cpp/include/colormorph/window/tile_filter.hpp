// One erosion or dilation under a rule, on one tile of an image.
//
// The tile is cut into blocks that fit the cache, and each block goes one of three ways:
// 1. A sum over pairs takes the fast path of rounded_scores.hpp.
// 2. Another rule reads the block's pixels once into planes. Neighbouring windows then form a batch
//    where they lie, with no copying.
// 3. If the planes would be too large, or would hold mostly pixels that a sparse footprint skips,
//    the block's windows are *deferred*: they are listed, and later copied into batches of their
//    own. So are the near ties of the first way, which rounded scores cannot decide.
#pragma once

#include <algorithm>
#include <vector>

#include "colormorph/window/rounded_scores.hpp"

namespace colormorph::detail::windows {

/// One thread's state and working memory.
class TileFilter {
 public:
  /// Filters a box of `source` into `out`, which has the box's shape. Absent pixels of `source` are
  /// in no window. Where `out` has absent pixels, what it holds afterwards is arbitrary.
  void run(const PreparedStep& step, const ImageView& source, const Box& box,
           const MutableImageView& out, const Context& context) {
    step_ = &step;
    source_ = source;
    out_ = out;
    origin_ = box.low;
    members_ = std::ssize(step.members);
    // A batch of large windows has fewer lanes, so that its numbers take about a megabyte.
    const Index cost = std::max<Index>(members_, 1) * step.rule.planes();
    lanes_ = std::clamp<Index>((Index{1} << 17) / cost / 8 * 8, 8, kBatchLanes);
    deferred_.clear();

    const Tiling blocks{box, block_size(box)};
    for (Index i = 0; i < blocks.size(); ++i) {
      const Box block = blocks[i];
      const Box read = block.grown(step.reach);
      const Index region = shape_of(read).pixels();
      const MutableImageView part = crop(out, block.grown({-origin_, -origin_}));
      if (!first_valid(part)) continue;
      if (step.table && !read.within(whole_box(source.shape())).empty()) {
        rounded_.run(step, source, block, part, deferred_, context);
      } else if (region < shape_of(block).pixels() * members_ &&
                 region * step.rule.planes() < Index{1} << 23) {
        choose_in_place(block, context);
      } else {
        const Tiling pixels{block, {1, 1, 1}};
        for (Index p = 0; p < pixels.size(); ++p) {
          if (is_valid(part, pixels[p].low - block.low)) deferred_.push_back(pixels[p].low);
        }
      }
      choose_deferred(lanes_, context);
      context.check();
    }
    choose_deferred(1, context);
  }

 private:
  static bool is_valid(const ImageView& image, const Offset& p) {
    return !image.masked() || *image.valid_at(p) != 0;
  }

  /// A block is narrow enough for the ring buffers of term_cache.hpp to stay in the cache, and has
  /// few enough rows for its planes to take about two megabytes.
  Offset block_size(const Box& box) const {
    const Offset halo = step_->reach.high - step_->reach.low;
    const Index span = members_ <= 25 ? 512 : members_ <= 121 ? 256 : 128;
    const Index width = round_up(std::max(span, 2 * halo.x), kTableLanes) - halo.x;
    const Index row = (box.size().z + halo.z) * (width + halo.x) * step_->rule.planes();
    const Index height = std::max({(Index{1} << 18) / row, halo.y, Index{1}});
    return {box.size().z, even_piece(box.size().y, height), width};
  }

  /// `pixel` is null for an empty window.
  void write(const Offset& p, const std::byte* pixel) const {
    if (pixel == nullptr) pixel = step_->empty_pixel ? step_->empty_pixel : source_.at(p);
    copy_pixel(out_.at(p - origin_), pixel, out_.format().bytes());
  }

  /// The second way at the head of this file: batches that point into the planes of the block.
  void choose_in_place(const Box& block, const Context& context) {
    const Rule& rule = step_->rule;
    const Box region = block.grown(step_->reach);
    const Offset size = region.size();
    const auto linear = [&](const Offset& o) { return (o.z * size.y + o.y) * size.x + o.x; };
    const Index plane = size.z * size.y * size.x;
    const Rows<double> planes{planes_.filled(rule.planes() * plane, 0), plane};
    double* presence = planes[rule.planes() - 1];
    std::fill_n(presence, plane, kMissing);
    const Box inside = region.within(whole_box(source_.shape()));
    const Tiling rows{inside, {1, 1, size.x}};
    for (Index r = 0; r < rows.size(); ++r) {
      const Run row{rows[r].low, inside.size().x};
      const std::byte* pixels = valid_pixels(source_, row, row_);
      if (pixels != nullptr)
        rule.read(pixels, row.count, planes.shifted(linear(row.start - region.low)));
      for_each_valid(source_, row, [&](const Run& part) {
        std::fill_n(presence + linear(part.start - region.low), part.count, 0.0);
      });
      context.check();
    }

    offsets_.clear();
    for (const Offset& b : step_->batch_members) offsets_.push_back(linear(b - step_->reach.low));
    const Tiling runs{block, {1, 1, lanes_}};
    for (Index r = 0; r < runs.size(); ++r) {
      const Box run = runs[r];
      const Index at = linear(run.low - block.low);
      Index chosen[kBatchLanes];
      const Batch batch = rule.batch(planes.shifted(at), offsets_.data(), members_, run.size().x);
      rule.choose(step_->extremum, batch, work_, chosen, context);
      for (Index l = 0; l < run.size().x; ++l) {
        const Offset p = run.low + Offset{0, 0, l};
        write(p, chosen[l] < 0 ? nullptr : source_.at(p + step_->batch_members.data()[chosen[l]]));
      }
      context.check();
    }
  }

  /// Filters the deferred positions, until fewer than `least` are left.
  void choose_deferred(Index least, const Context& context) {
    const Box image = whole_box(source_.shape());
    // Near ties arise in smooth places, where a large window holds few distinct colours. Counting
    // each colour once then saves most of the n² terms.
    const bool counts_colors = step_->table && members_ > 9;
    while (std::ssize(deferred_) >= least) {
      const Index lanes = std::min(std::ssize(deferred_), lanes_);
      const Offset* positions = deferred_.data() + std::ssize(deferred_) - lanes;
      builder_.start(step_->rule, members_, lanes);
      for (Index l = 0; l < lanes; ++l) {
        const Box window = Box{positions[l], positions[l]}.grown(step_->reach);
        const bool whole = window.within(image).size() == window.size();
        for (Index i = 0; i < members_; ++i) {
          const Offset q = positions[l] + step_->batch_members.data()[i];
          if ((!whole && Box{q, q}.within(image).empty()) || !is_valid(source_, q)) continue;
          counts_colors ? builder_.add_or_count(l, source_.at(q)) : builder_.add(l, source_.at(q));
        }
      }
      Index chosen[kBatchLanes];
      step_->rule.choose(step_->extremum, builder_.finish(), work_, chosen, context);
      for (Index l = 0; l < lanes; ++l) {
        write(positions[l], chosen[l] < 0 ? nullptr : builder_.pixel(chosen[l], l));
      }
      deferred_.resize(deferred_.size() - static_cast<std::size_t>(lanes));
      context.check();
    }
  }

  const PreparedStep* step_ = nullptr;
  ImageView source_;
  MutableImageView out_;
  Offset origin_;
  Index members_ = 0;
  Index lanes_ = 0;

  RoundedScores rounded_;
  BatchBuilder builder_;
  Workspace work_;
  Buffer<double> planes_;
  Buffer<std::byte> row_;
  std::vector<Index> offsets_;
  std::vector<Offset> deferred_;
};

/// Runs `body(tile, state)` on the context's threads, each with a `State` of its own. Neighbouring
/// tiles both compute their `halo`, so tiles are much larger than it, as long as every thread
/// gets several.
template <class State, class Body>
void for_each_tile(const Shape& shape, const Offset& halo, const Context& context, Body body) {
  const int workers = context.workers();
  const bool volume = halo.z > 0;
  Index height = std::clamp<Index>(16 * halo.y, 32, volume ? 32 : 192);
  Tiling tiles{whole_box(shape),
               {even_piece(shape.depth, std::clamp<Index>(8 * halo.z, 1, 16)),
                even_piece(shape.height, height), even_piece(shape.width, volume ? 256 : 2048)}};
  while (workers > 1 && tiles.size() < 4 * Index{workers} && height >= 4 * halo.y + 16) {
    tiles.piece.y = even_piece(shape.height, height /= 2);
  }
  parallel_tiles<State>(tiles, workers, context, body);
}

}  // namespace colormorph::detail::windows
