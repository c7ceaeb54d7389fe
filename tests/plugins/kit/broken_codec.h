/* What the two halves of the broken plugin share. */
#ifndef BROKEN_CODEC_H
#define BROKEN_CODEC_H

#include <coffret/plugin.h>

struct coffret_plugin_dictionary {
  uint8_t key;

  /* Only in one that was made from weights. */
  uint64_t bits[256];
  int32_t lengths[256];
};

/* Whether the environment variable FAULT names this fault. */
int has(const char* name);

const void* find_extension(const char* name, uint32_t revision);

#endif
