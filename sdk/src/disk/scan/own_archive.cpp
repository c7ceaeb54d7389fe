#include "disk/scan/own_archive.hpp"

#include <coffret/error.hpp>

#include "format/header.hpp"
#include "format/path.hpp"

#include <fcntl.h>

namespace coffret::disk {
namespace {

bool is_archive_or_empty(int directory, const std::string& name) {
  const io::Descriptor file = io::Descriptor::open(directory, name, O_RDONLY | O_NONBLOCK, "cannot open");
  Bytes start(format::Header::size_bytes);
  start.resize(io::read_some_at(file.get(), 0, start));
  return start.empty() || format::Header::has_magic(start);
}

[[noreturn]] void fail_replaces_input() {
  throw Error{ErrorCode::invalid_argument, "the archive would replace one of its own inputs; give it another name"};
}

}  // namespace

OwnArchive::OwnArchive(int output, const std::filesystem::path& path) {
  if (output >= 0) {
    if (const struct stat status = io::status_of(output); S_ISREG(status.st_mode)) {
      output_ = io::FileIdentity::of(status);
    }
  }

  std::error_code failure;
  const std::filesystem::path old = std::filesystem::canonical(path, failure);
  struct stat file {};
  struct stat directory {};
  if (!failure && stat(old.c_str(), &file) == 0 && S_ISREG(file.st_mode) &&
      stat(old.parent_path().c_str(), &directory) == 0) {
    old_file_ = io::FileIdentity::of(file);
    old_directory_ = io::FileIdentity::of(directory);
    old_name_ = old.filename();
  }
}

bool OwnArchive::is(int directory, const std::string& name, const struct stat& status, bool is_asked_for) const {
  if (!will_replace(directory, name, status)) {
    return io::FileIdentity::of(status) == output_;
  }

  if (is_asked_for || !is_archive_or_empty(directory, name)) {
    fail_replaces_input();
  }
  return true;
}

void OwnArchive::protect_unreadable(int directory, const std::string& name) const {
  struct stat status {};
  if (fstatat(directory, name.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0 && will_replace(directory, name, status)) {
    fail_replaces_input();
  }
}

bool OwnArchive::will_replace(int directory, const std::string& name, const struct stat& status) const {
  if (io::FileIdentity::of(status) != old_file_) {
    return false;
  }

  // A file system may take several spellings for a file's only name.
  if (status.st_nlink == 1) {
    return true;
  }
  if (format::leaf_of(name) != old_name_) {
    return false;
  }

  struct stat parent {};
  const std::string parent_path = name.substr(0, name.size() - old_name_.size()) + ".";
  return fstatat(directory, parent_path.c_str(), &parent, 0) != 0 || io::FileIdentity::of(parent) == old_directory_;
}

}  // namespace coffret::disk
