if(NOT TARGET coffret_archiver)
  return()
endif()

find_program(COFFRET_TEST_PYTHON python3 HINTS /usr/bin)
if(NOT COFFRET_TEST_PYTHON)
  message(WARNING "python3 is not installed, so the archiver's end-to-end tests are left out")
  return()
endif()

# A test compiles this itself. It is listed so that the linter sees it.
add_library(coffret_faulty_codec OBJECT EXCLUDE_FROM_ALL faulty_codec.c)
target_link_libraries(coffret_faulty_codec PRIVATE coffret::plugin)

# Each *_test.py is one test of ctest, archiver.SUBJECT, which drives the built program.
file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
foreach(script ${scripts})
  cmake_path(GET script STEM module)
  string(REGEX REPLACE "_test$" "" subject ${module})

  add_test(NAME archiver.${subject} COMMAND ${COFFRET_TEST_PYTHON} -B -X utf8 -m unittest --verbose ${module}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_property(TEST archiver.${subject} PROPERTY TIMEOUT 300)
  set_property(TEST archiver.${subject} PROPERTY ENVIRONMENT
    COFFRET_TEST_PROGRAM=$<TARGET_FILE:coffret_archiver>
    COFFRET_TEST_SANITIZERS=${COFFRET_SANITIZERS})
endforeach()
