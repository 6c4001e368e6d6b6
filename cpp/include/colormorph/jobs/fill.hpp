// Fills holes in an image from the pixels around them.
//
// The smooth fill takes three steps, each of bounded reach and of a cost linear in the holes:
//   1. Each layer takes the mean of the layers outside it.
//   2. Each pixel takes the mean of eight taps that lie as far away as its depth, and then nearer
//      and nearer. This gives nearly the harmonic interpolant of a hole of any size (Jeschke, Cline
//      and Wonka 2009).
//   3. A few steps of diffusion, strongest in the direction in which the colours change least,
//      carry edges and lines across narrow holes (after Weickert's edge-enhancing diffusion).
// The copying fill gives each pixel the nearby known colour that is most like the smooth one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "colormorph/jobs/holes.hpp"

namespace colormorph {

enum class FillMethod {
  copy,    ///< Only colours of the image.
  smooth,  ///< Interpolated colours.
};

namespace detail::jobs {

class Filler {
 public:
  using Node = Holes::Node;

  Filler(const ImageView& image, const Holes& holes, const Context& context)
      : image_(image),
        holes_(holes),
        context_(context.without_progress()),
        channels_(image.format().channels),
        degree_(std::ssize(holes.raster().offsets())),
        neighbors_(holes.size() * degree_),
        colors_(holes.size() * channels_),
        next_(holes.holes() * channels_) {
    for (const Offset& o : holes.raster().offsets()) {
      nearness_.push_back(1.0 / static_cast<double>(o.z * o.z + o.y * o.y + o.x * o.x));
    }
    for_nodes(0, holes.size(), [&](Index node) {
      Node* own = neighbors(node);
      std::fill_n(own, degree_, -1);
      holes.raster().for_each_neighbor(holes.pixel(node),
                                       [&](PixelIndex p, Index k) { own[k] = holes.node(p); });
    });
    read_known();
    context.report(0.1);
    peel();
    context.report(0.2);
    relax();
    context.report(0.5);
    for (int round = 1; round <= kFill.rounds; ++round) {
      diffuse();
      context.report(0.5 + 0.45 * round / kFill.rounds);
    }
  }

  void write_smooth(const MutableImageView& out) {
    const Index bytes = image_.format().bytes();
    for_blocks(0, holes_.holes(), [&](Index first, Index count, ColorBlock& block, std::byte* raw) {
      for (int k = 0; k < channels_; ++k) {
        for (Index i = 0; i < count; ++i) block[k][i] = color(first + i)[k];
      }
      block.write(raw, count);
      for (Index i = 0; i < count; ++i) write(out, first + i, raw + i * bytes);
    });
  }

  /// Each hole starts from the choices of the layer outside it. Then it tries its neighbours'
  /// choices, and the known pixels next to its own.
  void write_copies(const MutableImageView& out) {
    const Index holes = holes_.holes();
    std::vector<Node> chosen(static_cast<std::size_t>(holes), -1);
    std::vector<Node> better = chosen;
    const auto choose = [&](Index node, Index decided) {
      Node best = -1;
      double least = 0;
      const auto consider = [&](Node source) {
        if (source < holes || source == best) return;
        const double distance = squared_distance(node, source);
        if (best >= 0 && distance >= least) return;
        best = source;
        least = distance;
      };
      consider(chosen.data()[node]);
      for (Index k = 0; k < degree_; ++k) {
        const Node n = neighbors(node)[k];
        consider(n >= 0 && n < decided ? chosen.data()[n] : n);
      }
      const Node* beside = neighbors(best);
      for (Index k = 0; decided == holes && k < degree_; ++k) consider(beside[k]);
      return best;
    };
    for_layers([&](Index node, Index outer) { chosen.data()[node] = choose(node, outer); });
    for (int pass = 0; pass < kFill.copy_passes; ++pass) {
      for_nodes(0, holes, [&](Index node) { better.data()[node] = choose(node, holes); });
      chosen.swap(better);
    }
    for_nodes(0, holes,
              [&](Index node) { write(out, node, image_.at(position(chosen.data()[node]))); });
  }

 private:
  Node* neighbors(Index node) { return &neighbors_[node * degree_]; }
  double* color(Index node) { return &colors_[node * channels_]; }
  Offset position(Index node) const { return holes_.raster().position(holes_.pixel(node)); }

  double squared_distance(Index a, Index b) {
    double sum = 0;
    for (int k = 0; k < channels_; ++k) {
      const double difference = color(a)[k] - color(b)[k];
      sum += difference * difference;
    }
    return sum;
  }

  template <class F>
  void for_nodes(Index first, Index last, F f) {
    parallel_ranges(last - first, 8192, context_, [&](Index begin, Index end) {
      for (Index node = first + begin; node < first + end; ++node) f(node);
    });
  }

  /// Calls `f(node, outer)` for the holes, one depth after another. Those below `outer` are done.
  template <class F>
  void for_layers(F f) {
    for (Index depth = 0; depth < holes_.depth(); ++depth) {
      const Index outer = holes_.within(depth);
      for_nodes(outer, holes_.within(depth + 1), [&](Index node) { f(node, outer); });
    }
  }

  /// Calls `f(first, count, block, room for as many pixels)` over a range of nodes.
  template <class F>
  void for_blocks(Index first, Index last, F f) {
    parallel_ranges(last - first, 64 * kBlock, context_, [&](Index begin, Index end) {
      ColorBlock block(image_.format(), Space::rgb, channels_);
      Buffer<std::byte> raw(kBlock * image_.format().bytes());
      for_each_block(end - begin, [&](Index at, Index count) {
        f(first + begin + at, count, block, raw.data());
      });
    });
  }

  void read_known() {
    const Index bytes = image_.format().bytes();
    const auto read = [&](Index first, Index count, ColorBlock& block, std::byte* raw) {
      for (Index i = 0; i < count; ++i) {
        copy_pixel(raw + i * bytes, image_.at(position(first + i)), bytes);
      }
      block.read(raw, count);
      for (int k = 0; k < channels_; ++k) {
        for (Index i = 0; i < count; ++i) color(first + i)[k] = block[k][i];
      }
    };
    for_blocks(holes_.holes(), holes_.size(), read);
  }

  /// A wholly transparent pixel takes the colour, and stays transparent.
  void write(const MutableImageView& out, Index node, const std::byte* pixel) const {
    const PixelFormat& format = image_.format();
    const Offset p = position(node);
    const int samples = channels_ - (transparent(format, image_.at(p)) ? 1 : 0);
    copy_pixel(out.at(p), pixel, samples * size_of(format.dtype));
  }

  /// The weighted mean of the colours of `degree_` nodes, some of which have no weight. It sums
  /// differences from the first, so that equal colours give exactly that colour.
  void average(const Node* nodes, const double* weights, double* out) {
    const Index first =
        std::find_if(weights, weights + degree_, [](double w) { return w > 0; }) - weights;
    double total = 0;
    for (Index k = first; k < degree_; ++k) total += weights[k];
    for (int c = 0; c < channels_; ++c) {
      const double base = color(nodes[first])[c];
      double sum = 0;
      for (Index k = first + 1; k < degree_; ++k) {
        if (weights[k] > 0) sum += weights[k] * (color(nodes[k])[c] - base);
      }
      out[c] = base + sum / total;
    }
  }

  /// Replaces the colours of the holes from `first` on by what `f(node, out)` writes.
  template <class F>
  void update(Index first, F f) {
    for_nodes(first, holes_.holes(), [&](Index node) { f(node, &next_[node * channels_]); });
    std::copy(&next_[first * channels_], next_.end(), color(first));
  }

  void peel() {
    for_layers([&](Index node, Index outer) {
      double weights[kMostNeighbors] = {};
      for (Index k = 0; k < degree_; ++k) {
        const Node n = neighbors(node)[k];
        if (n >= holes_.holes() || (n >= 0 && n < outer)) weights[k] = nearness_.data()[k];
      }
      average(neighbors(node), weights, color(node));
    });
  }

  void relax() {
    const Raster& raster = holes_.raster();
    double share = 1;
    for (int step = 0; std::ceil(1 / share) <= static_cast<double>(holes_.depth()); ++step) {
      const Index shallow = holes_.within(static_cast<Index>(std::ceil(1 / share)) - 1);
      update(shallow, [&](Index node, double* out) {
        const Offset p = position(node);
        const auto far = static_cast<Index>(share * static_cast<double>(holes_.depth_of(node)));
        Node taps[kMostNeighbors] = {};
        for (Index k = 0; k < degree_; ++k) {
          const Offset& o = raster.offsets().data()[k];
          const Offset q = p + Offset{far * o.z, far * o.y, far * o.x};
          const Node tap = inside(raster.shape(), q) ? holes_.node(raster.number(q)) : -1;
          taps[k] = tap >= 0 ? tap : static_cast<Node>(node);
        }
        average(taps, nearness_.data(), out);
      });
      if (step + 1 >= kFill.far_steps) share *= kFill.nearer;
    }
  }

  /// For each node and direction, the mean squared change of colour per step near the node.
  Buffer<double> roughness() {
    const Index half = degree_ / 2;
    Buffer<double> rough(holes_.size() * half);
    Buffer<double> wider(rough.size());
    for_nodes(0, holes_.size(), [&](Index node) {
      for (Index k = 0; k < half; ++k) {
        const Node a = neighbors(node)[k];
        const Node b = neighbors(node)[degree_ - 1 - k];
        const double sum =
            (a >= 0 ? squared_distance(node, a) : 0) + (b >= 0 ? squared_distance(node, b) : 0);
        rough[node * half + k] = sum * nearness_.data()[k] * (a >= 0 && b >= 0 ? 1 : 2);
      }
    });
    for (int pass = 1; pass < kFill.known_layers; ++pass) {
      for_nodes(0, pass + 1 < kFill.known_layers ? holes_.size() : holes_.holes(), [&](Index node) {
        double* sum = std::copy_n(&rough[node * half], half, &wider[node * half]) - half;
        for (Index k = 0; k < degree_; ++k) {
          const Node n = neighbors(node)[k];
          const double* other = &rough[(n >= 0 ? n : node) * half];
          for (Index d = 0; d < half; ++d) sum[d] += other[d];
        }
      });
      std::swap(rough, wider);
    }
    return rough;
  }

  void diffuse() {
    const Index half = degree_ / 2;
    Buffer<double> strength = roughness();
    for_nodes(0, holes_.holes(), [&](Index node) {
      double* own = &strength[node * half];
      const double most = *std::max_element(own, own + half);
      for (Index k = 0; k < half; ++k) {
        const double share = own[k] / most;  // NaN if all is flat, or if values overflow.
        const double ease = share <= 1 ? 1 / (share + kFill.least_roughness) : 1;
        own[k] = nearness_.data()[k] * ease * ease * ease;
      }
    });
    for (int step = 0; step < kFill.steps_per_round; ++step) {
      update(0, [&](Index node, double* out) {
        double weights[kMostNeighbors] = {};
        for (Index k = 0; k < degree_; ++k) {
          if (neighbors(node)[k] >= 0)
            weights[k] = strength[node * half + std::min(k, degree_ - 1 - k)];
        }
        average(neighbors(node), weights, out);
      });
    }
  }

  static constexpr int kMostNeighbors = 26;

  ImageView image_;
  const Holes& holes_;
  Context context_;
  int channels_;
  Index degree_;
  std::vector<double> nearness_;
  Buffer<Node> neighbors_;
  Buffer<double> colors_;
  Buffer<double> next_;
};

/// As `fill`, but pixels deeper than `deepest` are left as they are.
inline void fill_within(const ImageView& image, const MutableImageView& out, const ImageView& where,
                        FillMethod method, Index deepest, const Context& context) {
  require_output(image, out);
  require(!overlap(where, out), "the output overlaps the mask; give it memory of its own");
  const Holes holes(image, where, deepest, context);
  copy_image(image, out, context.without_progress());
  if (holes.holes() == 0) return;
  Filler filler(image, holes, context);
  method == FillMethod::copy ? filler.write_copies(out) : filler.write_smooth(out);
}

}  // namespace detail::jobs

/// Fills the pixels at which `where`, of one byte for each pixel, is not 0, even if they are
/// absent. Other absent pixels give no colour and pass none on; a hole that no known pixel can
/// reach is left as it is. The cost is linear in the pixels.
inline void fill(const ImageView& image, const MutableImageView& out, const ImageView& where,
                 FillMethod method = FillMethod::copy, const Context& context = {}) {
  detail::jobs::fill_within(image, out, where, method, detail::jobs::kAnyDepth, context);
}

}  // namespace colormorph
