// What travels with a view: its valid pixels, its border mode and the role of its channels.
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <limits>
#include <random>
#include <string>
#include <type_traits>
#include <vector>

#include "check.hpp"
#include "colormorph/analysis/volumes.hpp"
#include "colormorph/core/nodata.hpp"
#include "colormorph/morphology/basic.hpp"
#include "colormorph/morphology/filters.hpp"

namespace domain_tests {

using namespace colormorph;
using Bytes = std::vector<std::uint8_t>;

template <class Samples>
auto row_of(Samples& samples, int channels = 1) {
  using View = std::conditional_t<std::is_const_v<Samples>, ImageView, MutableImageView>;
  return View(samples.data(), {1, std::ssize(samples) / channels}, channels);
}

TEST(a_no_data_value_gives_the_mask_that_an_erosion_honors) {
  const Bytes pixels{5, 7, 0, 1, 9};
  const Bytes nodata{0};
  Bytes out(5);
  Image mask({1, 5}, {DType::boolean});
  find_valid(row_of(pixels), mask, row_of(nodata));
  erosion(row_of(pixels).with_valid(mask), row_of(out), footprints::square(3));
  CHECK(out == Bytes{5, 5, 0, 1, 1});
}

TEST(a_pixel_is_absent_if_either_image_says_so) {
  const Bytes a{9, 9, 9};
  const Bytes b{1, 2, 3};
  const Bytes first{0, 1, 1};
  const Bytes second{1, 255, 0};
  Bytes out(3);
  supremum(row_of(a).with_valid(row_of(first)), row_of(b).with_valid(row_of(second)), row_of(out));
  CHECK(out == Bytes{1, 9, 3});
}

TEST(each_border_mode_continues_a_row) {
  const Bytes pixels{1, 2, 3};
  const std::uint8_t constant = 7;
  Bytes out(3);
  const auto beyond = [&](BorderMode mode) {
    erosion(row_of(pixels).with_border(mode, &constant), row_of(out),
            Footprint(std::vector{Offset{0, 3}}));
    return out;
  };
  CHECK(beyond(BorderMode::reflect) == Bytes{3, 2, 1});
  CHECK(beyond(BorderMode::mirror) == Bytes{2, 1, 2});
  CHECK(beyond(BorderMode::nearest) == Bytes{3, 3, 3});
  CHECK(beyond(BorderMode::wrap) == Bytes{1, 2, 3});
  CHECK(beyond(BorderMode::constant) == Bytes{7, 7, 7});
}

TEST(the_multiples_of_a_square_are_squares) {
  check::Random random(1);
  const check::Strided<std::uint8_t> image(random, {20, 21}, 3);
  Image expected(image.view.shape(), image.view.format());
  Image actual(image.view.shape(), image.view.format());
  alternating_sequential_filter(image.view, expected, 3);
  alternating_sequential_filter_by(image.view, actual, footprints::square(3), 3);
  CHECK(check::same_pixels(actual, expected));
}

TEST(the_unnormalized_covariance_is_a_sum) {
  const Bytes pixels{4, 1, 6};
  CHECK(unnormalized_covariance(row_of(pixels), {0, 1}, {0}) == std::vector<double>{11, 8});
}

TEST(the_tightest_cpu_quota_counts) {
  namespace fs = std::filesystem;
  const fs::path root =
      fs::temp_directory_path() / ("colormorph-" + std::to_string(std::random_device()()));
  const auto write = [&](const char* name, const char* text) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
    return detail::quota_cores(root.string());
  };
  const std::vector<int> cores{
      write("proc/self/cgroup", "3:cpuset:/x\n2:cpu,cpuacct:/job\n0::/pod/box\n"),
      write("sys/fs/cgroup/pod/box/cpu.max", "max 100000\n"),
      write("sys/fs/cgroup/pod/cpu.max", "450000 100000\n"),
      write("sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000\n"),
      write("sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "-1\n"),
      write("sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "50000\n")};
  fs::remove_all(root);
  constexpr int kNone = std::numeric_limits<int>::max();
  CHECK(cores == std::vector{kNone, kNone, 5, 5, 5, 1});
}

}  // namespace domain_tests
