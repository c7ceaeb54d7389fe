// Destination is the directory that is extracted into, with a record of what this extraction has put there. The record
// tells its own files from those that were there before, which need permission to replace.
#pragma once

#include "disk/directory_cursor.hpp"
#include "io/staged_file.hpp"
#include "os/status.hpp"

#include <filesystem>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <unordered_set>

namespace coffret::disk {

/// Where an entry goes, and what may happen to whatever is there.
struct Placement {
  enum class Replace {
    nothing,
    older_file,  ///< one that was there before this extraction
    anything,    ///< also one that this extraction made, from an earlier entry with the same path
  };

  std::string path;
  Replace replace = Replace::nothing;
  bool is_in_fresh_directory = false;

  std::string name() const;
};

/// Safe to use from several threads.
class Destination {
 public:
  /// Makes the directory if need be.
  explicit Destination(const std::filesystem::path& directory);

  const Directory& root() const { return root_; }

  /// A fresh directory holds only what this extraction has put in it, and passes on no ACL.
  void record_directory(os::FileIdentity identity, bool is_fresh);
  bool is_fresh(os::FileIdentity directory) const;

  /// Whether this extraction made it. Only directories, and what lies outside fresh ones, are on record.
  bool is_own(os::FileIdentity identity) const;

  /// An entry was given `path` and did not get there, so what has that name is not that entry.
  void record_failure(std::string_view path) noexcept;
  void forget_failure(std::string_view path);
  bool has_failed(std::string_view path) const;

  /// Calls `create` with the entry's own name or, if something is to be replaced, with a temporary one.
  static io::TemporaryName make(int directory, const Placement& placement,
                                const std::function<void(const std::string&)>& create);

  /// Gives what `make` made its final name, atomically.
  void publish(io::TemporaryName made, int directory, const Placement& placement);

  /// Two paths of the archive have led to one name.
  [[noreturn]] static void fail_name_taken();

 private:
  void replace(io::TemporaryName& made, int directory, const Placement& placement, os::FileIdentity identity) const;

  Directory root_;
  mutable std::mutex mutex_;
  std::map<os::FileIdentity, bool> is_fresh_by_identity_;
  std::unordered_set<std::uint64_t> failed_path_hashes_;
  bool knows_every_failure_ = true;
};

}  // namespace coffret::disk
