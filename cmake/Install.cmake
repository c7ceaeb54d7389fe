# What cmake --install copies. Every part finds the others by a relative path, so the tree can be moved.
# The archiver's folder installs its own helper programs and data.

include(CMakePackageConfigHelpers)

set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/coffret)

install(TARGETS coffret coffret_static coffret_baseline_codecs coffret_plugin_headers
  EXPORT coffret-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY sdk/include/coffret TYPE INCLUDE)

get_target_property(plugins coffret_plugins MANUALLY_ADDED_DEPENDENCIES)
install(TARGETS ${plugins} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/coffret/plugins)

if(TARGET coffret_archiver)
  file(RELATIVE_PATH libraries_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(coffret_archiver PROPERTIES INSTALL_RPATH $ORIGIN/${libraries_from_program})
  install(TARGETS coffret_archiver)
endif()

# The pages keep their places, with the code that they point a reader to, so that their links hold.
install(FILES README.md CONTRIBUTING.md LICENSE TYPE DOC)
install(DIRECTORY docs format-spec TYPE DOC PATTERN __pycache__ EXCLUDE)
install(DIRECTORY sdk/examples sdk/include DESTINATION ${CMAKE_INSTALL_DOCDIR}/sdk PATTERN __pycache__ EXCLUDE)
install(DIRECTORY plugins/lz4 plugins/zstd plugins/rust-example DESTINATION ${CMAKE_INSTALL_DOCDIR}/plugins
  PATTERN CMakeLists.txt EXCLUDE)

# Debian's machine-readable copyright file, made from LICENSE. There a paragraph is indented, and an empty line is a dot.
file(READ LICENSE license)
string(REGEX MATCH "Copyright \\(c\\) ([^\n]+)\n\n(.*)\n$" _ "${license}")
set(copyright_holder "${CMAKE_MATCH_1}")
string(REPLACE "\n\n" "\n.\n" license_terms " ${CMAKE_MATCH_2}")
string(REPLACE "\n" "\n " license_terms "${license_terms}")
configure_file(cmake/copyright.in package/copyright @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS LICENSE)
install(FILES ${PROJECT_BINARY_DIR}/package/copyright TYPE DOC)

# The CMake package
install(EXPORT coffret-targets NAMESPACE coffret:: DESTINATION ${package_directory})
configure_package_config_file(cmake/coffret-config.cmake.in package/coffret-config.cmake
  INSTALL_DESTINATION ${package_directory} PATH_VARS CMAKE_INSTALL_LIBDIR NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(package/coffret-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/coffret-config.cmake
  ${PROJECT_BINARY_DIR}/package/coffret-config-version.cmake DESTINATION ${package_directory})

# pkg-config
file(RELATIVE_PATH headers_from_libraries ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN COFFRET_STATIC_LIBRARY_NAMES " -l" private_libraries)
configure_file(cmake/coffret.pc.in package/coffret.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/package/coffret.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
