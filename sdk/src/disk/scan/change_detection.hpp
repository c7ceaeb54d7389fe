// ChangeDetector makes the stamps by which `add` skips files that have not changed. Any program can set a file's
// modification time back, but not its change time, and a file that takes another's name has another inode number.
#pragma once

#include <coffret/writer.hpp>

#include "disk/scan/origin.hpp"
#include "os/status.hpp"
#include "write/merger.hpp"

#include <map>

namespace coffret::disk {

class ChangeDetector {
 public:
  /// It is made before any file is examined.
  explicit ChangeDetector(const TreeOptions& options);

  /// The result is valid for as long as `origin` is.
  write::ChangeHints hints_of(const Origin& origin);

 private:
  format::Stamp stamp_of(const Origin& origin);
  bool has_own_change_time(const Origin& origin);

  bool records_stamps_;
  bool trusts_stamps_;
  Timestamp start_;
  std::map<std::uint64_t, os::ChangeTimes> change_times_by_device_;
};

}  // namespace coffret::disk
