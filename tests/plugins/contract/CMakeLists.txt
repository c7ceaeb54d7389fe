get_target_property(plugin_targets coffret_plugins MANUALLY_ADDED_DEPENDENCIES)

foreach(target ${plugin_targets})
  get_target_property(name ${target} OUTPUT_NAME)
  list(APPEND static_plugins ${target}_static)
  string(APPEND plugin_declarations "COFFRET_PLUGIN_STATIC_ENTRY(${name});\n")
  string(APPEND plugin_names "\"${name}\", ")
  string(APPEND plugin_entries "coffret_plugin_${name}, ")

  add_test(NAME contract.Library.ExportsOnlyItsEntryPoint/${name}
    COMMAND ${CMAKE_NM} --dynamic --defined-only $<TARGET_FILE:${target}>)
  set_tests_properties(contract.Library.ExportsOnlyItsEntryPoint/${name} PROPERTIES
    PASS_REGULAR_EXPRESSION "^[0-9a-f]+ T coffret_plugin_entry\n$")
endforeach()

configure_file(built_plugins.hpp.in built_plugins.hpp @ONLY)

coffret_add_tests(contract LIBRARIES ${static_plugins})
target_sources(contract_tests PRIVATE abi_layout.c)
target_include_directories(contract_tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
add_dependencies(contract_tests coffret_plugins)
