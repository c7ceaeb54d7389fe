coffret_add_plugin(huffman
  ENTRY plugin.cpp
  SOURCES bit_stream.cpp block.cpp code_book.cpp code_table.cpp code_tree.cpp dictionary.cpp histogram.cpp
          kernels.cpp kernels_portable.cpp partition_coder.cpp partition_tree.cpp
  AVX2 kernels_avx2.cpp
  AVX512 kernels_avx512.cpp)
