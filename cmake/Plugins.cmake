# coffret_add_plugin(NAME ENTRY plugin.cpp [SOURCES ...] [AVX2 ...] [AVX512 ...] [LIBRARIES ...])
#
# Makes two targets from one set of sources:
#   coffret_NAME          the shared library NAME.so, which exports coffret_plugin_entry and nothing else
#   coffret_NAME_static   a static library whose entry point is coffret_plugin_NAME
#
# SOURCES compile as one unit, so a name that is private to one of them must be unique in the plugin.
#
# AVX2 and AVX512 list the kernel files. They are built on x86-64 only, where COFFRET_X86_KERNELS is defined, and
# they alone get the instruction set's flags. Give everything that they include internal linkage or make it
# always_inline: the linker may otherwise pick their copy of an inline function for a CPU that cannot run it.

set(COFFRET_AVX2_FLAGS -mavx2 -mbmi -mbmi2 -mlzcnt -mpopcnt)
set(COFFRET_AVX512_FLAGS ${COFFRET_AVX2_FLAGS} -mavx512f -mavx512bw -mavx512vl -mavx512vbmi -mavx512vbmi2)

set(COFFRET_PLUGIN_FLAGS "" CACHE STRING "More compiler flags for the codecs, such as -O1 in a build that has -O0")

add_custom_target(coffret_plugins)

function(coffret_add_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "ENTRY" "SOURCES;AVX2;AVX512;LIBRARIES")

  set(core coffret_${name}_core)
  add_library(${core} STATIC ${arg_SOURCES})
  coffret_compile_as_one_unit(${core})
  target_compile_options(${core} PRIVATE ${COFFRET_PLUGIN_FLAGS})
  target_include_directories(${core} PUBLIC ${PROJECT_SOURCE_DIR}/plugins)
  target_link_libraries(${core} PUBLIC coffret::plugin ${arg_LIBRARIES})

  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    target_sources(${core} PRIVATE ${arg_AVX2} ${arg_AVX512})
    target_compile_definitions(${core} PUBLIC COFFRET_X86_KERNELS)
    set_source_files_properties(${arg_AVX2} ${arg_AVX512} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    set_source_files_properties(${arg_AVX2} PROPERTIES COMPILE_OPTIONS "${COFFRET_AVX2_FLAGS}")
    set_source_files_properties(${arg_AVX512} PROPERTIES COMPILE_OPTIONS "${COFFRET_AVX512_FLAGS}")
  endif()

  add_library(coffret_${name} MODULE ${arg_ENTRY})
  target_link_libraries(coffret_${name} PRIVATE ${core})
  target_link_options(coffret_${name} PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/plugin-exports.map)
  set_target_properties(coffret_${name} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${COFFRET_PLUGIN_OUTPUT_DIRECTORY})
  add_dependencies(coffret_plugins coffret_${name})

  add_library(coffret_${name}_static STATIC EXCLUDE_FROM_ALL ${arg_ENTRY})
  target_compile_definitions(coffret_${name}_static PRIVATE COFFRET_PLUGIN_STATIC)
  target_link_libraries(coffret_${name}_static PUBLIC ${core})
  set_target_properties(coffret_${name}_static PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endfunction()
