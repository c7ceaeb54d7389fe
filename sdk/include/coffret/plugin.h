/* The Coffret plugin ABI, version 1. C99; a plugin needs this header and nothing else.
 *
 * A plugin exports one function, declared with COFFRET_PLUGIN_ENTRY, which returns a constant descriptor.
 * These rules hold for everything below:
 *
 *  - A struct that starts with `struct_size` only ever grows at its end. Set the field to the sizeof that you
 *    compiled with, and read no field beyond the size that the other side gave.
 *  - Whoever allocates frees. The host owns data buffers and threads; the plugin owns contexts and dictionaries.
 *  - A pointer passed to a call is valid during that call only, unless its comment says more. A data pointer may be
 *    null when its size is 0. Buffers have no alignment, and input never overlaps output.
 *  - No exception or longjmp crosses a call. A plugin does no I/O and has no mutable global state.
 *  - The same input, options, level and dictionary give the same bytes, on every CPU and whatever the context coded
 *    before.
 */
#ifndef COFFRET_PLUGIN_H
#define COFFRET_PLUGIN_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* New fields and new extensions do not raise it, so a plugin built with a later header still loads in an older host. */
#define COFFRET_PLUGIN_ABI_VERSION 1

/* No block is larger than this, coded or not. */
#define COFFRET_PLUGIN_MAX_BLOCK_BYTES (UINT64_C(1) << 30)

/* ---- Results ---- */

typedef int32_t coffret_plugin_status;

enum {
  COFFRET_PLUGIN_OK = 0,
  COFFRET_PLUGIN_BAD_OPTION = 1,     /* the options, each in its range, do not go together */
  COFFRET_PLUGIN_OUTPUT_FULL = 2,    /* the output buffer is too small */
  COFFRET_PLUGIN_CORRUPT = 3,        /* the input is not what this codec writes */
  COFFRET_PLUGIN_BAD_DICTIONARY = 4, /* a dictionary's bytes or text are not valid */
  COFFRET_PLUGIN_UNSUPPORTED = 5,    /* a valid request that this codec cannot serve */
  COFFRET_PLUGIN_NO_MEMORY = 6,
  COFFRET_PLUGIN_FAILED = 7 /* anything else; the host reads an unknown status as this one */
};

/* The host's buffer for the cause of a failure: one UTF-8 phrase, ended by a zero byte. Never null. */
typedef struct coffret_plugin_message {
  char text[256];
} coffret_plugin_message;

/* Takes output whose size is not known in advance. If `write` fails, stop and return its status. */
typedef struct coffret_plugin_sink {
  uint32_t struct_size;
  void* state;
  coffret_plugin_status (*write)(void* state, const uint8_t* data, uint64_t size);
} coffret_plugin_sink;

/* ---- Options ---- */

/* One `key=value` setting. The host parses and checks the user's text, so the plugin sees numbers in range. */
typedef struct coffret_plugin_option {
  uint32_t struct_size;
  const char* name;    /* lower-case letters, digits, '-' and '_' */
  const char* summary; /* one line */
  int64_t minimum;
  int64_t maximum;
  int64_t default_value;
  /* Null for a plain number. Otherwise the user gives a word: entry i names the value minimum + i. */
  const char* const* value_names;
} coffret_plugin_option;

/* The instructions that a context may use. The host has checked the CPU, and each level includes those below it. */
enum {
  COFFRET_CPU_PORTABLE = 0,
  COFFRET_CPU_AVX2 = 1,  /* x86-64 with AVX2, BMI1, BMI2, LZCNT and POPCNT */
  COFFRET_CPU_AVX512 = 2 /* also AVX-512 F, BW, VL, VBMI and VBMI2 */
};

/* The plugin defines these two types, or casts its own to them. */
typedef struct coffret_plugin_context coffret_plugin_context;
typedef struct coffret_plugin_dictionary coffret_plugin_dictionary;

typedef struct coffret_plugin_settings {
  uint32_t struct_size;
  uint32_t cpu_level; /* a COFFRET_CPU_ value; a later host may pass a higher one */
  uint32_t level;     /* 1 (fastest) to 9 (smallest); a hint */
  uint32_t revision;  /* of the bitstream: the descriptor's own to encode, 1 up to that to decode */
  /* One value for each of the descriptor's options, in their order. Options steer the encoder only: a block must
   * decode in a context that has the defaults. */
  const int64_t* option_values;
  const coffret_plugin_dictionary* dictionary; /* null for none; outlives the context */
} coffret_plugin_settings;

/* ---- Dictionaries ---- */

/* A dictionary never changes once made, and any number of threads use it at once. The host knows it only as a handle
 * and as the bytes of `serialize`. All of these may be called from any thread. */
typedef struct coffret_plugin_serializer {
  uint32_t struct_size;

  /* Learns from `sample_count` samples that lie end to end at `samples`. The result serializes to at most
   * `max_bytes`. UNSUPPORTED if there is too little to learn from, or too little room. */
  coffret_plugin_status (*train)(const coffret_plugin_settings* settings, const uint8_t* samples,
                                 const uint64_t* sample_sizes, uint64_t sample_count, uint64_t max_bytes,
                                 coffret_plugin_dictionary** dictionary, coffret_plugin_message* message);

  coffret_plugin_status (*serialize)(const coffret_plugin_dictionary* dictionary, const coffret_plugin_sink* sink,
                                     coffret_plugin_message* message);

  /* The bytes are untrusted: BAD_DICTIONARY for any that are not a dictionary. Keeps no pointer to them. */
  coffret_plugin_status (*deserialize)(const uint8_t* data, uint64_t size, coffret_plugin_dictionary** dictionary,
                                       coffret_plugin_message* message);

  /* The form that people read and edit. Parsing what `write_text` wrote gives the same dictionary. */
  coffret_plugin_status (*write_text)(const coffret_plugin_dictionary* dictionary, const coffret_plugin_sink* sink,
                                      coffret_plugin_message* message);

  coffret_plugin_status (*parse_text)(const uint8_t* text, uint64_t size, coffret_plugin_dictionary** dictionary,
                                      coffret_plugin_message* message);

  void (*destroy)(coffret_plugin_dictionary* dictionary);
} coffret_plugin_serializer;

/* ---- The codec ---- */

/* This struct, and all that it points to, stays valid and unchanged while the library is loaded. */
typedef struct coffret_plugin_codec {
  uint32_t struct_size;
  uint32_t abi_version; /* the COFFRET_PLUGIN_ABI_VERSION that the plugin was built with */

  /* Names the bitstream, not this implementation of it. Draw 64 random bits; ids below 256 are reserved. */
  uint64_t id;
  uint32_t revision; /* the bitstream revision that `encode` writes, from 1; `decode` reads all up to it */
  uint32_t option_count;
  const char* name;    /* 1 to 32 lower-case letters, digits, '-' and '_'; name the library NAME.so */
  const char* summary; /* one line */
  const coffret_plugin_option* const* options;

  /* May be called from any thread. A context is then used by one thread at a time, and stays usable after a failure. */
  coffret_plugin_status (*create_context)(const coffret_plugin_settings* settings, coffret_plugin_context** context,
                                          coffret_plugin_message* message);

  void (*destroy_context)(coffret_plugin_context* context);

  /* An output capacity with which `encode` never reports OUTPUT_FULL for `input_size` bytes. */
  uint64_t (*bound)(const coffret_plugin_context* context, uint64_t input_size);

  /* Codes one block, which may be empty, and sets `*output_size`. All of `output_capacity` may be used as scratch.
   * Below the bound, OUTPUT_FULL is a valid answer even if the result would have fitted. */
  coffret_plugin_status (*encode)(coffret_plugin_context* context, const uint8_t* input, uint64_t input_size,
                                  uint8_t* output, uint64_t output_capacity, uint64_t* output_size,
                                  coffret_plugin_message* message);

  /* Decodes one block. The host keeps both sizes, so the bitstream need not: CORRUPT unless all of the input gives
   * exactly `output_size` bytes. The input is untrusted; touch no byte outside the two buffers. */
  coffret_plugin_status (*decode)(coffret_plugin_context* context, const uint8_t* input, uint64_t input_size,
                                  uint8_t* output, uint64_t output_size, coffret_plugin_message* message);

  const coffret_plugin_serializer* serializer; /* null if the codec has no dictionary */

  /* Returns the constant table of the named extension at that revision, or null. The field itself may be null. */
  const void* (*find_extension)(const char* name, uint32_t revision);
} coffret_plugin_codec;

/* ---- Extensions ----
 *
 * Each is optional, and is asked for with `find_extension` by its name and revision 1. Their functions may be called
 * from any thread. */

#define COFFRET_PLUGIN_STREAMING "streaming"
#define COFFRET_PLUGIN_EXPLAINING "explaining"
#define COFFRET_PLUGIN_NAMED_DICTIONARIES "named-dictionaries"
#define COFFRET_PLUGIN_PREFIX_CODES "prefix-codes"
#define COFFRET_PLUGIN_RATING "rating"
#define COFFRET_PLUGIN_MEMORY "memory"

/* The direction of coding. */
enum { COFFRET_PLUGIN_ENCODE = 0, COFFRET_PLUGIN_DECODE = 1 };

/* The plugin defines this type too. */
typedef struct coffret_plugin_stream coffret_plugin_stream;

/* Formats that stand alone, without the host's framing, such as Unix compress. An option selects one, so here the
 * options steer the decoder too. A stream works in bounded memory, and gives the same bytes however its input is
 * split. One thread at a time uses it; after a failure or `finish`, it is only closed. */
typedef struct coffret_plugin_streaming {
  uint32_t struct_size;

  /* Sets `*stream` to null, and succeeds, if the options select ordinary blocks. The dictionary outlives the stream. */
  coffret_plugin_status (*open)(const coffret_plugin_settings* settings, uint32_t direction,
                                coffret_plugin_stream** stream, coffret_plugin_message* message);

  /* Takes all of the input, and passes on whatever output is ready. */
  coffret_plugin_status (*write)(coffret_plugin_stream* stream, const uint8_t* input, uint64_t input_size,
                                 const coffret_plugin_sink* sink, coffret_plugin_message* message);

  /* The input has ended. A decoder reports CORRUPT if it ended too soon. */
  coffret_plugin_status (*finish)(coffret_plugin_stream* stream, const coffret_plugin_sink* sink,
                                  coffret_plugin_message* message);

  void (*close)(coffret_plugin_stream* stream);
} coffret_plugin_streaming;

/* Text for people: lines of printable UTF-8, in no fixed form. */
typedef struct coffret_plugin_explaining {
  uint32_t struct_size;

  /* What encoding this input with these settings does, in a few hundred lines at most. May be null. */
  coffret_plugin_status (*explain)(const coffret_plugin_settings* settings, const uint8_t* input, uint64_t input_size,
                                   const coffret_plugin_sink* sink, coffret_plugin_message* message);

  /* What a dictionary holds, as a table. May be null. */
  coffret_plugin_status (*tabulate)(const coffret_plugin_dictionary* dictionary, const coffret_plugin_sink* sink,
                                    coffret_plugin_message* message);
} coffret_plugin_explaining;

/* Dictionaries that ship with the plugin. Once released, one never changes. */
typedef struct coffret_plugin_named_dictionaries {
  uint32_t struct_size;
  uint32_t count;
  const char* const* names; /* in the form of a codec's name */
  const char* const* texts; /* for the serializer's `parse_text` */
} coffret_plugin_named_dictionaries;

/* For a codec whose dictionary gives each byte value a string of bits. The arrays have 256 elements. */
typedef struct coffret_plugin_prefix_codes {
  uint32_t struct_size;

  /* An optimal code. A byte of weight 0 gets none; UNSUPPORTED if all weigh 0. */
  coffret_plugin_status (*from_weights)(const uint64_t* weights, coffret_plugin_dictionary** dictionary,
                                        coffret_plugin_message* message);

  /* A byte's code is the low `lengths[byte]` bits of `bits[byte]`, highest first. The length is 0 to 64, or -1 for a
   * byte without a code. */
  void (*get_codes)(const coffret_plugin_dictionary* dictionary, uint64_t* bits, int32_t* lengths);
} coffret_plugin_prefix_codes;

/* Ratings run from 0 to CERTAIN. From SUITS up, the sample is of the codec's kind. */
enum { COFFRET_PLUGIN_RATING_SUITS = 50, COFFRET_PLUGIN_RATING_CERTAIN = 100 };

/* For a codec that is made for one kind of content. The host gathers the content that it rates highest into blocks of
 * their own, and tries the codec on those. */
typedef struct coffret_plugin_rating {
  uint32_t struct_size;
  uint32_t is_filter; /* 1 if `encode` only prepares the content for a compressor, which the host adds; else 0 */
  const char* kind;   /* what suits the codec, for people: 1 to 32 printable ASCII characters, such as "x86 code" */

  /* How well a sample suits the codec. It has up to 4 KiB, may be empty, and starts anywhere in a file. The host asks
   * about once for each 32 KiB that it stores, so answer in about a microsecond, and alike on every CPU. After CERTAIN
   * it asks no other codec. */
  uint32_t (*rate)(const coffret_plugin_settings* settings, const uint8_t* sample, uint64_t sample_size);
} coffret_plugin_rating;

/* For a codec whose memory grows with the block, so that the host can keep within a bound. */
typedef struct coffret_plugin_memory {
  uint32_t struct_size;

  /* The most that a context holds, besides the host's two buffers, while it codes a block of `block_size` decoded
   * bytes in that direction. It never falls as the size rises. For decoding, it holds whatever options wrote the block.
   */
  uint64_t (*working_bytes)(const coffret_plugin_settings* settings, uint32_t direction, uint64_t block_size);
} coffret_plugin_memory;

/* ---- The entry point ---- */

/* Returns the descriptor, or null if the plugin cannot work with a host of that ABI version. */
typedef const coffret_plugin_codec* (*coffret_plugin_entry_function)(uint32_t host_abi_version);

#define COFFRET_PLUGIN_ENTRY_SYMBOL "coffret_plugin_entry"

/* For the two macros below. */
#ifdef __cplusplus
#define COFFRET_PLUGIN_LINKAGE extern "C"
#else
#define COFFRET_PLUGIN_LINKAGE
#endif

/* Declares the entry point of a plugin that is linked into the program: coffret_plugin_NAME. */
#define COFFRET_PLUGIN_STATIC_ENTRY(name) \
  COFFRET_PLUGIN_LINKAGE const coffret_plugin_codec* coffret_plugin_##name(uint32_t host_abi_version)

/* Starts the entry point's definition:
 *
 *   COFFRET_PLUGIN_ENTRY(delta16) { return host_abi_version >= 1 ? &descriptor : 0; }
 *
 * With COFFRET_PLUGIN_STATIC defined it takes the static name, so that several plugins link into one program.
 * `name` serves only for that: any C identifier that does not make it a name of this header. */
#ifdef COFFRET_PLUGIN_STATIC
#define COFFRET_PLUGIN_ENTRY(name) COFFRET_PLUGIN_STATIC_ENTRY(name)
#else
#define COFFRET_PLUGIN_ENTRY(name)                                                                                \
  COFFRET_PLUGIN_LINKAGE __attribute__((visibility("default"))) const coffret_plugin_codec* coffret_plugin_entry( \
      uint32_t host_abi_version)
#endif

#ifdef __cplusplus
}
#endif

#endif
