// The system's users and groups, each looked up once.
#pragma once

#include <coffret/entry.hpp>

#include <sys/types.h>

#include <map>
#include <optional>
#include <string>

namespace coffret::disk {

struct LocalOwner {
  uid_t user = 0;
  gid_t group = 0;
};

/// One thread at a time.
class Accounts {
 public:
  /// With the names that the numbers have here, if any.
  Owner describe(LocalOwner local);

  /// The numbers that the names have here, or else the owner's own numbers.
  LocalOwner resolve(const Owner& owner);

 private:
  std::map<uid_t, std::string> user_names_;
  std::map<gid_t, std::string> group_names_;
  std::map<std::string, std::optional<uid_t>> user_ids_;
  std::map<std::string, std::optional<gid_t>> group_ids_;
};

}  // namespace coffret::disk
