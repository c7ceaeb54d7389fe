#include "disk/restore/destination.hpp"

#include "base/error_context.hpp"
#include "disk/node.hpp"
#include "format/checksum.hpp"
#include "format/path.hpp"
#include "io/system_error.hpp"

#include <coffret/text.hpp>

#include <fcntl.h>
#include <unistd.h>

namespace coffret::disk {
namespace {

io::Descriptor make_root(const std::filesystem::path& directory) {
  return with_context(printable(directory.string()), [&] {
    std::error_code failure;
    if (!directory.empty() && !std::filesystem::create_directories(directory, failure) && failure) {
      throw io::SystemError{"cannot make the directory", failure.value()};
    }
    return io::Descriptor::open_directory(directory);
  });
}

template <class Action>
void claiming_name(Action&& action) {
  try {
    action();
  } catch (const io::SystemError& error) {
    if (error.number() == EEXIST) {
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
    : root_{std::make_shared<io::Descriptor>(make_root(directory))} {}

void Destination::record_directory(io::FileIdentity identity, bool is_fresh) {
  const std::scoped_lock lock{mutex_};
  is_fresh_by_identity_[identity] = is_fresh;
}

bool Destination::is_fresh(io::FileIdentity directory) const {
  const std::scoped_lock lock{mutex_};
  const auto row = is_fresh_by_identity_.find(directory);
  return row != is_fresh_by_identity_.end() && row->second;
}

bool Destination::is_own(io::FileIdentity identity) const {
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

io::PassingName Destination::make(int directory, const Placement& placement,
                                  const std::function<void(const std::string&)>& create) {
  if (placement.replace != Placement::Replace::nothing) {
    return io::PassingName::create(directory, create);
  }

  std::string name = placement.name();
  claiming_name([&] { create(name); });
  return {directory, std::move(name)};
}

void Destination::publish(io::PassingName made, int directory, const Placement& placement) {
  const bool replaces = placement.replace != Placement::Replace::nothing;
  const bool needs_record = !placement.is_in_fresh_directory;
  const io::FileIdentity identity =
      replaces || needs_record ? io::FileIdentity::of(Node{directory, made.get()}.status()) : io::FileIdentity{};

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

void Destination::replace(io::PassingName& made, int directory, const Placement& placement,
                          io::FileIdentity identity) const {
  const std::string name = placement.name();
  const std::optional<struct stat> old = Node{directory, name}.find();

  // Renaming one hard link onto another of the same file would do nothing, and leave the passing name behind.
  if (old && io::FileIdentity::of(*old) == identity) {
    return;
  }
  if (old && placement.replace == Placement::Replace::older_file &&
      is_fresh_by_identity_.contains(io::FileIdentity::of(*old))) {
    fail_name_taken();
  }

  if (old && S_ISDIR(old->st_mode)) {
    io::checked(unlinkat(directory, name.c_str(), AT_REMOVEDIR), "cannot replace the directory");
  }
  made.rename_to(name, true);
}

void Destination::fail_name_taken() {
  throw Error{ErrorCode::already_exists,
              "its name has just been taken: the file system may not tell it from the name of another entry"};
}

}  // namespace coffret::disk
