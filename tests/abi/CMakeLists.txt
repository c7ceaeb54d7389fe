if(COFFRET_SANITIZERS)
  return()
endif()

# Each release has a program that uses all that it added to the C++ API, and that must go on compiling.
file(GLOB programs CONFIGURE_DEPENDS releases/*.cpp)
add_test(NAME abi.cpp_source
  COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only -w -I${PROJECT_SOURCE_DIR}/sdk/include ${programs})

# The baselines have the sizes of a 64-bit machine.
if(NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
  return()
endif()

find_program(COFFRET_TEST_PYTHON python3 HINTS /usr/bin)
find_program(COFFRET_ABIDIFF abidiff)
if(NOT COFFRET_TEST_PYTHON OR NOT COFFRET_ABIDIFF)
  message(WARNING "python3 or abigail-tools is not installed, so the C ABIs are not compared with their baselines")
  return()
endif()

add_test(NAME abi.baseline COMMAND ${COFFRET_TEST_PYTHON} -B -m unittest --verbose baseline_test
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
