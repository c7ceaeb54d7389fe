find_package(fmt REQUIRED)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)
pkg_check_modules(sodium REQUIRED IMPORTED_TARGET libsodium)
pkg_check_modules(isal REQUIRED IMPORTED_TARGET libisal)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)

# All that a plugin needs: plugin.h, and plugin.hpp for one in C++.
add_library(coffret_plugin_headers INTERFACE)
add_library(coffret::plugin ALIAS coffret_plugin_headers)
target_include_directories(coffret_plugin_headers INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/include)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
set(dependencies fmt::fmt PkgConfig::xxhash PkgConfig::utf8proc PkgConfig::sodium PkgConfig::isal
  Threads::Threads ${CMAKE_DL_LIBS})

add_library(coffret_objects OBJECT ${sources})
coffret_compile_by_folder(coffret_objects)
target_include_directories(coffret_objects PUBLIC include PRIVATE src)
target_link_libraries(coffret_objects PRIVATE ${dependencies})
target_compile_definitions(coffret_objects PRIVATE COFFRET_VERSION="${PROJECT_VERSION}")

include(CheckLibraryExists)
check_library_exists(xxhash XXH3_64bits_dispatch "${xxhash_LIBDIR}" COFFRET_XXHASH_DISPATCH)
if(COFFRET_XXHASH_DISPATCH)
  target_compile_definitions(coffret_objects PRIVATE COFFRET_XXHASH_DISPATCH)
endif()

add_library(coffret SHARED $<TARGET_OBJECTS:coffret_objects>)
add_library(coffret::coffret ALIAS coffret)
set_target_properties(coffret PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

add_library(coffret_static STATIC $<TARGET_OBJECTS:coffret_objects>)
add_library(coffret::coffret_static ALIAS coffret_static)
set_target_properties(coffret_static PROPERTIES OUTPUT_NAME coffret ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

foreach(library coffret coffret_static)
  target_include_directories(${library} PUBLIC include)
  target_compile_features(${library} PUBLIC cxx_std_20)
  target_link_libraries(${library} PRIVATE ${dependencies})
endforeach()
