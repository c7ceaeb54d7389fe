/* The C API of Coffret. C99. These rules hold for everything below:
 *
 *  - A call that can fail returns a status, and coffret_last_error then gives the cause. A result goes through the last
 *    parameter; if it is a handle, it is null after a failure.
 *  - A struct that starts with `struct_size` only ever grows at its end. Fill yours with zeros, set that field to its
 *    sizeof, and then set what you need: 0 and null mean the default. A null pointer to options means all defaults.
 *    A field or a flag that is newer than the library gives COFFRET_ERROR_UNSUPPORTED, unless it is 0.
 *  - Such a struct from the library may be longer than yours. If you copy one, set the copy's `struct_size` again.
 *  - A later release may give a status, a type, a flag or an outlook that is not listed here.
 *  - What the library returns is released by its own `_free` function, which also takes null.
 *  - Structs, strings and handles that you pass are needed only during the call, unless a comment says more. The
 *    `state` of a callback is needed for as long as the handle that it was given to.
 *  - Strings end with a zero byte. Paths are bytes, in any encoding. A list of strings ends with a null pointer.
 *  - A callback that returns anything but COFFRET_OK ends the job, and the call returns that status. No longjmp may
 *    leave it. Callbacks run on the thread that called the library, except those of a coffret_storage.
 */
#ifndef COFFRET_COFFRET_H
#define COFFRET_COFFRET_H

#include <coffret/export.h>
#include <coffret/plugin.h>

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Results ---- */

typedef int32_t coffret_status;

/* The numbers never change. */
enum coffret_status_code {
  COFFRET_OK = 0,
  COFFRET_ERROR_INVALID_ARGUMENT = 1, /* an option, a name or a call that makes no sense */
  COFFRET_ERROR_NOT_AN_ARCHIVE = 2,
  COFFRET_ERROR_DAMAGED = 3,        /* a checksum or a rule of the format is broken */
  COFFRET_ERROR_MISSING_CODEC = 4,  /* no plugin has the codec, or its revision */
  COFFRET_ERROR_UNSUPPORTED = 5,    /* a newer format, or something that this build, codec or source cannot do */
  COFFRET_ERROR_LIMIT_EXCEEDED = 6, /* valid, perhaps, but past a stated limit */
  COFFRET_ERROR_SYSTEM = 7,         /* the operating system refused or failed, or memory ran out */
  COFFRET_ERROR_ALREADY_EXISTS = 8,
  COFFRET_ERROR_NOT_FOUND = 9,     /* no such entry, or no such dictionary */
  COFFRET_ERROR_CODEC_FAILED = 10, /* a plugin broke its contract */
  COFFRET_ERROR_UNSAFE_PATH = 11,  /* an entry that would lead outside the destination */
  COFFRET_ERROR_CHANGED = 12,      /* a file changed while it was being read */
  COFFRET_ERROR_CANCELLED = 13,
  COFFRET_ERROR_WRONG_PASSPHRASE = 14, /* or none for an encrypted archive, or one for a plain archive */
  COFFRET_ERROR_IN_USE = 15            /* another writer has the archive */
};

/* The message of this thread's last failure, in printable UTF-8. It is valid until the thread's next failure. */
COFFRET_API const char* coffret_last_error(void);

/* What the caller could do about a failure, a problem or a notice. The numbers never change, and a later release may
 * add more. */
enum coffret_remedy_code {
  COFFRET_REMEDY_NONE = 0,
  COFFRET_REMEDY_SALVAGE = 1,                /* read what is left of the archive, by opening it for salvage */
  COFFRET_REMEDY_SALVAGE_BLOCKS = 2,         /* salvage, which finds blocks without their block map */
  COFFRET_REMEDY_SALVAGE_KEY = 3,            /* salvage, which looks for a copy of the key frame */
  COFFRET_REMEDY_SALVAGE_TAIL = 4,           /* salvage, which reads what follows the last commit */
  COFFRET_REMEDY_REPAIR = 5,                 /* write a mended copy of the archive */
  COFFRET_REMEDY_REPAIR_OR_READ_VERSION = 6, /* repair the archive, or open the intact version `number` */
  COFFRET_REMEDY_READ_VERSION = 7,           /* open version `number`, which has what the new one lacks */
  COFFRET_REMEDY_CHOOSE_VERSION = 8,         /* name a version, or open the archive as a file */
  COFFRET_REMEDY_CHECK_PATH = 9,             /* nothing has that path, so it may be misspelt */
  COFFRET_REMEDY_ADD_PLUGIN_DIRECTORY = 10,  /* have the folder of the codec's plugin searched */
  COFFRET_REMEDY_GIVE_PASSPHRASE = 11,       /* give the archive's passphrase */
  COFFRET_REMEDY_OVERWRITE_OR_SKIP = 12,     /* say what extraction does with files that exist */
  COFFRET_REMEDY_REPLACE_OUTPUT = 13,        /* allow the output file to be replaced */
  COFFRET_REMEDY_RAISE_OUTPUT_LIMIT = 14,    /* allow more output */
  COFFRET_REMEDY_GIVE_DICTIONARY = 15,       /* give the dictionary that the stream was encoded with */
  COFFRET_REMEDY_IMPORT_DICTIONARY = 16,     /* if this is a dictionary's text form, import it */
  COFFRET_REMEDY_NAME_FORMAT = 17,           /* name the codec and the format of a stream that is not framed */
  COFFRET_REMEDY_COPY_WITH_RECOVERY = 18,    /* copy the archive to a new one with recovery records */
  COFFRET_REMEDY_REHASH = 19,                /* add again, reading the files that seem unchanged too */
  COFFRET_REMEDY_REPAIR_TAIL = 20,           /* if no add was interrupted, repair the archive */
  COFFRET_REMEDY_RAISE_MEMORY_LIMIT = 21     /* allow `number` bytes of memory, or more */
};

/* The remedy for this thread's last failure, as a COFFRET_REMEDY_ value. During `on_problem`, `on_notice` and
 * `on_warning` it is the remedy for their message. `number` may be null. */
COFFRET_API int32_t coffret_last_remedy(uint64_t* number);

/* The release of the library in use, as MAJOR.MINOR.PATCH. */
COFFRET_API const char* coffret_library_version(void);

typedef struct coffret_bytes {
  const uint8_t* data;
  size_t size;
} coffret_bytes;

COFFRET_API void coffret_bytes_free(const coffret_bytes* bytes);

/* What a job did. Set `struct_size`, and the library fills in the rest. Pass null to do without. */
typedef struct coffret_summary {
  uint32_t struct_size;
  uint32_t version; /* that was written */
  uint64_t entries; /* that were handled without a problem */
  uint64_t content_bytes;
  uint64_t archive_bytes; /* that were written, with all earlier versions */
  uint64_t shared_bytes;  /* of the content that was added, what was stored already */
} coffret_summary;

/* ---- Problems, progress and cancellation ---- */

/* Ends the jobs that watch it with COFFRET_ERROR_CANCELLED. It outlives the handles that it is given to. */
typedef struct coffret_cancel coffret_cancel;

COFFRET_API coffret_status coffret_cancel_create(coffret_cancel** cancel);

/* Safe on any thread, and in a signal handler. */
COFFRET_API void coffret_cancel_request(coffret_cancel* cancel);

COFFRET_API void coffret_cancel_free(coffret_cancel* cancel);

#define COFFRET_UNKNOWN_SIZE UINT64_MAX

/* The counts start again with each stage, of which a repair or a salvage has several. */
typedef struct coffret_progress {
  uint32_t struct_size;
  uint64_t entries;             /* that are finished */
  uint64_t content_bytes;       /* with holes, and with the part of a file that is done */
  uint64_t total_content_bytes; /* COFFRET_UNKNOWN_SIZE for a writer, and for a stream */
  uint64_t archive_bytes;       /* written so far; 0 when reading */
  const char* path;             /* in work, or empty */
  uint64_t pending_bytes;       /* of content_bytes, about how much a writer has yet to code in large blocks */
} coffret_progress;

/* Any callback may be null. What it is passed is valid during the call. */
typedef struct coffret_observer {
  uint32_t struct_size;
  void* state;

  /* Trouble that need not end the job. `path` is empty if it concerns the archive. Without this callback the first
   * problem fails the call, so that none goes unnoticed. */
  coffret_status (*on_problem)(void* state, const char* path, coffret_status status, const char* message);

  /* Worth telling the user, though nothing failed. */
  coffret_status (*on_notice)(void* state, const char* message);

  /* After each entry and at least once a block, which can be a million times a second. */
  coffret_status (*on_progress)(void* state, const coffret_progress* progress);

  /* An entry has been added, extracted or tested. */
  coffret_status (*on_entry)(void* state, const char* path);

  /* For an archive that turns out to be encrypted, if the options have no passphrase. Returns null if there is none.
   * The text is copied as soon as this returns. */
  const char* (*ask_passphrase)(void* state);

  const coffret_cancel* cancel;

  /* Once every path has been seen, for each `exclude` glob that left nothing out. */
  coffret_status (*on_unused_exclude)(void* state, const char* pattern);

  /* Nothing failed, but data may be at risk, so even a user who wants no notices should be told. Without this callback,
   * warnings go to `on_notice`. */
  coffret_status (*on_warning)(void* state, const char* message);
} coffret_observer;

/* ---- Your own sources and sinks ---- */

/* Bytes in order, such as a pipe. */
typedef struct coffret_source {
  uint32_t struct_size;
  void* state;

  /* Sets `*size` to at least 1, or to 0 at the end. */
  coffret_status (*read)(void* state, uint8_t* buffer, size_t capacity, size_t* size);

  /* May be null. For a sparse file, where `read` also gives 0 on reaching a hole: moves past the hole and gives its
   * length, or 0 if this is the end. */
  coffret_status (*skip_hole)(void* state, uint64_t* size);
} coffret_source;

/* Bytes at any offset, such as a file. Called from several threads at once. */
typedef struct coffret_storage {
  uint32_t struct_size;
  void* state;
  uint64_t size;

  /* Fills all of `buffer`. The range lies within the size. A salvage or a repair reads around the sectors that give
   * COFFRET_ERROR_SYSTEM. */
  coffret_status (*read_at)(void* state, uint64_t offset, uint8_t* buffer, size_t size);
} coffret_storage;

/* Only `write` is required. */
typedef struct coffret_sink {
  uint32_t struct_size;
  void* state;

  /* Takes all of the bytes. */
  coffret_status (*write)(void* state, const uint8_t* data, size_t size);

  /* The output is complete. Never called after a failure. */
  coffret_status (*finish)(void* state);

  /* What has been written must be durable before anything more is. */
  coffret_status (*sync)(void* state);

  /* Fills `buffer` with bytes that were written. With it, a writer shares repeats any distance apart, and without it
   * only within 40 MiB. */
  coffret_status (*read_back)(void* state, uint64_t offset, uint8_t* buffer, size_t size);
} coffret_sink;

/* ---- Codecs and dictionaries ---- */

/* Where codecs are found. Null stands for the standard folders. Safe to share between threads. */
typedef struct coffret_codecs coffret_codecs;

enum coffret_codecs_flag { COFFRET_CODECS_NO_STANDARD_DIRECTORIES = 1 };

typedef struct coffret_codecs_options {
  uint32_t struct_size;
  uint32_t flags;                                      /* COFFRET_CODECS_ */
  const char* const* plugin_directories;               /* searched before the standard ones */
  const coffret_plugin_entry_function* static_plugins; /* linked into the program; ends with a null pointer */
} coffret_codecs_options;

COFFRET_API coffret_status coffret_codecs_create(const coffret_codecs_options* options, coffret_codecs** codecs);
COFFRET_API void coffret_codecs_free(coffret_codecs* codecs);

/* What a codec has learnt in advance about the data. Safe to share between threads. */
typedef struct coffret_dictionary coffret_dictionary;

typedef struct coffret_training_options {
  uint32_t struct_size;
  int32_t level;      /* 1 to 9; by default 3 */
  uint64_t max_bytes; /* serialized; by default 112 KiB. An archive holds one of up to 4 MiB. */
} coffret_training_options;

/* `codec` is `name[:key=value,...]`, or a chain of such. The first that has dictionaries learns from what those before
 * it make of the samples. */
COFFRET_API coffret_status coffret_dictionary_train(const coffret_codecs* codecs, const char* codec,
                                                    const coffret_bytes* samples, size_t sample_count,
                                                    const coffret_training_options* options,
                                                    coffret_dictionary** dictionary);

/* One that ships with the codec. */
COFFRET_API coffret_status coffret_dictionary_named(const coffret_codecs* codecs, const char* codec, const char* name,
                                                    coffret_dictionary** dictionary);

/* The bytes of a dictionary file, which names its codec. */
COFFRET_API coffret_status coffret_dictionary_load(const coffret_codecs* codecs, const void* file, size_t size,
                                                   coffret_dictionary** dictionary);
COFFRET_API coffret_status coffret_dictionary_save(const coffret_dictionary* dictionary, const coffret_bytes** file);

/* The form that people read and edit. */
COFFRET_API coffret_status coffret_dictionary_parse_text(const coffret_codecs* codecs, const char* codec,
                                                         const void* text, size_t size,
                                                         coffret_dictionary** dictionary);
COFFRET_API coffret_status coffret_dictionary_text(const coffret_dictionary* dictionary, const coffret_bytes** text);

COFFRET_API void coffret_dictionary_free(coffret_dictionary* dictionary);

typedef struct coffret_filter_options {
  uint32_t struct_size;
  int32_t level;                        /* 1 to 9; by default 3 */
  const char* codec;                    /* as for a writer */
  const coffret_dictionary* dictionary; /* is not part of the stream, so decoding needs it too */
  const coffret_codecs* codecs;
} coffret_filter_options;

/* One stream through a codec, without an archive. Both read `input` to its end, and finish `output`. */
COFFRET_API coffret_status coffret_encode(const coffret_source* input, const coffret_sink* output,
                                          const coffret_filter_options* options);
COFFRET_API coffret_status coffret_decode(const coffret_source* input, const coffret_sink* output,
                                          const coffret_filter_options* options);

/* ---- Entries ---- */

enum coffret_entry_type {
  COFFRET_TYPE_FILE = 1,
  COFFRET_TYPE_DIRECTORY = 2,
  COFFRET_TYPE_SYMLINK = 3,
  COFFRET_TYPE_HARD_LINK = 4, /* another name for an earlier entry */
  COFFRET_TYPE_FIFO = 5,
  COFFRET_TYPE_CHARACTER_DEVICE = 6,
  COFFRET_TYPE_BLOCK_DEVICE = 7
};

enum coffret_entry_flag {
  COFFRET_ENTRY_HAS_OWNER = 1,
  COFFRET_ENTRY_HAS_HARD_LINKS = 2 /* later entries may be hard links to this one */
};

typedef struct coffret_attribute {
  const char* name;
  coffret_bytes value;
} coffret_attribute;

/* Here 0 is only itself: a mode of 0 allows nothing. In an entry that the library gives, no string is null. */
typedef struct coffret_entry {
  uint32_t struct_size;
  uint32_t type;            /* COFFRET_TYPE_ */
  const char* path;         /* relative, with '/' between its parts */
  uint64_t size;            /* of a file's content, holes included */
  uint32_t mode;            /* permissions, with the set-id and sticky bits */
  uint32_t flags;           /* COFFRET_ENTRY_ */
  int64_t modified_seconds; /* since the start of 1970, UTC */
  uint32_t modified_nanoseconds;
  uint32_t user_id;
  uint32_t group_id;
  uint32_t device_major;
  uint32_t device_minor;
  uint32_t attribute_count;
  const coffret_attribute* attributes; /* the extended ones, with any ACLs */
  const char* user_name;
  const char* group_name;
  const char* link_target; /* a symlink's text, or the path that a hard link names */
  uint64_t locator;        /* set by a reader, to find the content again */
} coffret_entry;

/* ---- Reading ----
 *
 * No byte reaches the caller or the disk before its checksums are verified. On a file, on memory or on a
 * coffret_storage, any number of threads may use one reader at once. A stream allows one listing, extraction, test or
 * info, and no lookup, unless it is spooled. */

typedef struct coffret_reader coffret_reader;

#define COFFRET_LATEST_VERSION UINT32_MAX

enum coffret_read_flag {
  COFFRET_READ_SALVAGE = 1,      /* finds the frames by scanning, for an archive that has lost a part */
  COFFRET_READ_SPOOL = 2,        /* copies a stream to a temporary file, to read it like a file */
  COFFRET_READ_ALLOW_LOCKED = 4, /* opens an encrypted archive without its passphrase, only to test it */
  COFFRET_READ_AHEAD = 8         /* while a file is read in order, other threads decode its next block */
};

typedef struct coffret_reader_options {
  uint32_t struct_size;
  uint32_t flags;         /* COFFRET_READ_ */
  uint32_t threads;       /* for extracting and testing, up to 256; by default one a core */
  uint32_t version;       /* from 1, or COFFRET_LATEST_VERSION; by default a file's last and a stream's first */
  uint64_t cache_bytes;   /* of decoded blocks; by default 32 MiB */
  const char* passphrase; /* with one, an archive that is not encrypted is refused */
  const char* name;       /* what messages call the archive; by default its path */
  const coffret_codecs* codecs;
  const coffret_observer* observer;
  uint64_t memory_bytes; /* for blocks and their decoders; by default half of the machine's or the cgroup's */
} coffret_reader_options;

COFFRET_API coffret_status coffret_reader_open(const char* path, const coffret_reader_options* options,
                                               coffret_reader** reader);

/* The memory, or the descriptor, outlives the reader. */
COFFRET_API coffret_status coffret_reader_open_memory(const void* archive, size_t size,
                                                      const coffret_reader_options* options, coffret_reader** reader);
COFFRET_API coffret_status coffret_reader_open_descriptor(int descriptor, const coffret_reader_options* options,
                                                          coffret_reader** reader);

COFFRET_API coffret_status coffret_reader_open_storage(const coffret_storage* storage,
                                                       const coffret_reader_options* options, coffret_reader** reader);
COFFRET_API coffret_status coffret_reader_open_stream(const coffret_source* stream,
                                                      const coffret_reader_options* options, coffret_reader** reader);

/* Another version of the same archive, without unlocking it again. `reader` outlives it. */
COFFRET_API coffret_status coffret_reader_open_version(const coffret_reader* reader, uint32_t version,
                                                       coffret_reader** other);

COFFRET_API void coffret_reader_free(coffret_reader* reader);

/* Entries in archive order, read as they are asked for. One thread at a time; its reader outlives it. */
typedef struct coffret_listing coffret_listing;

typedef struct coffret_list_options {
  uint32_t struct_size;
  const char* const* paths;   /* each selects its entry and all below it, or else is tried as a glob; by default all */
  const char* const* exclude; /* globs for what to leave out of `paths` */
} coffret_list_options;

COFFRET_API coffret_status coffret_reader_list(const coffret_reader* reader, const coffret_list_options* options,
                                               coffret_listing** listing);

/* Gives null after the last entry. The entry belongs to the listing, and is valid until the next call. */
COFFRET_API coffret_status coffret_listing_next(coffret_listing* listing, const coffret_entry** entry);

COFFRET_API void coffret_listing_free(coffret_listing* listing);

/* The entry with exactly this path, or COFFRET_ERROR_NOT_FOUND. Release it with coffret_entry_free. */
COFFRET_API coffret_status coffret_reader_find(const coffret_reader* reader, const char* path,
                                               const coffret_entry** entry);
COFFRET_API void coffret_entry_free(const coffret_entry* entry);

/* The whole of a file or a hard link. A tiny archive can hold a hole of any size, hence `max_bytes`: 0 means 1 GiB. */
COFFRET_API coffret_status coffret_reader_read(const coffret_reader* reader, const char* path, uint64_t max_bytes,
                                               const coffret_bytes** content);

/* `entry` is one that this reader gave. `*size` is below `capacity` only at the end of the file. */
COFFRET_API coffret_status coffret_reader_read_range(const coffret_reader* reader, const coffret_entry* entry,
                                                     uint64_t offset, void* buffer, size_t capacity, size_t* size);

/* A file in order, with its holes. It is read like a coffret_source, by one thread; its reader outlives it. */
typedef struct coffret_content coffret_content;

COFFRET_API coffret_status coffret_reader_open_content(const coffret_reader* reader, const coffret_entry* entry,
                                                       coffret_content** content);
COFFRET_API coffret_status coffret_content_read(coffret_content* content, void* buffer, size_t capacity, size_t* size);
COFFRET_API coffret_status coffret_content_skip_hole(coffret_content* content, uint64_t* size);
COFFRET_API void coffret_content_free(coffret_content* content);

enum coffret_if_exists {
  COFFRET_IF_EXISTS_REPORT = 0, /* leave the file alone, as a problem */
  COFFRET_IF_EXISTS_SKIP = 1,
  COFFRET_IF_EXISTS_OVERWRITE = 2
};

/* Only root restores owners. */
enum coffret_owners { COFFRET_OWNERS_BY_NAME = 0, COFFRET_OWNERS_BY_NUMBER = 1, COFFRET_OWNERS_NEVER = 2 };

typedef struct coffret_extract_options {
  uint32_t struct_size;
  uint32_t strip_components;  /* leading parts to drop from each path */
  uint32_t if_exists;         /* COFFRET_IF_EXISTS_ */
  uint32_t owners;            /* COFFRET_OWNERS_ */
  const char* const* paths;   /* as in coffret_list_options */
  const char* const* exclude; /* likewise */
  uint64_t max_output_bytes;  /* COFFRET_ERROR_LIMIT_EXCEEDED rather than write more; by default no limit */

  /* If set, returns a COFFRET_IF_EXISTS_ value for each file that is in the way. */
  uint32_t (*ask_if_exists)(void* state, const char* path);
  void* state;
} coffret_extract_options;

/* Restores entries below `directory`, which is made if need be, and never touches anything outside it. */
COFFRET_API coffret_status coffret_reader_extract(const coffret_reader* reader, const char* directory,
                                                  const coffret_extract_options* options, coffret_summary* summary);

/* Writes the contents of the selected files, one after another, and finishes the sink. */
COFFRET_API coffret_status coffret_reader_extract_to_sink(const coffret_reader* reader, const coffret_sink* sink,
                                                          const coffret_extract_options* options,
                                                          coffret_summary* summary);

/* Verifies every byte, and decodes every file, of this version and all before it. Damage is a problem. */
COFFRET_API coffret_status coffret_reader_test(const coffret_reader* reader, coffret_summary* summary);

/* Whether it is encrypted, and was opened without a passphrase. */
COFFRET_API int coffret_reader_is_locked(const coffret_reader* reader);

typedef struct coffret_version_info {
  uint32_t struct_size;
  uint32_t number;
  uint64_t entries;
  uint64_t content_bytes;
  uint64_t stored_bytes;   /* that it added to the archive */
  int64_t newest_seconds;  /* the latest time of its entries */
  double recovery_percent; /* of parity over the bytes that it added */
  int64_t level;           /* that it was written at; 0 for the default, and for any level if release 1.0 wrote it */
} coffret_version_info;

typedef struct coffret_codec_info {
  uint32_t struct_size;
  uint32_t revision;
  uint64_t id;
  const char* name;
} coffret_codec_info;

typedef struct coffret_chain_info {
  uint32_t struct_size;
  const char* chain; /* such as "zstd", "rle+huffman" or "stored" */
  uint64_t blocks;
  uint64_t decoded_bytes;
  uint64_t stored_bytes;
} coffret_chain_info;

/* The blocks of one kind of content for which `auto` chose one chain. */
typedef struct coffret_choice_info {
  uint32_t struct_size;
  const char* kind; /* such as "text", "x86 code", "compressed" or "other" */
  const char* chain;
  uint64_t blocks;
  uint64_t decoded_bytes;
  uint64_t stored_bytes;
} coffret_choice_info;

typedef struct coffret_info {
  uint32_t struct_size;
  uint32_t format_version;
  uint64_t archive_bytes;
  uint32_t is_encrypted;

  /* Of the version that is read. */
  uint32_t version;
  uint64_t entries;
  uint64_t content_bytes;
  uint64_t catalog_segments;
  double recovery_percent;

  /* Of that version and all before it. */
  uint64_t catalog_bytes;
  uint64_t dictionary_bytes;
  uint64_t shared_bytes;
  uint64_t recovery_bytes;

  /* Lists of pointers, so that the rows can grow too. */
  size_t version_count;
  const coffret_version_info* const* versions;
  size_t codec_count;
  const coffret_codec_info* const* codecs;
  size_t chain_count;
  const coffret_chain_info* const* chains;

  int64_t level; /* of the version that is read, as in coffret_version_info */

  /* For the blocks that the version that is read has added. */
  size_t choice_count;
  const coffret_choice_info* const* choices;
} coffret_info;

COFFRET_API coffret_status coffret_reader_info(const coffret_reader* reader, const coffret_info** info);
COFFRET_API void coffret_info_free(const coffret_info* info);

/* ---- Writing ----
 *
 * One thread at a time uses a writer. An entry or a path that is refused as not valid changes nothing; after any other
 * failure, the writer can only be freed. */

typedef struct coffret_writer coffret_writer;

enum coffret_write_flag {
  COFFRET_WRITE_REPLACE = 1,  /* an existing file may be replaced, once the new archive is complete */
  COFFRET_WRITE_NO_SOLID = 2, /* each file gets blocks of its own */
  COFFRET_WRITE_NO_DEDUP = 4,
  COFFRET_WRITE_NO_RECOVERY = 8, /* no parity, even if the version before has some */

  /* In place of block_bytes, the size that suits the level. Levels 6 to 9 of "auto" need it to do their best. */
  COFFRET_WRITE_BLOCKS_BY_LEVEL = 16
};

typedef struct coffret_writer_options {
  uint32_t struct_size;
  uint32_t flags;                /* COFFRET_WRITE_ */
  const char* codec;             /* "auto" (the default), "stored", or 1 to 4 of `name[:key=value,...]` joined by '+' */
  int32_t level;                 /* 1 (fastest) to 9 (smallest); by default 3 */
  uint32_t threads;              /* up to 256; by default one a core. The bytes stay the same. */
  uint64_t block_bytes;          /* 1 KiB to 256 MiB; by default 4 MiB */
  uint64_t chunk_index_bytes;    /* the memory for finding repeats; by default 32 MiB */
  double recovery_percent;       /* parity, 1 to 100; by default as in the version before, if any */
  const char* passphrase;        /* encrypts a new archive, or opens an encrypted one that is added to */
  uint32_t key_passes;           /* of Argon2id, 1 to 32; by default 3 */
  uint32_t key_memory_kibibytes; /* of Argon2id, 8 KiB to 1 GiB; by default 64 MiB */
  const coffret_dictionary* dictionary;
  const coffret_codecs* codecs;
  const coffret_observer* observer;
  const char* const* tried_codecs; /* each like `codec`; they compete in "auto" with the codecs that ship */
  uint64_t memory_bytes; /* fewer threads work rather than pass it; by default half of the machine's or the cgroup's */
} coffret_writer_options;

/* The archive appears under `path` when coffret_writer_close succeeds, and not before. */
COFFRET_API coffret_status coffret_writer_create(const char* path, const coffret_writer_options* options,
                                                 coffret_writer** writer);

/* The descriptor outlives the writer, which does not close it. */
COFFRET_API coffret_status coffret_writer_create_descriptor(int descriptor, const coffret_writer_options* options,
                                                            coffret_writer** writer);

COFFRET_API coffret_status coffret_writer_create_sink(const coffret_sink* sink, const coffret_writer_options* options,
                                                      coffret_writer** writer);

/* Adds a version: the last one, with what is added in place of what was there. Give paths in sorted order, or remove
 * the ones to be replaced first. */
COFFRET_API coffret_status coffret_writer_append(const char* path, const coffret_writer_options* options,
                                                 coffret_writer** writer);

enum coffret_tree_flag {
  COFFRET_TREE_REPRODUCIBLE = 1,    /* no owners, and nothing else that differs between two copies of a tree */
  COFFRET_TREE_CLAMP_TIME = 2,      /* times after `latest_seconds` are stored as that */
  COFFRET_TREE_REHASH = 4,          /* for a new version, reads even the files that show no sign of a change */
  COFFRET_TREE_DEREFERENCE = 8,     /* stores what each symlink leads to */
  COFFRET_TREE_ONE_FILE_SYSTEM = 16 /* stores a directory on another file system without its contents */
};

typedef struct coffret_tree_options {
  uint32_t struct_size;
  uint32_t flags;             /* COFFRET_TREE_ */
  const char* directory;      /* where relative paths start; no part of the stored names */
  const char* const* exclude; /* globs for what to leave out */
  int64_t latest_seconds;     /* with COFFRET_TREE_CLAMP_TIME; since the start of 1970, UTC */
} coffret_tree_options;

/* Learns a dictionary from a sample of these trees, and uses it. Call it before adding anything. */
COFFRET_API coffret_status coffret_writer_train(coffret_writer* writer, const char* const* paths,
                                                const coffret_tree_options* options);

/* These add files, or directories with all below them, with every attribute. */
COFFRET_API coffret_status coffret_writer_add_tree(coffret_writer* writer, const char* path,
                                                   const coffret_tree_options* options);
COFFRET_API coffret_status coffret_writer_add_trees(coffret_writer* writer, const char* const* paths,
                                                    const coffret_tree_options* options);

enum coffret_change { COFFRET_CHANGE_ADDED = 1, COFFRET_CHANGE_REMOVED = 2, COFFRET_CHANGE_CHANGED = 3 };

typedef struct coffret_version_preview {
  uint32_t struct_size;
  void* state;
  coffret_status (*on_change)(void* state, uint32_t change, const coffret_entry* entry); /* a COFFRET_CHANGE_ */
  const char* const* removed; /* the paths that coffret_writer_remove would be given first */
  const coffret_observer* observer;
} coffret_version_preview;

/* Tells what coffret_writer_add_trees would change in a version after that of `last`, and writes nothing. */
COFFRET_API coffret_status coffret_preview_version(const coffret_reader* last, const char* const* paths,
                                                   const coffret_tree_options* options,
                                                   const coffret_version_preview* preview);

/* Adds a file with mode 0644, time 0 and no owner. */
COFFRET_API coffret_status coffret_writer_add_bytes(coffret_writer* writer, const char* path, const void* content,
                                                    size_t size);

/* Adds an entry of any type. `content` is null, or for a file is read to its end, whatever the entry's size says. */
COFFRET_API coffret_status coffret_writer_add(coffret_writer* writer, const coffret_entry* entry,
                                              const coffret_source* content);

/* Adds all entries of another archive, which allows random access. */
COFFRET_API coffret_status coffret_writer_add_archive(coffret_writer* writer, const coffret_reader* source);

/* Leaves this path, with all below it, out of the new version. */
COFFRET_API coffret_status coffret_writer_remove(coffret_writer* writer, const char* path);

/* Completes the archive. Errors that other threads met may first be seen here. The writer must still be freed. */
COFFRET_API coffret_status coffret_writer_close(coffret_writer* writer, coffret_summary* summary);

/* Unless it was closed, this abandons the archive, or the version. */
COFFRET_API void coffret_writer_free(coffret_writer* writer);

/* Writes a new archive with these options, which has every version of `source` up to the one that it reads. */
COFFRET_API coffret_status coffret_copy_versions(const coffret_reader* source, const char* path,
                                                 const coffret_writer_options* options, coffret_summary* summary);

/* ---- Repair ----
 *
 * Opening works out what the recovery records can rebuild. The damaged archive is only ever read. One thread at a time
 * uses a repair. */

typedef struct coffret_repair coffret_repair;

enum coffret_outlook {
  COFFRET_OUTLOOK_INTACT = 0,
  COFFRET_OUTLOOK_REPAIRABLE = 1,   /* the records give back the original, byte for byte */
  COFFRET_OUTLOOK_BEYOND_REACH = 2, /* more is damaged than they can make up for */
  COFFRET_OUTLOOK_NO_RECORDS = 3,   /* it is damaged and has none, or none are left */
  COFFRET_OUTLOOK_LOOSE_TAIL = 4    /* all finished versions can be restored, but other bytes follow them */
};

enum coffret_repair_flag {
  COFFRET_REPAIR_REPLACE = 1 /* the output may replace a file, other than the damaged archive */
};

typedef struct coffret_repair_options {
  uint32_t struct_size;
  uint32_t flags;   /* COFFRET_REPAIR_ */
  const char* name; /* what messages call the damaged archive; by default its path */
  const coffret_observer* observer;

  /* Needed only if the original cannot be restored, to salvage what is left. */
  uint32_t threads; /* up to 256; by default one a core */
  const char* passphrase;
  const coffret_codecs* codecs;
  uint64_t memory_bytes; /* as in coffret_reader_options */
} coffret_repair_options;

COFFRET_API coffret_status coffret_repair_open(const char* path, const coffret_repair_options* options,
                                               coffret_repair** repair);
COFFRET_API coffret_status coffret_repair_open_storage(const coffret_storage* storage,
                                                       const coffret_repair_options* options, coffret_repair** repair);

/* Gives a COFFRET_OUTLOOK_ value. */
COFFRET_API coffret_status coffret_repair_outlook(const coffret_repair* repair, uint32_t* outlook);

/* These write the original if that can be restored, and else a new archive of what can be salvaged; each loss is then
 * a problem. */
COFFRET_API coffret_status coffret_repair_write(const coffret_repair* repair, const char* path);
COFFRET_API coffret_status coffret_repair_write_to_sink(const coffret_repair* repair, const coffret_sink* sink);

COFFRET_API void coffret_repair_free(coffret_repair* repair);

#ifdef __cplusplus
}
#endif

#endif
