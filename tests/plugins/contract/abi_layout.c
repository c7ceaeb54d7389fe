#include <coffret/plugin.h>

#include "plugins/contract/abi_layout.h"

#define FACT(expression, specified) \
  { #expression, (expression), (specified) }
#define FIELD(type, field, offset, width) FACT(offsetof(type, field), offset), FACT(sizeof(((type*)0)->field), width)

/* NOLINTBEGIN(bugprone-sizeof-expression): the widths of pointers are meant. */
const struct abi_fact abi_facts[] = {
    FACT(sizeof(coffret_plugin_codec), 104),
    FIELD(coffret_plugin_codec, struct_size, 0, 4),
    FIELD(coffret_plugin_codec, abi_version, 4, 4),
    FIELD(coffret_plugin_codec, id, 8, 8),
    FIELD(coffret_plugin_codec, revision, 16, 4),
    FIELD(coffret_plugin_codec, option_count, 20, 4),
    FIELD(coffret_plugin_codec, name, 24, 8),
    FIELD(coffret_plugin_codec, summary, 32, 8),
    FIELD(coffret_plugin_codec, options, 40, 8),
    FIELD(coffret_plugin_codec, create_context, 48, 8),
    FIELD(coffret_plugin_codec, destroy_context, 56, 8),
    FIELD(coffret_plugin_codec, bound, 64, 8),
    FIELD(coffret_plugin_codec, encode, 72, 8),
    FIELD(coffret_plugin_codec, decode, 80, 8),
    FIELD(coffret_plugin_codec, serializer, 88, 8),
    FIELD(coffret_plugin_codec, find_extension, 96, 8),

    FACT(sizeof(coffret_plugin_option), 56),
    FIELD(coffret_plugin_option, struct_size, 0, 4),
    FIELD(coffret_plugin_option, name, 8, 8),
    FIELD(coffret_plugin_option, summary, 16, 8),
    FIELD(coffret_plugin_option, minimum, 24, 8),
    FIELD(coffret_plugin_option, maximum, 32, 8),
    FIELD(coffret_plugin_option, default_value, 40, 8),
    FIELD(coffret_plugin_option, value_names, 48, 8),

    FACT(sizeof(coffret_plugin_serializer), 56),
    FIELD(coffret_plugin_serializer, struct_size, 0, 4),
    FIELD(coffret_plugin_serializer, train, 8, 8),
    FIELD(coffret_plugin_serializer, serialize, 16, 8),
    FIELD(coffret_plugin_serializer, deserialize, 24, 8),
    FIELD(coffret_plugin_serializer, write_text, 32, 8),
    FIELD(coffret_plugin_serializer, parse_text, 40, 8),
    FIELD(coffret_plugin_serializer, destroy, 48, 8),

    FACT(sizeof(coffret_plugin_settings), 32),
    FIELD(coffret_plugin_settings, struct_size, 0, 4),
    FIELD(coffret_plugin_settings, cpu_level, 4, 4),
    FIELD(coffret_plugin_settings, level, 8, 4),
    FIELD(coffret_plugin_settings, revision, 12, 4),
    FIELD(coffret_plugin_settings, option_values, 16, 8),
    FIELD(coffret_plugin_settings, dictionary, 24, 8),

    FACT(sizeof(coffret_plugin_sink), 24),
    FIELD(coffret_plugin_sink, struct_size, 0, 4),
    FIELD(coffret_plugin_sink, state, 8, 8),
    FIELD(coffret_plugin_sink, write, 16, 8),

    FACT(sizeof(coffret_plugin_message), 256),
    FIELD(coffret_plugin_message, text, 0, 256),

    FACT(sizeof(coffret_plugin_streaming), 40),
    FIELD(coffret_plugin_streaming, open, 8, 8),
    FIELD(coffret_plugin_streaming, write, 16, 8),
    FIELD(coffret_plugin_streaming, finish, 24, 8),
    FIELD(coffret_plugin_streaming, close, 32, 8),
    FACT(COFFRET_PLUGIN_ENCODE, 0),
    FACT(COFFRET_PLUGIN_DECODE, 1),

    FACT(sizeof(coffret_plugin_explaining), 24),
    FIELD(coffret_plugin_explaining, explain, 8, 8),
    FIELD(coffret_plugin_explaining, tabulate, 16, 8),

    FACT(sizeof(coffret_plugin_named_dictionaries), 24),
    FIELD(coffret_plugin_named_dictionaries, count, 4, 4),
    FIELD(coffret_plugin_named_dictionaries, names, 8, 8),
    FIELD(coffret_plugin_named_dictionaries, texts, 16, 8),

    FACT(sizeof(coffret_plugin_prefix_codes), 24),
    FIELD(coffret_plugin_prefix_codes, from_weights, 8, 8),
    FIELD(coffret_plugin_prefix_codes, get_codes, 16, 8),

    FACT(sizeof(coffret_plugin_rating), 24),
    FIELD(coffret_plugin_rating, is_filter, 4, 4),
    FIELD(coffret_plugin_rating, kind, 8, 8),
    FIELD(coffret_plugin_rating, rate, 16, 8),
    FACT(COFFRET_PLUGIN_RATING_SUITS, 50),
    FACT(COFFRET_PLUGIN_RATING_CERTAIN, 100),

    FACT(sizeof(coffret_plugin_memory), 16),
    FIELD(coffret_plugin_memory, working_bytes, 8, 8),

    FACT(sizeof(coffret_plugin_status), 4),
    FACT(COFFRET_PLUGIN_OK, 0),
    FACT(COFFRET_PLUGIN_BAD_OPTION, 1),
    FACT(COFFRET_PLUGIN_OUTPUT_FULL, 2),
    FACT(COFFRET_PLUGIN_CORRUPT, 3),
    FACT(COFFRET_PLUGIN_BAD_DICTIONARY, 4),
    FACT(COFFRET_PLUGIN_UNSUPPORTED, 5),
    FACT(COFFRET_PLUGIN_NO_MEMORY, 6),
    FACT(COFFRET_PLUGIN_FAILED, 7),

    FACT(COFFRET_CPU_PORTABLE, 0),
    FACT(COFFRET_CPU_AVX2, 1),
    FACT(COFFRET_CPU_AVX512, 2),
};
/* NOLINTEND(bugprone-sizeof-expression) */

const size_t abi_fact_count = sizeof abi_facts / sizeof abi_facts[0];
