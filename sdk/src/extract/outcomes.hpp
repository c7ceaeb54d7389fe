// Outcomes records what became of each entry of an extraction. It decides in one place which failures cost only their
// entry, and which end the job.
#pragma once

#include <coffret/reader.hpp>

#include "base/reporter.hpp"
#include "catalog/path_set.hpp"

#include <exception>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace coffret::extract {

/// What there is to say of an entry that was restored, but not exactly.
struct Remarks {
  std::vector<Error> problems;
  std::vector<std::string> notices;
};

/// For the thread that called the SDK.
class Outcomes {
 public:
  explicit Outcomes(const Reporter& reporter) : reporter_{reporter} {}

  void succeed(const std::string& path, std::uint64_t content_bytes, const Remarks& remarks = {});

  /// The two halves of `succeed`. A directory is announced when it is made, and recorded when it gets its attributes.
  void announce(const std::string& path);
  void record(const std::string& path, std::uint64_t content_bytes, const Remarks& remarks);

  /// Content that is yet to come, and content that has been dealt with, for better or worse.
  void expect_content(std::uint64_t bytes);
  void advance(std::uint64_t bytes, std::string_view path);

  /// Shows a part of this much content as done, since it is decoded, until `advance` catches up or the guess is
  /// dropped.
  void anticipate(std::uint64_t bytes);
  void drop_anticipation();

  /// Empty if it is not known.
  std::optional<std::uint64_t> remaining_bytes() const;

  /// Reports the failure of one entry, or throws it if the job cannot go on.
  void fail(const std::string& path, const std::exception_ptr& failure);

  bool has_failures() const { return !failed_paths_.empty(); }
  bool has_failed(const std::string& path) const { return failed_paths_.contains(path); }

  /// Throws what was put off until all else was done.
  ReadSummary finish() const;

 private:
  const Reporter& reporter_;
  ReadSummary summary_;
  Progress progress_;
  std::uint64_t done_bytes_ = 0;
  std::uint64_t anticipated_bytes_ = 0;
  catalog::PathSet failed_paths_;  // not those that only lack a codec or memory
  std::map<std::string, std::uint64_t> files_by_need_;
  std::uint64_t files_short_of_memory_ = 0;
  std::optional<Error> worst_memory_refusal_;
  std::optional<Error> first_system_failure_;
};

}  // namespace coffret::extract
