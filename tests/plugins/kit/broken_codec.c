/* A sound codec, but for the one fault that the environment variable FAULT names.
 * A block is a marker and then the input, each byte XORed with a key. A dictionary is that key, twice. */
#define _DEFAULT_SOURCE
#include "broken_codec.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MARKER = 0x4d };

struct coffret_plugin_context {
  uint8_t key;
  uint8_t block_count;
  int is_spoilt;
};

int has(const char* name) {
  const char* fault = getenv("FAULT");
  return fault != NULL && strcmp(fault, name) == 0;
}

__attribute__((constructor)) static void load(void) {
  if (has("crashes-on-load")) {
    abort();
  }
}

static coffret_plugin_status create_context(const coffret_plugin_settings* settings, coffret_plugin_context** context,
                                            coffret_plugin_message* message) {
  *context = calloc(1, sizeof **context);
  (*context)->key = settings->dictionary != NULL ? settings->dictionary->key : 0;
  if (has("decoder-needs-option")) {
    (*context)->key ^= (uint8_t)settings->option_values[0];
  }
  return COFFRET_PLUGIN_OK;
}

static void destroy_context(coffret_plugin_context* context) {
  free(context);
}

static uint64_t bound(const coffret_plugin_context* context, uint64_t input_size) {
  if (has("bound-overflows")) {
    return (uint32_t)(input_size * 4) / 4 + 1;
  }
  return has("bound-too-low") && input_size > 1000 ? input_size : input_size + 1;
}

static coffret_plugin_status encode(coffret_plugin_context* context, const uint8_t* input, uint64_t input_size,
                                    uint8_t* output, uint64_t output_capacity, uint64_t* output_size,
                                    coffret_plugin_message* message) {
  static volatile uint8_t shared_key;
  static const void* volatile last_user;

  if (output_capacity <= input_size && !has("ignores-capacity")) {
    return COFFRET_PLUGIN_OUTPUT_FULL;
  }
  if (has("reads-past-input") && input_size == 63) {
    shared_key = input[input_size];
  }
  if (has("writes-to-input") && input_size > 0) {
    *(volatile uint8_t*)input = input[0];
  }

  if (has("takes-more-memory")) {
    free(memset(malloc(input_size * 10 + 1), 1, input_size * 10));
  }

  uint8_t key = context->key;
  if (has("global-state")) {
    last_user = context;
    usleep(2000);
    key ^= last_user != context;
  }

  output[0] = has("remembers-blocks") ? (uint8_t)(MARKER + context->block_count++) : MARKER;
  for (uint64_t at = 0; at < input_size; ++at) {
    output[at + 1] = input[at] ^ key;
  }

  *output_size = input_size + 1;
  return COFFRET_PLUGIN_OK;
}

static coffret_plugin_status decode(coffret_plugin_context* context, const uint8_t* input, uint64_t input_size,
                                    uint8_t* output, uint64_t output_size, coffret_plugin_message* message) {
  if (input_size <= output_size || (input_size > output_size + 1 && !has("ignores-the-rest")) || context->is_spoilt) {
    return COFFRET_PLUGIN_CORRUPT;
  }

  if (input[0] != MARKER && !has("remembers-blocks")) {
    while (has("hangs")) {
      pause();
    }
    if (has("writes-before-output")) {
      output[-1] = 0;
    }
    context->is_spoilt = has("spoilt-by-damage");
    return has("wrong-status") ? COFFRET_PLUGIN_FAILED : COFFRET_PLUGIN_CORRUPT;
  }

  const uint8_t key = has("decoder-ignores-dictionary") ? 0 : context->key;
  for (uint64_t at = 0; at < output_size; ++at) {
    output[at] = input[at + 1] ^ key;
  }

  if ((has("wrong-at-257") && output_size == 257) || (has("wrong-when-large") && output_size > 1 << 20)) {
    output[256] ^= 1;
  }
  return COFFRET_PLUGIN_OK;
}

static coffret_plugin_status make_dictionary(int key, coffret_plugin_dictionary** dictionary) {
  *dictionary = calloc(1, sizeof **dictionary);
  (*dictionary)->key = (uint8_t)key;
  return COFFRET_PLUGIN_OK;
}

static coffret_plugin_status train(const coffret_plugin_settings* settings, const uint8_t* samples,
                                   const uint64_t* sample_sizes, uint64_t sample_count, uint64_t max_bytes,
                                   coffret_plugin_dictionary** dictionary, coffret_plugin_message* message) {
  static int call_count;
  if (sample_count == 0 || (max_bytes < 2 && !has("ignores-room")) || has("never-trains")) {
    return COFFRET_PLUGIN_UNSUPPORTED;
  }
  return make_dictionary(samples[0] + (has("trains-at-random") ? ++call_count : 0), dictionary);
}

static coffret_plugin_status serialize(const coffret_plugin_dictionary* dictionary, const coffret_plugin_sink* sink,
                                       coffret_plugin_message* message) {
  const uint8_t bytes[] = {dictionary->key, dictionary->key};
  return sink->write(sink->state, bytes, sizeof bytes);
}

static coffret_plugin_status deserialize(const uint8_t* data, uint64_t size, coffret_plugin_dictionary** dictionary,
                                         coffret_plugin_message* message) {
  if ((size != 2 && !has("trusts-dictionary")) || data[0] != data[1]) {
    return COFFRET_PLUGIN_BAD_DICTIONARY;
  }
  return make_dictionary(data[0] + has("bytes-lose-key"), dictionary);
}

static coffret_plugin_status parse_text(const uint8_t* text, uint64_t size, coffret_plugin_dictionary** dictionary,
                                        coffret_plugin_message* message) {
  return size == 2 ? make_dictionary(text[0] + has("text-loses-key"), dictionary) : COFFRET_PLUGIN_BAD_DICTIONARY;
}

static void destroy(coffret_plugin_dictionary* dictionary) {
  free(dictionary);
}

static const coffret_plugin_serializer serializer = {sizeof serializer, train,      serialize, deserialize,
                                                     serialize,         parse_text, destroy};
static const coffret_plugin_option option = {sizeof option, "twist", "Does nothing", 0, 7, 0};
static const coffret_plugin_option* const options[] = {&option, &option};

COFFRET_PLUGIN_ENTRY(broken) {
  static coffret_plugin_codec descriptor;
  descriptor = (coffret_plugin_codec){
      .struct_size = sizeof descriptor,
      .abi_version = has("too-new") ? 2 : 1,
      .id = 0x58c1e07d9b24a36f,
      .revision = 1,
      .name = "broken",
      .summary = "Breaks one rule",
      .option_count = has("option-twice") ? 2 : 1,
      .options = options,
      .create_context = create_context,
      .destroy_context = destroy_context,
      .bound = bound,
      .encode = encode,
      .decode = has("lacks-decode") ? NULL : decode,
      .serializer = &serializer,
      .find_extension = find_extension,
  };
  return has("refuses-later-host") && host_abi_version != 1 ? NULL : &descriptor;
}
