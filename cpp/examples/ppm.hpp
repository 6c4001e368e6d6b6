// Just enough of the binary PPM format for the example: 8-bit RGB, no comments in the header.
#pragma once

#include <cstdint>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

struct Ppm {
  int height = 0;
  int width = 0;
  std::vector<std::uint8_t> rgb;

  explicit Ppm(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    std::string magic;
    int top = 0;
    file >> magic >> width >> height >> top;
    if (!file || magic != "P6" || top != 255 || width < 1 || height < 1) {
      throw std::runtime_error(path + " is no 8-bit binary PPM file");
    }
    rgb.resize(std::size_t{3} * static_cast<std::size_t>(width) * static_cast<std::size_t>(height));
    file.ignore().read(reinterpret_cast<char*>(rgb.data()), std::ssize(rgb));
    if (!file) throw std::runtime_error(path + " is cut short");
  }

  void save(const std::string& path) const {
    std::ofstream file(path, std::ios::binary);
    file << "P6\n" << width << ' ' << height << "\n255\n";
    file.write(reinterpret_cast<const char*>(rgb.data()), std::ssize(rgb)).flush();
    if (!file) throw std::runtime_error("cannot write " + path);
  }
};
