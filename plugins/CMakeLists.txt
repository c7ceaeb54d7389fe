# Each folder with a CMakeLists.txt is one plugin.
file(GLOB plugin_lists CONFIGURE_DEPENDS */CMakeLists.txt)

foreach(list_file ${plugin_lists})
  get_filename_component(folder ${list_file} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
