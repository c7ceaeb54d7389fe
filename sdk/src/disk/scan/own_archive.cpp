#include "disk/scan/own_archive.hpp"

#include <coffret/error.hpp>

#include "format/header.hpp"
#include "format/path.hpp"
#include "os/descriptor.hpp"

namespace coffret::disk {
namespace {

bool is_archive_or_empty(int directory, const std::string& name) {
  const os::Descriptor file = os::Descriptor::open(directory, name, os::OpenFor::reading_file, os::Symlinks::follow);
  Bytes start(format::Header::size_bytes);
  start.resize(os::read_some_at(file.get(), 0, start));
  return start.empty() || format::Header::has_magic(start);
}

[[noreturn]] void fail_replaces_input() {
  throw Error{ErrorCode::invalid_argument, "the archive would replace one of its own inputs; give it another name"};
}

}  // namespace

OwnArchive::OwnArchive(int output, const std::filesystem::path& path) {
  if (output >= 0) {
    if (const os::Status status = os::status_of(output); status.is_file()) {
      output_ = status.identity;
    }
  }

  std::error_code failure;
  const std::filesystem::path old = std::filesystem::canonical(path, failure);
  const auto file = failure ? std::nullopt : os::try_status(old, os::Symlinks::follow);
  const auto directory =
      file && file->is_file() ? os::try_status(old.parent_path(), os::Symlinks::follow) : std::nullopt;
  if (directory) {
    old_file_ = file->identity;
    old_directory_ = directory->identity;
    old_name_ = old.filename();
  }
}

bool OwnArchive::is(int directory, const std::string& name, const os::Status& status, bool is_asked_for) const {
  if (!will_replace(directory, name, status)) {
    return status.identity == output_;
  }

  if (is_asked_for || !is_archive_or_empty(directory, name)) {
    fail_replaces_input();
  }
  return true;
}

void OwnArchive::protect_unreadable(int directory, const std::string& name) const {
  const std::optional<os::Status> status = os::try_status(directory, name, os::Symlinks::keep);
  if (status && will_replace(directory, name, *status)) {
    fail_replaces_input();
  }
}

bool OwnArchive::will_replace(int directory, const std::string& name, const os::Status& status) const {
  if (status.identity != old_file_) {
    return false;
  }

  // A file system may take several spellings for a file's only name.
  if (status.link_count == 1) {
    return true;
  }
  if (format::leaf_of(name) != old_name_) {
    return false;
  }

  const std::string parent_path = name.substr(0, name.size() - old_name_.size()) + ".";
  const std::optional<os::Status> parent = os::try_status(directory, parent_path, os::Symlinks::follow);
  return !parent || parent->identity == old_directory_;
}

}  // namespace coffret::disk
