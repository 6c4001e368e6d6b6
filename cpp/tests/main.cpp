// Runs every test, or those whose names hold the first argument.
#include <cstdio>
#include <exception>
#include <string_view>

#include "check.hpp"

int main(int argc, char** argv) {
  int passed = 0;
  int failed = 0;
  for (const auto& [name, test] : check::tests()) {
    if (argc > 1 && std::string_view(name).find(argv[1]) == std::string_view::npos) continue;
    try {
      test();
      ++passed;
    } catch (const std::exception& failure) {
      std::printf("FAILED %s: %s\n", name, failure.what());
      ++failed;
    }
  }
  std::printf("C++: %d passed, %d failed\n", passed, failed);
  return failed == 0 && passed > 0 ? 0 : 1;
}
