find_program(COFFRET_TEST_PYTHON python3 HINTS /usr/bin)
if(COFFRET_SANITIZERS OR NOT COFFRET_TEST_PYTHON)
  return()
endif()

add_test(NAME architecture.includes COMMAND ${COFFRET_TEST_PYTHON} -B -m unittest --verbose includes_test
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
add_test(NAME architecture.messages COMMAND ${COFFRET_TEST_PYTHON} -B -m unittest --verbose messages_test
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
