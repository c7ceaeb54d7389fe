#include "io/writer_lock.hpp"

#include <coffret/text.hpp>

#include "format/checksum.hpp"
#include "os/directory.hpp"
#include "os/process.hpp"
#include "os/system_error.hpp"

#include <fmt/core.h>

#include <sstream>

namespace coffret::io {
namespace {

constexpr std::string_view locked_message = "it is locked by another writer\n  try again when that one has finished";

/// Returns false if the file system will not give this kind of lock on this descriptor.
bool take_lock(int descriptor, os::LockKind kind) {
  const os::LockOutcome outcome = os::try_lock(descriptor, kind);
  if (outcome == os::LockOutcome::held_by_another) {
    throw Error{ErrorCode::in_use, std::string{locked_message}};
  }
  return outcome == os::LockOutcome::taken;
}

/// The process that a lock file names, or 0 unless that is on this host.
int local_holder(int directory, const std::string& name) {
  std::string content(127, '\0');
  try {
    const os::Descriptor file = os::Descriptor::open(directory, name, os::OpenFor::reading_file, os::Symlinks::keep);
    content.resize(os::read_some_at(file.get(), 0, {reinterpret_cast<std::uint8_t*>(content.data()), content.size()}));
  } catch (const os::SystemError&) {
    return 0;
  }

  std::istringstream text{content};
  int process = 0;
  std::string host;
  return text >> process >> host && host == os::host_name() ? process : 0;
}

}  // namespace

LockFile::LockFile(const std::filesystem::path& archive) {
  std::error_code failure;
  const std::filesystem::path real = std::filesystem::canonical(archive, failure);
  if (failure) {
    throw os::SystemError{"cannot lock", failure};
  }

  // The archive's own name may leave no room for a suffix.
  name_ = fmt::format(".coffret-{:016x}.lock", format::checksum(view_as_bytes(real.filename().native())));
  directory_ = os::Descriptor::open_directory(real.parent_path());

  if (!try_create() && !(is_abandoned() && !os::remove_name(directory_.get(), name_) && try_create())) {
    throw Error{ErrorCode::in_use, fmt::format("{}; if none is running, remove {}", locked_message,
                                               printable((real.parent_path() / name_).native()))};
  }
}

LockFile::~LockFile() {
  os::remove_name(directory_.get(), name_);
}

bool LockFile::try_create() const {
  os::Descriptor file;
  try {
    file = os::Descriptor::create(directory_.get(), name_, os::OpenFor::writing_file, 0666,
                                  "the file system has no locks, and a lock file cannot be made in their place");
  } catch (const os::SystemError& error) {
    if (error.cause() == std::errc::file_exists) {
      return false;
    }
    throw;
  }

  try {
    os::write_all(file.get(), view_as_bytes(fmt::format("{} {}\n", os::process_id(), os::host_name())));
    file.close();
  } catch (const Error&) {
    os::remove_name(directory_.get(), name_);
    throw;
  }
  return true;
}

bool LockFile::is_own(int directory, const std::string& name) {
  return name.starts_with(".coffret-") && name.ends_with(".lock") && local_holder(directory, name) == os::process_id();
}

/// Only a process on this host can be known to have ended.
bool LockFile::is_abandoned() const {
  const int holder = local_holder(directory_.get(), name_);
  return holder > 0 && os::has_ended(holder);
}

WriterLock::WriterLock(int descriptor, const std::filesystem::path& path) {
  if (!take_lock(descriptor, os::LockKind::exclusive) && !lock_through_writable_descriptor(descriptor, path)) {
    lock_file_.emplace(path);
  }

  std::error_code failure;
  const std::optional<os::Status> named = os::try_status(path, os::Symlinks::follow, &failure);
  if (!named) {
    throw os::SystemError{"cannot open", failure};
  }
  if (named->identity != os::status_of(descriptor).identity) {
    throw Error{ErrorCode::in_use, "another writer has just replaced it"};
  }
}

/// NFS gives an exclusive lock only on a file that is open for writing. That is not the first choice, since an overlay
/// copies the whole file then. Where it may not be opened so, a shared lock still keeps out all who add to it.
bool WriterLock::lock_through_writable_descriptor(int descriptor, const std::filesystem::path& path) {
  writable_ = os::Descriptor::try_open(path, os::OpenFor::writing_file);
  return writable_ ? take_lock(writable_.get(), os::LockKind::exclusive) : take_lock(descriptor, os::LockKind::shared);
}

}  // namespace coffret::io
