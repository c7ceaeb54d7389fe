# Puts plugins/template into the program, so that "coffret plugin new" needs no installed files.

function(coffret_read_template variable name)
  set(path ${PROJECT_SOURCE_DIR}/plugins/template/${name})
  file(READ ${path} text)
  set(${variable} "${text}" PARENT_SCOPE)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
endfunction()

coffret_read_template(template_build_file CMakeLists.txt.in)
coffret_read_template(template_codec codec.c)
coffret_read_template(template_dictionary dictionary.c)
coffret_read_template(template_dictionary_header dictionary.h)

configure_file(${CMAKE_CURRENT_LIST_DIR}/template_files.hpp.in generated/template_files.hpp @ONLY)
target_include_directories(coffret_archiver PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(coffret_archiver PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
