# The guide starts compilers against the installed tree, which a sanitized build cannot serve.
find_program(COFFRET_TEST_PYTHON python3 HINTS /usr/bin)
if(COFFRET_SANITIZERS OR NOT COFFRET_TEST_PYTHON)
  return()
endif()

set(subjects links transcript)
if(COFFRET_INSTALL AND TARGET coffret_archiver)
  list(APPEND subjects guide)
endif()

foreach(subject ${subjects})
  add_test(NAME docs.${subject} COMMAND ${COFFRET_TEST_PYTHON} -B -X utf8 -m unittest --verbose ${subject}_test
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_property(TEST docs.${subject} PROPERTY TIMEOUT 300)
  set_property(TEST docs.${subject} PROPERTY ENVIRONMENT
    COFFRET_TEST_BUILD=${PROJECT_BINARY_DIR} CC=${CMAKE_C_COMPILER} CXX=${CMAKE_CXX_COMPILER})
endforeach()
