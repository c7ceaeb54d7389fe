#include "disk/node.hpp"

#include <coffret/text.hpp>

#include "io/descriptor.hpp"
#include "io/system_error.hpp"

#include <fcntl.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <sstream>

namespace coffret::disk {
namespace {

using io::checked;

struct TypeBits {
  EntryType type;
  mode_t bits;
};

constexpr std::array<TypeBits, 6> types{{
    {EntryType::file, S_IFREG},
    {EntryType::directory, S_IFDIR},
    {EntryType::symlink, S_IFLNK},
    {EntryType::fifo, S_IFIFO},
    {EntryType::character_device, S_IFCHR},
    {EntryType::block_device, S_IFBLK},
}};

/// For the calls that give a size when offered no room. Empty, with errno set, if the call fails.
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

struct stat Node::status(Symlinks symlinks) const {
  struct stat result {};
  if (symlinks == Symlinks::follow && !is_open() && fstatat(descriptor_, name_.c_str(), &result, 0) == 0) {
    return result;
  }

  checked(is_open() ? fstat(descriptor_, &result) : fstatat(descriptor_, name_.c_str(), &result, AT_SYMLINK_NOFOLLOW),
          "cannot examine");
  return result;
}

std::optional<struct stat> Node::find() const {
  struct stat result {};
  if (fstatat(descriptor_, name_.c_str(), &result, AT_SYMLINK_NOFOLLOW) == 0) {
    return result;
  }
  if (errno != ENOENT) {
    throw io::SystemError{"cannot examine"};
  }
  return std::nullopt;
}

void Node::set_owner(uid_t user, gid_t group) const {
  checked(is_open() ? fchown(descriptor_, user, group)
                    : fchownat(descriptor_, name_.c_str(), user, group, AT_SYMLINK_NOFOLLOW),
          "cannot set the owner");
}

void Node::set_mode(mode_t mode) const {
  checked(is_open() ? fchmod(descriptor_, mode) : fchmodat(descriptor_, name_.c_str(), mode, AT_SYMLINK_NOFOLLOW),
          "cannot set the mode");
}

void Node::set_modified(Timestamp time) const {
  const std::array<timespec, 2> times{{{0, UTIME_OMIT}, {time.seconds, time.nanoseconds}}};
  checked(is_open() ? futimens(descriptor_, times.data())
                    : utimensat(descriptor_, name_.c_str(), times.data(), AT_SYMLINK_NOFOLLOW),
          "cannot set the time");
}

std::vector<ExtendedAttribute> Node::attributes() const {
  const std::string path = is_open() ? "" : full_path();
  const std::optional<std::string> names = fetch_sized([&](char* room, std::size_t size) {
    return is_open() ? flistxattr(descriptor_, room, size) : llistxattr(path.c_str(), room, size);
  });
  if (!names && !io::is_unsupported(errno)) {
    throw io::SystemError{"cannot list the extended attributes"};
  }
  if (!names || names->empty()) {
    return {};
  }

  std::vector<ExtendedAttribute> found;
  std::istringstream list{*names};
  for (std::string name; std::getline(list, name, '\0');) {
    std::optional<std::string> value = fetch_sized([&](char* room, std::size_t size) {
      return is_open() ? fgetxattr(descriptor_, name.c_str(), room, size)
                       : lgetxattr(path.c_str(), name.c_str(), room, size);
    });

    if (const int number = errno; value) {
      found.push_back({name, *std::move(value)});
    } else if (number != ENODATA) {
      throw io::SystemError{"cannot read the extended attribute " + printable(name), number};
    }
  }

  std::sort(found.begin(), found.end(), [](const auto& left, const auto& right) { return left.name < right.name; });
  return found;
}

void Node::set_attribute(const ExtendedAttribute& attribute) const {
  const std::string failed_action = "cannot set the extended attribute " + printable(attribute.name);
  const char* name = attribute.name.c_str();
  const std::string& value = attribute.value;

  checked(is_open() ? fsetxattr(descriptor_, name, value.data(), value.size(), 0)
                    : lsetxattr(full_path().c_str(), name, value.data(), value.size(), 0),
          failed_action);
}

void Node::remove_attribute(const char* name) const {
  const int result = is_open() ? fremovexattr(descriptor_, name) : lremovexattr(full_path().c_str(), name);
  const int number = errno;
  if (result == 0 || number == ENODATA || number == ENOENT || io::is_unsupported(number)) {
    return;
  }

  // Some file systems refuse the call even for an attribute that is not there.
  const ssize_t size =
      is_open() ? fgetxattr(descriptor_, name, nullptr, 0) : lgetxattr(full_path().c_str(), name, nullptr, 0);
  if (size >= 0 || !io::SystemError{"", number}.is_refusal()) {
    throw io::SystemError{std::string{"cannot remove the extended attribute "} + name, number};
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
  return name_.starts_with('/') ? name_ : io::proc_path(descriptor_) + "/" + name_;
}

Timestamp modified_time(const struct stat& status) {
  return {status.st_mtim.tv_sec, static_cast<std::uint32_t>(status.st_mtim.tv_nsec)};
}

Timestamp change_time(const struct stat& status) {
  return {status.st_ctim.tv_sec, static_cast<std::uint32_t>(status.st_ctim.tv_nsec)};
}

bool is_mount_point(int directory) {
  struct statx own {};
  if (statx(directory, "", AT_EMPTY_PATH, 0, &own) == 0 && (own.stx_attributes_mask & STATX_ATTR_MOUNT_ROOT) != 0) {
    return (own.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0;
  }

  // Before Linux 5.8 only the device tells, which misses a bind mount and takes a subvolume for one.
  struct stat inner {};
  struct stat outer {};
  return fstat(directory, &inner) == 0 && fstatat(directory, "..", &outer, 0) == 0 && inner.st_dev != outer.st_dev;
}

std::optional<EntryType> entry_type(mode_t mode) {
  const auto* row =
      std::find_if(types.begin(), types.end(), [&](const auto& each) { return each.bits == (mode & S_IFMT); });
  return row == types.end() ? std::nullopt : std::optional{row->type};
}

mode_t type_bits(EntryType type) {
  const auto* row = std::find_if(types.begin(), types.end(), [&](const auto& each) { return each.type == type; });
  return row == types.end() ? 0 : row->bits;
}

}  // namespace coffret::disk
