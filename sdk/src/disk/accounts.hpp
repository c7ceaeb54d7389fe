// A cache of the system's users and groups, so that each is looked up once and not for every file.
#pragma once

#include <coffret/entry.hpp>

#include "os/status.hpp"

#include <map>
#include <optional>
#include <string>

namespace coffret::disk {

/// One thread at a time.
class Accounts {
 public:
  /// With the names that the numbers have here, if any.
  Owner describe(os::LocalOwner local);

  /// The numbers that the names have here, or else the owner's own numbers.
  os::LocalOwner resolve(const Owner& owner);

 private:
  std::map<std::uint32_t, std::string> user_names_;
  std::map<std::uint32_t, std::string> group_names_;
  std::map<std::string, std::optional<std::uint32_t>> user_ids_;
  std::map<std::string, std::optional<std::uint32_t>> group_ids_;
};

}  // namespace coffret::disk
