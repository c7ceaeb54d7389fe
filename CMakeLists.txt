cmake_minimum_required(VERSION 3.25)
project(coffret VERSION 1.1.0 LANGUAGES C CXX DESCRIPTION "An archive format, an archiver and an SDK")

option(COFFRET_WITH_ENCRYPTION "Read and write encrypted archives; needs libsodium" ON)
option(COFFRET_WITH_RECOVERY "Write recovery records, and repair from them; needs ISA-L" ON)
option(COFFRET_WITH_UNICODE "Match names in either Unicode form; needs utf8proc" ON)
option(COFFRET_INSTALL "Take part in cmake --install" ${PROJECT_IS_TOP_LEVEL})

include(GNUInstallDirs)
include(cmake/BuildSettings.cmake)
include(cmake/Plugins.cmake)

set(can_build_tests OFF)
if(PROJECT_IS_TOP_LEVEL AND COFFRET_WITH_ENCRYPTION AND COFFRET_WITH_RECOVERY AND COFFRET_WITH_UNICODE)
  find_package(GTest CONFIG QUIET)
  find_package(rapidcheck CONFIG QUIET)
  find_path(COFFRET_SIMDE_DIRECTORY simde/x86/avx512.h)
  if(GTest_FOUND AND rapidcheck_FOUND AND COFFRET_SIMDE_DIRECTORY)
    set(can_build_tests ON)
  endif()
endif()

option(COFFRET_BUILD_ARCHIVER "Build the coffret program" ${PROJECT_IS_TOP_LEVEL})
option(COFFRET_BUILD_TESTS "Build the tests; by default, if their libraries are installed" ${can_build_tests})
option(COFFRET_BUILD_BENCHMARKS "Build the benchmarks" OFF)

add_subdirectory(sdk)
add_subdirectory(plugins)
include(cmake/BaselineCodecs.cmake)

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

if(COFFRET_INSTALL)
  include(cmake/Install.cmake)
endif()

if(COFFRET_INSTALL AND PROJECT_IS_TOP_LEVEL)
  include(cmake/Packages.cmake)
endif()
