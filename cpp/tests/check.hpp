// A small test runner, and seeded random images with odd shapes and strides.
#pragma once

#include <cstdint>
#include <random>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "colormorph/core/footprint.hpp"

namespace check {

namespace cm = colormorph;
using cm::Index;

using Test = std::pair<const char*, void (*)()>;

inline std::vector<Test>& tests() {
  static std::vector<Test> all;
  return all;
}

inline void expect(bool holds, const char* what, const char* file, int line) {
  if (!holds)
    throw std::runtime_error(std::string(file) + ":" + std::to_string(line) + ": " + what);
}

template <class Exception, class F>
bool throws(F call) {
  try {
    call();
  } catch (const Exception&) {
    return true;
  }
  return false;
}

/// The same numbers with every standard library.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  /// From `low` to `high`, both included.
  Index between(Index low, Index high) {
    return low + static_cast<Index>(engine_() % static_cast<std::uint64_t>(high - low + 1));
  }

  /// A picture, or now and then a volume.
  cm::Shape shape(Index height, Index width) {
    return {between(0, 2) == 0 ? between(2, 5) : 1, between(1, height), between(1, width)};
  }

  /// A box or a random mask, which need not hold its origin.
  cm::Footprint footprint(Index side) {
    const cm::Shape box{between(0, 2) == 0 ? between(2, side) : 1, between(1, side),
                        between(1, side)};
    if (between(0, 2) == 0) return cm::Footprint(box);
    std::vector<std::uint8_t> mask(static_cast<std::size_t>(box.pixels()));
    const Index odds = between(1, 7);
    for (auto& entry : mask) entry = between(0, 7) < odds ? 1 : 0;
    mask.data()[between(0, box.pixels() - 1)] = 1;
    return {mask.data(), box};
  }

 private:
  std::mt19937_64 engine_;
};

/// Random samples from 0 to `top`, with gaps between rows and sometimes stored upside down. The
/// memory ends with the last pixel, so a sanitizer sees any access past it.
template <class T>
class Strided {
 public:
  Strided(Random& random, cm::Shape shape, int channels, Index top = 255) {
    const Index row = shape.width * channels + random.between(0, 3);
    const Index slice = shape.height * row + random.between(0, 3);
    samples_.resize(static_cast<std::size_t>((shape.depth - 1) * slice + (shape.height - 1) * row +
                                             shape.width * channels));
    for (T& sample : samples_) sample = static_cast<T>(random.between(0, top));
    const bool flip = random.between(0, 3) == 0;
    constexpr Index kSize = sizeof(T);
    view = {samples_.data() + (flip ? (shape.height - 1) * row : 0),
            shape,
            channels,
            cm::Space::rgb,
            {(flip ? -row : row) * kSize, slice * kSize}};
  }
  Strided(const Strided&) = delete;
  Strided& operator=(const Strided&) = delete;
  ~Strided() = default;

  cm::MutableImageView view;

 private:
  std::vector<T> samples_;
};

inline bool same_pixels(const cm::ImageView& a, const cm::ImageView& b) {
  bool same = a.shape() == b.shape() && a.format() == b.format();
  for (Index r = 0; same && r < a.shape().rows(); ++r) {
    same = cm::detail::same_bytes(a.row(r), b.row(r), a.shape().width * a.format().bytes());
  }
  return same;
}

/// Calls `f(position)` for every pixel, in raster order.
template <class F>
void for_each_pixel(const cm::Shape& shape, F f) {
  for (Index i = 0; i < shape.pixels(); ++i) {
    f(cm::Offset{i / shape.width / shape.height, i / shape.width % shape.height, i % shape.width});
  }
}

}  // namespace check

/// Tests whose names hold "threads" are the ones run under ThreadSanitizer.
#define TEST(name)                                                                    \
  static void name();                                                                 \
  static const bool name##_listed = (check::tests().emplace_back(#name, name), true); \
  static void name()

#define CHECK(...) check::expect(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
