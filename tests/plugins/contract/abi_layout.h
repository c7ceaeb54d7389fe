/* The numbers of plugin-abi.md, beside what a C99 compiler makes of plugin.h. */
#ifndef COFFRET_TESTS_ABI_LAYOUT_H
#define COFFRET_TESTS_ABI_LAYOUT_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

struct abi_fact {
  const char* subject;
  size_t compiled;
  size_t specified;
};

extern const struct abi_fact abi_facts[];
extern const size_t abi_fact_count;

#ifdef __cplusplus
}
#endif

#endif
