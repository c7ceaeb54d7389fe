coffret_add_plugin(lzw
  ENTRY plugin.cpp
  SOURCES
    # The core
    expander.cpp options.cpp parser.cpp presets.cpp window_expander.cpp
    # Blocks
    block_decoder.cpp block_encoder.cpp code_packing.cpp lanes.cpp segment.cpp segment_writer.cpp
    # The classic formats
    code_queue.cpp dialect.cpp stream_decoder.cpp stream_encoder.cpp sub_blocks.cpp
    # Dictionaries
    dictionary.cpp dictionary_text.cpp trainer.cpp
    # Text for people
    explanation.cpp listing.cpp phrase_text.cpp)
