/* What the codec can learn in advance: which bytes are the most common. */
#ifndef DICTIONARY_H
#define DICTIONARY_H

#include <coffret/plugin.h>

#include <stdio.h>

enum { COMMON_COUNT = 15 };

struct coffret_plugin_dictionary {
  uint8_t common[COMMON_COUNT]; /* the most common first */
};

/* The name has a prefix, so that several plugins can be linked into one program. */
extern const coffret_plugin_serializer codec_TEMPLATE_SYMBOL_serializer;

static inline coffret_plugin_status fail(coffret_plugin_message* message, coffret_plugin_status status,
                                         const char* cause) {
  snprintf(message->text, sizeof message->text, "%s", cause);
  return status;
}

#endif
