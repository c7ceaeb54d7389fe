option(COFFRET_WITH_LZ4 "Build the lz4 plugin, if liblz4 is installed" ON)
if(NOT COFFRET_WITH_LZ4)
  return()
endif()

pkg_check_modules(lz4 IMPORTED_TARGET liblz4)
if(NOT lz4_FOUND)
  message(STATUS "liblz4 is not installed, so the lz4 plugin is left out")
  return()
endif()

coffret_add_plugin(lz4 ENTRY plugin.cpp SOURCES block.cpp LIBRARIES PkgConfig::lz4)
