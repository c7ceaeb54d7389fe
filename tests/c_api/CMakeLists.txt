if(COFFRET_SANITIZERS)
  return()
endif()

coffret_add_tests(c_api LIBRARIES coffret::baseline_codecs)
add_dependencies(c_api_tests coffret_plugins)
