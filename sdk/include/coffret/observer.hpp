// How a long job talks to its caller.
#pragma once

#include <coffret/error.hpp>

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace coffret {

/// Trouble that does not end the job.
struct Problem {
  std::string path;  ///< the entry that it concerns; empty if it concerns the archive
  Error error;       ///< the message does not repeat the path
};

/// A notice or a warning, with what the caller could do about it.
struct Notice {
  std::string text;
  Remedy remedy{};
  bool is_warning = false;
};

/// How far a job has come. The counts start again with each stage, of which a repair or a salvage has several.
struct Progress {
  std::uint64_t entries = 0;                         ///< that are finished
  std::uint64_t content_bytes = 0;                   ///< with holes, and with the part of a file that is done
  std::optional<std::uint64_t> total_content_bytes;  ///< not known to a writer, nor of a stream
  std::uint64_t archive_bytes = 0;                   ///< written so far, with earlier versions; 0 when reading
  std::string_view path;                             ///< in work, if any; valid only during the call

  /// Of `content_bytes`, about how much a writer has read into large blocks and has yet to code.
  std::uint64_t pending_bytes = 0;
};

/// Any callback may be empty. They run on the thread that called the SDK, so on several at once if a Reader is shared.
/// An exception from one ends the job.
struct Observer {
  /// If this is empty, the first problem is thrown instead, so that none goes unnoticed.
  std::function<void(const Problem&)> on_problem{};

  /// Worth telling the user, though nothing failed.
  std::function<void(const std::string&)> on_notice{};

  /// Called after each entry and at least once a block, while writing, extracting, testing, comparing and repairing.
  /// That can be a million times a second, so look at a clock before drawing anything.
  std::function<void(const Progress&)> on_progress{};

  /// Called with the path of each entry that has been added, extracted or tested. Files are read on many threads, so
  /// they may come after entries that follow them in the archive.
  std::function<void(const std::string& path)> on_entry{};

  /// Set this flag, from any thread or a signal handler, to end the job with ErrorCode::cancelled. It outlives all
  /// that it is given to.
  const std::atomic<bool>* cancel = nullptr;

  /// Called, once every path has been seen, with each `exclude` glob that left nothing out.
  std::function<void(const std::string& pattern)> on_unused_exclude{};

  /// Nothing failed, but data may be at risk, so even a user who wants no notices should be told. If this is empty,
  /// warnings go to `on_notice`.
  std::function<void(const std::string&)> on_warning{};

  /// If this is set, the notices and warnings that have a remedy come here, and not to `on_notice` or `on_warning`.
  std::function<void(const Notice&)> on_notice_with_remedy{};
};

}  // namespace coffret
