#include <coffret/io.hpp>

#include <coffret/text.hpp>

#include "io/descriptor.hpp"
#include "io/file_source.hpp"
#include "io/staged_file.hpp"
#include "io/system_error.hpp"
#include "io/writer_lock.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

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
  using Snapshot = std::pair<io::FileIdentity, off_t>;

  std::function<void(const std::string&)> on_notice;
  io::Descriptor device;    // set if the output is written directly
  io::Descriptor replaced;  // held for its lock
  std::optional<io::WriterLock> lock;
  std::optional<Snapshot> replaced_as_found;
  io::Descriptor directory;
  std::optional<io::StagedFile> staged;
  std::string name;
  bool replace = false;
  std::uint64_t written_bytes = 0;
  std::uint64_t flushed_bytes = 0;

  void stage(const fs::path& path, mode_t mode) {
    name = path.filename().string();
    directory = io::Descriptor::open_directory(path.parent_path());
    staged.emplace(directory.get(), mode);
  }

  /// The new file is no more widely readable than the one that it replaces, and a symlink to that keeps working.
  void stage_replacement(const fs::path& path, const struct stat& old) {
    lock_replaced(path);

    std::error_code failure;
    const fs::path target = fs::canonical(path, failure);
    stage(failure ? path : target, 0600);
    replaced_as_found = look_at_name();

    const bool has_same_group = fchown(staged->descriptor(), geteuid() == 0 ? old.st_uid : -1, old.st_gid) == 0;
    const mode_t mode = old.st_mode & (has_same_group ? 0777 : 0707);
    fchmod(staged->descriptor(), mode);

    if ((io::status_of(staged->descriptor()).st_mode & 0777) != mode && on_notice) {
      on_notice(fmt::format("{}: the file system cannot give the new file the mode {:04o}", printable(name), mode));
    }
  }

  /// A file that this user may not read cannot be locked. Only `check_replaced_is_unchanged` guards it.
  void lock_replaced(const fs::path& path) {
    replaced = io::Descriptor{open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC)};
    if (replaced) {
      lock.emplace(replaced.get(), path);
    } else if (const io::SystemError error{"cannot lock"}; !error.is_refusal()) {
      throw io::SystemError{error};
    }
  }

  std::optional<Snapshot> look_at_name() const {
    struct stat status {};
    if (fstatat(directory.get(), name.c_str(), &status, 0) == 0) {
      return Snapshot{io::FileIdentity::of(status), status.st_size};
    }
    if (errno != ENOENT) {
      throw io::SystemError{"cannot examine"};
    }
    return std::nullopt;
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
    io::sync_file(staged->descriptor());
    try {
      io::PassingName sealed = staged->seal();
      check_replaced_is_unchanged();
      sealed.rename_to(name, replace);
    } catch (const io::SystemError& error) {
      if (error.number() == EEXIST) {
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
      if (const io::Descriptor readable{openat(directory.get(), ".", O_RDONLY | O_CLOEXEC)}) {
        io::sync_file(readable.get());
      }
    } catch (const io::SystemError& error) {
      if (on_notice) {
        on_notice(
            fmt::format("{}: it is written, but a crash could still undo that, since its directory cannot be "
                        "synced: {}",
                        printable(name), std::generic_category().message(error.number())));
      }
    }
  }
};

FileSink::FileSink(const fs::path& path, bool replace) : FileSink{path, replace, nullptr} {}

FileSink::FileSink(const fs::path& path, bool replace, std::function<void(const std::string&)> on_notice)
    : state_{std::make_unique<State>()} {
  state_->on_notice = std::move(on_notice);
  state_->replace = replace;

  struct stat old {};
  if (stat(path.c_str(), &old) != 0) {
    if (errno != ENOENT || path.filename().empty()) {
      throw io::SystemError{"cannot create"};
    }
    if (!replace && lstat(path.c_str(), &old) == 0) {
      fail_exists();
    }
    state_->stage(path, 0666);
  } else if (S_ISDIR(old.st_mode)) {
    throw io::SystemError{"cannot create", EISDIR};
  } else if (!replace && (S_ISREG(old.st_mode) || S_ISBLK(old.st_mode))) {
    fail_exists();
  } else if (S_ISREG(old.st_mode)) {
    state_->stage_replacement(path, old);
  } else {
    state_->device = io::Descriptor::open(AT_FDCWD, path.string(), O_WRONLY, "cannot open");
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
  io::write_all(descriptor(), bytes);
  state_->written_bytes += bytes.size();

  if (const std::uint64_t dirty_bytes = state_->written_bytes - state_->flushed_bytes; dirty_bytes >= writeback_bytes) {
    sync_file_range(descriptor(), static_cast<off_t>(state_->flushed_bytes), static_cast<off_t>(dirty_bytes),
                    SYNC_FILE_RANGE_WRITE);
    state_->flushed_bytes = state_->written_bytes;
  }
}

void FileSink::finish() {
  if (state_->staged) {
    state_->publish();
  } else {
    io::sync_file(descriptor());
    state_->device.close();
  }
}

}  // namespace coffret
