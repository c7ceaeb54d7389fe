// The inside of a Writer. disk/ adds trees through it, and versions/ makes it continue an archive.
#pragma once

#include <coffret/samples.hpp>
#include <coffret/writer.hpp>

#include "base/error_context.hpp"
#include "base/reporter.hpp"
#include "write/archive_builder.hpp"
#include "write/merger.hpp"
#include "write/read_back_sink.hpp"

#include <optional>
#include <set>

namespace coffret {
namespace versions {
class CopiedChunks;
}

struct Writer::State {
  /// It has no sink yet. `path` is what messages call the archive.
  State(const std::filesystem::path& path, const WriterOptions& given_options);

  /// Runs a part of the job. If it throws, the archive can no longer be trusted to be whole, so it is never closed.
  template <class Action>
  void run(Action&& action) {
    if (!is_open) {
      throw Error{ErrorCode::invalid_argument, "the writer is closed, or has failed"};
    }

    is_open = false;
    with_context(name, [&] {
      action();
      if (started_builder) {
        started_builder->wait_for_key();
      }
    });
    is_open = true;
  }

  /// Sees to it that the sink gets the bytes that a file would, unless the archive is started already.
  void write_as_to_a_file();

  /// The first call starts the archive, and so settles the options.
  write::ArchiveBuilder& builder();

  /// `entry` has passed format::check_entry.
  void add(Entry entry, Source* content, const write::ChangeHints& hints);

  /// For an entry from the caller, which takes the place of any with its path.
  void add_given(Entry entry, Source* content);

  /// What the index is to record of `mount_points`, and of those that stay from the version before.
  std::optional<std::vector<std::string>> all_mount_points();

  void learn_dictionary(const Samples& samples);

  SelfWiping<WriterOptions> options;  ///< its passphrase is wiped once the builder has the key
  write::CodingPlans plans;
  std::filesystem::path archive_path;  ///< set if the archive is yet to get that name
  std::string name;
  Reporter reporter;
  bool is_open = true;

  std::unique_ptr<Sink> own_sink;
  std::optional<write::ReadBackSink> read_back_sink;
  Sink* sink = nullptr;

  // Set if a version is being added.
  std::unique_ptr<write::PreviousVersion> previous_version;
  std::unique_ptr<write::Merger> merger;

  write::ChunkIndex* known_chunks = nullptr;        ///< as in write::Setup
  versions::CopiedChunks* copied_chunks = nullptr;  ///< set while several versions are being copied

  std::set<std::string> mount_points;  ///< among the directories that were added
  bool knows_mount_points = false;     ///< `mount_points` is complete

  std::optional<write::ArchiveBuilder> started_builder;
};

}  // namespace coffret
