// A report of the files that damage costs in an archive of many versions. Most files are the same in most versions, so
// each gets one line, which lists its versions.
#pragma once

#include "base/reporter.hpp"

#include <map>
#include <set>
#include <vector>

namespace coffret {

/// Gathers problems until `send`. One thread at a time.
class LossReport {
 public:
  /// Versions may come in any order. A problem without a path is the archive's, whichever version met it.
  void add(std::uint32_t version, const Problem& problem);

  /// Leaves out a problem of the archive that a file's line tells of. A file that only `last_version` has lost is named
  /// without a version.
  void send(const Reporter& reporter, std::uint32_t last_version);

 private:
  struct Loss {
    Problem problem;
    std::map<std::uint32_t, std::uint32_t> versions;  // runs, from the first to the last
  };

  std::vector<Loss> losses_;
  std::map<std::pair<std::string, std::string>, std::size_t> rows_;  // by path and cause
};

}  // namespace coffret
