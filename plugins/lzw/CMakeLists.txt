coffret_add_plugin(lzw
  ENTRY plugin.cpp
  SOURCES
    block_decoder.cpp block_encoder.cpp code_packing.cpp dictionary.cpp dictionary_text.cpp expander.cpp lanes.cpp
    parser.cpp presets.cpp segment.cpp segment_writer.cpp trainer.cpp)
