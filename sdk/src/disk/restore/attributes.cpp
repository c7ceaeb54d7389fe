#include "disk/restore/attributes.hpp"

#include "base/assert.hpp"
#include "os/accounts.hpp"
#include "os/system_error.hpp"

#include <fmt/core.h>

namespace coffret::disk {
namespace {

constexpr const char* access_acl = "system.posix_acl_access";
constexpr const char* default_acl = "system.posix_acl_default";

/// A Timestamp's nanoseconds count forward, but the decimals of a negative number count back.
std::string as_decimal(Timestamp time) {
  if (time.seconds < 0 && time.nanoseconds > 0) {
    return fmt::format("-{}.{:09}", -(time.seconds + 1), 1'000'000'000 - time.nanoseconds);
  }
  return fmt::format("{}.{:09}", time.seconds, time.nanoseconds);
}

class Applier {
 public:
  Applier(const Attributes& wanted, const os::Node& node) : wanted_{wanted}, node_{node} {}

  /// The order matters. Changing the owner clears set-id bits and capabilities, so it comes before them. Most
  /// extended attributes need write permission, and an ACL changes the mode, so the mode comes last.
  extract::Remarks run() {
    const bool has_time = attempt([&] { node_.set_modified(wanted_.modified); });
    os::Status status = node_.status();
    if (has_time && status.modified != wanted_.modified) {
      fall_short(fmt::format("the time {}, and has {}", as_decimal(wanted_.modified), as_decimal(status.modified)));
    }

    if (wanted_.restores_owner && status.owner != *wanted_.owner && attempt([&] { node_.set_owner(*wanted_.owner); })) {
      status = node_.status();
      if (status.owner != *wanted_.owner) {
        fall_short(fmt::format("the owner {}:{}", wanted_.owner->user, wanted_.owner->group));
      }
    }

    set_extended();
    if (wanted_.type != EntryType::symlink) {
      set_mode(status);
    }
    return std::move(remarks_);
  }

 private:
  template <class Step>
  bool attempt(Step&& step) {
    try {
      step();
      return true;
    } catch (const os::SystemError& error) {
      remarks_.problems.push_back(error);
      return false;
    }
  }

  void fall_short(const std::string& what) {
    remarks_.problems.emplace_back(ErrorCode::unsupported, "the file system cannot hold " + what);
  }

  void set_extended() {
    if (wanted_.may_have_inherited_acls && wanted_.type != EntryType::symlink) {
      attempt([&] { remove_acls(node_, wanted_.type); });
    }

    for (const bool is_acl_turn : {false, true}) {
      for (const ExtendedAttribute& attribute : wanted_.extended) {
        if ((attribute.name == access_acl) == is_acl_turn) {
          attempt([&] { node_.set_attribute(attribute); });
        }
      }
    }
  }

  void set_mode(const os::Status& status) {
    std::uint32_t mode = wanted_.mode;
    if (wanted_.owner && wanted_.type != EntryType::directory) {
      // A set-id bit would grant the rights of whoever owns the file here, who never agreed to that.
      mode &= ~(status.owner.user != wanted_.owner->user ? os::set_user_id : 0U);
      mode &= ~(status.owner.group != wanted_.owner->group ? os::set_group_id : 0U);
    }
    if (mode != wanted_.mode) {
      remarks_.notices.emplace_back("a set-id bit is left off, since the owner is not restored");
    }

    const bool is_set_already = status.mode == mode && wanted_.extended.empty();
    if (!is_set_already && attempt([&] { node_.set_mode(mode); }) && node_.status().mode != mode) {
      fall_short(fmt::format("the mode {:04o}", mode));
    }
  }

  const Attributes& wanted_;
  const os::Node& node_;
  extract::Remarks remarks_;
};

}  // namespace

void remove_acls(const os::Node& node, EntryType type) {
  node.remove_attribute(access_acl);
  if (type == EntryType::directory) {
    node.remove_attribute(default_acl);
  }
}

std::uint32_t Attributes::initial_mode() const {
  static const os::LocalOwner self{os::current_user(), os::current_group()};

  const bool changes_hands = restores_owner && *owner != self;
  return changes_hands || may_have_inherited_acls || !extended.empty() ? 0600 : mode & 0777;
}

extract::Remarks Attributes::apply_to(const os::Node& node) const {
  COFFRET_ASSERT(owner || !restores_owner);
  return Applier{*this, node}.run();
}

}  // namespace coffret::disk
