option(COFFRET_WITH_BWT "Build the bwt plugin, if libdivsufsort is installed" ON)
if(NOT COFFRET_WITH_BWT)
  return()
endif()

pkg_check_modules(divsufsort IMPORTED_TARGET libdivsufsort)
if(NOT divsufsort_FOUND)
  message(STATUS "libdivsufsort is not installed, so the bwt plugin is left out")
  return()
endif()

coffret_add_plugin(bwt
  ENTRY plugin.cpp
  SOURCES
    alphabet.cpp block.cpp column_coder.cpp explanation.cpp large_array.cpp noise.cpp rating.cpp repeat_coder.cpp
    repeat_finder.cpp transform.cpp
  LIBRARIES PkgConfig::divsufsort)
