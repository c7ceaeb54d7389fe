pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

coffret_add_plugin(zstd
  ENTRY plugin.cpp
  SOURCES dictionary.cpp dictionary_text.cpp explanation.cpp frame.cpp
  LIBRARIES PkgConfig::zstd)
