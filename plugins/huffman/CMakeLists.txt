set(stream_sources stream/armor.cpp stream/bits.cpp stream/byte_stream.cpp stream/code_reader.cpp stream/encoder.cpp
                   stream/format.cpp stream/inline_tree.cpp stream/packed.cpp)
set(table_sources table/import.cpp table/layout.cpp table/print.cpp table/rows.cpp table/weights.cpp)

coffret_add_plugin(huffman
  ENTRY plugin.cpp
  SOURCES bit_stream.cpp block.cpp code_book.cpp code_table.cpp code_tree.cpp dictionary.cpp explanation.cpp
          histogram.cpp kernels.cpp kernels_portable.cpp partition_coder.cpp partition_tree.cpp symbol_text.cpp
          ${stream_sources} ${table_sources}
  AVX2 kernels_avx2.cpp
  AVX512 kernels_avx512.cpp)

# Each of the two folders compiles as one unit, since the standard headers take longer than its own code.
set_target_properties(coffret_huffman_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(${stream_sources} PROPERTIES UNITY_GROUP stream)
set_source_files_properties(${table_sources} PROPERTIES UNITY_GROUP table)
