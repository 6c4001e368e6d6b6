// The majority filter, by a histogram that slides along each row (Huang, Yang and Tang 1979).
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "colormorph/core/border.hpp"
#include "colormorph/core/footprint.hpp"
#include "colormorph/labels/zones.hpp"
#include "colormorph/order/rank.hpp"

namespace colormorph {
namespace detail {

/// The votes in a window. It lists the classes that have any, so their number elsewhere is free.
class Votes {
 public:
  explicit Votes(Index classes)
      : counts_(static_cast<std::size_t>(classes)), listed_(counts_.size()) {}

  void add(PixelIndex choice) {
    ++total_;
    if (counts_[choice]++ > 0 || listed_[choice] != 0) return;
    listed_[choice] = 1;
    list_.push_back(choice);
  }
  void remove(PixelIndex choice) { --total_, --counts_[choice]; }
  void clear() {
    for (const PixelIndex choice : list_) counts_[choice] = 0, listed_[choice] = 0;
    list_.clear();
    total_ = 0;
  }

  /// The commonest class. A tie goes to `center` if it is among the tied, and else to the least.
  PixelIndex winner(PixelIndex center) {
    if (2 * counts_[center] >= total_) return center;
    PixelIndex best = center;
    std::size_t kept = 0;
    for (const PixelIndex choice : list_) {
      list_[kept] = choice;
      kept += listed_[choice] = counts_[choice] > 0 ? 1 : 0;
      const bool tie = counts_[choice] == counts_[best] && best != center && choice < best;
      if (counts_[choice] > counts_[best] || tie) best = choice;
    }
    list_.resize(kept);
    return best;
  }

 private:
  std::vector<Index> counts_;
  std::vector<std::uint8_t> listed_;
  std::vector<PixelIndex> list_;
  Index total_ = 0;
};

/// Calls `write(position, winner)` for the valid pixels in a box of an image of `K`, whose values
/// are below `classes`.
template <class K, class Write>
void vote(const ImageView& image, const Box& box, Index classes, const Footprint& footprint,
          const Context& context, Write write) {
  const Shape& shape = image.shape();
  const std::vector<Chord> chords = clipped(footprint, shape).chords();
  struct Line {
    const K* values;
    const std::uint8_t* valid;
    Index first;  ///< The chord's first and last offset along the row.
    Index last;
  };
  const Index rows = (Index{1} << 19) / (shape.width * (std::ssize(chords) + 1)) + 1;
  const Tiling strips{box, {1, rows, shape.width}};
  parallel_tiles<std::optional<Votes>>(
      strips, workers_for(box, context), context,
      [&](const Box& strip, std::optional<Votes>& state) {
        Votes& votes = state ? *state : state.emplace(classes);
        std::vector<Line> lines;
        const auto holds = [width = shape.width](const Line& line, Index x) {
          return x >= 0 && x < width && (line.valid == nullptr || line.valid[x] != 0);
        };
        for (Offset p{strip.low.z, strip.low.y, 0}; p.y <= strip.high.y; ++p.y) {
          lines.clear();
          votes.clear();
          for (const auto& [start, length] : chords) {
            const Offset row = p + Offset{start.z, start.y, 0};
            if (!inside(shape, row)) continue;
            const Line& line = lines.emplace_back(
                Line{as<K>(image.at(row)), image.valid_at(row), start.x, start.x + length - 1});
            for (Index x = strip.low.x + line.first - 1; x < strip.low.x + line.last; ++x) {
              if (holds(line, x)) votes.add(line.values[x]);
            }
          }
          const Line own{as<K>(image.at(p)), image.valid_at(p), 0, 0};
          for (Index x = strip.low.x; x <= strip.high.x; ++x) {
            for (const Line& line : lines) {
              const Index leaves = x + line.first - 1;
              const Index enters = x + line.last;
              if (holds(line, leaves)) votes.remove(line.values[leaves]);
              if (holds(line, enters)) votes.add(line.values[enters]);
            }
            if (holds(own, x)) write(Offset{p.z, p.y, x} - box.low, votes.winner(own.values[x]));
          }
        }
      });
}

}  // namespace detail

/// The commonest value or colour among the window's f(x + b). A tie keeps the pixel's own if that
/// is among the tied, and else takes the least under `Luminance`. The cost per pixel grows with the
/// footprint's rows, and with the number of classes in a window.
inline void majority(const ImageView& classes, const MutableImageView& out,
                     const Footprint& footprint, const Context& context = {}) {
  using namespace detail;
  require_output(classes, out);
  if (!first_valid(classes)) return copy_absent(classes, out, context);
  ImageView image = classes;
  Box box = whole_box(image.shape());
  std::optional<PaddedImage> padded;
  if (image.border() != BorderMode::ignore) {
    padded.emplace(classes, hull({}, {footprint.low(), footprint.high()}), context);
    image = padded->view();
    box = padded->inner();
  }
  const PixelFormat& format = image.format();
  if (format.channels == 1 && is_byte(format.dtype)) {
    vote<std::uint8_t>(
        image, box, 256, footprint, context,
        [&](const Offset& p, PixelIndex winner) { *out.at(p) = static_cast<std::byte>(winner); });
  } else {
    Image copy(is_float(format.dtype) ? image.shape() : Shape(), format);
    if (is_float(format.dtype)) {
      copy_comparable(image, copy, context);
      image = with_mask_of(image, copy);
    }
    const Ranked ranked = rank(image, Luminance{}, context.part(0, 0.3));
    const auto write = [&, bytes = format.bytes()](const Offset& p, PixelIndex winner) {
      copy_pixel(out.at(p), ranked.palette.data() + winner * bytes, bytes);
    };
    vote<PixelIndex>(with_mask_of(image, ranked.ranks), box, ranked.palette.shape().pixels(),
                     footprint, context.part(0.3, 1), write);
  }
  copy_absent(classes, out, context);
}

}  // namespace colormorph
