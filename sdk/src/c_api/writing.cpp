// The C functions that write an archive.
#include <coffret/coffret.h>
#include <coffret/preview.hpp>
#include <coffret/writer.hpp>

#include "c_api/arguments.hpp"
#include "c_api/callbacks.hpp"
#include "c_api/handles.hpp"
#include "c_api/observer.hpp"
#include "c_api/replies.hpp"
#include "c_api/results.hpp"

struct coffret_writer {
  std::shared_ptr<coffret::Sink> output;  // unless the writer has its own
  coffret::Writer writer;
};

namespace coffret::c_api {
namespace {

Writer& writer_of(coffret_writer* handle) {
  return required(handle, "the writer")->writer;
}

SelfWiping<WriterOptions> writer_options_of(const coffret_writer_options* pointer) {
  const coffret_writer_options given = sized_copy(pointer, "coffret_writer_options");
  check_flags(given.flags, COFFRET_WRITE_REPLACE | COFFRET_WRITE_NO_SOLID | COFFRET_WRITE_NO_DEDUP |
                               COFFRET_WRITE_NO_RECOVERY | COFFRET_WRITE_BLOCKS_BY_LEVEL);

  WriterOptions options{.threads = given.threads,
                        .solid = (given.flags & COFFRET_WRITE_NO_SOLID) == 0,
                        .dictionary = dictionary_of(given.dictionary),
                        .deduplicate = (given.flags & COFFRET_WRITE_NO_DEDUP) == 0,
                        .ask_passphrase = passphrase_question_of(given.observer),
                        .replace = (given.flags & COFFRET_WRITE_REPLACE) != 0,
                        .codecs = registry_of(given.codecs),
                        .observer = observer_of(given.observer),
                        .tried_codecs = items_of<std::string>(given.tried_codecs),
                        .memory_bytes = given.memory_bytes};
  set_if_given(options.codec, given.codec);
  set_if_given(options.level, given.level);
  set_if_given(options.block_bytes, given.block_bytes);
  set_if_given(options.chunk_index_bytes, given.chunk_index_bytes);
  set_if_given(options.recovery_percent, given.recovery_percent);
  set_if_given(options.key_cost.passes, given.key_passes);
  set_if_given(options.key_cost.memory_kibibytes, given.key_memory_kibibytes);

  if ((given.flags & COFFRET_WRITE_BLOCKS_BY_LEVEL) != 0) {
    if (given.block_bytes != 0) {
      throw Error{ErrorCode::invalid_argument, "COFFRET_WRITE_BLOCKS_BY_LEVEL does not go with a block_bytes"};
    }
    options.block_bytes = WriterOptions::block_bytes_by_level;
  }
  if ((given.flags & COFFRET_WRITE_NO_RECOVERY) != 0) {
    if (options.recovery_percent) {
      throw Error{ErrorCode::invalid_argument, "COFFRET_WRITE_NO_RECOVERY does not go with a recovery_percent"};
    }
    options.recovery_percent = 0;
  }
  return with_passphrase(options, given.passphrase);
}

TreeOptions tree_options_of(const coffret_tree_options* pointer) {
  const coffret_tree_options given = sized_copy(pointer, "coffret_tree_options");
  check_flags(given.flags, COFFRET_TREE_REPRODUCIBLE | COFFRET_TREE_CLAMP_TIME | COFFRET_TREE_REHASH |
                               COFFRET_TREE_DEREFERENCE | COFFRET_TREE_ONE_FILE_SYSTEM);

  TreeOptions options{.directory = text_or_empty(given.directory),
                      .exclude = items_of<std::string>(given.exclude),
                      .reproducible = (given.flags & COFFRET_TREE_REPRODUCIBLE) != 0,
                      .rehash = (given.flags & COFFRET_TREE_REHASH) != 0,
                      .dereference = (given.flags & COFFRET_TREE_DEREFERENCE) != 0,
                      .one_file_system = (given.flags & COFFRET_TREE_ONE_FILE_SYSTEM) != 0};
  if ((given.flags & COFFRET_TREE_CLAMP_TIME) != 0) {
    options.latest_time = Timestamp{given.latest_seconds};
  }
  return options;
}

std::vector<std::filesystem::path> trees_of(const char* const* paths) {
  return items_of<std::filesystem::path>(required(paths, "the list of paths"));
}

VersionPreview version_preview_of(const coffret_version_preview* pointer) {
  const coffret_version_preview given = sized_copy(required(pointer, "the preview"), "coffret_version_preview");
  required(given.on_change, "the preview's on_change");

  const auto on_change = [given](Change change, const Entry& entry) {
    const std::uint32_t code = change == Change::added     ? COFFRET_CHANGE_ADDED
                               : change == Change::removed ? COFFRET_CHANGE_REMOVED
                                                           : COFFRET_CHANGE_CHANGED;
    const OwnedEntry owned{entry};
    check_callback(given.on_change(given.state, code, &owned), "on_change");
  };
  return {on_change, items_of<std::string>(given.removed), observer_of(given.observer)};
}

std::unique_ptr<coffret_writer> writer_to(const std::shared_ptr<Sink>& output, const coffret_writer_options* options) {
  return make_handle<coffret_writer>(output, Writer{*output, writer_options_of(options)});
}

coffret_summary summary_of(const WriteSummary& summary) {
  return {.version = summary.version,
          .entries = summary.entries,
          .content_bytes = summary.content_bytes,
          .archive_bytes = summary.archive_bytes,
          .shared_bytes = summary.shared_bytes};
}

}  // namespace
}  // namespace coffret::c_api

using namespace coffret;
using namespace coffret::c_api;

coffret_status coffret_writer_create(const char* path, const coffret_writer_options* options, coffret_writer** writer) {
  return hand_over(writer, [&] {
    return make_handle<coffret_writer>(nullptr, Writer{required(path, "the path"), writer_options_of(options)});
  });
}

coffret_status coffret_writer_create_descriptor(int descriptor, const coffret_writer_options* options,
                                                coffret_writer** writer) {
  return hand_over(writer, [&] { return writer_to(std::make_shared<DescriptorSink>(descriptor), options); });
}

coffret_status coffret_writer_create_sink(const coffret_sink* sink, const coffret_writer_options* options,
                                          coffret_writer** writer) {
  return hand_over(writer, [&] { return writer_to(std::make_shared<CallbackSink>(sink), options); });
}

coffret_status coffret_writer_append(const char* path, const coffret_writer_options* options, coffret_writer** writer) {
  return hand_over(writer, [&] {
    return make_handle<coffret_writer>(nullptr, Writer::append(required(path, "the path"), writer_options_of(options)));
  });
}

coffret_status coffret_writer_train(coffret_writer* writer, const char* const* paths,
                                    const coffret_tree_options* options) {
  return guarded([&] { writer_of(writer).train(trees_of(paths), tree_options_of(options)); });
}

coffret_status coffret_writer_add_tree(coffret_writer* writer, const char* path, const coffret_tree_options* options) {
  return guarded([&] { writer_of(writer).add_tree(required(path, "the path"), tree_options_of(options)); });
}

coffret_status coffret_writer_add_trees(coffret_writer* writer, const char* const* paths,
                                        const coffret_tree_options* options) {
  return guarded([&] { writer_of(writer).add_trees(trees_of(paths), tree_options_of(options)); });
}

coffret_status coffret_preview_version(const coffret_reader* last, const char* const* paths,
                                       const coffret_tree_options* options, const coffret_version_preview* preview) {
  return guarded([&] {
    Writer::preview_version(reader_of(last), trees_of(paths), tree_options_of(options), version_preview_of(preview));
  });
}

coffret_status coffret_writer_add_bytes(coffret_writer* writer, const char* path, const void* content, size_t size) {
  return guarded(
      [&] { writer_of(writer).add_bytes(required(path, "the path"), bytes_at(content, size, "the content")); });
}

coffret_status coffret_writer_add(coffret_writer* writer, const coffret_entry* entry, const coffret_source* content) {
  return guarded([&] {
    if (content == nullptr) {
      writer_of(writer).add(entry_of(entry));
      return;
    }

    CallbackSource source{content};
    writer_of(writer).add(entry_of(entry), source);
  });
}

coffret_status coffret_writer_add_archive(coffret_writer* writer, const coffret_reader* source) {
  return guarded([&] { writer_of(writer).add_archive(reader_of(source)); });
}

coffret_status coffret_writer_remove(coffret_writer* writer, const char* path) {
  return guarded([&] { writer_of(writer).remove(required(path, "the path")); });
}

coffret_status coffret_writer_close(coffret_writer* writer, coffret_summary* summary) {
  return summarize(summary, [&] { return summary_of(writer_of(writer).close()); });
}

void coffret_writer_free(coffret_writer* writer) {
  delete writer;
}

coffret_status coffret_copy_versions(const coffret_reader* source, const char* path,
                                     const coffret_writer_options* options, coffret_summary* summary) {
  return summarize(summary, [&] {
    return summary_of(Writer::copy_versions(reader_of(source), required(path, "the path"), writer_options_of(options)));
  });
}
