#include "disk/restore/attributes.hpp"

#include "io/system_error.hpp"

#include <fmt/core.h>
#include <unistd.h>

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
  Applier(const Attributes& wanted, const Node& node) : wanted_{wanted}, node_{node} {}

  /// The order matters. Changing the owner clears set-id bits and capabilities, so it comes before them. Most
  /// extended attributes need write permission, and an ACL changes the mode, so the mode comes last.
  extract::Remarks run() {
    const bool has_time = attempt([&] { node_.set_modified(wanted_.modified); });
    struct stat status = node_.status();
    if (has_time && modified_time(status) != wanted_.modified) {
      fall_short(
          fmt::format("the time {}, and has {}", as_decimal(wanted_.modified), as_decimal(modified_time(status))));
    }

    if (wanted_.restores_owner && !is_owned_as_wanted(status) &&
        attempt([&] { node_.set_owner(wanted_.owner->user, wanted_.owner->group); })) {
      status = node_.status();
      if (!is_owned_as_wanted(status)) {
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
    } catch (const io::SystemError& error) {
      remarks_.problems.push_back(error);
      return false;
    }
  }

  void fall_short(const std::string& what) {
    remarks_.problems.emplace_back(ErrorCode::unsupported, "the file system cannot hold " + what);
  }

  bool is_owned_as_wanted(const struct stat& status) const {
    return status.st_uid == wanted_.owner->user && status.st_gid == wanted_.owner->group;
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

  void set_mode(const struct stat& status) {
    mode_t mode = wanted_.mode;
    if (wanted_.owner && wanted_.type != EntryType::directory) {
      // A set-id bit would grant the rights of whoever owns the file here, who never agreed to that.
      mode &= ~mode_t{status.st_uid != wanted_.owner->user ? S_ISUID : 0U};
      mode &= ~mode_t{status.st_gid != wanted_.owner->group ? S_ISGID : 0U};
    }
    if (mode != wanted_.mode) {
      remarks_.notices.emplace_back("a set-id bit is left off, since the owner is not restored");
    }

    const bool is_set_already = (status.st_mode & 07777) == mode && wanted_.extended.empty();
    if (!is_set_already && attempt([&] { node_.set_mode(mode); }) && (node_.status().st_mode & 07777) != mode) {
      fall_short(fmt::format("the mode {:04o}", mode));
    }
  }

  const Attributes& wanted_;
  const Node& node_;
  extract::Remarks remarks_;
};

}  // namespace

void remove_acls(const Node& node, EntryType type) {
  node.remove_attribute(access_acl);
  if (type == EntryType::directory) {
    node.remove_attribute(default_acl);
  }
}

mode_t Attributes::initial_mode() const {
  static const LocalOwner self{geteuid(), getegid()};

  const bool changes_hands = restores_owner && (owner->user != self.user || owner->group != self.group);
  return changes_hands || may_have_inherited_acls || !extended.empty() ? 0600 : mode & 0777;
}

extract::Remarks Attributes::apply_to(const Node& node) const {
  return Applier{*this, node}.run();
}

}  // namespace coffret::disk
