/* The codec "TEMPLATE_NAME". <coffret/plugin.h> says what each function must do.
 *
 * A block is a string of nibbles, the high one of each byte first. Nibbles 0 to 14 stand for the dictionary's common
 * bytes. Nibble 15 is followed by two that spell out any byte. A last, unused nibble is 0.
 */
#include "dictionary.h"

#include <stdlib.h>
#include <string.h>

enum { ESCAPE = 15 };

/* For use without a dictionary. */
static const coffret_plugin_dictionary english = {
    {' ', 'e', 't', 'a', 'o', 'i', 'n', 's', 'r', 'h', 'l', 'd', 'c', 'u', '\n'}};

/* Options steer the encoder only: a block must decode without them. */
static const coffret_plugin_option short_codes_option = {
    .struct_size = sizeof(coffret_plugin_option),
    .name = "short-codes",
    .summary = "How many of the common bytes get a single nibble",
    .minimum = 1,
    .maximum = COMMON_COUNT,
    .default_value = COMMON_COUNT,
};

static const coffret_plugin_option* const options[] = {&short_codes_option};

/* Each thread has a context of its own, so all that changes belongs here and not in a global. */
struct coffret_plugin_context {
  const coffret_plugin_dictionary* dictionary;
  uint8_t nibble_for[256];
};

static coffret_plugin_status create_context(const coffret_plugin_settings* settings, coffret_plugin_context** result,
                                            coffret_plugin_message* message) {
  coffret_plugin_context* context = malloc(sizeof *context);
  if (context == NULL) {
    return fail(message, COFFRET_PLUGIN_NO_MEMORY, "out of memory");
  }

  context->dictionary = settings->dictionary != NULL ? settings->dictionary : &english;
  memset(context->nibble_for, ESCAPE, sizeof context->nibble_for);
  for (uint8_t rank = 0; rank < settings->option_values[0]; ++rank) {
    context->nibble_for[context->dictionary->common[rank]] = rank;
  }

  *result = context;
  return COFFRET_PLUGIN_OK;
}

static void destroy_context(coffret_plugin_context* context) {
  free(context);
}

/* At worst, each byte takes three nibbles. */
static uint64_t bound(const coffret_plugin_context* context, uint64_t input_size) {
  (void)context;
  return (3 * input_size + 1) / 2;
}

static void put_nibble(uint8_t* bytes, uint64_t position, int nibble) {
  bytes[position / 2] = (uint8_t)(position % 2 == 0 ? nibble << 4 : bytes[position / 2] | nibble);
}

static int get_nibble(const uint8_t* bytes, uint64_t position) {
  return position % 2 == 0 ? bytes[position / 2] >> 4 : bytes[position / 2] & 15;
}

static coffret_plugin_status encode(coffret_plugin_context* context, const uint8_t* input, uint64_t input_size,
                                    uint8_t* output, uint64_t output_capacity, uint64_t* output_size,
                                    coffret_plugin_message* message) {
  if (output_capacity < bound(context, input_size)) {
    return fail(message, COFFRET_PLUGIN_OUTPUT_FULL, "the output buffer is smaller than the bound");
  }

  uint64_t position = 0;
  for (uint64_t at = 0; at < input_size; ++at) {
    const int nibble = context->nibble_for[input[at]];
    put_nibble(output, position++, nibble);

    if (nibble == ESCAPE) {
      put_nibble(output, position++, input[at] >> 4);
      put_nibble(output, position++, input[at] & 15);
    }
  }

  *output_size = (position + 1) / 2;
  return COFFRET_PLUGIN_OK;
}

/* The input may be anything at all, so each read is checked first. */
static coffret_plugin_status decode(coffret_plugin_context* context, const uint8_t* input, uint64_t input_size,
                                    uint8_t* output, uint64_t output_size, coffret_plugin_message* message) {
  const uint64_t end = 2 * input_size;
  uint64_t position = 0;

  for (uint64_t at = 0; at < output_size; ++at) {
    if (position == end) {
      return fail(message, COFFRET_PLUGIN_CORRUPT, "the block ends too soon");
    }

    const int nibble = get_nibble(input, position++);
    if (nibble != ESCAPE) {
      output[at] = context->dictionary->common[nibble];
    } else if (end - position >= 2) {
      output[at] = (uint8_t)(get_nibble(input, position) << 4 | get_nibble(input, position + 1));
      position += 2;
    } else {
      return fail(message, COFFRET_PLUGIN_CORRUPT, "the block ends within a byte");
    }
  }

  if (end - position > 1 || (position < end && get_nibble(input, position) != 0)) {
    return fail(message, COFFRET_PLUGIN_CORRUPT, "the block goes on after its last byte");
  }
  return COFFRET_PLUGIN_OK;
}

static const coffret_plugin_codec descriptor = {
    .struct_size = sizeof(coffret_plugin_codec),
    .abi_version = COFFRET_PLUGIN_ABI_VERSION,
    /* Archives name the bitstream by these two. Once you keep any, a change to the bitstream takes a new revision. */
    .id = UINT64_C(TEMPLATE_ID),
    .revision = 1,
    .name = "TEMPLATE_NAME",
    .summary = "Half a byte for each of the 15 most common bytes",
    .option_count = sizeof options / sizeof options[0],
    .options = options,
    .create_context = create_context,
    .destroy_context = destroy_context,
    .bound = bound,
    .encode = encode,
    .decode = decode,
    .serializer = &codec_TEMPLATE_SYMBOL_serializer,
};

COFFRET_PLUGIN_ENTRY(TEMPLATE_SYMBOL) {
  return host_abi_version >= COFFRET_PLUGIN_ABI_VERSION ? &descriptor : NULL;
}
