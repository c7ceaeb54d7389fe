# Language level, warnings, sanitizers and output folders for every target of the project.

option(COFFRET_WARNINGS_AS_ERRORS "Fail the build on any compiler warning" OFF)
option(COFFRET_CHECK_INVARIANTS "Abort where an assertion does not hold" OFF)
set(COFFRET_SANITIZERS "" CACHE STRING "Passed to -fsanitize, such as address,undefined")
set(COFFRET_FUZZ_COVERAGE "" CACHE STRING "Passed to Clang's -fsanitize-coverage; if set, the fuzzer is built")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The build tree has the shape of an installed one, so the library finds its plugins the same way in both.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
set(COFFRET_PLUGIN_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/coffret/plugins)

add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wno-sign-conversion)
# Option structs are meant to be filled in part, with designated initializers.
add_compile_options(-Wno-missing-field-initializers)
add_compile_definitions(_FILE_OFFSET_BITS=64)

# GCC 12 sees overlapping copies, wrongly, in plain std::string concatenation.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)
endif()

if(COFFRET_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()

if(COFFRET_CHECK_INVARIANTS)
  add_compile_definitions(COFFRET_CHECK_INVARIANTS)
endif()

if(COFFRET_SANITIZERS)
  add_compile_options(-fsanitize=${COFFRET_SANITIZERS} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${COFFRET_SANITIZERS})
endif()

if(COFFRET_FUZZ_COVERAGE)
  add_compile_options(-fsanitize-coverage=${COFFRET_FUZZ_COVERAGE})
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# Compiles each folder of a target as one unit. Parsing headers takes far longer than any one file does, so this
# makes building and linting several times faster. The price: a name private to a file must be unique in its folder.
function(coffret_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

function(coffret_compile_as_one_unit target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()
