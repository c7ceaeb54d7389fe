// Attributes are the mode, owner, time and extended attributes that an extracted entry should get. They are set in a
// safe order and then checked, since a file system may silently ignore them.
#pragma once

#include <coffret/entry.hpp>

#include "disk/accounts.hpp"
#include "extract/outcomes.hpp"
#include "os/node.hpp"

#include <optional>
#include <vector>

namespace coffret::disk {

/// An entry's attributes in this machine's terms.
struct Attributes {
  EntryType type = EntryType::file;
  std::uint32_t mode = 0;
  Timestamp modified;
  std::optional<os::LocalOwner> owner;
  bool restores_owner = false;
  bool may_have_inherited_acls = false;
  std::vector<ExtendedAttribute> extended;

  /// The mode to create it with: the final one, unless that would open it to the wrong people or bar a later step.
  std::uint32_t initial_mode() const;

  /// Sets all that it can, and says what it could not.
  extract::Remarks apply_to(const os::Node& node) const;
};

void remove_acls(const os::Node& node, EntryType type);

}  // namespace coffret::disk
