# What cpack makes: a Debian package and a tarball of the installed tree.

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_FILE_NAME coffret-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})

# Debian requires a name and an address. This domain is reserved, so mail to it reaches nobody.
set(CPACK_PACKAGE_CONTACT "Coffret maintainers <maintainers@coffret.invalid>"
  CACHE STRING "The Maintainer field of the Debian package")

set(CPACK_PACKAGE_DESCRIPTION "\
Coffret archives have tar's fidelity and pipes, zip's random access, solid
compression, deduplication, versions, recovery records and encryption.
This package has the archiver, the codecs, and the library with its headers.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION utils)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

# dpkg-shlibdeps reads the dependencies from the programs, the library and the plugins.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# It cannot see a program that is only started, nor what the static libraries need.
if(TARGET coffret_mount)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS fuse3)
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libfmt-dev, libisal-dev, libsodium-dev, libutf8proc-dev, libxxhash-dev, libzstd-dev")
if(TARGET coffret_convert)
  string(APPEND CPACK_DEBIAN_PACKAGE_SUGGESTS ", lrzip, lzop")
endif()

# Other packages take their dependency on the library from this file. cpack could generate it, but would warn of each
# plugin as a library that lacks its soname.
get_target_property(soversion coffret SOVERSION)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_BINARY_DIR}/package/shlibs)
file(WRITE ${CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA} "libcoffret ${soversion} coffret (>= ${PROJECT_VERSION})\n")

include(CPack)
