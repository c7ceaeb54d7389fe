if(NOT TARGET coffret_archiver)
  return()
endif()

# Every plugin that we ship passes the suite that strangers get.
get_target_property(plugin_targets coffret_plugins MANUALLY_ADDED_DEPENDENCIES)
foreach(target ${plugin_targets})
  get_target_property(name ${target} OUTPUT_NAME)
  add_test(NAME conformance.${name} COMMAND coffret_archiver plugin check $<TARGET_FILE:${target}> --time-limit 120)
  set_tests_properties(conformance.${name} PROPERTIES TIMEOUT 300 FAIL_REGULAR_EXPRESSION "declines to train")
endforeach()

# These start compilers, whose work no sanitizer would see.
if(COFFRET_SANITIZERS OR NOT COFFRET_TEST_PYTHON)
  return()
endif()

file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
foreach(script ${scripts})
  cmake_path(GET script STEM module)
  string(REGEX REPLACE "_test$" "" subject ${module})

  add_test(NAME kit.${subject} COMMAND ${COFFRET_TEST_PYTHON} -B -X utf8 -m unittest --verbose ${module}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_property(TEST kit.${subject} PROPERTY TIMEOUT 300)
  set_property(TEST kit.${subject} PROPERTY ENVIRONMENT
    COFFRET_TEST_PROGRAM=$<TARGET_FILE:coffret_archiver>
    PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/archiver)
endforeach()
