cmake_minimum_required(VERSION 3.20)

file(STRINGS pyproject.toml version_line REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(colormorph VERSION ${version} LANGUAGES CXX)

option(COLORMORPH_PYTHON "Build the Python module colormorph._core; pip always does" OFF)
option(COLORMORPH_TESTS "Build the C++ tests" OFF)
option(COLORMORPH_WERROR "Treat warnings in the module and the tests as errors" OFF)

set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
include(GNUInstallDirs)
include(third_party/threads.cmake)

if(SKBUILD)
  # The wheel carries the headers and the CMake package inside the Python package.
  set(CMAKE_INSTALL_INCLUDEDIR colormorph/include)
  set(package_dir colormorph/cmake)
else()
  set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/colormorph)
endif()

add_library(colormorph INTERFACE)
add_library(colormorph::colormorph ALIAS colormorph)
target_include_directories(
  colormorph INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>
                       $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(colormorph INTERFACE cxx_std_20)
target_link_libraries(colormorph INTERFACE Threads::Threads)
# A fused multiply-add rounds differently, so results would depend on the instruction set.
# The other two flags change no value; loops with a square root or a choice need them to vectorise.
target_compile_options(
  colormorph
  INTERFACE
    "$<$<COMPILE_LANG_AND_ID:CXX,GNU,Clang,AppleClang>:-ffp-contract=off;-fno-math-errno;-fno-trapping-math>"
    "$<$<COMPILE_LANG_AND_ID:CXX,MSVC>:/utf-8>")

function(colormorph_warnings target)
  if(MSVC)
    target_compile_options(${target} PRIVATE /W3 /bigobj $<$<BOOL:${COLORMORPH_WERROR}>:/WX>)
  else()
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow
                                             $<$<BOOL:${COLORMORPH_WERROR}>:-Werror>)
  endif()
endfunction()

if(SKBUILD OR COLORMORPH_PYTHON)
  add_subdirectory(cpp/bindings)
endif()
if(COLORMORPH_TESTS)
  enable_testing()
  add_subdirectory(cpp/tests)
endif()

include(CMakePackageConfigHelpers)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/colormorphConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(DIRECTORY cpp/include/colormorph DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS colormorph EXPORT colormorphTargets)
install(EXPORT colormorphTargets NAMESPACE colormorph:: DESTINATION ${package_dir})
install(FILES cpp/colormorphConfig.cmake ${PROJECT_BINARY_DIR}/colormorphConfigVersion.cmake
        DESTINATION ${package_dir})
