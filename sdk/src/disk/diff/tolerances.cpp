#include "disk/diff/tolerances.hpp"

#include "base/assert.hpp"
#include "os/accounts.hpp"

#include <algorithm>

namespace coffret::disk {
namespace {

/// What a reproducible archive has in place of every owner. Root's own files have names.
bool is_anonymous(const Entry& stored) {
  return stored.owner == Owner{};
}

}  // namespace

Tolerances::Tolerances(const EntryTree& archive)
    : self_{os::current_user()}, newest_{archive.nodes[EntryTree::root].entry.modified} {
  for (const EntryTree::Node& node : archive.nodes) {
    while (node.entry.modified.nanoseconds % tick_nanoseconds_ != 0) {
      tick_nanoseconds_ /= 10;
    }
  }
}

void Tolerances::apply(const Entry& stored, os::LocalOwner owner, Entry& found) {
  COFFRET_ASSERT(!found.owner);
  found.owner = accounts_.describe(owner);
  if (stored.owner) {
    apply_to_owner(*stored.owner, owner, stored.mode, found);
  }
  apply_to_time(stored, found);
  apply_to_attributes(stored, found);
}

void Tolerances::apply_to_owner(const Owner& stored, os::LocalOwner owner, std::uint32_t stored_mode, Entry& found) {
  const os::LocalOwner wanted = accounts_.resolve(stored);
  const bool is_restored = wanted == owner;

  // What an ordinary user extracts is that user's. On the user's own files, another group counts unless it is the
  // one that new files get.
  const bool is_as_extracted =
      self_ != 0 && owner.user == self_ && (wanted.user != self_ || owner.group == os::current_group());
  if (!is_restored && !is_as_extracted && stored != Owner{}) {
    return;
  }

  unrestored_owners_ += is_restored || stored == Owner{} ? 0 : 1;
  found.owner = stored;

  // Extraction leaves off a set-id bit whose owner it does not restore.
  if (found.type != EntryType::directory) {
    found.mode |= stored_mode & ((wanted.user != owner.user ? os::set_user_id : 0U) |
                                 (wanted.group != owner.group ? os::set_group_id : 0U));
  }
}

void Tolerances::apply_to_time(const Entry& stored, Entry& found) const {
  const bool is_clamped = is_anonymous(stored) && stored.modified == newest_ && found.modified > newest_;
  const bool is_cut_short =
      found.modified.seconds == stored.modified.seconds &&
      found.modified.nanoseconds / tick_nanoseconds_ == stored.modified.nanoseconds / tick_nanoseconds_;
  if (is_clamped || is_cut_short) {
    found.modified = stored.modified;
  }
}

void Tolerances::apply_to_attributes(const Entry& stored, Entry& found) const {
  // The system labels every file, whether the archive has a label or not.
  const auto is_label = [](const ExtendedAttribute& attribute) { return attribute.name == "security.selinux"; };
  if (std::ranges::none_of(stored.attributes, is_label)) {
    std::erase_if(found.attributes, is_label);
  }

  // Only root can see these.
  for (const ExtendedAttribute& attribute : stored.attributes) {
    if (self_ != 0 && attribute.name.starts_with("trusted.")) {
      found.attributes.push_back(attribute);
    }
  }
}

}  // namespace coffret::disk
