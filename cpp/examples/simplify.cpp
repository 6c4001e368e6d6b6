// Removes small red things from a picture, then sieves it: simplify IN.ppm OUT.ppm
#include <colormorph/colormorph.hpp>
#include <iostream>

#include "ppm.hpp"

namespace cm = colormorph;

// A new order is a type with a key. Every operator takes it.
struct Redness {
  double key(std::span<const double> rgb) const { return rgb[0] - std::max(rgb[1], rgb[2]); }
};

int main(int argc, char** argv) try {
  if (argc != 3) throw std::runtime_error("usage: simplify IN.ppm OUT.ppm");
  Ppm picture(argv[1]);
  const cm::MutableImageView pixels(picture.rgb.data(), {picture.height, picture.width}, 3);
  cm::Image opened(pixels.shape(), pixels.format());
  cm::opening(pixels, opened, cm::footprints::disk(3), Redness{});
  cm::sieve(opened, pixels, 100);
  picture.save(argv[2]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
