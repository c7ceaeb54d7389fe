find_path(COFFRET_SIMDE_DIRECTORY simde/x86/avx512.h REQUIRED)

# The AVX-512 kernels once more, on emulated instructions, so that every machine tests them.
add_library(huffman_emulated_kernels STATIC ${PROJECT_SOURCE_DIR}/plugins/huffman/kernels_avx512.cpp)
target_include_directories(huffman_emulated_kernels PRIVATE emulation ${PROJECT_SOURCE_DIR}/plugins)
target_include_directories(huffman_emulated_kernels SYSTEM PRIVATE ${COFFRET_SIMDE_DIRECTORY})
target_compile_definitions(huffman_emulated_kernels PRIVATE COFFRET_X86_KERNELS avx512_kernels=emulated_avx512_kernels)
target_compile_options(huffman_emulated_kernels PRIVATE -O1 -Wno-psabi -Wno-ignored-attributes)
set_target_properties(huffman_emulated_kernels PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

coffret_add_tests(huffman LIBRARIES coffret_huffman_static huffman_emulated_kernels)
