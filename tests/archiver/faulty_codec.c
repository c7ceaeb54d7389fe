/* A stranger's codec that goes wrong in the way that the environment variable FAULT names. */
#include <coffret/plugin.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int has_fault(const char* name) {
  const char* fault = getenv("FAULT");
  return fault != NULL && strcmp(fault, name) == 0;
}

static coffret_plugin_status create_context(const coffret_plugin_settings* settings, coffret_plugin_context** context,
                                            coffret_plugin_message* message) {
  (void)settings;
  (void)message;
  *context = malloc(1);
  return COFFRET_PLUGIN_OK;
}

static void destroy_context(coffret_plugin_context* context) {
  free(context);
}

static uint64_t bound(const coffret_plugin_context* context, uint64_t input_size) {
  (void)context;
  return input_size;
}

static coffret_plugin_status encode(coffret_plugin_context* context, const uint8_t* input, uint64_t input_size,
                                    uint8_t* output, uint64_t output_capacity, uint64_t* output_size,
                                    coffret_plugin_message* message) {
  (void)context;
  (void)input;
  (void)input_size;
  (void)output;
  (void)output_capacity;

  puts("chatter");
  fflush(stdout);

  if (has_fault("crashes")) {
    abort();
  }
  while (has_fault("hangs")) {
    pause();
  }
  if (has_fault("exits")) {
    _Exit(0);
  }
  if (has_fault("garbles")) {
    *output_size = 0;
    return COFFRET_PLUGIN_OK;
  }

  strcpy(message->text, "not today");
  return has_fault("declines") ? COFFRET_PLUGIN_UNSUPPORTED : COFFRET_PLUGIN_FAILED;
}

static coffret_plugin_status decode(coffret_plugin_context* context, const uint8_t* input, uint64_t input_size,
                                    uint8_t* output, uint64_t output_size, coffret_plugin_message* message) {
  (void)context;
  (void)input;
  (void)input_size;
  (void)message;

  memset(output, '?', output_size);
  return COFFRET_PLUGIN_OK;
}

static const coffret_plugin_codec descriptor = {
    .struct_size = sizeof(coffret_plugin_codec),
    .abi_version = COFFRET_PLUGIN_ABI_VERSION,
    .id = 0x3b7d51c2a90e46f8,
    .revision = 1,
    .name = "faulty",
    .summary = "Never works",
    .create_context = create_context,
    .destroy_context = destroy_context,
    .bound = bound,
    .encode = encode,
    .decode = decode,
};

COFFRET_PLUGIN_ENTRY(faulty) {
  return host_abi_version >= COFFRET_PLUGIN_ABI_VERSION ? &descriptor : NULL;
}
