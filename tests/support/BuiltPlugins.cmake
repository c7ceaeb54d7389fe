# coffret_built_plugins links every plugin of this build, and lists them in built_plugins.hpp and in CODEC_NAMES.
add_library(coffret_built_plugins INTERFACE)

block()
  get_target_property(plugin_targets coffret_plugins MANUALLY_ADDED_DEPENDENCIES)

  foreach(target ${plugin_targets})
    get_target_property(name ${target} OUTPUT_NAME)
    target_link_libraries(coffret_built_plugins INTERFACE ${target}_static)
    set_property(TARGET coffret_built_plugins APPEND PROPERTY CODEC_NAMES ${name})

    string(APPEND plugin_declarations "COFFRET_PLUGIN_STATIC_ENTRY(${name});\n")
    string(APPEND plugin_names "\"${name}\", ")
    string(APPEND plugin_entries "coffret_plugin_${name}, ")
  endforeach()

  configure_file(${CMAKE_CURRENT_LIST_DIR}/built_plugins.hpp.in generated/built_plugins.hpp @ONLY)
endblock()

target_include_directories(coffret_built_plugins INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/generated)
