include(GNUInstallDirs)

find_package(Boost CONFIG REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)

# The folder of os/ that implements its headers for this system.
if(WIN32)
  set(system windows)
else()
  set(system posix)
endif()

# What the program has in common with its helper programs.
file(GLOB common_sources CONFIGURE_DEPENDS
  console/*.cpp files/*.cpp jobs/*.cpp listing/*.cpp manual/*.cpp options/*.cpp os/${system}/*.cpp parsing/*.cpp
  program/*.cpp)

add_library(coffret_cli STATIC ${common_sources})
coffret_compile_as_one_unit(coffret_cli)
target_include_directories(coffret_cli PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(coffret_cli PUBLIC coffret::coffret Boost::program_options fmt::fmt nlohmann_json::nlohmann_json)

file(RELATIVE_PATH helpers_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/coffret)
target_compile_definitions(coffret_cli PRIVATE COFFRET_INSTALLED_HELPERS="${helpers_from_program}")

file(GLOB sources CONFIGURE_DEPENDS analysis/*.cpp commands/*.cpp plugin_kit/*.cpp)

add_executable(coffret_archiver ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp ${sources})
coffret_compile_by_folder(coffret_archiver)
set_source_files_properties(main.cpp PROPERTIES UNITY_GROUP commands)
set_target_properties(coffret_archiver PROPERTIES OUTPUT_NAME coffret)
target_link_libraries(coffret_archiver PRIVATE coffret_cli ZLIB::ZLIB)
add_dependencies(coffret_archiver coffret_plugins coffret_plugin_probe)

include(share/Share.cmake)

# For the message of a command whose helper program is missing. An empty cause says that it is part of the build.
function(coffret_say_why_left_out name cause)
  string(TOUPPER COFFRET_${name}_LEFT_OUT macro)
  target_compile_definitions(coffret_cli PRIVATE "${macro}=\"${cause}\"")
endfunction()

# coffret_add_helper(NAME NEEDS pkg-config-module... [LIBRARIES library...])
#
# Builds helpers/NAME, with the option table in commands/NAME.cpp, into libexec/coffret/coffret-NAME. The target
# is coffret_NAME. It is left out if a module is missing, or if COFFRET_BUILD_<NAME> is off.
function(coffret_add_helper name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "NEEDS;LIBRARIES")
  string(TOUPPER COFFRET_BUILD_${name} is_wanted)
  list(JOIN arg_NEEDS " " needs)
  option(${is_wanted} "Build \"coffret ${name}\", which needs ${needs}" ON)
  if(NOT ${is_wanted})
    coffret_say_why_left_out(${name} "${is_wanted} is off")
    return()
  endif()

  pkg_check_modules(${name}_needs QUIET IMPORTED_TARGET ${arg_NEEDS})
  if(NOT ${name}_needs_FOUND)
    message(WARNING "\"coffret ${name}\" is left out, since it needs all of these: ${needs}")
    coffret_say_why_left_out(${name} "a library that it needs was not found (${needs})")
    return()
  endif()
  coffret_say_why_left_out(${name} "")

  set(target coffret_${name})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS helpers/${name}/*.cpp)
  add_executable(${target} ${sources} commands/${name}.cpp)
  coffret_compile_as_one_unit(${target})
  target_include_directories(${target} PRIVATE helpers/${name})
  target_link_libraries(${target} PRIVATE coffret_cli PkgConfig::${name}_needs ${arg_LIBRARIES})

  file(RELATIVE_PATH libraries ${CMAKE_INSTALL_FULL_LIBEXECDIR}/coffret ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME coffret-${name}
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec/coffret
    INSTALL_RPATH $ORIGIN/${libraries})
  install(TARGETS ${target} RUNTIME DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/coffret)
endfunction()

# libbz2 has no pkg-config module, and comes with libarchive.
coffret_add_helper(convert NEEDS libarchive zlib liblzma>=5.4 libzstd liblz4 nettle libsodium LIBRARIES bz2)
coffret_add_helper(mount NEEDS fuse3>=3.12)

include(plugin_kit/EmbedTemplate.cmake)
