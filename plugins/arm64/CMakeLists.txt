coffret_add_plugin(arm64
  ENTRY plugin.cpp
  SOURCES census.cpp decoder.cpp encoder.cpp explanation.cpp page_phase.cpp record.cpp rewriter.cpp)
