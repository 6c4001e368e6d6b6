file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(colormorph_tests ${sources})
target_link_libraries(colormorph_tests PRIVATE colormorph::colormorph)
colormorph_warnings(colormorph_tests)
# As one unit, the library's inline code is compiled once and not once for each file.
set_target_properties(colormorph_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

foreach(isa baseline avx2 avx512)
  add_test(NAME core_${isa} COMMAND colormorph_tests)
  set_tests_properties(core_${isa} PROPERTIES ENVIRONMENT COLORMORPH_ISA=${isa})
endforeach()
