# The SDK on a system that misbehaves: the product's objects, but with src/os built again against this folder's
# system_calls.hpp. The archiver's tests pick it by the library path, so the product itself has no test hooks.
get_target_property(os_sources coffret_os_objects SOURCES)
list(TRANSFORM os_sources PREPEND ${PROJECT_SOURCE_DIR}/sdk/)

add_library(coffret_with_faults SHARED system_calls.cpp ${os_sources})
coffret_compile_as_one_unit(coffret_with_faults)
set_source_files_properties(system_calls.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(coffret_with_faults PRIVATE . $<TARGET_PROPERTY:coffret_os_objects,INCLUDE_DIRECTORIES>)
target_link_libraries(coffret_with_faults PRIVATE coffret_objects fmt::fmt)
target_link_options(coffret_with_faults PRIVATE $<TARGET_PROPERTY:coffret,LINK_OPTIONS>)

# It lies as deep as lib/ does, and has a link to the plugins, so that it finds all that the real library finds.
set(folder ${PROJECT_BINARY_DIR}/lib-with-faults)
set_target_properties(coffret_with_faults PROPERTIES OUTPUT_NAME coffret SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY ${folder})
file(MAKE_DIRECTORY ${folder})
file(CREATE_LINK ../lib/coffret ${folder}/coffret SYMBOLIC)
