cmake_minimum_required(VERSION 3.25)
project(coffret VERSION 0.1.0 LANGUAGES C CXX DESCRIPTION "An archive format, an archiver and an SDK")

include(cmake/BuildSettings.cmake)
include(cmake/Plugins.cmake)

set(can_build_tests OFF)
if(PROJECT_IS_TOP_LEVEL)
  find_package(GTest CONFIG QUIET)
  find_package(rapidcheck CONFIG QUIET)
  if(GTest_FOUND AND rapidcheck_FOUND)
    set(can_build_tests ON)
  endif()
endif()

option(COFFRET_BUILD_ARCHIVER "Build the coffret program" ${PROJECT_IS_TOP_LEVEL})
option(COFFRET_BUILD_TESTS "Build the tests; by default, if GoogleTest and RapidCheck are installed" ${can_build_tests})
option(COFFRET_BUILD_BENCHMARKS "Build the benchmarks" OFF)

add_subdirectory(sdk)
add_subdirectory(plugins)

if(COFFRET_BUILD_ARCHIVER)
  add_subdirectory(archiver)
endif()

if(COFFRET_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(COFFRET_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
