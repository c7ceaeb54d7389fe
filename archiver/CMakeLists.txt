find_package(Boost CONFIG REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)

add_executable(coffret_archiver ${sources})
coffret_compile_by_folder(coffret_archiver)
set_target_properties(coffret_archiver PROPERTIES OUTPUT_NAME coffret)
target_include_directories(coffret_archiver PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(coffret_archiver PRIVATE coffret::coffret Boost::program_options fmt::fmt nlohmann_json::nlohmann_json
  ZLIB::ZLIB)
add_dependencies(coffret_archiver coffret_plugins)
