// From an operator's arguments to a lattice that it can sweep. What every operator built from
// erosions and dilations has in common is done here, once: hidden colours, border modes, images too
// narrow for vectors, and the result at absent pixels.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "colormorph/lattice/border.hpp"
#include "colormorph/morphology/morphology.hpp"
#include "colormorph/order/marginal.hpp"

namespace colormorph::detail {

/// The operator itself. The lattice, the chains and the output that it is given stand for the
/// call's own, but may be a part of them or their transpose.
using LatticeBody = std::function<void(const Lattice&, const std::vector<Chain>&,
                                       const MutableImageView& out, const Context&)>;

/// Chains in which each footprint is replaced by `change` of it.
class ChangedChains {
 public:
  ChangedChains(std::vector<Chain> chains, const std::function<Footprint(const Footprint&)>& change)
      : chains_(std::move(chains)) {
    for (Chain& chain : chains_) {
      for (Step& step : chain) {
        auto found = footprints_.find(step.footprint);
        if (found == footprints_.end())
          found = footprints_.emplace(step.footprint, change(*step.footprint)).first;
        step.footprint = &found->second;
      }
    }
  }

  const std::vector<Chain>& chains() const { return chains_; }

 private:
  std::map<const Footprint*, Footprint> footprints_;
  std::vector<Chain> chains_;
};

/// Exchanges rows and columns. `out` has the transposed shape.
inline void transpose_image(const ImageView& image, const MutableImageView& out,
                            const Context& context) {
  const Shape& shape = image.shape();
  const Tiling tiles{
      whole_box(shape),
      {1, shape.height > shape.width ? 4096 : 64, shape.height > shape.width ? 64 : 4096}};
  parallel_tiles(tiles, context.without_progress(), [&](const Box& tile) {
    const Offset size = tile.size();
    const std::byte* in = image.at(tile.low);
    std::byte* to = out.at({tile.low.z, tile.low.x, tile.low.y});
    with_pixel_bytes(image.format().bytes(), [=, in_row = image.strides().row,
                                              out_row = out.strides().row](auto bytes) {
      const auto copy = [=](Index y, Index x) {
        copy_bytes(to + x * out_row + y * bytes, in + y * in_row + x * bytes, bytes);
      };
      // The longer side is the inner loop.
      for (Index x = 0; size.y > size.x && x < size.x; ++x) {
        for (Index y = 0; y < size.y; ++y) copy(y, x);
      }
      for (Index y = 0; size.y <= size.x && y < size.y; ++y) {
        for (Index x = 0; x < size.x; ++x) copy(y, x);
      }
    });
  });
}

/// The transpose of what a footprint can read in an image of this shape, which is narrow.
inline Footprint transposed(const Footprint& footprint, const Shape& shape) {
  const Footprint part = clipped(footprint, shape);
  if (part.size() == 0) return Footprint(std::vector{Offset{0, 0, shape.height}});
  if (!part.is_box()) {
    std::vector<Offset> offsets = part.offsets();
    for (Offset& offset : offsets) std::swap(offset.y, offset.x);
    return Footprint(std::move(offsets));
  }
  std::vector<Chord> chords;
  for (Index z = part.low().z; z <= part.high().z; ++z) {
    for (Index x = part.low().x; x <= part.high().x; ++x)
      chords.push_back({{z, x, part.low().y}, part.high().y - part.low().y + 1});
  }
  return Footprint(chords);
}

/// One call of an operator. `out` has no pixels if the operator gives no image.
class LatticeCall {
 public:
  LatticeCall(const FittedOrder& order, const Workload& work, const LatticeBody& body)
      : order_(order), work_(work), body_(body) {}

  void run(const ImageView& image, const MutableImageView& out, const Context& context) const {
    const BorderMode mode = image.border();
    const auto adds_pixels = [mode](const Step& step) {
      return !border_adds_nothing(*step.footprint, mode);
    };
    if (mode == BorderMode::ignore || (order_.by_keys() && !any_step(work_.chains, adds_pixels))) {
      return run_unpadded(image.with_border(BorderMode::ignore), out, context);
    }
    if (!frame_is_thin(image, out)) return run_padded(image, out, context);
    run_unpadded(image.with_border(BorderMode::ignore), out, context);
    for (Index Offset::* axis : {&Offset::z, &Offset::y, &Offset::x}) {
      mend_frame(image, out, axis, context.without_progress());
    }
  }

 private:
  void run_unpadded(const ImageView& image, const MutableImageView& out,
                    const Context& context) const {
    const Shape& shape = image.shape();
    // A sweep pays for each row, and fills its vectors along rows.
    const bool narrow = shape.width <= 32 && shape.height >= 256;
    if (narrow && out.shape() == shape && !order_.tied_to_image())
      return run_transposed(image, out, context);
    body_(*order_.lattice(image, work_, context.part(0, 0.2)), work_.chains, out,
          context.part(0.2, 1));
  }

  void run_transposed(const ImageView& image, const MutableImageView& out,
                      const Context& context) const {
    const Shape shape{image.shape().depth, image.shape().width, image.shape().height};
    Image pixels(shape, image.format());
    Image mask(image.masked() ? shape : Shape(), {DType::boolean});
    Image result(shape, out.format());
    transpose_image(image, pixels, context);
    if (image.masked()) transpose_image(image.valid(), mask, context);
    const ImageView view = image.masked() ? pixels.view().with_valid(mask) : pixels.view();
    std::vector<Chain> chains = work_.chains;
    for (Chain& chain : chains) {
      for (Step& step : chain) step.transposed = true;
    }
    const ChangedChains changed(std::move(chains),
                                [&](const Footprint& b) { return transposed(b, image.shape()); });
    body_(*order_.lattice(view, {changed.chains(), work_.repeats}, context.part(0, 0.2)),
          changed.chains(), result, context.part(0.2, 1));
    transpose_image(result, out, context);
  }

  void run_padded(const ImageView& image, const MutableImageView& out,
                  const Context& context) const {
    const ChangedChains changed(
        order_.by_keys() ? work_.chains : std::vector<Chain>(),
        [&](const Footprint& b) { return folded(b, image.shape(), image.border()); });
    // A structure goes by its own footprint, and a window order counts each copy of a pixel.
    const std::vector<Chain>& chains = order_.by_keys() ? changed.chains() : work_.chains;
    Offset reach;
    for (const Chain& chain : chains) {
      for (const Step& step : chain) reach = greatest_of(reach, step.reach());
    }
    const Box margin{-reach, reach};
    const PaddedImage padded(image, margin, context);
    const FittedOrder order = order_.padded(image.border(), margin, context);
    const BorderLattice lattice(
        image, padded, order.lattice(padded.view(), {chains, work_.repeats}, context.part(0, 0.2)));
    body_(lattice, chains, out, context.part(0.2, 1));
  }

  /// A mode changes only the *frame*: the pixels within the operator's reach of the border. If that
  /// is a small part of the image, it is cheaper to ignore the mode and then compute the frame
  /// again than to pad the whole image.
  bool frame_is_thin(const ImageView& image, const MutableImageView& out) const {
    if (out.shape() != image.shape() || work_.repeats == kUnbounded || order_.tied_to_image())
      return false;
    // An empty window takes the extremes of the whole image.
    if (image.masked() && any_step(work_.chains, lacks_origin)) return false;
    const Offset reach = reach_of(work_.chains);
    const auto share = [](Index part, Index whole) {
      return static_cast<double>(part) / static_cast<double>(whole);
    };
    const Shape& shape = image.shape();
    const double frame =
        share(reach.z, shape.depth) + share(reach.y, shape.height) + share(reach.x, shape.width);
    return 4 * frame * static_cast<double>(work_.repeats) < (order_.by_keys() ? 0.4 : 0.05);
  }

  /// Computes the frame at both ends of one axis, on a copy of the image without its middle. The
  /// ends are kept together, since under `wrap` each reads the other.
  void mend_frame(const ImageView& image, const MutableImageView& out, Index Offset::* axis,
                  const Context& context) const {
    const Index reach = reach_of(work_.chains).*axis * work_.repeats;
    const auto copy_ends = [&](const ImageView& from, const MutableImageView& to, Index length) {
      const auto ends = [&](const Shape& shape) {
        std::pair boxes(whole_box(shape), whole_box(shape));
        boxes.first.high.*axis = length - 1;
        boxes.second.low.*axis = boxes.second.high.*axis - length + 1;
        return boxes;
      };
      copy_image(crop(from, ends(from.shape()).first), crop(to, ends(to.shape()).first), context);
      copy_image(crop(from, ends(from.shape()).second), crop(to, ends(to.shape()).second), context);
    };
    if (reach == 0) return;
    Box box = whole_box(image.shape());
    box.high.*axis = 4 * reach - 1;
    Image pixels(shape_of(box), image.format());
    Image mask(image.masked() ? pixels.shape() : Shape(), {DType::boolean});
    Image result(pixels.shape(), out.format());
    copy_ends(image, pixels, 2 * reach);
    if (image.masked()) copy_ends(image.valid(), mask, 2 * reach);
    const ImageView view = image.masked() ? pixels.view().with_valid(mask) : pixels.view();
    run_padded(view.with_border(image.border(), image.border_pixel()), result, context);
    copy_ends(result, out, reach);
  }

  const FittedOrder& order_;
  const Workload& work_;
  const LatticeBody& body_;
};

/// Runs `body` on the image's lattice, unless the image has no valid pixel. It need not write the
/// absent pixels of `out`: finish with `copy_absent` or `zero_absent`.
inline void with_lattice(const Morphology& order, const ImageView& image,
                         const MutableImageView& out, const Workload& work, const Context& context,
                         const LatticeBody& body) {
  if (!first_valid(image)) return;
  const VisibleColors visible(image, context);
  LatticeCall(FittedOrder(order, visible.view(), context), work, body)
      .run(visible.view(), out, context);
}

inline void apply_chain(const ImageView& image, const MutableImageView& out, const Chain& chain,
                        const Morphology& order, const Context& context) {
  require_output(image, out);
  const auto body = [](const Lattice& lattice, const std::vector<Chain>& chains,
                       const MutableImageView& to, const Context& rest) {
    lattice.sweep_to_pixels(nullptr, chains[0], to, rest);
  };
  with_lattice(order, image, out, {{chain}}, context, body);
  copy_absent(image, out, context);
}

/// A chain on a grey image of any sample type, such as a plane of keys.
inline Image filter_samples(const ImageView& image, const Chain& chain, const Context& context) {
  Image result(image.shape(), image.format());
  apply_chain(image, result, chain, Marginal{}, context);
  return result;
}

}  // namespace colormorph::detail
