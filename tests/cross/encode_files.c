/* encode_files LIBRARY CPU_LEVEL FILE...
 *
 * Writes to standard output all that a plugin makes of each file: a dictionary, and blocks at three levels, with and
 * without it. Every block must decode again. It needs only plugin.h, so it is quick to build for another CPU. */
#include <coffret/plugin.h>

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_INPUT_BYTES = 1 << 20, SAMPLE_BYTES = 256, MAX_SAMPLE_COUNT = 256, MAX_DICTIONARY_BYTES = 8192 };

static const coffret_plugin_codec* codec;
static coffret_plugin_message message;
static uint8_t input[MAX_INPUT_BYTES];
static uint8_t decoded[MAX_INPUT_BYTES];

static void require(int condition, const char* step) {
  if (!condition) {
    fprintf(stderr, "encode_files: cannot %s. %s\n", step, message.text);
    exit(1);
  }
}

static coffret_plugin_status print(void* state, const uint8_t* data, uint64_t size) {
  return size == 0 || fwrite(data, size, 1, state) == 1 ? COFFRET_PLUGIN_OK : COFFRET_PLUGIN_FAILED;
}

static void print_block(const coffret_plugin_settings* settings, uint64_t size) {
  coffret_plugin_context* context = NULL;
  require(codec->create_context(settings, &context, &message) == COFFRET_PLUGIN_OK, "make a context");

  const uint64_t room = codec->bound(context, size);
  uint8_t* coded = malloc(room + 1);
  uint64_t coded_size = 0;
  require(coded && codec->encode(context, input, size, coded, room, &coded_size, &message) == COFFRET_PLUGIN_OK,
          "encode");

  memset(decoded, 0xa5, size);
  require(codec->decode(context, coded, coded_size, decoded, size, &message) == COFFRET_PLUGIN_OK, "decode");
  require(memcmp(decoded, input, size) == 0, "get the input back");
  require(print(stdout, coded, coded_size) == COFFRET_PLUGIN_OK, "write");

  free(coded);
  codec->destroy_context(context);
}

/* Null if the codec finds nothing to learn. */
static coffret_plugin_dictionary* print_dictionary(const coffret_plugin_settings* settings, uint64_t size) {
  uint64_t sizes[MAX_SAMPLE_COUNT];
  uint64_t count = 0;
  while (count < MAX_SAMPLE_COUNT && (count + 1) * SAMPLE_BYTES <= size) {
    sizes[count++] = SAMPLE_BYTES;
  }

  coffret_plugin_dictionary* dictionary = NULL;
  const coffret_plugin_status status =
      codec->serializer->train(settings, input, sizes, count, MAX_DICTIONARY_BYTES, &dictionary, &message);
  if (status == COFFRET_PLUGIN_UNSUPPORTED) {
    return NULL;
  }

  const coffret_plugin_sink sink = {sizeof sink, stdout, print};
  require(status == COFFRET_PLUGIN_OK, "train");
  require(codec->serializer->serialize(dictionary, &sink, &message) == COFFRET_PLUGIN_OK, "serialize");
  return dictionary;
}

static void print_file(coffret_plugin_settings settings, const char* path) {
  FILE* file = fopen(path, "rb");
  require(file != NULL, "open a file");
  const uint64_t size = fread(input, 1, sizeof input, file);
  require(!ferror(file) && fclose(file) == 0, "read a file");

  coffret_plugin_dictionary* dictionary = codec->serializer != NULL ? print_dictionary(&settings, size) : NULL;
  for (settings.level = 1; settings.level <= 9; settings.level *= 3) {
    settings.dictionary = NULL;
    print_block(&settings, size);

    if (dictionary != NULL) {
      settings.dictionary = dictionary;
      print_block(&settings, size);
    }
  }

  if (dictionary != NULL) {
    codec->serializer->destroy(dictionary);
  }
}

int main(int argc, char** argv) {
  require(argc > 3, "run without LIBRARY CPU_LEVEL FILE");
  void* library = dlopen(argv[1], RTLD_NOW);
  require(library != NULL, "load the library");

  coffret_plugin_entry_function entry = (coffret_plugin_entry_function)dlsym(library, COFFRET_PLUGIN_ENTRY_SYMBOL);
  codec = entry != NULL ? entry(COFFRET_PLUGIN_ABI_VERSION) : NULL;
  require(codec != NULL, "find a codec in the library");

  int64_t defaults[256];
  for (uint32_t position = 0; position < codec->option_count; ++position) {
    defaults[position] = codec->options[position]->default_value;
  }

  const coffret_plugin_settings settings = {
      sizeof settings, (uint32_t)atoi(argv[2]), 3, codec->revision, defaults, NULL};
  for (int position = 3; position < argc; ++position) {
    print_file(settings, argv[position]);
  }
  return fflush(stdout) != 0;
}
