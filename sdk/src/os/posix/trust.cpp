#include "os/trust.hpp"

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include <fmt/core.h>
#include <grp.h>
#include <pwd.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <functional>
#include <numeric>
#include <set>

namespace coffret::os {
namespace {

/// Many systems give each user a group of the same name, and a umask that lets that group write.
bool is_private_group(gid_t number) {
  std::array<char, 4096> user_room{};
  std::array<char, 4096> group_room{};
  passwd user{};
  group row{};
  passwd* found_user = nullptr;
  group* found_group = nullptr;
  getpwuid_r(geteuid(), &user, user_room.data(), user_room.size(), &found_user);
  getgrgid_r(number, &row, group_room.data(), group_room.size(), &found_group);

  const auto is_user = [&user](const char* name) { return std::strcmp(name, user.pw_name) == 0; };
  return found_user != nullptr && found_group != nullptr && user.pw_gid == number && is_user(row.gr_name) &&
         (row.gr_mem[0] == nullptr || (is_user(row.gr_mem[0]) && row.gr_mem[1] == nullptr));
}

bool has_access_list(const std::filesystem::path& path) {
  return lgetxattr(path.c_str(), "system.posix_acl_access", nullptr, 0) > 0;
}

/// The users and groups whose code may run in this process.
class TrustedWriters {
 public:
  /// In a user namespace, root's files show with another number.
  TrustedWriters() {
    if (struct stat top{}; stat("/", &top) == 0) {
      users_.insert(top.st_uid);
    }
  }

  /// Adds all who can change this file, or a directory above it.
  void add_writers_of(const std::filesystem::path& file) {
    std::filesystem::path path;
    for (const std::filesystem::path& part : file) {
      if (struct stat status{}; stat((path /= part).c_str(), &status) == 0) {
        const mode_t mode = (status.st_mode & S_ISVTX) != 0 ? 0 : status.st_mode;
        users_.insert(status.st_uid);
        groups_.insert((mode & S_IWGRP) != 0 ? status.st_gid : 0);
        is_anyone_ = is_anyone_ || (mode & S_IWOTH) != 0;
        allows_access_lists_ = allows_access_lists_ || ((mode & S_IWGRP) != 0 && has_access_list(path));
      }
    }
  }

  /// Goes down the path as the system does, with each symlink's target in its place.
  void check_way_to(const std::filesystem::path& file, unsigned links_left = 40) const {
    const std::filesystem::path folder = file.parent_path();
    std::filesystem::path path;

    for (auto part = file.begin(); part != file.end(); ++part) {
      // The loader says what is wrong with a path that leads nowhere.
      struct stat status {};
      if (is_anyone_ || lstat((path /= *part).c_str(), &status) != 0) {
        return;
      }

      // In a sticky directory such as /tmp others can replace nothing, but they could add a plugin.
      const bool may_be_shared = S_ISDIR(status.st_mode) && (status.st_mode & S_ISVTX) != 0 && path != folder;
      check_writers(path, status, S_ISLNK(status.st_mode) || may_be_shared ? 0 : status.st_mode);

      if (std::error_code ignored; S_ISLNK(status.st_mode) && links_left > 0) {
        const std::filesystem::path target = path.parent_path() / std::filesystem::read_symlink(path, ignored);
        check_way_to(std::accumulate(std::next(part), file.end(), target, std::divides{}), links_left - 1);
        return;
      }
    }
  }

 private:
  void check_writers(const std::filesystem::path& path, const struct stat& status, mode_t mode) const {
    const auto refuse = [&path](const std::string& finding) {
      throw Error{ErrorCode::codec_failed,
                  fmt::format("another user could have put it there: {} {}", printable(path.string()), finding)};
    };

    if (!users_.contains(status.st_uid)) {
      refuse(fmt::format("belongs to user {}", status.st_uid));
    }
    if ((mode & S_IWOTH) != 0) {
      refuse("can be written by anyone");
    }

    // With an ACL, the group's bits are the most that any of its entries grants.
    if ((mode & S_IWGRP) != 0 && !allows_access_lists_ && has_access_list(path)) {
      refuse("can be written through its ACL");
    }
    if ((mode & S_IWGRP) != 0 && !groups_.contains(status.st_gid) && !is_private_group(status.st_gid)) {
      refuse(fmt::format("can be written by group {}", status.st_gid));
    }
  }

  std::set<uid_t> users_{0, geteuid()};
  std::set<gid_t> groups_{0};
  bool is_anyone_ = false;
  bool allows_access_lists_ = false;
};

}  // namespace

void check_is_trusted(const std::filesystem::path& file, const std::filesystem::path& trusted_file) {
  TrustedWriters writers;
  writers.add_writers_of(trusted_file);
  writers.check_way_to(file);
}

}  // namespace coffret::os
