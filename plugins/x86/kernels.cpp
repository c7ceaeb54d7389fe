#include "x86/kernels.hpp"

#include <coffret/plugin.h>

namespace coffret::x86 {

const Kernels& kernels_for([[maybe_unused]] std::uint32_t cpu_level) {
#ifdef COFFRET_X86_KERNELS
  if (cpu_level >= COFFRET_CPU_AVX512) {
    return avx512_kernels;
  }

  if (cpu_level >= COFFRET_CPU_AVX2) {
    return avx2_kernels;
  }
#endif

  return portable_kernels;
}

}  // namespace coffret::x86
