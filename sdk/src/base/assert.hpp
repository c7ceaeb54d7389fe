// COFFRET_ASSERT states an invariant: something that only a bug in Coffret can make false, never bad input. The presets
// that run the tests check them, and any other build leaves them out.
#pragma once

#ifdef COFFRET_CHECK_INVARIANTS
#include <cstdio>
#include <cstdlib>

#define COFFRET_ASSERT(condition) ((condition) ? void() : ::coffret::fail_assertion(#condition, __FILE__, __LINE__))

namespace coffret {

[[noreturn]] inline void fail_assertion(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: this should hold: %s\n", file, line, condition);
  std::abort();
}

}  // namespace coffret
#else
#define COFFRET_ASSERT(condition) static_cast<void>(sizeof(!(condition)))
#endif
