if(COFFRET_SANITIZERS OR NOT COFFRET_INSTALL OR NOT TARGET coffret_archiver)
  return()
endif()

# No other build that CI makes has these files.
file(GLOB stand_ins CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sdk/src/switched_off/*.cpp)
add_library(coffret_stand_ins OBJECT ${stand_ins})
coffret_compile_as_one_unit(coffret_stand_ins)
target_include_directories(coffret_stand_ins PRIVATE $<TARGET_PROPERTY:coffret_objects,INCLUDE_DIRECTORIES>)
target_compile_definitions(coffret_stand_ins PRIVATE $<TARGET_PROPERTY:coffret_objects,COMPILE_DEFINITIONS>)

find_program(COFFRET_TEST_PYTHON python3 HINTS /usr/bin)
if(NOT COFFRET_TEST_PYTHON)
  message(WARNING "python3 is not installed, so the tests of the installed tree are left out")
  return()
endif()

foreach(subject tree examples fetch_content)
  add_test(NAME install.${subject} COMMAND ${COFFRET_TEST_PYTHON} -B -m unittest --verbose ${subject}_test
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_property(TEST install.${subject} PROPERTY TIMEOUT 300)
  set_property(TEST install.${subject} PROPERTY ENVIRONMENT
    COFFRET_TEST_BUILD=${PROJECT_BINARY_DIR} COFFRET_TEST_LIBDIR=${CMAKE_INSTALL_LIBDIR}
    PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/docs
    CC=${CMAKE_C_COMPILER} CXX=${CMAKE_CXX_COMPILER})
endforeach()
