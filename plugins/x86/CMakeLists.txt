coffret_add_plugin(x86
  ENTRY plugin.cpp
  SOURCES census.cpp decoder.cpp encoder.cpp explanation.cpp kernels.cpp kernels_portable.cpp
  AVX2 kernels_avx2.cpp
  AVX512 kernels_avx512.cpp)
