#include <coffret/io.hpp>

#include <coffret/text.hpp>

#include "io/file_source.hpp"
#include "io/staged_file.hpp"
#include "io/writer_lock.hpp"
#include "os/descriptor.hpp"
#include "os/node.hpp"
#include "os/system_error.hpp"

#include <fmt/core.h>

#include <atomic>
#include <optional>

namespace coffret {
namespace {

namespace fs = std::filesystem;

/// Writing back as the archive grows leaves the final sync little to wait for.
constexpr std::uint64_t writeback_bytes = std::uint64_t{8} << 20;

[[noreturn]] void fail_exists() {
  throw Error{ErrorCode::already_exists, "it exists already", {Remedy::replace_output}};
}

}  // namespace

struct FileSink::State {
  /// Enough to tell that a file has been replaced, or has got a new version.
  using Snapshot = std::pair<os::FileIdentity, std::uint64_t>;

  std::function<void(const std::string&)> on_notice;
  os::Descriptor device;    // set if the output is written directly
  os::Descriptor replaced;  // held for its lock
  std::optional<io::WriterLock> lock;
  std::optional<Snapshot> replaced_as_found;
  os::Descriptor directory;
  std::optional<io::StagedFile> staged;
  std::string name;
  bool replace = false;
  std::atomic<std::uint64_t> written_bytes{0};  // a Writer reads back from its own file while it writes
  std::uint64_t flushed_bytes = 0;

  void stage(const fs::path& path, std::uint32_t mode) {
    name = path.filename().string();
    directory = os::Descriptor::open_directory(path.parent_path());
    staged.emplace(directory.get(), mode);
  }

  /// The new file is no more widely readable than the one that it replaces, and a symlink to that keeps working.
  void stage_replacement(const fs::path& path, const os::Status& old) {
    lock_replaced(path);

    std::error_code failure;
    const fs::path target = fs::canonical(path, failure);
    stage(failure ? path : target, 0600);
    replaced_as_found = look_at_name();

    if (const auto mode = os::inherit_permissions(staged->descriptor(), old); mode && on_notice) {
      on_notice(fmt::format("{}: the file system cannot give the new file the mode {:04o}", printable(name), *mode));
    }
  }

  /// A file that this user may not read cannot be locked. Only `check_replaced_is_unchanged` guards it.
  void lock_replaced(const fs::path& path) {
    std::error_code failure;
    replaced = os::Descriptor::try_open(path, os::OpenFor::reading_file, &failure);
    if (replaced) {
      lock.emplace(replaced.get(), path);
    } else if (const os::SystemError error{"cannot lock", failure}; !error.is_refusal()) {
      throw os::SystemError{error};
    }
  }

  std::optional<Snapshot> look_at_name() const {
    const std::optional<os::Status> status = os::find_status(directory.get(), name, os::Symlinks::follow);
    return status ? std::optional{Snapshot{status->identity, status->size_bytes}} : std::nullopt;
  }

  /// Some network file systems show a lock only to the host that took it, and other programs take none.
  void check_replaced_is_unchanged() const {
    if (const std::optional<Snapshot> now = replaced_as_found ? look_at_name() : std::nullopt;
        now && now != replaced_as_found) {
      throw Error{ErrorCode::in_use,
                  "another writer has changed it meanwhile, so it is not replaced\n"
                  "  try again when that one has finished"};
    }
  }

  void publish() {
    os::sync_file(staged->descriptor());
    try {
      io::TemporaryName finished = staged->close();
      check_replaced_is_unchanged();
      finished.rename_to(name, replace);
    } catch (const os::SystemError& error) {
      if (error.cause() == std::errc::file_exists) {
        fail_exists();
      }
      throw;
    }

    sync_directory();
    lock.reset();
    replaced = {};
  }

  /// The file is whole and has its name, and what it replaced is gone, so no failure here can fail the job.
  void sync_directory() const {
    try {
      // A directory that can be written but not read cannot be synced.
      if (const auto readable =
              os::Descriptor::try_open(directory.get(), ".", os::OpenFor::listing, os::Symlinks::follow)) {
        os::sync_file(readable.get());
      }
    } catch (const os::SystemError& error) {
      if (on_notice) {
        on_notice(
            fmt::format("{}: it is written, but a crash could still undo that, since its directory cannot be "
                        "synced: {}",
                        printable(name), error.cause().message()));
      }
    }
  }
};

FileSink::FileSink(const fs::path& path, bool replace) : FileSink{path, replace, nullptr} {}

FileSink::FileSink(const fs::path& path, bool replace, std::function<void(const std::string&)> on_notice)
    : state_{std::make_unique<State>()} {
  state_->on_notice = std::move(on_notice);
  state_->replace = replace;

  std::error_code failure;
  const std::optional<os::Status> old = os::try_status(path, os::Symlinks::follow, &failure);
  if (!old) {
    if (failure != std::errc::no_such_file_or_directory || path.filename().empty()) {
      throw os::SystemError{"cannot create", failure};
    }
    if (!replace && os::try_status(path, os::Symlinks::keep)) {
      fail_exists();
    }
    state_->stage(path, 0666);
  } else if (old->is_directory()) {
    throw os::SystemError{"cannot create", std::errc::is_a_directory};
  } else if (!replace && (old->is_file() || old->type == EntryType::block_device)) {
    fail_exists();
  } else if (old->is_file()) {
    state_->stage_replacement(path, *old);
  } else {
    state_->device = os::Descriptor::open(path, os::OpenFor::writing);
  }
}

FileSink::~FileSink() = default;

int FileSink::descriptor() const {
  return state_->staged ? state_->staged->descriptor() : state_->device.get();
}

bool FileSink::can_read_back() const {
  return state_->staged.has_value();
}

void FileSink::read_back(std::uint64_t offset, ByteSpan buffer) const {
  io::FileSource{descriptor(), state_->written_bytes}.read_at(offset, buffer);
}

void FileSink::write(ByteView bytes) {
  os::write_all(descriptor(), bytes);
  state_->written_bytes += bytes.size();

  if (const std::uint64_t dirty_bytes = state_->written_bytes - state_->flushed_bytes; dirty_bytes >= writeback_bytes) {
    os::start_writeback(descriptor(), state_->flushed_bytes, dirty_bytes);
    state_->flushed_bytes = state_->written_bytes;
  }
}

void FileSink::finish() {
  if (state_->staged) {
    state_->publish();
  } else {
    os::sync_file(descriptor());
    state_->device.close();
  }
}

}  // namespace coffret
