include(${PROJECT_SOURCE_DIR}/third_party/pybind11.cmake)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
# NO_EXTRAS: link-time optimisation would put the whole build on one core, for no gain.
pybind11_add_module(_core NO_EXTRAS ${sources})
target_link_libraries(_core PRIVATE colormorph::colormorph)
colormorph_warnings(_core)
install(TARGETS _core LIBRARY DESTINATION colormorph)
