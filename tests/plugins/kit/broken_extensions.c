/* Every extension, sound but for the fault that FAULT names. With twist=7, the codec is a stream: a marker and then
 * each byte inverted. */
#include "broken_codec.h"

#include <stdlib.h>
#include <string.h>

enum { STREAM_MARKER = 0x53 };

struct coffret_plugin_stream {
  uint32_t direction;
  uint8_t mask;
  int has_marker;
};

static coffret_plugin_status put_text(const coffret_plugin_sink* sink, const char* text) {
  return sink->write(sink->state, (const uint8_t*)text, strlen(text));
}

/* ---- streaming ---- */

static coffret_plugin_status open_stream(const coffret_plugin_settings* settings, uint32_t direction,
                                         coffret_plugin_stream** stream, coffret_plugin_message* message) {
  *stream = NULL;
  if (settings->option_values[0] == 7) {
    const int is_wrong = has("stream-decodes-wrongly") && direction == COFFRET_PLUGIN_DECODE;
    *stream = malloc(sizeof **stream);
    **stream = (coffret_plugin_stream){.direction = direction, .mask = is_wrong ? 0xfe : 0xff};
  }
  return COFFRET_PLUGIN_OK;
}

static coffret_plugin_status write_stream(coffret_plugin_stream* stream, const uint8_t* input, uint64_t input_size,
                                          const coffret_plugin_sink* sink, coffret_plugin_message* message) {
  coffret_plugin_status status = COFFRET_PLUGIN_OK;
  uint64_t at = 0;

  if (stream->direction == COFFRET_PLUGIN_ENCODE && (!stream->has_marker || has("marks-each-piece"))) {
    status = sink->write(sink->state, &(uint8_t){STREAM_MARKER}, 1);
  } else if (stream->direction == COFFRET_PLUGIN_DECODE && !stream->has_marker && input[at++] != STREAM_MARKER) {
    return has("stream-wrong-status") ? COFFRET_PLUGIN_FAILED : COFFRET_PLUGIN_CORRUPT;
  }
  stream->has_marker = 1;

  for (; at < input_size + has("stream-reads-past-input") && (status == COFFRET_PLUGIN_OK || has("ignores-sink"));
       ++at) {
    status = sink->write(sink->state, &(uint8_t){input[at] ^ stream->mask}, 1);
  }
  return status;
}

static coffret_plugin_status finish_stream(coffret_plugin_stream* stream, const coffret_plugin_sink* sink,
                                           coffret_plugin_message* message) {
  return COFFRET_PLUGIN_OK;
}

static void close_stream(coffret_plugin_stream* stream) {
  free(stream);
}

/* ---- explaining ---- */

static coffret_plugin_status explain(const coffret_plugin_settings* settings, const uint8_t* input, uint64_t input_size,
                                     const coffret_plugin_sink* sink, coffret_plugin_message* message) {
  if (has("explains-raw-bytes")) {
    return sink->write(sink->state, input, input_size);
  }

  coffret_plugin_status status = put_text(sink, "It XORs each byte.\n");
  for (uint64_t at = 0; has("explains-each-byte") && at < input_size && status == COFFRET_PLUGIN_OK; ++at) {
    status = put_text(sink, "And another.\n");
  }
  return has("hides-sink-failure") ? COFFRET_PLUGIN_OK : status;
}

static coffret_plugin_status tabulate(const coffret_plugin_dictionary* dictionary, const coffret_plugin_sink* sink,
                                      coffret_plugin_message* message) {
  return put_text(sink, has("table-in-latin-1") ? "One cl\xe9.\n" : "One key.\n");
}

/* ---- prefix-codes ---- */

/* The lightest tree that has any weight, other than `taken`; -1 if there is none. */
static int lightest_tree(const uint64_t* weights, int taken) {
  int found = -1;
  for (int tree = 0; tree < 256; ++tree) {
    if (weights[tree] != 0 && tree != taken && (found < 0 || weights[tree] < weights[found])) {
      found = tree;
    }
  }
  return found;
}

static coffret_plugin_status from_weights(const uint64_t* given, coffret_plugin_dictionary** dictionary,
                                          coffret_plugin_message* message) {
  uint64_t weights[256];
  int trees[256];
  coffret_plugin_dictionary code = {0};

  for (int byte = 0; byte < 256; ++byte) {
    weights[byte] = has("ignores-weights") ? given[byte] != 0 : given[byte];
    trees[byte] = byte;
    code.lengths[byte] = given[byte] != 0 || has("codes-every-byte") ? 0 : -1;
  }
  if (lightest_tree(weights, -1) < 0 && !has("accepts-no-weights")) {
    return COFFRET_PLUGIN_UNSUPPORTED;
  }

  for (int left = 0, right = 0; (right = lightest_tree(weights, left = lightest_tree(weights, -1))) >= 0;) {
    for (int byte = 0; byte < 256; ++byte) {
      if (trees[byte] == left || trees[byte] == right) {
        code.bits[byte] |= (uint64_t)(trees[byte] == right && !has("codes-are-all-zeros")) << code.lengths[byte]++;
        trees[byte] = left;
      }
    }
    weights[left] += weights[right];
    weights[right] = 0;
  }

  *dictionary = malloc(sizeof code);
  **dictionary = code;
  return COFFRET_PLUGIN_OK;
}

static void get_codes(const coffret_plugin_dictionary* dictionary, uint64_t* bits, int32_t* lengths) {
  memcpy(bits, dictionary->bits, sizeof dictionary->bits);
  memcpy(lengths, dictionary->lengths, sizeof dictionary->lengths);
}

/* ---- rating and memory ---- */

static uint32_t rate(const coffret_plugin_settings* settings, const uint8_t* sample, uint64_t sample_size) {
  static uint32_t call_count;
  if (has("counts-ratings")) {
    return call_count++ % 100;
  }

  if (sample_size == 0 && !has("rates-empty-sample")) {
    return 0;
  }
  return has("rates-too-high") ? sample[0] : sample[0] % 50;
}

static uint64_t working_bytes(const coffret_plugin_settings* settings, uint32_t direction, uint64_t block_size) {
  return has("memory-overflows") ? (uint32_t)(block_size * 5) : block_size * 5;
}

const void* find_extension(const char* name, uint32_t revision) {
  static const char* const names[] = {"plain"};
  static const char* const texts[] = {"kk"};
  static const char* const bad_texts[] = {"not a key"};

  static const coffret_plugin_streaming streaming = {sizeof streaming, open_stream, write_stream, finish_stream,
                                                     close_stream};
  static const coffret_plugin_explaining explaining = {sizeof explaining, explain, tabulate};
  static const coffret_plugin_named_dictionaries named = {sizeof named, 1, names, texts};
  static const coffret_plugin_named_dictionaries bad_named = {sizeof bad_named, 1, names, bad_texts};
  static const coffret_plugin_prefix_codes prefix_codes = {sizeof prefix_codes, from_weights, get_codes};
  static const coffret_plugin_rating rating = {sizeof rating, 0, "nothing much", rate};
  static const coffret_plugin_rating nameless_rating = {sizeof nameless_rating, 0, "", rate};
  static const coffret_plugin_memory memory = {sizeof memory, working_bytes};

  const struct {
    const char* name;
    const void* table;
  } extensions[] = {
      {COFFRET_PLUGIN_STREAMING, &streaming},
      {COFFRET_PLUGIN_EXPLAINING, &explaining},
      {COFFRET_PLUGIN_NAMED_DICTIONARIES, has("ships-bad-dictionary") ? &bad_named : &named},
      {COFFRET_PLUGIN_PREFIX_CODES, &prefix_codes},
      {COFFRET_PLUGIN_RATING, has("kind-has-no-name") ? &nameless_rating : &rating},
      {COFFRET_PLUGIN_MEMORY, &memory},
  };

  for (size_t row = 0; row < sizeof extensions / sizeof extensions[0] && !has("no-extensions"); ++row) {
    if (strcmp(name, extensions[row].name) == 0 && (revision == 1 || has("ignores-revision"))) {
      return extensions[row].table;
    }
  }
  return NULL;
}
