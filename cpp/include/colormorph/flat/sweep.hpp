// Runs chains of erosions and dilations over an image in tiles that stay in the cache. Keys are
// made, filtered by every step and handed on a row at a time, so no image of keys exists.
#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>
#include <utility>
#include <vector>

#include "colormorph/flat/stage.hpp"

namespace colormorph::detail {

inline SweepAxis sweep_axis(const Shape& shape, const std::vector<Chain>& chains) {
  const auto deep = [](const Step& s) {
    return s.footprint->low().z != 0 || s.footprint->high().z != 0;
  };
  return shape.depth > 1 && any_step(chains, deep) ? SweepAxis::z : SweepAxis::y;
}

/// A chain, and where its keys come from.
struct Pipeline {
  std::function<void(const Run&, std::byte* keys, Index word_stride)> encode;
  std::vector<StagePlan> stages;
};

class Sweep {
 public:
  /// Of `image` it reads only the shape and the mask.
  Sweep(const ImageView& image, SweepAxis axis, const KeyFormat& keys,
        const std::vector<Pipeline>& pipelines)
      : view_(image),
        axis_(axis),
        keys_(keys),
        pixel_(keys.pixel_bytes() * keys.words),
        row_(keys.looked_up ? kNarrowRow : kRow * keys.words),
        image_{{}, swept(whole_box(image.shape()).high, axis)},
        pipelines_(pipelines) {}

  /// The bytes from one word's array to the next, in a run of `count` keys that the sink is given.
  static Index result_stride(const KeyFormat& keys, Index count) {
    return round_up(count * keys.pixel_bytes(), kLine);
  }

  /// Each tile gets a copy of the sink, which may therefore hold scratch memory.
  void run(const RunSink& sink, const Context& context) const {
    const Offset size = image_.size();
    const Load load = measure();
    // A thread takes as long to start as about a megabyte of keys takes to filter.
    const double bytes = static_cast<double>(size.z * size.y * size.x * pixel_) * load.cost;
    const auto wanted = static_cast<int>(std::min(bytes / 1e7, 1024.0));
    const int workers = wanted > 1 ? std::min(wanted, context.workers()) : 1;
    const Offset tiles = split(load, workers);
    const auto part = [](Index extent, Index parts, Index i) { return extent * i / parts; };
    parallel_for(tiles.z * tiles.y * tiles.x, workers, context, [&](Index task, int) {
      // Threads take different bands, or both would fault in, and clear, the same output pages.
      const Offset at{task % tiles.z, task / tiles.z / tiles.x, task / tiles.z % tiles.x};
      const auto corner = [&](Index more) {
        return Offset{part(size.z, tiles.z, at.z + more), part(size.y, tiles.y, at.y + more),
                      std::min(size.x, round_up(part(size.x, tiles.x, at.x + more), kLine))};
      };
      const Box tile{corner(0), corner(1) + Offset{-1, -1, -1}};
      if (!tile.empty()) run_tile(tile, RunSink(sink), context);
    });
  }

 private:
  // In bytes. All the ring buffers fit L2, and two rows fit L1. A narrow tile holds few
  // colours, which keeps their entries in a codec's tables in the cache too. Keys of several words
  // get a row for each, since short rows of their images would stream badly from memory.
  static constexpr Index kCache = Index{512} << 10;
  static constexpr Index kRow = Index{16} << 10;
  static constexpr Index kNarrowRow = Index{3} << 10;

  struct Load {
    Offset halo;         // The most that a chain reads beyond a tile, both sides together.
    Index sections = 1;  // In all the rings.
    double cost = 8;     // Roughly, loads for each key.
  };

  Load measure() const {
    Load load;
    for (const Pipeline& pipeline : pipelines_) {
      Offset halo;
      for (const StagePlan& stage : pipeline.stages) {
        halo = halo + stage.plan.reach().size() + Offset{-1, -1, -1};
        load.sections += stage.plan.reach().size().z + 2;
        load.cost += static_cast<double>(stage.plan.loads());
      }
      load.halo = greatest_of(load.halo, halo);
    }
    return load;
  }

  /// How many tiles lie along each axis.
  Offset split(const Load& load, int workers) const {
    const Offset size = image_.size();
    const Index section = std::max<Index>(kCache / load.sections / pixel_, 1);
    Index rows = 1;
    if (axis_ == SweepAxis::z) {
      rows = std::max({static_cast<Index>(std::sqrt(static_cast<double>(section) / 8)),
                       section / (size.x + load.halo.x) - load.halo.y, 3 * load.halo.y, Index{1}});
    }
    const Index columns = std::max(
        {std::min(row_ / pixel_, section / (rows + load.halo.y)), 4 * load.halo.x, 4 * kLine});
    Offset tiles{1, ceil_div(size.y, rows), ceil_div(size.x, columns)};
    if (axis_ == SweepAxis::y && size.y / 2 >= workers) return tiles;
    // Bands along z share the work out evenly, as long as their overlap stays small.
    const Index wanted = workers > 1 ? ceil_div(16, tiles.y * tiles.x) : 1;
    const Index each = std::clamp<Index>(size.z / (16 * load.halo.z + 16) / workers, 1, wanted);
    tiles.z = std::clamp<Index>(size.z / (load.halo.z + 1), 1, each * workers);
    return tiles;
  }

  SectionSource encoder(const Pipeline& pipeline, const Box& region) const {
    return [this, &pipeline, region](Index z, const SectionRows& out) {
      for (Index y = region.low.y; y <= region.high.y; ++y) {
        pipeline.encode({swept({z, y, region.low.x}, axis_), region.size().x},
                        out.row(y - region.low.y), out.word_stride);
      }
    };
  }

  /// `source`, with the neutral keys of the stage that reads it in place of absent pixels.
  SectionSource without_absent(SectionSource source, const Box& region,
                               const StagePlan& reader) const {
    if (!view_.masked()) return source;
    return [this, source = std::move(source), region, &reader](Index z, const SectionRows& out) {
      source(z, out);
      for (Index y = region.low.y; y <= region.high.y; ++y) {
        for (Index word = 0; word < keys_.words; ++word) {
          fill_absent(view_, {swept({z, y, region.low.x}, axis_), region.size().x},
                      reader.neutral.data(), keys_.pixel_bytes(),
                      out.row(y - region.low.y) + word * out.word_stride);
        }
      }
    };
  }

  void run_tile(const Box& tile, const RunSink& sink, const Context& context) const {
    std::deque<Stage> stages;
    std::vector<SectionSource> results;
    for (const Pipeline& pipeline : pipelines_) {
      // From the last step back: each one's input is the output of the one before.
      Box region = tile;
      Stage* consumer = nullptr;
      const auto feed = [&](SectionSource source) {
        if (consumer == nullptr) return results.push_back(std::move(source));
        consumer->connect(without_absent(std::move(source), region, consumer->plan()));
      };
      for (auto plan = pipeline.stages.rbegin(); plan != pipeline.stages.rend() && !region.empty();
           ++plan) {
        Stage* stage = &stages.emplace_back(*plan, keys_.words, region, image_, context);
        feed([stage](Index z, const SectionRows& out) { stage->produce(z, out); });
        consumer = stage;
        region = stage->input();
      }
      feed(encoder(pipeline, region));
    }

    const Offset size = tile.size();
    const Index word_stride = result_stride(keys_, size.x);
    const Index pitch = word_stride * keys_.words;
    Buffer<std::byte> sections(std::ssize(results) * size.y * pitch);
    std::vector<const std::byte*> values(results.size());
    const auto row = [&](std::size_t chain, Index y) {
      return sections.data() + (static_cast<Index>(chain) * size.y + y) * pitch;
    };
    for (Index z = tile.low.z; z <= tile.high.z; ++z) {
      if (z % 16 == 0) context.check();
      for (std::size_t i = 0; i < results.size(); ++i)
        results[i](z, {row(i, 0), pitch, word_stride});
      for (Index y = 0; y < size.y; ++y) {
        for (std::size_t i = 0; i < results.size(); ++i) values[i] = row(i, y);
        sink({swept({z, tile.low.y + y, tile.low.x}, axis_), size.x}, values);
      }
    }
  }

  ImageView view_;
  SweepAxis axis_;
  KeyFormat keys_;
  Index pixel_;  // Bytes in all the words.
  Index row_;
  Box image_;
  const std::vector<Pipeline>& pipelines_;
};

}  // namespace colormorph::detail
