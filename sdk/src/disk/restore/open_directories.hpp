// OpenDirectories holds the directories of an extraction until all else is done, and then gives them their attributes.
// Until then they must stay writable, and each new child changes their time.
#pragma once

#include "disk/directory_cursor.hpp"
#include "disk/restore/attributes.hpp"
#include "extract/outcomes.hpp"

#include <span>
#include <vector>

namespace coffret::disk {

class OpenDirectories {
 public:
  void add(std::string path, os::FileIdentity identity, Attributes attributes) {
    directories_.push_back({std::move(path), identity, std::move(attributes)});
  }

  /// Works on a thread for each cursor. Children come before their parents, and of two entries for one directory the
  /// later counts.
  void finish(std::span<DirectoryCursor> cursors, extract::Outcomes& outcomes);

 private:
  struct Open {
    std::string path;
    os::FileIdentity identity;
    Attributes attributes;

    bool is_done = false;
    extract::Remarks remarks{};
    std::exception_ptr failure{};

    void finish(DirectoryCursor& cursor);
  };

  std::vector<Open> directories_;
};

}  // namespace coffret::disk
