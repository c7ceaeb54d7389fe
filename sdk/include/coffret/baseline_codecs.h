/* The entry points of the baseline codecs, for a program that links coffret::baseline_codecs. */
#ifndef COFFRET_BASELINE_CODECS_H
#define COFFRET_BASELINE_CODECS_H

#include <coffret/plugin.h>

COFFRET_PLUGIN_STATIC_ENTRY(rle);
COFFRET_PLUGIN_STATIC_ENTRY(huffman);
COFFRET_PLUGIN_STATIC_ENTRY(lzw);
COFFRET_PLUGIN_STATIC_ENTRY(zstd);

/* The elements of a list of coffret_plugin_entry_function. */
#define COFFRET_BASELINE_CODECS coffret_plugin_rle, coffret_plugin_huffman, coffret_plugin_lzw, coffret_plugin_zstd

#endif
