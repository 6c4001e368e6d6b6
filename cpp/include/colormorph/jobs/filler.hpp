// The colours that a fill gives to its holes.
//
// The smooth fill takes three steps, each of bounded reach and of a cost linear in the holes:
//   1. Each layer takes the mean of the layers outside it.
//   2. Each pixel takes the mean of eight taps that lie as far away as its depth, and then nearer
//      and nearer. This gives nearly the harmonic interpolant of a hole of any size (Jeschke, Cline
//      and Wonka 2009).
//   3. A few steps of diffusion, strongest in the direction in which the colours change least,
//      carry edges and lines across narrow holes (after Weickert's edge-enhancing diffusion).
// Where the picture around a hole is smooth, as heights are, a thin plate (plate.hpp) takes the
// place of the third step, and continues the slopes.
// The copying fill gives each pixel the nearby known colour that is most like that of the steps.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "colormorph/jobs/plate.hpp"

namespace colormorph {

enum class FillMethod {
  copy,    ///< Only colours of the image.
  smooth,  ///< Interpolated colours.
};

namespace detail::jobs {

template <int Axes>
class Filler {
 public:
  using Node = Holes::Node;

  Filler(const ImageView& image, const Holes& holes, FillMethod method, const Context& context)
      : image_(image),
        holes_(holes),
        context_(context.without_progress()),
        links_(holes, context_),
        channels_(image.format().channels),
        colors_(holes.size() * channels_),
        next_(holes.holes() * channels_) {
    read_known();
    context.report(0.1);
    peel();
    context.report(0.2);
    if (method == FillMethod::smooth) measure_trust();
    relax();
    context.report(0.3);
    if (method == FillMethod::smooth) bend();
    context.report(0.5);
    find_diffusing();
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
      for (Index k = 0; k < kDegree; ++k) {
        const Node n = neighbors(node)[k];
        consider(n >= 0 && n < decided ? chosen.data()[n] : n);
      }
      const Node* beside = neighbors(best);
      for (Index k = 0; decided == holes && k < kDegree; ++k) consider(beside[k]);
      return best;
    };
    holes_.for_layers(context_, [&](Index node, Index outer, Index) {
      chosen.data()[node] = choose(node, outer);
    });
    for (int pass = 0; pass < kFill.copy_passes; ++pass) {
      for_nodes(0, holes, [&](Index node) { better.data()[node] = choose(node, holes); });
      chosen.swap(better);
    }
    for_nodes(0, holes,
              [&](Index node) { write(out, node, image_.at(position(chosen.data()[node]))); });
  }

 private:
  using Around = typename Links<Axes>::Around;
  static constexpr int kDegree = Links<Axes>::kDegree;
  /// A number for each neighbour, and one for each pair of opposite ones.
  using Weights = std::array<double, std::size_t{kDegree}>;
  using Lines = std::array<double, std::size_t{kDegree / 2}>;

  const Node* neighbors(Index node) const { return links_.neighbors(node).data(); }
  double trust(Index hole) const { return trust_.size() > 0 ? trust_[hole] : 0; }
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
    jobs::for_nodes(first, last, context_, f);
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

  /// Writes the colour of `base` plus shares of the differences from it, so that equal colours give
  /// exactly that colour. A missing node counts as `base`.
  COLORMORPH_DETAIL_INLINE void mix(Index base, const Around& nodes, const Weights& shares,
                                    double* out) {
    for (int c = 0; c < channels_; ++c) {
      const double own = color(base)[c];
      double sum = 0;
      unrolled<kDegree>(
          [&](auto k) { sum += shares[k] * (color(nodes[k] >= 0 ? nodes[k] : base)[c] - own); });
      out[c] = own + sum;
    }
  }

  static void scale_to(double sum, Weights& weights) {
    double total = 0;
    for (const double weight : weights) total += weight;
    for (double& weight : weights) weight *= sum / total;
  }

  static constexpr Weights kNearness = [] {
    Weights weights{};
    for (std::size_t k = 0; k < kDegree; ++k) weights[k] = Links<Axes>::nearness(k);
    return weights;
  }();

  void peel() {
    holes_.for_layers(context_, [&](Index node, Index outer, Index) {
      Around done = links_.neighbors(node);
      Weights shares{};
      Node base = -1;
      for (std::size_t k = 0; k < kDegree; ++k) {
        if (done[k] >= outer && done[k] < holes_.holes()) done[k] = -1;
        shares[k] = done[k] >= 0 ? kNearness[k] : 0;
        base = done[k] >= 0 ? done[k] : base;
      }
      scale_to(1, shares);
      mix(base, done, shares, color(node));
    });
  }

  void relax() {
    Weights shares = kNearness;
    scale_to(1, shares);
    std::copy_n(colors_.data(), next_.size(), next_.data());
    holes_.for_tap_steps(kFill.far_steps, kFill.nearer, [&](Index first, double share) {
      for_nodes(first, holes_.holes(), [&](Index node) {
        if (trust(node) < kFill.enough_trust)
          mix(node, links_.taps_at(node, share), shares, &next_[node * channels_]);
      });
      std::copy(&next_[first * channels_], next_.end(), color(first));
    });
  }

  Plate<Axes> plate() { return {links_, colors_.data(), channels_, context_}; }

  void measure_trust() {
    const bool photograph = channels_ > 1 || image_.format().dtype == DType::uint8;
    trust_ = plate().measure_trust(photograph ? kFill.photograph_ratios : kFill.surface_ratios);
  }

  /// Keeps a hole's colour between those that `next_` and the known pixels have at it and its taps.
  void keep_between_taps(Index node) {
    for (int c = 0; c < channels_; ++c) {
      double least = next_[node * channels_ + c];
      double most = least;
      for (const Node n : links_.farthest(node)) {
        if (n < 0) continue;
        const double value = n < holes_.holes() ? next_[Index{n} * channels_ + c] : color(n)[c];
        least = lesser(least, value);
        most = greater(most, value);
      }
      color(node)[c] = std::clamp(color(node)[c], least, most);
    }
  }

  /// Colours stay in the range of the known ones. And the plate alone takes no integer to an end of
  /// its type, which often stands for no data. `next_` holds the first guess.
  void bend() {
    plate().shape(trust_);
    for_nodes(0, channels_ > 1 ? holes_.holes() : 0, [&](Index node) {
      if (trust(node) > 0) keep_between_taps(node);
    });
    if (is_float(image_.format().dtype) || !holds_rgb(image_.format().space)) return;
    const auto [least, most] = visit_dtype(image_.format().dtype, [](auto sample) {
      using Limits = std::numeric_limits<decltype(sample)>;
      return std::pair{static_cast<double>(Limits::lowest()) + 1,
                       static_cast<double>(Limits::max()) - 1};
    });
    for (Index i = 0; i < next_.size(); ++i)
      colors_[i] = std::clamp(colors_[i], lesser(least, next_[i]), greater(most, next_[i]));
  }

  /// Lists the holes that the plate has not taken, and then the layers of nodes around them.
  void find_diffusing() {
    std::vector<std::uint8_t> listed(static_cast<std::size_t>(holes_.size()));
    const auto add = [&](Index node) {
      if (node >= 0 && std::exchange(listed.data()[node], 1) == 0)
        diffusing_.push_back(static_cast<Node>(node));
    };
    for (Index node = 0; node < holes_.holes(); ++node) {
      if (trust(node) < kFill.enough_trust) add(node);
    }
    for (Index layer = 0, at = 0; layer < kFill.known_layers; ++layer) {
      ends_.push_back(std::ssize(diffusing_));
      for (; layer + 1 < kFill.known_layers && at < ends_.back(); ++at) {
        for (const Node n : links_.neighbors(diffusing_.data()[at])) add(n);
      }
    }
  }

  /// Calls `f(node)` for those holes and so many layers around them.
  template <class F>
  void for_diffusing(Index layers, F f) {
    for_nodes(0, ends_.data()[layers], [&](Index i) { f(diffusing_.data()[i]); });
  }

  /// For each of those holes and each direction, the summed squared change of colour per step near
  /// it.
  Buffer<Lines> roughness() {
    Buffer<Lines> rough(holes_.size());
    Buffer<Lines> wider(holes_.size());
    for_diffusing(kFill.known_layers - 1, [&](Index node) {
      unrolled<kDegree / 2>([&](auto k) {
        const Node a = neighbors(node)[k];
        const Node b = neighbors(node)[kDegree - 1 - k];
        const double sum =
            (a >= 0 ? squared_distance(node, a) : 0) + (b >= 0 ? squared_distance(node, b) : 0);
        rough[node][k] = sum * kNearness[k] * (a >= 0 && b >= 0 ? 1 : 2);
      });
    });
    for (Index layers = kFill.known_layers - 2; layers >= 0; --layers) {
      for_diffusing(layers, [&](Index node) {
        Lines sum = rough[node];
        for (const Node n : links_.neighbors(node)) {
          const Lines& other = rough[n >= 0 ? n : node];
          for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += other[k];
        }
        wider[node] = sum;
      });
      std::swap(rough, wider);
    }
    return rough;
  }

  void diffuse() {
    const Buffer<Lines> rough = roughness();
    Buffer<Weights> shares(holes_.holes());
    for_diffusing(0, [&](Index node) {
      const double most = *std::max_element(rough[node].begin(), rough[node].end());
      for (std::size_t k = 0; k < kDegree / 2; ++k) {
        const double share = rough[node][k] / most;  // NaN if all is flat, or if values overflow.
        const double ease = share <= 1 ? 1 / (share + kFill.least_roughness) : 1;
        for (const std::size_t side : {k, kDegree - 1 - k})
          shares[node][side] = neighbors(node)[side] >= 0 ? kNearness[k] * ease * ease * ease : 0;
      }
      const double doubt = 1 - trust(node);
      scale_to(doubt * doubt, shares[node]);
    });
    for (int step = 0; step < kFill.steps_per_round; ++step) {
      for_diffusing(0, [&](Index node) {
        mix(node, links_.neighbors(node), shares[node], &next_[node * channels_]);
      });
      for_diffusing(0, [&](Index node) {
        for (int c = 0; c < channels_; ++c) color(node)[c] = next_[node * channels_ + c];
      });
    }
  }

  ImageView image_;
  const Holes& holes_;
  Context context_;
  Links<Axes> links_;
  int channels_;
  Buffer<double> colors_;
  Buffer<double> next_;
  Buffer<double> trust_;
  std::vector<Node> diffusing_;
  std::vector<Index> ends_;
};

}  // namespace detail::jobs
}  // namespace colormorph
