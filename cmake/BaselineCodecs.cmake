# coffret::baseline_codecs: the four baseline codecs in one static library, for a program that loads no plugin.
# It brings the static SDK with it, and reuses the objects of the plugins.

add_library(coffret_baseline_codecs STATIC)
add_library(coffret::baseline_codecs ALIAS coffret_baseline_codecs)
target_link_libraries(coffret_baseline_codecs PUBLIC coffret_static)
set_target_properties(coffret_baseline_codecs PROPERTIES
  EXPORT_NAME baseline_codecs LINKER_LANGUAGE CXX ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

foreach(name rle huffman lzw zstd)
  target_sources(coffret_baseline_codecs PRIVATE
    $<TARGET_OBJECTS:coffret_${name}_static> $<TARGET_OBJECTS:coffret_${name}_core>)
  add_dependencies(coffret_baseline_codecs coffret_${name}_static)
endforeach()

pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)
target_link_libraries(coffret_baseline_codecs PRIVATE $<BUILD_INTERFACE:PkgConfig::zstd>)
