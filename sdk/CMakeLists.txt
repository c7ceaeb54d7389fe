# All that a plugin needs: plugin.h, and plugin.hpp for one in C++.
add_library(coffret_plugin_headers INTERFACE)
add_library(coffret::plugin ALIAS coffret_plugin_headers)
set_target_properties(coffret_plugin_headers PROPERTIES EXPORT_NAME plugin)
target_include_directories(coffret_plugin_headers INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)

find_package(fmt REQUIRED)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} src/*.cpp)

# Only src/os has code for one system: a folder for each, of which one is built.
set(os_folder src/os/posix)
set(os_sources ${sources})
list(FILTER sources EXCLUDE REGEX ^src/os/)
list(FILTER os_sources INCLUDE REGEX ^${os_folder}/)
list(REMOVE_ITEM os_sources ${os_folder}/probe_child.cpp)

set(dependencies fmt::fmt PkgConfig::xxhash Threads::Threads ${CMAKE_DL_LIBS})
set(library_names fmt ${xxhash_LIBRARIES})
file(RELATIVE_PATH helpers_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/coffret)
set(definitions COFFRET_VERSION="${PROJECT_VERSION}" COFFRET_HELPERS_FROM_LIBRARY="${helpers_from_library}")

# Builds SOURCE... against the pkg-config module if COFFRET_WITH_<FEATURE> is on, and else src/switched_off/FEATURE.cpp.
macro(coffret_optional_feature feature module)
  string(TOUPPER COFFRET_WITH_${feature} switch)
  list(APPEND definitions ${switch}=$<IF:$<BOOL:${${switch}}>,true,false>)

  if(${switch})
    pkg_check_modules(${module} IMPORTED_TARGET ${module})
    if(NOT ${module}_FOUND)
      message(FATAL_ERROR "${module} is not installed. Install it, or do without by -D${switch}=OFF")
    endif()

    list(APPEND dependencies PkgConfig::${module})
    list(APPEND library_names ${${module}_LIBRARIES})
    list(REMOVE_ITEM sources src/switched_off/${feature}.cpp)
  else()
    list(REMOVE_ITEM sources ${ARGN})
  endif()
endmacro()

coffret_optional_feature(encryption libsodium src/crypto/key.cpp src/crypto/locked_bytes.cpp
  src/crypto/keyed_hash.cpp src/crypto/seal.cpp src/crypto/scratch_cipher.cpp)
coffret_optional_feature(recovery libisal src/recovery/erasure_code.cpp)
coffret_optional_feature(unicode libutf8proc src/base/composed_form.cpp)

include(CheckLibraryExists)
check_library_exists(xxhash XXH3_64bits_dispatch "${xxhash_LIBDIR}" COFFRET_XXHASH_DISPATCH)
if(COFFRET_XXHASH_DISPATCH)
  list(APPEND definitions COFFRET_XXHASH_DISPATCH)
endif()

add_library(coffret_objects OBJECT ${sources})
add_library(coffret_os_objects OBJECT ${os_sources})
foreach(objects coffret_objects coffret_os_objects)
  coffret_compile_by_folder(${objects})
  target_include_directories(${objects} PUBLIC include PRIVATE src)
  target_link_libraries(${objects} PRIVATE ${dependencies})
  target_compile_definitions(${objects} PRIVATE ${definitions})
endforeach()

# The soname is that of the C ABI, which only grows. The list of exports ties the C++ symbols to a release.
set(exports ${CMAKE_CURRENT_BINARY_DIR}/library-exports.map)
configure_file(${PROJECT_SOURCE_DIR}/cmake/library-exports.map.in ${exports} @ONLY)

add_library(coffret SHARED $<TARGET_OBJECTS:coffret_objects> $<TARGET_OBJECTS:coffret_os_objects>)
add_library(coffret::coffret ALIAS coffret)
target_link_libraries(coffret PRIVATE ${dependencies})
target_link_options(coffret PRIVATE LINKER:--version-script=${exports} LINKER:-Bsymbolic-functions)
set_target_properties(coffret PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 1 LINK_DEPENDS ${exports})

# Another project may build only its own program, which is of no use without codecs.
if(NOT PROJECT_IS_TOP_LEVEL)
  add_dependencies(coffret coffret_plugins)
endif()

# The process in which the library tries out plugins.
add_executable(coffret_plugin_probe probe/main.cpp ${os_folder}/probe_child.cpp)
target_include_directories(coffret_plugin_probe PRIVATE src)
target_link_libraries(coffret_plugin_probe PRIVATE coffret)
file(RELATIVE_PATH libraries_from_helpers ${CMAKE_INSTALL_FULL_LIBEXECDIR}/coffret ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(coffret_plugin_probe PROPERTIES
  OUTPUT_NAME coffret-plugin-probe
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec/coffret
  INSTALL_RPATH $ORIGIN/${libraries_from_helpers})
if(COFFRET_INSTALL)
  install(TARGETS coffret_plugin_probe RUNTIME DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/coffret)
endif()

add_library(coffret_static STATIC $<TARGET_OBJECTS:coffret_objects> $<TARGET_OBJECTS:coffret_os_objects>)
add_library(coffret::coffret_static ALIAS coffret_static)
target_link_libraries(coffret_static PRIVATE "$<BUILD_INTERFACE:${dependencies}>")
set_target_properties(coffret_static PROPERTIES OUTPUT_NAME coffret ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

foreach(library coffret coffret_static)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  target_compile_features(${library} PUBLIC cxx_std_20)
endforeach()

# What the users of an installed libcoffret.a have to link.
set(COFFRET_STATIC_LIBRARY_NAMES ${library_names} pthread ${CMAKE_DL_LIBS} stdc++ m PARENT_SCOPE)
