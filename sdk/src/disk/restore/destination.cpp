#include "disk/restore/destination.hpp"

#include "base/assert.hpp"
#include "base/error_context.hpp"
#include "format/checksum.hpp"
#include "format/path.hpp"
#include "os/descriptor.hpp"
#include "os/directory.hpp"
#include "os/node.hpp"
#include "os/system_error.hpp"

#include <coffret/text.hpp>

namespace coffret::disk {
namespace {

os::Descriptor make_root(const std::filesystem::path& directory) {
  return with_context(printable(directory.string()), [&] {
    std::error_code failure;
    if (!directory.empty() && !std::filesystem::create_directories(directory, failure) && failure) {
      throw os::SystemError{"cannot make the directory", failure};
    }
    return os::Descriptor::open_directory(directory);
  });
}

template <class Action>
void claiming_name(Action&& action) {
  try {
    action();
  } catch (const os::SystemError& error) {
    if (error.cause() == std::errc::file_exists) {
      Destination::fail_name_taken();
    }
    throw;
  }
}

}  // namespace

std::string Placement::name() const {
  return std::string{format::leaf_of(path)};
}

Destination::Destination(const std::filesystem::path& directory)
    : root_{std::make_shared<os::Descriptor>(make_root(directory))} {}

void Destination::record_directory(os::FileIdentity identity, bool is_fresh) {
  const std::scoped_lock lock{mutex_};
  is_fresh_by_identity_[identity] = is_fresh;
}

bool Destination::is_fresh(os::FileIdentity directory) const {
  const std::scoped_lock lock{mutex_};
  const auto row = is_fresh_by_identity_.find(directory);
  return row != is_fresh_by_identity_.end() && row->second;
}

bool Destination::is_own(os::FileIdentity identity) const {
  const std::scoped_lock lock{mutex_};
  return is_fresh_by_identity_.contains(identity);
}

void Destination::record_failure(std::string_view path) noexcept {
  const std::scoped_lock lock{mutex_};
  try {
    failed_path_hashes_.insert(format::checksum(view_as_bytes(path)));
  } catch (const std::bad_alloc&) {
    knows_every_failure_ = false;
  }
}

void Destination::forget_failure(std::string_view path) {
  const std::scoped_lock lock{mutex_};
  failed_path_hashes_.erase(format::checksum(view_as_bytes(path)));
}

bool Destination::has_failed(std::string_view path) const {
  const std::scoped_lock lock{mutex_};
  return !knows_every_failure_ || failed_path_hashes_.contains(format::checksum(view_as_bytes(path)));
}

io::TemporaryName Destination::make(int directory, const Placement& placement,
                                    const std::function<void(const std::string&)>& create) {
  if (placement.replace != Placement::Replace::nothing) {
    return io::TemporaryName::create(directory, create);
  }

  std::string name = placement.name();
  claiming_name([&] { create(name); });
  return {directory, std::move(name)};
}

void Destination::publish(io::TemporaryName made, int directory, const Placement& placement) {
  COFFRET_ASSERT(!made.get().empty());
  const bool replaces = placement.replace != Placement::Replace::nothing;
  const bool needs_record = !placement.is_in_fresh_directory;
  const os::FileIdentity identity =
      replaces || needs_record ? os::Node{directory, made.get()}.status().identity : os::FileIdentity{};

  // One lock covers the look at the old file, the rename and the record, so that of two names that the file system
  // takes for one, the second always finds the first.
  std::unique_lock lock{mutex_, std::defer_lock};
  if (replaces || needs_record) {
    lock.lock();
  }

  if (replaces) {
    replace(made, directory, placement, identity);
  } else if (made.get() == format::leaf_of(placement.path)) {
    made.keep();
  } else {
    claiming_name([&] { made.rename_to(placement.name(), false); });
  }

  if (needs_record) {
    is_fresh_by_identity_[identity] = false;
  }
}

void Destination::replace(io::TemporaryName& made, int directory, const Placement& placement,
                          os::FileIdentity identity) const {
  const std::string name = placement.name();
  const std::optional<os::Status> old = os::find_status(directory, name);

  // Renaming one hard link onto another of the same file would do nothing, and leave the temporary name behind.
  if (old && old->identity == identity) {
    return;
  }
  if (old && placement.replace == Placement::Replace::older_file && is_fresh_by_identity_.contains(old->identity)) {
    fail_name_taken();
  }

  if (old && old->is_directory()) {
    os::remove_directory(directory, name, "cannot replace the directory");
  }
  made.rename_to(name, true);
}

void Destination::fail_name_taken() {
  throw Error{ErrorCode::already_exists,
              "its name has just been taken: the file system may not tell it from the name of another entry"};
}

}  // namespace coffret::disk
