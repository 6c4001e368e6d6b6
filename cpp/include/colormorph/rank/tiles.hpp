// A rank filter, tile by tile. A tile's pixels become keys, are filtered, and become pixels again
// while they are in the cache. choice.hpp says by which method; where a tile lacks pixels, the
// choice is weighed again here.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "colormorph/core/border.hpp"
#include "colormorph/rank/box.hpp"
#include "colormorph/rank/choice.hpp"
#include "colormorph/rank/histogram.hpp"
#include "colormorph/rank/slider.hpp"

namespace colormorph::detail {

/// Between the pixels of an image and the planes of a `KeyTile`, which lie `stride` bytes apart.
struct PlaneCodec {
  KeyFormat keys;
  std::function<void(const Run&, std::byte* planes, Index stride)> encode;
  std::function<void(const std::byte* planes, Index stride, Index count, std::byte* pixels)> decode;
};

class RankTiles {
 public:
  /// Wide keys need a network. `empty` holds, for each channel, the key that an empty window gives.
  /// The image's border mode is not `constant`.
  RankTiles(const ImageView& image, const RankWindow& window, PlaneCodec codec,
            std::optional<RankNetwork> network, std::vector<std::uint64_t> empty)
      : image_(image),
        window_(window),
        codec_(std::move(codec)),
        large_(large_rule(window, codec_.keys.bytes)),
        network_(std::move(network)),
        empty_(std::move(empty)) {}

  /// Filters the pixels of a box. `out` has the box's shape.
  void run(const Box& box, const MutableImageView& out, const Context& context) const {
    const Offset most = network_ ? network_tile() : large_tile();
    const Offset size = box.size();
    const Offset piece{even_piece(size.z, most.z), even_piece(size.y, most.y),
                       std::min(most.x, round_up(even_piece(size.x, most.x), 64))};
    const int workers = workers_for(box, context);
    parallel_tiles<Worker>({box, piece}, workers, context, [&](const Box& tile, Worker& worker) {
      filter(tile, crop(out, tile.grown({-box.low, -box.low})), worker, context);
    });
  }

 private:
  struct Worker {
    KeyTile region;
    KeyTile result;
    SortedRegion sorted;

    // What `find_gaps` found.
    std::array<Offset, 3> layout;
    Buffer<std::uint8_t> present;
    std::optional<ImageView> mask;
    bool by_network = false;
    std::optional<Box>
        padded_around;  // The image in the region, if `pad_edges` is to fill the rest.
    CutWindows cut;
    std::vector<Box> rest;  // The parts of the tile that the network does not serve.
  };

  int planes() const { return codec_.keys.channels * codec_.keys.words; }

  /// Long rows stream best from memory, and a tile's keys and result must fit the L2 cache.
  Offset network_tile() const {
    const Index bytes = codec_.keys.bytes * planes();
    const Index columns = std::clamp<Index>(8192 / bytes, 480, 2048);
    if (window_.extent.z > 1) return {8, 16, std::max<Index>(columns / 8, 120)};
    const Index rows = std::max<Index>(bytes > 2 ? 16 : 32, 4 * window_.extent.y);
    return {1, std::max(rows, 8192 / image_.shape().width), columns};
  }

  Offset large_tile() const {
    if (large_.method != LargeMethod::histograms) return SortedRegion::tile(window_);
    return {1, std::max<Index>(192, 2 * window_.extent.y),
            std::max<Index>(256, 2 * window_.extent.x)};
  }

  void filter(const Box& tile, const MutableImageView& out, Worker& worker,
              const Context& context) const {
    const ImageView own = crop(image_, tile);
    if (first_valid(own)) {
      const Box region = tile.grown(window_.reach);
      encode(region, worker.region);
      worker.result.resize(own.shape(), codec_.keys.bytes, planes());
      find_gaps(own, region, worker);
      rank(worker, context);
    }
    const Index bytes = own.format().bytes();
    for_each_row(own.shape(), [&](const Run& row) {
      for_each_valid(own, row, [&](const Run& part) {
        codec_.decode(worker.result.at(part.start), worker.result.stride(), part.count,
                      out.at(part.start));
      });
      for_each_absent(own, row, [&](const Run& gap) {
        copy_bytes(out.at(gap.start), own.at(gap.start), gap.count * bytes);
      });
    });
  }

  /// Reads the keys of a region, which may reach beyond the border.
  void encode(const Box& region, KeyTile& keys) const {
    const Shape& shape = image_.shape();
    const BorderMode mode = image_.border();
    const Box read = mode == BorderMode::ignore ? region.within(whole_box(shape)) : region;
    keys.resize(shape_of(region), codec_.keys.bytes, planes());
    for (Offset p = read.low; p.z <= read.high.z; ++p.z) {
      for (p.y = read.low.y; p.y <= read.high.y; ++p.y) {
        Run run{{border_index(mode, p.z, shape.depth), border_index(mode, p.y, shape.height), 0}};
        for (p.x = read.low.x; p.x <= read.high.x; p.x += run.count) {
          run.start.x = border_index(mode, p.x, shape.width);
          run.count = run.start.x == p.x ? std::min(read.high.x + 1, shape.width) - p.x : 1;
          codec_.encode(run, keys.at(p - region.low), keys.stride());
        }
      }
    }
  }

  /// Which pixels of a region take part, in `memory`; nothing if all do.
  std::optional<ImageView> mask_of(const Box& region, Buffer<std::uint8_t>& memory) const {
    static constexpr std::uint8_t kAbsent = 0;
    const bool continues = image_.border() != BorderMode::ignore;
    const Box inside = region.within(whole_box(image_.shape()));
    if (!image_.masked() && (continues || inside.size() == region.size())) return {};
    const Shape shape = shape_of(region);
    const MutableImageView mask(memory.grow(shape.pixels()), shape);
    if (image_.masked()) {
      const ImageView valid = continues
                                  ? mask_with_border(image_)
                                  : image_.valid().with_border(BorderMode::constant, &kAbsent);
      for_each_row(shape, [&](const Run& row) {
        copy_with_border(valid, {row.start + region.low, row.count}, mask.at(row.start));
      });
    } else {
      std::fill_n(memory.data(), shape.pixels(), inside.empty() ? 0 : 1);
      const auto clear = [&](const Box& side) {
        for_each_row(shape_of(side), [&](const Run& row) {
          std::fill_n(mask.at(row.start + side.low - region.low), row.count, std::byte{0});
        });
      };
      if (!inside.empty()) for_each_side(region, inside, clear);
    }
    if (std::memchr(memory.data(), 0, static_cast<std::size_t>(shape.pixels())) == nullptr)
      return {};
    return mask;
  }

  /// Finds what a region lacks, and decides how to filter it. `own` is its tile of the image.
  void find_gaps(const ImageView& own, const Box& region, Worker& worker) const {
    // Without a mask only the border makes gaps, so tiles along one edge all have the same.
    const Box inside = region.within(whole_box(image_.shape()));
    const std::array layout{region.size(), inside.low - region.low, inside.high - region.low};
    if (!image_.masked() && std::exchange(worker.layout, layout) == layout) return;

    worker.mask = mask_of(region, worker.present);
    worker.by_network = network_.has_value();
    worker.rest.clear();
    worker.padded_around.reset();
    if (network_ && worker.mask && !image_.masked() &&
        suits_padded_edges(window_, image_.shape())) {
      worker.padded_around = Box{layout[1], layout[2]};
      worker.cut.find_corners(window_, *worker.padded_around, own.shape());
    } else if (network_ && worker.mask) {
      const Index large = large_.cost(window_);
      const Index cut = cut_window_cost(window_, *network_);
      // Cut windows can cost more than the other methods, which take absent pixels as they come.
      const bool costly = codec_.keys.words == 1 && cut > large;
      // Along an edge, those methods cost about three times as much as elsewhere.
      const Index pixels = own.shape().pixels();
      const Index most =
          costly ? pixels * (large - network_->cost()) / std::min(cut, 3 * large) : pixels;
      worker.by_network = worker.cut.find(window_, keys_of(worker, 0), own, most);
      const auto is_crowded = [&](const Box& box, Index windows) {
        // About half of `large` goes to each pixel that is read, and half to each that is written.
        const Index read = shape_of(box.grown(window_.reach)).pixels();
        return 2 * windows * cut > (read + shape_of(box).pixels()) * large;
      };
      if (costly && worker.by_network)
        worker.rest = worker.cut.take_crowded(own.shape(), is_crowded);
    }
    if (!worker.by_network) worker.rest = {whole_box(own.shape())};
  }

  static ImageView keys_of(const Worker& worker, int channel) {
    const ImageView keys = worker.region.plane(channel);
    return worker.mask ? keys.with_valid(*worker.mask) : keys;
  }

  /// Fills `worker.result` from `worker.region`.
  void rank(Worker& worker, const Context& context) const {
    if (worker.padded_around) pad_edges(window_, codec_.keys, *worker.padded_around, worker.region);
    for (int channel = 0; channel < codec_.keys.channels; ++channel) {
      const std::uint64_t empty = empty_.data()[channel];
      if (network_ && worker.by_network) {
        network_->filter(worker.region, channel, worker.result);
        if (worker.mask)
          worker.cut.filter(window_, *network_, worker.region, *worker.mask, channel, empty,
                            worker.result);
      }
      for (const Box& box : worker.rest)
        rank_large(keys_of(worker, channel), box, worker.result.plane(channel), empty,
                   worker.sorted, context);
    }
  }

  /// Fills a box of `out` without a network.
  void rank_large(const ImageView& region, const Box& box, const MutableImageView& out,
                  std::uint64_t empty, SortedRegion& sorted, const Context& context) const {
    const Tiling pieces{box, large_tile()};
    for (Index i = 0; i < pieces.size(); ++i) {
      const ImageView keys =
          crop(region, pieces[i].grown({{}, window_.reach.high - window_.reach.low}));
      const MutableImageView result = crop(out, pieces[i]);
      if (large_.method == LargeMethod::histograms) {
        rank_by_histograms(window_, keys, result, static_cast<std::uint8_t>(empty));
        continue;
      }
      sorted.sort(keys, context);
      const auto method = large_.method == LargeMethod::boxes ? rank_in_boxes : rank_by_sliding;
      method(window_, sorted, result, empty, context);
    }
  }

  ImageView image_;
  const RankWindow& window_;
  PlaneCodec codec_;
  LargeRule large_;
  std::optional<RankNetwork> network_;
  std::vector<std::uint64_t> empty_;
};

}  // namespace colormorph::detail
