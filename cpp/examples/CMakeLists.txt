# A stand-alone project. It uses an installed colormorph, or the source tree named by
# -DCOLORMORPH_SOURCE=...; neither needs Python.
cmake_minimum_required(VERSION 3.20)
project(colormorph_example LANGUAGES CXX)

if(COLORMORPH_SOURCE)
  add_subdirectory(${COLORMORPH_SOURCE} colormorph)
else()
  find_package(colormorph CONFIG REQUIRED)
endif()

add_executable(simplify simplify.cpp)
target_link_libraries(simplify PRIVATE colormorph::colormorph)
