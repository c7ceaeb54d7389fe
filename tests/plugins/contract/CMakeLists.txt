get_target_property(codecs coffret_built_plugins CODEC_NAMES)

foreach(name ${codecs})
  add_test(NAME contract.Library.ExportsOnlyItsEntryPoint/${name}
    COMMAND ${CMAKE_NM} --dynamic --defined-only $<TARGET_FILE:coffret_${name}>)
  set_tests_properties(contract.Library.ExportsOnlyItsEntryPoint/${name} PROPERTIES
    PASS_REGULAR_EXPRESSION "^[0-9a-f]+ T coffret_plugin_entry\n$")
endforeach()

coffret_add_tests(contract LIBRARIES coffret_built_plugins)
target_sources(contract_tests PRIVATE abi_layout.c)
add_dependencies(contract_tests coffret_plugins)
