coffret_add_plugin(huffman
  ENTRY plugin.cpp
  SOURCES
    # Codes and blocks
    bit_stream.cpp block.cpp code_book.cpp code_table.cpp code_tree.cpp dictionary.cpp explanation.cpp histogram.cpp
    kernels.cpp kernels_portable.cpp partition_coder.cpp partition_tree.cpp symbol_text.cpp tree_walk.cpp
    # The stream formats
    stream/armor.cpp stream/bits.cpp stream/byte_stream.cpp stream/code_reader.cpp stream/encoder.cpp stream/format.cpp
    stream/inline_tree.cpp stream/packed.cpp
    # Tables of weights and of codes
    table/import.cpp table/layout.cpp table/print.cpp table/rows.cpp table/weights.cpp
  AVX2 kernels_avx2.cpp
  AVX512 kernels_avx512.cpp)
