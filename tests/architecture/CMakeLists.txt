find_program(COFFRET_TEST_PYTHON python3 HINTS /usr/bin)
if(COFFRET_SANITIZERS OR NOT COFFRET_TEST_PYTHON)
  return()
endif()

foreach(subject includes messages system_headers)
  add_test(NAME architecture.${subject} COMMAND ${COFFRET_TEST_PYTHON} -B -m unittest --verbose ${subject}_test
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endforeach()
