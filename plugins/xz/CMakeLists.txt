option(COFFRET_WITH_XZ "Build the xz plugin, if liblzma is installed" ON)
if(NOT COFFRET_WITH_XZ)
  return()
endif()

pkg_check_modules(xz IMPORTED_TARGET liblzma)
if(NOT xz_FOUND)
  message(STATUS "liblzma is not installed, so the xz plugin is left out")
  return()
endif()

coffret_add_plugin(xz ENTRY plugin.cpp SOURCES block.cpp LIBRARIES PkgConfig::xz)
