if(NOT COFFRET_FUZZ_COVERAGE)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(coffret_fuzzer ${sources})
target_include_directories(coffret_fuzzer PRIVATE ${PROJECT_SOURCE_DIR}/sdk/src)
target_compile_options(coffret_fuzzer PRIVATE -O1)
target_link_options(coffret_fuzzer PRIVATE -fsanitize=fuzzer)
target_link_libraries(coffret_fuzzer PRIVATE coffret_sample_data coffret_static coffret_built_plugins)
coffret_compile_as_one_unit(coffret_fuzzer)

# A short run from a fixed seed, in which the entropic schedule would cost more than the code under test.
# scripts/fuzz makes the long ones.
get_target_property(codecs coffret_built_plugins CODEC_NAMES)
foreach(target container streams ${codecs})
  add_test(NAME fuzz.${target}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run $<TARGET_FILE:coffret_fuzzer> ${target} -seed=1 -runs=1000 -entropic=0)
  set_property(TEST fuzz.${target} PROPERTY TIMEOUT 300)
endforeach()
