include(${PROJECT_SOURCE_DIR}/third_party/pybind11.cmake)

file(GLOB jobs CONFIGURE_DEPENDS jobs/*.cpp)
file(GLOB sources CONFIGURE_DEPENDS *.cpp jobs/*.cpp)
# NO_EXTRAS: link-time optimisation would put the whole build on one core, for no gain.
pybind11_add_module(_core NO_EXTRAS ${sources})
target_link_libraries(_core PRIVATE colormorph::colormorph)
colormorph_warnings(_core)
if(SKBUILD)
  # Every file pays again for pybind11 and the shared headers, so two units build much faster than
  # many, and still use two cores. The groups take about equally long.
  set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP first)
  set_source_files_properties(area.cpp order.cpp sieve.cpp labels.cpp ${jobs}
                              PROPERTIES UNITY_GROUP second)
endif()
install(TARGETS _core LIBRARY DESTINATION colormorph)
