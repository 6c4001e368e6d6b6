// The `Lattice` (see `lattice/lattice.hpp`) of a window order. It runs *chains* of *steps*, each an
// erosion or a dilation; an opening is a chain of two. It works on the pixels themselves, not keys.
//
// Steps are fused: a tile goes through several in turn while it is in the cache, each on a box a
// little smaller than the last. Only when the halo would grow too large is a whole image stored.
#pragma once

#include <algorithm>
#include <array>
#include <deque>
#include <mutex>
#include <utility>
#include <vector>

#include "colormorph/window/tile_filter.hpp"

namespace colormorph::detail::windows {

/// What a window with no pixel gives.
enum class EmptyWindow { image_extreme, own_pixel };

class WindowLattice final : public Lattice {
 public:
  /// `EmptyWindow::own_pixel` is only for chains of one step.
  WindowLattice(const ImageView& image, RulePtr rule,
                EmptyWindow empty = EmptyWindow::image_extreme)
      : Lattice(image), rule_(std::move(rule)), empty_(empty) {}

  void sweep(const Image* from, const std::vector<Chain>& chains, const RunSink& sink,
             const Context& context) const override {
    std::array<std::vector<std::byte>, 2> if_empty;
    std::deque<Image> kept;
    std::vector<FusedSteps> all;
    double done = 0;
    for (const Chain& chain : chains) {
      FusedSteps fused{from != nullptr ? with_mask_of(image(), *from) : image(), {}, {}};
      for (const Step& step : chain) {
        const Footprint window = step.window(image().shape());
        if (!fused.has_room_for(window)) {
          const double share = static_cast<double>(fused.steps.size()) /
                               static_cast<double>(chain.size() * chains.size());
          Image next = run_to_image(fused, context.part(done, done + share));
          if (kept.size() <= all.size()) kept.resize(all.size() + 1);
          fused = {with_mask_of(image(), kept.back() = std::move(next)), {}, {}};
          done += share;
        }
        auto& pixel = if_empty[step.extremum == Extremum::least ? 0 : 1];
        if (empty_ == EmptyWindow::image_extreme && pixel.empty() &&
            !step.footprint->contains({})) {
          pixel = empty_window_pixel(step.extremum, context.without_progress());
        }
        fused.steps.emplace_back(*rule_, step, window, pixel.data(), context);
        fused.halo = fused.halo + window.high() - window.low();
      }
      all.push_back(std::move(fused));
    }
    run(all, sink, context.part(done, 1));
  }

  /// Treats each pair of pixels as a window of two.
  void combine(Extremum extremum, const std::byte* a, const std::byte* b, Index count,
               std::byte* out) const override {
    const Index bytes = value_format().bytes();
    const Context alone(1);
    BatchBuilder pairs;
    Workspace work;
    for (Index at = 0; at < count; at += kBatchLanes) {
      const Index lanes = std::min(kBatchLanes, count - at);
      pairs.start(*rule_, 2, lanes);
      for (Index l = 0; l < lanes; ++l) {
        pairs.add(l, a + (at + l) * bytes);
        pairs.add(l, b + (at + l) * bytes);
      }
      Index chosen[kBatchLanes];
      rule_->choose(extremum, pairs.finish(), work, chosen, alone);
      for (Index l = 0; l < lanes; ++l) {
        copy_pixel(out + (at + l) * bytes, pairs.pixel(chosen[l], l), bytes);
      }
    }
  }

 private:
  /// Steps that each tile goes through in turn, starting from the whole image `source`. `halo` is
  /// the margin that they need together, both sides added up.
  struct FusedSteps {
    ImageView source;
    std::vector<PreparedStep> steps;
    Offset halo;

    /// Neighbouring tiles both compute the halo, so a further step must leave it small.
    bool has_room_for(const Footprint& window) const {
      const Offset total = halo + window.high() - window.low();
      const Index most = total.z > 0 ? 4 : 24;
      return steps.empty() || std::max({total.z, total.y, total.x}) <= most;
    }
  };

  struct Worker {
    TileFilter filter;
    std::array<Buffer<std::byte>, 2> between;
    std::deque<Buffer<std::byte>> results;
  };

  /// The result of the steps in one tile. It lies in `result`, unless there are no steps.
  static ImageView filter_tile(const FusedSteps& fused, const Box& tile, Worker& worker,
                               Buffer<std::byte>& result, const Context& context) {
    if (fused.steps.empty()) return crop(fused.source, tile);
    const PixelFormat& format = fused.source.format();
    // Find the boxes from the last step back: each step must compute what the next one reads. If
    // that lies wholly outside the image, any box will do.
    std::vector<Box> boxes(fused.steps.size(), tile);
    for (std::size_t s = boxes.size() - 1; s > 0; --s) {
      const Box read = boxes[s].grown(fused.steps[s].reach).within(whole_box(fused.source.shape()));
      if (!read.empty()) boxes[s - 1] = read;
    }
    ImageView source = fused.source;
    Offset origin;
    for (std::size_t s = 0; s < boxes.size(); ++s) {
      const Shape shape = shape_of(boxes[s]);
      auto& memory = s + 1 == boxes.size() ? result : worker.between[s % 2];
      MutableImageView out(memory.grow(shape.pixels() * format.bytes()), shape, format);
      if (source.masked()) out = out.with_valid(crop(fused.source.valid(), boxes[s]));
      worker.filter.run(fused.steps[s], source, boxes[s].grown({-origin, -origin}), out, context);
      source = out;
      origin = boxes[s].low;
    }
    return source;
  }

  void run(const std::vector<FusedSteps>& all, const RunSink& sink, const Context& context) const {
    Offset halo;
    for (const auto& f : all) halo = {std::max(halo.z, f.halo.z), std::max(halo.y, f.halo.y), 0};
    for_each_tile<Worker>(image().shape(), halo, context, [&](const Box& tile, Worker& worker) {
      worker.results.resize(all.size());
      std::vector<ImageView> results;
      results.reserve(all.size());
      for (std::size_t r = 0; r < all.size(); ++r) {
        results.push_back(filter_tile(all[r], tile, worker, worker.results[r], context));
      }
      std::vector<const std::byte*> values(all.size());
      for (Index row = 0; row < shape_of(tile).rows(); ++row) {
        for (std::size_t r = 0; r < all.size(); ++r) values[r] = results[r].row(row);
        const Offset down{row / tile.size().y, row % tile.size().y, 0};
        sink({tile.low + down, tile.size().x}, values);
      }
    });
  }

  Image run_to_image(const FusedSteps& fused, const Context& context) const {
    Image result(image().shape(), value_format());
    const auto sink = [&](Run at, auto in) { decode(in[0], at.count, result.view().at(at.start)); };
    run({fused}, sink, context);
    return result;
  }

  /// What an empty window gives: the image's greatest colour in an erosion, and its least in a
  /// dilation. A window order defines no such colours, so they are found by comparing the raw
  /// channels lexicographically.
  std::vector<std::byte> empty_window_pixel(Extremum extremum, const Context& context) const {
    const Index bytes = value_format().bytes();
    const double sign = -sign_of(extremum);
    std::mutex mutex;
    // A pixel's keys, then its bytes. The keys of −0.0 and 0.0 are equal, and which of the two is
    // taken must not depend on the threads.
    std::pair<std::vector<double>, std::vector<std::byte>> best;
    const auto scan = [&](const Run& part) {
      Buffer<double> memory(rule_->keys() * part.count);
      const Rows<double> keys{memory.data(), part.count};
      const std::byte* pixel = image().at(part.start);
      rule_->read_keys(pixel, part.count, keys);
      decltype(best) own;
      decltype(best) next;
      for (Index i = 0; i < part.count; ++i, pixel += bytes) {
        if (i > 0 && sign * keys[0][i] < own.first[0]) continue;
        next.first.clear();
        for (int k = 0; k < rule_->keys(); ++k) next.first.push_back(sign * keys[k][i]);
        next.second.assign(pixel, pixel + bytes);
        if (i == 0 || own < next) own.swap(next);
      }
      const std::lock_guard lock(mutex);
      if (best < own) best.swap(own);
    };
    parallel_valid(image(), context, scan);
    return std::move(best.second);
  }

  RulePtr rule_;
  EmptyWindow empty_;
};

}  // namespace colormorph::detail::windows
