/* A codec that only copies. The compiler's command gives its NAME and its ID. */
#include <coffret/plugin.h>

#include <string.h>

static coffret_plugin_status create_context(const coffret_plugin_settings* settings, coffret_plugin_context** context,
                                            coffret_plugin_message* message) {
  static char nothing;
  *context = (coffret_plugin_context*)&nothing;
  return COFFRET_PLUGIN_OK;
}

static void destroy_context(coffret_plugin_context* context) {}

static uint64_t bound(const coffret_plugin_context* context, uint64_t input_size) {
  return input_size;
}

static coffret_plugin_status decode(coffret_plugin_context* context, const uint8_t* input, uint64_t input_size,
                                    uint8_t* output, uint64_t output_size, coffret_plugin_message* message) {
  if (input_size != output_size) {
    return COFFRET_PLUGIN_CORRUPT;
  }

  if (input_size > 0) {
    memcpy(output, input, input_size);
  }
  return COFFRET_PLUGIN_OK;
}

static coffret_plugin_status encode(coffret_plugin_context* context, const uint8_t* input, uint64_t input_size,
                                    uint8_t* output, uint64_t output_capacity, uint64_t* output_size,
                                    coffret_plugin_message* message) {
  *output_size = input_size;
  return output_capacity < input_size ? COFFRET_PLUGIN_OUTPUT_FULL
                                      : decode(context, input, input_size, output, input_size, message);
}

COFFRET_PLUGIN_ENTRY(namesake) {
  static const coffret_plugin_codec descriptor = {
      .struct_size = sizeof descriptor,
      .abi_version = 1,
      .id = ID,
      .revision = 1,
      .name = NAME,
      .summary = "Copies",
      .create_context = create_context,
      .destroy_context = destroy_context,
      .bound = bound,
      .encode = encode,
      .decode = decode,
  };
  return &descriptor;
}
