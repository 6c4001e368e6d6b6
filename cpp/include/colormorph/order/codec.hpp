// A *key* is an unsigned integer that sorts as its colour does under an order, and from which the
// colour can be had back. A codec turns runs of pixels into keys and back. Operators reach an order
// through this alone, so their kernels are compiled once for each width of key, not for each order.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "colormorph/color/block.hpp"
#include "colormorph/color/opacity.hpp"
#include "colormorph/core/ordinal.hpp"
#include "colormorph/core/shuffle.hpp"

namespace colormorph::detail {

/// Images of one shape and format, whose keys can be compared with each other.
using Images = std::vector<ImageView>;

/// A 64-bit key with this bit and none above has the bits of a normal double, and sorts like it.
/// Processors without a 64-bit integer minimum have one for doubles.
inline constexpr std::uint64_t kDoubleBit = std::uint64_t{1} << 61;
inline constexpr auto kHighDoubleBit = static_cast<std::uint32_t>(kDoubleBit >> 32);

/// The words of a key that has several. They are signed, which every instruction set can compare,
/// and lie from minus to plus `kGreatestWord`, so that a comparison may subtract 1 from any.
using WideWord = std::int64_t;
inline constexpr WideWord kGreatestWord = std::numeric_limits<WideWord>::max();
inline constexpr int kMostWords = 8;

struct KeyFormat {
  Index bytes = 4;           ///< Of one unsigned key, or of one word of a wide or short key.
  int channels = 1;          ///< Keys per pixel: one, or one per channel for a marginal order.
  bool like_double = false;  ///< Whether every key has `kDoubleBit`.
  bool looked_up = false;    ///< Whether pixels and keys are turned into each other by tables.
  bool of_samples = false;   ///< Whether each key is the ordinal of one sample.
  int words = 1;  ///< Of a wide or short key, each in its own array. A codec's keys have one.

  Index pixel_bytes() const { return bytes * channels; }
  PixelFormat pixel() const { return {unsigned_dtype(bytes), channels}; }
};

class Codec {
 public:
  Codec(Images images, KeyFormat keys) : images_(std::move(images)), keys_(keys) {}
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;

  const ImageView& image(int which = 0) const { return images_[static_cast<std::size_t>(which)]; }
  const KeyFormat& keys() const { return keys_; }

  /// The keys of a run of one of the images. Absent pixels get arbitrary keys, which can be
  /// decoded.
  virtual void encode(int which, const Run& run, std::byte* keys) const = 0;
  /// The pixels of keys that `encode` gave.
  virtual void decode(const std::byte* keys, Index count, std::byte* pixels) const = 0;

 private:
  Images images_;
  KeyFormat keys_;
};

using CodecPtr = std::shared_ptr<const Codec>;

/// Each sample is its own key: the order of grey images, and the marginal order.
class SampleCodec final : public Codec {
 public:
  explicit SampleCodec(const Images& images)
      : Codec(images, {.bytes = size_of(images[0].format().dtype),
                       .channels = images[0].format().channels,
                       .of_samples = true}) {}

  void encode(int which, const Run& run, std::byte* keys) const override {
    convert<Direction::encode>(image(which).at(run.start), run.count, keys);
  }
  void decode(const std::byte* keys, Index count, std::byte* pixels) const override {
    convert<Direction::decode>(keys, count, pixels);
  }

 private:
  enum class Direction { encode, decode };

  template <Direction D>
  void convert(const std::byte* from, Index count, std::byte* to) const {
    const Index n = count * keys().channels;
    visit_dtype(image().format().dtype, [&](auto sample) {
      using T = decltype(sample);
      using K = Ordinal<T>;
      if constexpr (std::is_unsigned_v<T>) {
        copy_bytes(to, from, n * Index{sizeof(T)});
      } else if constexpr (D == Direction::encode) {
        for (Index i = 0; i < n; ++i) as<K>(to)[i] = to_ordinal(as<T>(from)[i]);
      } else {
        for (Index i = 0; i < n; ++i) as<T>(to)[i] = from_ordinal<T>(as<K>(from)[i]);
      }
    });
  }
};

/// Keys by arithmetic on pixels of up to four bytes: `pack` and `unpack` are the changes of a
/// `ByteShuffle`. The high half of a 64-bit key must hold `kDoubleBit`.
template <class K, class Pack, class Unpack>
class WordCodec final : public Codec {
 public:
  WordCodec(const Images& images, const std::vector<int>& bytes, Pack pack, Unpack unpack)
      : Codec(images, {.bytes = sizeof(K), .like_double = sizeof(K) == 8}),
        shuffle_(bytes),
        pack_(pack),
        unpack_(unpack) {}

  void encode(int which, const Run& run, std::byte* keys) const override {
    const ImageView& view = image(which);
    shuffle_.widen(view.at(run.start), run.count, as<K>(keys), pack_, view.strides().row);
  }

  void decode(const std::byte* keys, Index count, std::byte* pixels) const override {
    shuffle_.narrow(as<K>(keys), count, pixels, unpack_);
  }

 private:
  ByteShuffle shuffle_;
  Pack pack_;
  Unpack unpack_;
};

template <class K, class Pack = SameWord, class Unpack = SameWord>
CodecPtr word_codec(const Images& images, const std::vector<int>& bytes, Pack pack = {},
                    Unpack unpack = {}) {
  return std::make_unique<WordCodec<K, Pack, Unpack>>(images, bytes, pack, unpack);
}

/// 64-bit keys by arithmetic on three 16-bit channels. `pack(c0, c1, c2)` gives a key below
/// `kDoubleBit`, and `unpack(key, channels)` writes the three channels back.
template <class Pack, class Unpack>
class TripleCodec final : public Codec {
 public:
  TripleCodec(const Images& images, Pack pack, Unpack unpack)
      : Codec(images, {.bytes = 8, .like_double = true}), pack_(pack), unpack_(unpack) {}

  void encode(int which, const Run& run, std::byte* keys) const override {
    vectorized([pack = pack_, in = as<std::uint16_t>(image(which).at(run.start)), n = run.count,
                out = as<std::uint64_t>(keys)]() COLORMORPH_DETAIL_KERNEL {
      for (Index i = 0; i < n; ++i) {
        out[i] = kDoubleBit | pack(in[3 * i], in[3 * i + 1], in[3 * i + 2]);
      }
    });
  }

  void decode(const std::byte* keys, Index count, std::byte* pixels) const override {
    vectorized([unpack = unpack_, in = as<std::uint64_t>(keys), count,
                out = as<std::uint16_t>(pixels)]() COLORMORPH_DETAIL_KERNEL {
      for (Index i = 0; i < count; ++i) unpack(in[i], out + 3 * i);
    });
  }

 private:
  Pack pack_;
  Unpack unpack_;
};

template <class Pack, class Unpack>
CodecPtr triple_codec(const Images& images, Pack pack, Unpack unpack) {
  return std::make_unique<TripleCodec<Pack, Unpack>>(images, pack, unpack);
}

}  // namespace colormorph::detail
