#include "os/node.hpp"

#include <coffret/text.hpp>

#include "os/posix/conventions.hpp"
#include "os/posix/system_calls.hpp"

#include <algorithm>
#include <array>
#include <sstream>

namespace coffret::os {
namespace {

/// For the calls that give a size when given no room. Empty, with errno set, if the call fails.
template <class Call>
std::optional<std::string> fetch_sized(Call&& call) {
  while (true) {
    const ssize_t needed = call(nullptr, 0);
    std::string value(std::max<ssize_t>(needed, 0), '\0');
    const ssize_t size = needed > 0 ? call(value.data(), value.size()) : needed;
    if (size >= 0) {
      value.resize(size);
      return value;
    }
    if (errno != ERANGE) {
      return std::nullopt;
    }
  }
}

}  // namespace

Status Node::status(Symlinks symlinks) const {
  if (is_open()) {
    return status_of(descriptor_);
  }

  std::error_code failure;
  std::optional<Status> found = try_status(descriptor_, name_, symlinks, &failure);
  if (!found && symlinks == Symlinks::follow) {
    found = try_status(descriptor_, name_, Symlinks::keep, &failure);
  }
  if (!found) {
    throw SystemError{"cannot examine", failure};
  }
  return *found;
}

Entry Node::describe(const Status& status) const {
  Entry entry{.type = *status.type, .mode = status.mode, .modified = status.modified};

  if (entry.type == EntryType::file) {
    entry.size = status.size_bytes;
  } else if (entry.type == EntryType::symlink) {
    entry.link_target = link_target();
  } else if (entry.type == EntryType::character_device || entry.type == EntryType::block_device) {
    entry.device = status.device;
  }
  return entry;
}

void Node::set_owner(LocalOwner owner) const {
  checked(is_open() ? sys::fchown(descriptor_, owner.user, owner.group)
                    : fchownat(descriptor_, name_.c_str(), owner.user, owner.group, AT_SYMLINK_NOFOLLOW),
          "cannot set the owner");
}

void Node::set_mode(std::uint32_t mode) const {
  checked(is_open() ? sys::fchmod(descriptor_, mode) : fchmodat(descriptor_, name_.c_str(), mode, AT_SYMLINK_NOFOLLOW),
          "cannot set the mode");
}

void Node::set_modified(Timestamp time) const {
  const std::array<timespec, 2> times{{{0, UTIME_OMIT}, {time.seconds, time.nanoseconds}}};
  checked(is_open() ? sys::futimens(descriptor_, times.data())
                    : sys::utimensat(descriptor_, name_.c_str(), times.data(), AT_SYMLINK_NOFOLLOW),
          "cannot set the time");
}

std::vector<ExtendedAttribute> Node::attributes() const {
  const std::string path = is_open() ? "" : full_path();
  const std::optional<std::string> names = fetch_sized([&](char* room, std::size_t size) {
    return is_open() ? sys::flistxattr(descriptor_, room, size) : llistxattr(path.c_str(), room, size);
  });
  if (!names && !is_unsupported(errno)) {
    throw SystemError{"cannot list the extended attributes", error_of(errno)};
  }
  if (!names || names->empty()) {
    return {};
  }

  std::vector<ExtendedAttribute> found;
  std::istringstream list{*names};
  for (std::string name; std::getline(list, name, '\0');) {
    std::optional<std::string> value = fetch_sized([&](char* room, std::size_t size) {
      return is_open() ? sys::fgetxattr(descriptor_, name.c_str(), room, size)
                       : lgetxattr(path.c_str(), name.c_str(), room, size);
    });

    if (const int number = errno; value) {
      found.push_back({name, *std::move(value)});
    } else if (number != ENODATA) {
      throw SystemError{"cannot read the extended attribute " + printable(name), error_of(number)};
    }
  }

  std::sort(found.begin(), found.end(), [](const auto& left, const auto& right) { return left.name < right.name; });
  return found;
}

void Node::set_attribute(const ExtendedAttribute& attribute) const {
  const std::string failed_action = "cannot set the extended attribute " + printable(attribute.name);
  const char* name = attribute.name.c_str();
  const std::string& value = attribute.value;

  checked(is_open() ? sys::fsetxattr(descriptor_, name, value.data(), value.size(), 0)
                    : lsetxattr(full_path().c_str(), name, value.data(), value.size(), 0),
          failed_action);
}

void Node::remove_attribute(const char* name) const {
  const int result = is_open() ? sys::fremovexattr(descriptor_, name) : lremovexattr(full_path().c_str(), name);
  const int number = errno;
  if (result == 0 || number == ENODATA || number == ENOENT || is_unsupported(number)) {
    return;
  }

  // Some file systems refuse the call even for an attribute that is not there.
  const ssize_t size =
      is_open() ? sys::fgetxattr(descriptor_, name, nullptr, 0) : lgetxattr(full_path().c_str(), name, nullptr, 0);
  if (size >= 0 || !SystemError{"", error_of(number)}.is_refusal()) {
    throw SystemError{std::string{"cannot remove the extended attribute "} + name, error_of(number)};
  }
}

std::string Node::link_target() const {
  for (std::string target(256, '\0');; target.resize(2 * target.size())) {
    const ssize_t size = checked(readlinkat(descriptor_, name_.c_str(), target.data(), target.size()), "cannot read");
    if (static_cast<std::size_t>(size) < target.size()) {
      return target.substr(0, size);
    }
  }
}

std::string Node::full_path() const {
  return name_.starts_with('/') ? name_ : proc_path(descriptor_) + "/" + name_;
}

std::optional<std::uint32_t> inherit_permissions(int file, const Status& replaced) {
  const bool has_same_group = sys::fchown(file, geteuid() == 0 ? replaced.owner.user : -1, replaced.owner.group) == 0;
  const std::uint32_t mode = replaced.mode & (has_same_group ? 0777 : 0707);
  sys::fchmod(file, mode);
  return (status_of(file).mode & 0777) == mode ? std::nullopt : std::optional{mode};
}

}  // namespace coffret::os
