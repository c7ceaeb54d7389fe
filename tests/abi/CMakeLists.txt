# The baseline has the sizes of a 64-bit machine.
if(COFFRET_SANITIZERS OR NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
  return()
endif()

find_program(COFFRET_TEST_PYTHON python3 HINTS /usr/bin)
find_program(COFFRET_ABIDIFF abidiff)
if(NOT COFFRET_TEST_PYTHON OR NOT COFFRET_ABIDIFF)
  message(WARNING "python3 or abigail-tools is not installed, so the C ABIs are not compared with their baseline")
  return()
endif()

add_test(NAME abi.baseline COMMAND ${COFFRET_TEST_PYTHON} -B -m unittest --verbose baseline_test
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
