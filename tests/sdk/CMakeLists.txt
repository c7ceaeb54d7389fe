coffret_add_tests(sdk)

file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
target_sources(sdk_tests PRIVATE ${sources})
target_include_directories(sdk_tests PRIVATE ${PROJECT_SOURCE_DIR}/sdk/src)
target_compile_definitions(sdk_tests PRIVATE COFFRET_BUILT_PLUGINS="${COFFRET_PLUGIN_OUTPUT_DIRECTORY}")
add_dependencies(sdk_tests coffret_plugins)
