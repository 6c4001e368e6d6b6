// Repairs the impulses of one tile. The rules of impulse_rules.hpp propose repairs. Unless such
// impulses are common, each must be confirmed against the noise and the shape of a spot, which also
// finds the hot pixels that are too faint for those rules (impulse_spots.hpp).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "colormorph/jobs/impulse_rules.hpp"
#include "colormorph/jobs/impulse_spots.hpp"
#include "colormorph/jobs/impulse_survey.hpp"
#include "colormorph/separable/blur.hpp"

namespace colormorph::detail::jobs {

/// The noise of each channel of one slice.
using SliceNoise = std::vector<ChannelNoise>;

inline Index halo_of(const ImageView& image) {
  const bool thin = std::min(image.shape().height, image.shape().width) == 1;
  return kImpulses.reach(thin || has_gaps(image));
}

/// Works on one tile at a time, as planes of floats with a halo. A loop runs over a plane as one
/// line, so it spoils the ends of the rows; the halo is wide enough for that.
class ImpulseFilter {
 public:
  ImpulseFilter(const ImageView& image, double low, double high)
      : image_(image),
        reader_(image),
        channels_(data_channels(image.format())),
        low_(low),
        gain_(gain_to_levels(low, high)),
        halo_(halo_of(image)),
        memory_(kGiven + channels_ * kPlaneSpacing) {
    std::fill(memory_.begin(), memory_.end(), 0.0F);
  }

  /// Bands go in threes, the last of which may overlap the one before. Two channels go one by one.
  void filter(const Box& tile, const MutableImageView& out, const SliceNoise& noise) {
    rows_ = tile.size().y + 2 * halo_;
    columns_ = tile.size().x;
    load(tile);
    copy_image(crop(image_, tile), crop(out, tile), Context(1));
    for (int done = 0; done < channels_; done += channels_ < 3 ? 1 : 3) {
      const int first = channels_ < 3 ? done : std::min(done, channels_ - 3);
      channels_ < 3 ? repair<1>(first, noise) : repair<3>(first, noise);
      store(tile, out, first, done, channels_ < 3 ? done + 1 : first + 3);
    }
  }

 private:
  /// Less than this is only the rounding of a prediction.
  static constexpr float kLeastChange = 0.001F;

  float* plane(ImpulsePlane first, Index k = 0) { return &memory_[first + k * kPlaneSpacing]; }

  /// Runs `body(i)` for all but `inset` rows at the top and at the bottom.
  template <class Body>
  void each(Index inset, Body body) {
    for_each_lane(inset * kPlaneWidth, (rows_ - inset) * kPlaneWidth, body);
  }

  Index place(const Box& tile, const Offset& p) const {
    return (p.y - tile.low.y + halo_) * kPlaneWidth + p.x - tile.low.x + halo_;
  }

  void load(const Box& tile) {
    const Offset halo{0, halo_, halo_};
    const Box read = tile.grown({-halo, halo}).within(whole_box(image_.shape()));
    std::fill_n(plane(kPresent), rows_ * kPlaneWidth, 0.0F);
    for (Index y = read.low.y; y <= read.high.y; ++y) {
      for_each_part({{tile.low.z, y, read.low.x}, read.size().x}, [&](const Run& part, Index) {
        const ColorBlock& block = reader_.read(part);
        const Index at = place(tile, part.start);
        for (int k = 0; k < channels_; ++k) {
          for_each_lane(0, part.count,
                        [in = block[k], to = plane(kGiven, k) + at, present = plane(kPresent) + at,
                         low = low_, gain = gain_](Index i) {
                          const auto value = static_cast<float>((in[i] - low) * gain);
                          present[i] = truth(value == value);
                          to[i] = value == value ? value : 0.0F;
                        });
        }
      });
    }
    find_mirrors();
    for (int k = 0; k < channels_; ++k) mirror(plane(kGiven, k));
  }

  /// A gap beside the image, or outside it, stands for its mirror image in the nearest pixel.
  void find_mirrors() {
    mirrors_.clear();
    const float* present = plane(kPresent);
    constexpr Index s = kPlaneWidth;
    const std::array<Index, 8> steps{1, -1, s, -s, s + 1, s - 1, 1 - s, -1 - s};
    float* beside = plane(kStray);
    each(2, [=](Index i) {
      const float* p = present + i;
      beside[i] =
          (1 - *p) * (p[-s - 1] + p[-s] + p[1 - s] + p[-1] + p[1] + p[s - 1] + p[s] + p[s + 1]);
    });
    const auto source = [&](Index gap) {
      const auto near = [&](Index step) { return present[gap + step] != 0; };
      for (const Index step : steps) {
        if (near(step) && near(2 * step)) return 2 * step;
      }
      // The image is one pixel thin here, as a signal is, so pixels further along it serve.
      const Index step = *std::find_if(steps.begin(), steps.end(), near);
      const Index two = step > 0 ? 2 : -2;
      for (const Index along : {two, -two, two * s, -two * s}) {
        if (near(step + along)) return step + along;
      }
      return step;
    };
    // A gap in the halo's three outermost rows or columns is too far away to matter.
    for (Index y = 3; y < rows_ - 3; ++y) {
      for (Index i = y * s + 3; i < (y + 1) * s - 3; ++i) {
        if (beside[i] != 0) mirrors_.emplace_back(i, i + source(i));
      }
    }
  }

  void mirror(float* values) const {
    for (const auto& [gap, source] : mirrors_) values[gap] = values[source];
  }

  /// Sums the values at the taps, which count in steps of `step`, as `each` would.
  template <Tap... Taps>
  void sum(Index step, Index inset, const float* in, float* out) {
    static_assert(kImpulses.census_radius == 1 + 2 * 3 && kImpulses.usual_radius == 2,
                  "the sums are written out for these radii");
    sum_taps<1, Tap{0}, Taps...>(in, out, step, inset * kPlaneWidth, (rows_ - inset) * kPlaneWidth);
  }

  template <int N>
  void repair(int first, const SliceNoise& slice) {
    const ChannelNoise* noise = slice.data() + first;
    float stuck = 0;
    float strays = 0;
    for (int k = 0; k < N; ++k) {
      stuck += (noise[k].salt + noise[k].pepper) / N;
      strays += noise[k].strays / N;
    }
    propose<N>(first, stuck);
    if (strays > 1) return;
    for (int k = 0; k < N; ++k) confirm<N>(first, k, noise[k]);
  }

  /// Takes back the repairs of channel `k` of a group that noise or a spot explains, and adds those
  /// of its hot and dead pixels.
  template <int N>
  void confirm(int first, int k, const ChannelNoise& noise) {
    // Among much salt and pepper all of it is repaired, and nothing fainter is sought.
    const bool crowded = noise.salt + noise.pepper >= kSpots.crowded_share;
    const float* given = plane(kGiven, first + k);
    const float* present = plane(kPresent);
    float* believed = plane(kBelieved, k);
    float* detail = plane(kBrightness);
    float* hot = plane(kStray);
    if (crowded) {
      std::fill_n(hot, rows_ * kPlaneWidth, 0.0F);
    } else {
      each(halo_ - kSpots.texture_radius, [=](Index i) COLORMORPH_DETAIL_KERNEL {
        detail[i] = present[i] * std::abs(fine_detail(given + i, noise));
      });
      each(halo_, [=](Index i) COLORMORPH_DETAIL_KERNEL {
        hot[i] = may_be_hot(given + i, detail + i, noise);
      });
    }
    // Most samples are settled here, without a branch.
    each(halo_,
         [=, salt = truth(crowded && noise.salt > 0), pepper = truth(crowded && noise.pepper > 0),
          doubtful = doubtful_.data()](Index i) COLORMORPH_DETAIL_KERNEL {
           const float stuck = salt * truth(given[i] >= 255) + pepper * truth(given[i] <= 0);
           const float proposed = (1 - stuck) * truth(given[i] != believed[i]);
           doubtful[i] = present[i] * (hot[i] + proposed) > 0 ? 1 : 0;
         });
    for (Index y = halo_; y < rows_ - halo_; ++y) {
      const std::uint8_t* next = &doubtful_[y * kPlaneWidth + halo_];
      const std::uint8_t* end = next + columns_;
      while (const void* found = std::memchr(next, 1, static_cast<std::size_t>(end - next))) {
        next = static_cast<const std::uint8_t*>(found) + 1;
        const Index i = next - 1 - doubtful_.data();
        const Suspect suspect(given + i, present + i, detail + i, noise);
        // A photograph's own detail is in all its channels, and an impulse seldom is.
        const int sharing = noise.shared ? channels_sharing<N>(first, k, i) : 0;
        const auto value = hot[i] > 0 && sharing < 2 ? suspect.repaired() : std::nullopt;
        if (value) {
          believed[i] = std::clamp(*value, 0.0F, 255.0F);
        } else if (believed[i] != given[i]) {
          const bool by_chroma = noise.shared && sharing < N;
          const bool sound = by_chroma ? sharing > 1 && suspect.is_spot(given[i] - believed[i])
                                       : !suspect.stands_out();
          if (sound) believed[i] = given[i];
        }
      }
    }
  }

  /// The channels of a group, with `k` itself, in which a pixel differs from its neighbours alike.
  template <int N>
  int channels_sharing(int first, int k, Index i) {
    const auto rise = [&](int channel) {
      const float* p = plane(kGiven, first + channel) + i;
      return *p - mean_beside(p);
    };
    const float own = rise(k);
    int count = 0;
    for (int other = 0; other < N; ++other) {
      count += std::abs(rise(other) - own) <= kSpots.shared * std::abs(own) ? 1 : 0;
    }
    return count;
  }

  template <int N>
  void propose(int first, float stuck) {
    const bool dense = stuck > kImpulses.dense_share;
    const ImpulseRules<N> rules{memory_.data(), plane(kGiven, first), truth(dense)};
    each(1, [rules](Index i) COLORMORPH_DETAIL_KERNEL { rules.guess(i); });
    sum<Tap{1}>(kPlaneWidth, 2, plane(kCounts), plane(kColumns));
    sum<Tap{1}, Tap{2}>(3 * kPlaneWidth, 8, plane(kColumns), plane(kResiduals));
    sum<Tap{1}>(1, 8, plane(kResiduals), plane(kColumns));
    sum<Tap{1}, Tap{2}>(3, 8, plane(kColumns), plane(kCounts));
    for (int k = 0; dense && k < N; ++k) {
      each(0, [rules, k](Index i) COLORMORPH_DETAIL_KERNEL { rules.tally(i, k); });
      for (Index j = 0; j < 2; ++j) {
        sum<Tap{1}, Tap{2}>(kPlaneWidth, 2, plane(kResiduals, j), plane(kColumns, j));
        sum<Tap{1}, Tap{2}>(1, 2, plane(kColumns, j), plane(kPredicted, j));
      }
      each(2, [rules, k, stuck](Index i)
                  COLORMORPH_DETAIL_KERNEL { rules.guess_among_stuck(i, k, stuck); });
    }
    // One channel has no chroma to go by, and gains much from a second round.
    for (Index inset = N == 1 ? 3 : 6; inset <= 6; inset += 3) {
      for (int k = 0; k < N; ++k) mirror(plane(kBelieved, k));
      each(inset, [rules](Index i) COLORMORPH_DETAIL_KERNEL { rules.predict(i); });
      for (Index k = 0; k < (N > 1 ? 3 : 2); ++k) {
        sum<Tap{1}, Tap{2}>(kPlaneWidth, inset + 2, plane(kResiduals, k), plane(kColumns, k));
      }
      each(inset + 2, [rules, suspicion = truth(inset == 3)](Index i)
                          COLORMORPH_DETAIL_KERNEL { rules.judge(i, suspicion); });
    }
  }

  /// Writes what has changed in the channels from `begin` to `end`, of a group that has `first`.
  void store(const Box& tile, const MutableImageView& out, int first, int begin, int end) {
    const PixelFormat format = image_.format();
    const Index width = tile.size().x;
    std::vector<Index> places(static_cast<std::size_t>(width) + 1);
    std::optional<ColorBlock> converter;
    if (!holds_rgb(format.space) && first == 0) converter.emplace(format, Space::rgb, 3, 1);
    for (Index y = tile.low.y; y <= tile.high.y; ++y) {
      const Offset start{tile.low.z, y, tile.low.x};
      const Index at = place(tile, start);
      const auto value = [low = low_, step = 1 / gain_](float level) { return low + level * step; };
      float* changes = plane(kStray);
      std::fill_n(changes, width, 0.0F);
      for (int k = begin; k < end; ++k) {
        for_each_lane(0, width,
                      [changes, x = plane(kGiven, k) + at, present = plane(kPresent) + at,
                       b = plane(kBelieved, k - first) + at](Index i) {
                        changes[i] = greater(changes[i], present[i] * std::abs(b[i] - x[i]));
                      });
      }
      Index* last = places.data();
      for (Index i = 0; i < width; ++i) {
        *last = i;
        last += changes[i] > kLeastChange ? 1 : 0;
      }
      const std::span<const Index> changed(places.data(), last);
      std::byte* row = out.at(start);
      if (converter) {
        for (const Index i : changed) {
          for (int k = 0; k < 3; ++k) (*converter)[k][0] = value(plane(kBelieved, k)[at + i]);
          converter->write(row + i * format.bytes(), 1);
        }
        continue;
      }
      visit_dtype(format.dtype, [&](auto sample) {
        using T = decltype(sample);
        const Index step = format.channels;
        for (int k = begin; k < end; ++k) {
          const float* x = plane(kGiven, k) + at;
          const float* b = plane(kBelieved, k - first) + at;
          T* samples = as<T>(row) + channel_of(format, k);
          for (const Index i : changed) {
            const T either[] = {samples[i * step], saturate<T>(value(b[i]))};
            samples[i * step] = either[std::abs(b[i] - x[i]) > kLeastChange ? 1 : 0];
          }
        }
      });
    }
  }

  ImageView image_;
  SampleReader reader_;
  int channels_;
  double low_;
  double gain_;
  Index halo_;
  Buffer<float> memory_;
  Buffer<std::uint8_t> doubtful_{kPlaneSpacing};  ///< 1 at the samples that need a closer look.
  Index rows_ = 0;                                ///< With the halo.
  Index columns_ = 0;                             ///< Without it.
  std::vector<std::pair<Index, Index>> mirrors_;
};

}  // namespace colormorph::detail::jobs
