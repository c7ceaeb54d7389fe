// Writing the entries, and the versions, of one archive into another.
#include <coffret/reader.hpp>
#include <coffret/writer.hpp>

#include "base/loss_report.hpp"
#include "catalog/path_set.hpp"
#include "format/path.hpp"
#include "io/temporary_file.hpp"
#include "os/process.hpp"
#include "reader/reader_state.hpp"
#include "versions/copied_content.hpp"
#include "versions/scratch_archive.hpp"
#include "versions/unknown_parts.hpp"
#include "versions/version_merger.hpp"
#include "write/writer_state.hpp"

#include <fmt/core.h>

#include <set>

namespace coffret {
namespace {

/// How an entry stands to what the version before has at its path.
enum class EarlierMatch {
  unknown,
  same_chunks,
  repeated_path,  ///< that version has the path twice, so the merger might take the wrong one for it
};

EarlierMatch match_earlier(const Entry& entry, catalog::Lookup& lookup, catalog::Lookup& lookup_before) {
  EarlierMatch match = EarlierMatch::unknown;
  frames::survives([&] {
    const std::optional<Entry> before = lookup_before.find(entry.path);
    if (before && lookup_before.find(entry.path, lookup_before.first_place_of(*before).pack())) {
      match = EarlierMatch::repeated_path;
      return;
    }

    bool agrees = before && before->type == EntryType::file && entry.type == before->type && before->size == entry.size;
    for (std::uint64_t offset = 0; agrees && offset < entry.size;) {
      const format::Piece piece = lookup.piece_at(entry, offset);
      agrees = piece.extents == lookup_before.piece_at(*before, offset).extents;
      offset = piece.entry.size;
    }
    match = agrees ? EarlierMatch::same_chunks : EarlierMatch::unknown;
  });
  return match;
}

/// The paths that a hard link may name.
class LinkTargets {
 public:
  void note_copied(const Entry& entry) {
    lost_.erase(entry.path);
    if (entry.type != EntryType::directory) {
      copied_.insert(entry.path);
    }
  }

  /// A link to it must not fall to an earlier entry with the same path.
  void note_lost(const Entry& entry) { lost_.insert(entry.path); }

  bool contains(const std::string& path) const { return copied_.contains(path) && !lost_.contains(path); }

 private:
  catalog::PathSet copied_;
  std::set<std::string> lost_;
};

void check_copyable(const Entry& entry, const LinkTargets& targets) {
  if (!format::is_safe_path(entry.path)) {
    throw ContentError{{ErrorCode::damaged, "the path is refused, since it is not safe"}};
  }
  if (entry.type == EntryType::hard_link && !targets.contains(entry.link_target)) {
    throw ContentError{
        {ErrorCode::damaged, fmt::format("it is a hard link to \"{}\", which is lost", printable(entry.link_target))}};
  }
}

using OnVersionProblem = std::function<void(std::uint32_t version, const Problem&)>;

/// The options for one of several versions.
SelfWiping<WriterOptions> options_for_version(std::uint32_t number, const WriterOptions& options,
                                              const OnVersionProblem& report) {
  SelfWiping<WriterOptions> each = options;
  if (number > 1) {
    // They would be about adding, which nobody has asked for.
    each.observer.on_notice = nullptr;
    each.observer.on_notice_with_remedy = nullptr;
  }
  each.observer.on_problem = [number, &report](const Problem& problem) { report(number, problem); };
  return each;
}

}  // namespace

void Writer::add_archive(const Reader& source) {
  reader::IndexedReader& indexed = source.state_->indexed();
  add_archive(source, nullptr);
  state_->run([&] {
    versions::report_unknown_parts(indexed.archive, indexed.versions->survivors(), source.state_->name(),
                                   state_->reporter);
  });
}

void Writer::add_archive(const Reader& source, const Reader* version_before) {
  reader::IndexedReader& indexed = source.state_->indexed();
  catalog::Lookup& lookup = indexed.lookup;
  LinkTargets targets;

  if (const auto& mount_points = indexed.archive.layout().index.extension.mount_points) {
    state_->mount_points.insert(mount_points->begin(), mount_points->end());
    state_->knows_mount_points = true;
  }

  const auto copy = [&](const Entry& entry) {
    check_copyable(entry, targets);
    const EarlierMatch match = version_before != nullptr
                                   ? match_earlier(entry, lookup, version_before->state_->indexed().lookup)
                                   : EarlierMatch::unknown;

    versions::CopiedContent copied{lookup, entry, state_->copied_chunks};
    Source* const content = entry.type == EntryType::file ? &copied : nullptr;
    if (match == EarlierMatch::repeated_path) {
      state_->builder().add(entry, content);
      state_->builder().report_added(entry.path, 0);
    } else {
      state_->add(entry, content, {.is_same_content = match == EarlierMatch::same_chunks});
    }
  };

  for (const Entry& entry : source.entries()) {
    state_->run([&] {
      try {
        copy(entry);
        targets.note_copied(entry);
      } catch (const ContentError& error) {
        targets.note_lost(entry);
        state_->reporter.problem(entry.path, error);
      }
    });
  }
}

WriteSummary Writer::copy_versions(const Reader& source, const std::filesystem::path& path,
                                   const WriterOptions& options) {
  Writer result{path, options};
  return result.close_with_versions_of(
      source, result.state_->sink->can_read_back() ? path.parent_path() : os::temporary_directory());
}

WriteSummary Writer::copy_versions(const Reader& source, Sink& sink, const WriterOptions& options,
                                   const std::filesystem::path& scratch_directory) {
  return Writer{sink, options}.close_with_versions_of(
      source, scratch_directory.empty() ? os::temporary_directory() : scratch_directory);
}

WriteSummary Writer::close_with_versions_of(const Reader& source, const std::filesystem::path& scratch_directory) {
  reader::IndexedReader& indexed = source.state_->indexed();
  const std::uint32_t last_number = indexed.version_number;
  if (last_number == 1) {
    add_archive(source);
    return close();
  }

  // A version is added by reading the ones before it, which the sink may not allow.
  versions::ScratchArchive scratch{scratch_directory, state_->options.chunk_index_bytes};
  versions::CopiedChunks copied_chunks;

  // A salvage goes on whatever is lost, so it can name each file once for all its versions.
  LossReport losses;
  const OnVersionProblem report = [&](std::uint32_t number, const Problem& problem) {
    if (indexed.versions->survivors() != nullptr) {
      losses.add(number, problem);
    } else {
      state_->reporter.problem(problem.path, problem.error.within(fmt::format("in version {}", number)));
    }
  };

  const auto begin_version = [&](std::uint32_t number) {
    auto next = std::make_unique<State>("", options_for_version(number, state_->options, report));
    next->name = state_->name;
    next->own_sink = scratch.open_end();
    next->sink = next->own_sink.get();
    next->known_chunks = &scratch.chunks();
    next->copied_chunks = state_->options.deduplicate ? &copied_chunks : nullptr;

    if (number > 1) {
      auto last = with_context(next->name, [&] { return scratch.open_last_version(next->options); });
      next->merger = std::make_unique<versions::VersionMerger>(*last, next->reporter);
      next->merger->drop("");
      next->previous_version = std::move(last);
    }
    return Writer{std::move(next)};
  };

  WriteSummary summary;
  std::optional<Reader> before;
  for (std::uint32_t number = 1; number <= last_number; ++number) {
    // Opening the last version again would report its damage again.
    std::optional<Reader> earlier = number < last_number ? std::optional{source.at(number)} : std::nullopt;
    Writer writer = begin_version(number);
    writer.add_archive(earlier ? *earlier : source, before ? &*before : nullptr);
    summary = writer.close();
    before = std::move(earlier);
  }

  state_->run([&] {
    losses.send(state_->reporter, last_number);
    versions::report_unknown_parts(indexed.archive, indexed.versions->survivors(), source.state_->name(),
                                   state_->reporter);
    scratch.copy_to(*state_->sink, state_->reporter);
  });
  return summary;
}

}  // namespace coffret
