find_package(fmt REQUIRED)
find_package(TIFF REQUIRED)
find_library(COFFRET_BZIP3 bzip3 REQUIRED)

# Only the static libzstd lets a program call huff0.
find_library(COFFRET_STATIC_ZSTD libzstd.a REQUIRED)

add_executable(codec_benchmark
  codecs/blockwise.cpp codecs/bzip3.cpp codecs/comparison.cpp codecs/huff0.cpp codecs/libtiff.cpp codecs/main.cpp)
coffret_compile_as_one_unit(codec_benchmark)
target_include_directories(codec_benchmark PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(codec_benchmark PRIVATE coffret fmt::fmt TIFF::TIFF ${COFFRET_STATIC_ZSTD} ${COFFRET_BZIP3})
add_dependencies(codec_benchmark coffret_plugins)

add_executable(long_stream long_stream.cpp)
target_link_libraries(long_stream PRIVATE coffret)

add_custom_target(coffret_benchmarks DEPENDS coffret_archiver codec_benchmark long_stream)
if(TARGET coffret_mount)
  add_dependencies(coffret_benchmarks coffret_mount)
endif()
