coffret_add_plugin(rle
  ENTRY plugin.cpp
  SOURCES decoder.cpp dictionary.cpp encoder.cpp explanation.cpp kernels.cpp kernels_portable.cpp palette.cpp survey.cpp
  AVX2 kernels_avx2.cpp)
