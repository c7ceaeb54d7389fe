/* The dictionary serializer. As bytes, a dictionary is its 15 values; as text, it is 15 decimal numbers. */
#include "dictionary.h"

#include <stdlib.h>
#include <string.h>

static coffret_plugin_status deserialize(const uint8_t* data, uint64_t size, coffret_plugin_dictionary** dictionary,
                                         coffret_plugin_message* message) {
  if (size != COMMON_COUNT) {
    return fail(message, COFFRET_PLUGIN_BAD_DICTIONARY, "a dictionary has 15 values");
  }

  *dictionary = malloc(sizeof **dictionary);
  if (*dictionary == NULL) {
    return fail(message, COFFRET_PLUGIN_NO_MEMORY, "out of memory");
  }

  memcpy((*dictionary)->common, data, COMMON_COUNT);
  return COFFRET_PLUGIN_OK;
}

static coffret_plugin_status serialize(const coffret_plugin_dictionary* dictionary, const coffret_plugin_sink* sink,
                                       coffret_plugin_message* message) {
  (void)message;
  return sink->write(sink->state, dictionary->common, COMMON_COUNT);
}

static coffret_plugin_status train(const coffret_plugin_settings* settings, const uint8_t* samples,
                                   const uint64_t* sample_sizes, uint64_t sample_count, uint64_t max_bytes,
                                   coffret_plugin_dictionary** dictionary, coffret_plugin_message* message) {
  (void)settings;
  if (sample_count == 0 || max_bytes < COMMON_COUNT) {
    return fail(message, COFFRET_PLUGIN_UNSUPPORTED, "training takes a sample, and room for 15 bytes");
  }

  int64_t counts[256] = {0};
  for (uint64_t sample = 0; sample < sample_count; ++sample) {
    for (uint64_t at = 0; at < sample_sizes[sample]; ++at) {
      ++counts[*samples++];
    }
  }

  uint8_t common[COMMON_COUNT];
  for (int rank = 0; rank < COMMON_COUNT; ++rank) {
    int best = 0;
    for (int value = 1; value < 256; ++value) {
      best = counts[value] > counts[best] ? value : best;
    }
    common[rank] = (uint8_t)best;
    counts[best] = -1;
  }
  return deserialize(common, COMMON_COUNT, dictionary, message);
}

static coffret_plugin_status write_text(const coffret_plugin_dictionary* dictionary, const coffret_plugin_sink* sink,
                                        coffret_plugin_message* message) {
  (void)message;
  char text[COMMON_COUNT * sizeof "255\n"];
  size_t size = 0;

  for (int rank = 0; rank < COMMON_COUNT; ++rank) {
    size += (size_t)snprintf(text + size, sizeof text - size, "%d\n", dictionary->common[rank]);
  }
  return sink->write(sink->state, (const uint8_t*)text, size);
}

/* No zero byte ends the text, so strtol and sscanf would read past it. */
static coffret_plugin_status parse_text(const uint8_t* text, uint64_t size, coffret_plugin_dictionary** dictionary,
                                        coffret_plugin_message* message) {
  uint8_t common[COMMON_COUNT];
  uint64_t count = 0;

  for (uint64_t at = 0; at < size;) {
    if (text[at] == ' ' || text[at] == '\t' || text[at] == '\r' || text[at] == '\n') {
      ++at;
      continue;
    }

    const uint64_t start = at;
    int value = 0;
    while (at < size && text[at] >= '0' && text[at] <= '9' && value <= 255) {
      value = value * 10 + (text[at++] - '0');
    }
    if (at == start || value > 255 || count == COMMON_COUNT) {
      return fail(message, COFFRET_PLUGIN_BAD_DICTIONARY, "expected 15 numbers from 0 to 255, and nothing else");
    }
    common[count++] = (uint8_t)value;
  }
  return deserialize(common, count, dictionary, message);
}

static void destroy(coffret_plugin_dictionary* dictionary) {
  free(dictionary);
}

const coffret_plugin_serializer codec_TEMPLATE_SYMBOL_serializer = {
    .struct_size = sizeof(coffret_plugin_serializer),
    .train = train,
    .serialize = serialize,
    .deserialize = deserialize,
    .write_text = write_text,
    .parse_text = parse_text,
    .destroy = destroy,
};
