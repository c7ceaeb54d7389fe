// Running a Reader's job by file or by stream, and keeping all that it says.
#pragma once

#include "sdk/support/archives.hpp"

#include <gtest/gtest.h>

#include <optional>
#include <set>

namespace coffret::test {

enum class Access { file, stream };

using PathNames = std::set<std::string>;

struct Outcome {
  std::vector<Problem> problems;
  std::vector<std::string> notices;
  std::optional<Error> error;  ///< that ended the job
  ReadSummary summary;
  Files files;  ///< left by `extract_archive`

  /// Fills in the problems and the notices.
  Observer observer();

  /// Runs `job`, and keeps the Error that it may throw.
  void record(const std::function<void()>& job);

  testing::AssertionResult is_clean() const;

  /// Whether the error or a problem has this code, and this phrase in its message.
  testing::AssertionResult reports(ErrorCode code, std::string_view phrase = "") const;

  /// Whether the error or a problem has this remedy.
  bool advises(Remedy::Action action) const;

  /// The entries that problems name.
  PathNames named() const;

  std::string transcript() const;
};

/// Options for the thousands of small jobs that some tests run.
ReaderOptions quick_reading();

Outcome read_archive(ByteView archive, Access access, const std::function<ReadSummary(const Reader&)>& job,
                     ReaderOptions options = quick_reading());

Outcome test_archive(ByteView archive, Access access, const ReaderOptions& options = quick_reading());

/// Into a scratch directory.
Outcome extract_archive(ByteView archive, Access access, const ExtractOptions& extracting = {},
                        const ReaderOptions& options = quick_reading());

/// For what holds whether an archive is read by its index or as it arrives.
class EitherAccess : public testing::TestWithParam<Access> {};

}  // namespace coffret::test
