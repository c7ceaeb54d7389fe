find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(fmt REQUIRED)
include(GoogleTest)

# Tests spend their time in the product, so they are built for a short compile rather than a fast run.
add_compile_options(-O0)

if(COFFRET_SANITIZERS)
  add_compile_definitions(COFFRET_SANITIZED=1)
else()
  add_compile_definitions(COFFRET_SANITIZED=0)
endif()

add_library(coffret_sample_data STATIC support/machine_code.cpp support/sample_data.cpp)
target_include_directories(coffret_sample_data PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/sdk/include)
target_compile_options(coffret_sample_data PRIVATE -O2)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
list(FILTER support_sources EXCLUDE REGEX "/(machine_code|sample_data)\\.cpp$")
add_library(coffret_test_support STATIC ${support_sources})
coffret_compile_as_one_unit(coffret_test_support)
target_link_libraries(coffret_test_support PUBLIC coffret_sample_data coffret_static GTest::gtest rapidcheck fmt::fmt)

include(support/BuiltPlugins.cmake)

# coffret_add_tests(NAME [LIBRARIES ...]) builds every .cpp file of the calling folder into the program NAME_tests.
# They are compiled and linted as one unit, since parsing the test libraries takes longer than any of them does.
function(coffret_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "LIBRARIES")
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)

  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE coffret_test_support ${arg_LIBRARIES})
  coffret_compile_as_one_unit(${name}_tests)
  gtest_discover_tests(${name}_tests TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
    PROPERTIES TIMEOUT 300)
endfunction()

file(GLOB_RECURSE test_lists CONFIGURE_DEPENDS */CMakeLists.txt)
list(REMOVE_ITEM test_lists ${CMAKE_CURRENT_LIST_FILE})

foreach(list_file ${test_lists})
  get_filename_component(folder ${list_file} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
