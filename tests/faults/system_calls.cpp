// The system calls of sdk/src/os/posix, with faults that variables switch on. archiver/faults.py is its other half.
//
// FAULT_CALL, as in FAULT_pread="3 5", holds "TURN ACTION": which call of that name is affected, counted from 1 or 0
// for all, and an error number or one of the actions below. Five more variables need only be set:
//   FAULT_FOLD            names relative to a directory's descriptor are turned to lower case
//   FAULT_NO_TMPFILE      no file can be made without a name
//   FAULT_OTHER_ACCOUNTS  a user or a group that is looked up by name has an id that is 1000 higher
//   FAULT_NFS_LOCKS       an exclusive lock takes a descriptor that is open for writing
//   FAULT_BIG_ATTRIBUTES  all that is open has 16 extended attributes of 64 KiB, which few file systems allow
// With FAULT_BAD_SECTOR="N ENDING", a read at an offset fails with EIO if it touches that sector of 4 KiB in a file
// whose path ends so.
#include "os/posix/system_calls.hpp"

#include "os/posix/conventions.hpp"

#include <algorithm>
#include <atomic>
#include <cctype>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <type_traits>

namespace coffret::os::sys {
namespace {

enum Action : int { proceed = 0, stop_process = -1, pretend_success = -2, move_one_byte = -3 };

class Fault {
 public:
  explicit constexpr Fault(const char* variable) : variable_{variable} {}

  /// Counts a call, and gives an Action or an error number for it.
  int next() {
    const char* setting = std::getenv(variable_);
    if (setting == nullptr) {
      return proceed;
    }

    char* rest = nullptr;
    const long turn = std::strtol(setting, &rest, 10);
    if (turn != 0 && turn != ++calls_) {
      return proceed;
    }

    if (turn != 0) {
      std::fputs("fault injected\n", stderr);
    }
    return std::atoi(rest);
  }

 private:
  const char* variable_;
  std::atomic<long> calls_{0};
};

bool touches_bad_sector(int file, off_t offset, std::size_t size) {
  constexpr off_t sector_bytes = 4096;
  const char* setting = std::getenv("FAULT_BAD_SECTOR");
  if (setting == nullptr) {
    return false;
  }

  char* ending = nullptr;
  const off_t start = std::strtol(setting, &ending, 10) * sector_bytes;
  return offset < start + sector_bytes && offset + static_cast<off_t>(size) > start &&
         std::filesystem::read_symlink(proc_path(file)).native().ends_with(ending + 1);
}

/// Calls `real` with the most bytes that it may move, unless the fault takes its place.
template <class Real>
auto intercept(Fault& fault, Real&& real) {
  using Result = decltype(real(0));
  const int action = fault.next();

  if (action == stop_process) {
    raise(SIGSTOP);
  } else if (action == pretend_success) {
    return Result{};
  } else if (action > 0) {
    errno = action;
    if constexpr (std::is_pointer_v<Result>) {
      return Result{};
    } else {
      return Result{-1};
    }
  }
  return real(action == move_one_byte ? 1 : std::string::npos);
}

std::string folded(int directory, const char* name) {
  std::string text = name;
  if (directory != AT_FDCWD && std::getenv("FAULT_FOLD") != nullptr) {
    std::transform(text.begin(), text.end(), text.begin(), [](unsigned char letter) { return std::tolower(letter); });
  }
  return text;
}

unsigned account_shift() {
  return std::getenv("FAULT_OTHER_ACCOUNTS") != nullptr ? 1000 : 0;
}

bool has_big_attributes() {
  return std::getenv("FAULT_BIG_ATTRIBUTES") != nullptr;
}

/// A caller that gives no room is asking for the size.
ssize_t give(const std::string& answer, void* room, std::size_t room_bytes) {
  answer.copy(static_cast<char*>(room), room_bytes);
  return static_cast<ssize_t>(answer.size());
}

}  // namespace

// The arguments can use `max_bytes`.
#define CALL_OR_FAIL(name, ...)                 \
  static constinit Fault fault{"FAULT_" #name}; \
  return intercept(fault, [&]([[maybe_unused]] std::size_t max_bytes) { return ::name(__VA_ARGS__); })

ssize_t read(int file, void* bytes, size_t size) {
  CALL_OR_FAIL(read, file, bytes, std::min(size, max_bytes));
}

ssize_t pread(int file, void* bytes, size_t size, off_t offset) {
  if (touches_bad_sector(file, offset, size)) {
    errno = EIO;
    return -1;
  }
  CALL_OR_FAIL(pread, file, bytes, std::min(size, max_bytes), offset);
}

ssize_t write(int file, const void* bytes, size_t size) {
  CALL_OR_FAIL(write, file, bytes, std::min(size, max_bytes));
}

ssize_t pwrite(int file, const void* bytes, size_t size, off_t offset) {
  CALL_OR_FAIL(pwrite, file, bytes, std::min(size, max_bytes), offset);
}

int ftruncate(int file, off_t size) noexcept {
  CALL_OR_FAIL(ftruncate, file, size);
}

int fsync(int file) {
  CALL_OR_FAIL(fsync, file);
}

int flock(int file, int operation) noexcept {
  const bool is_read_only = (fcntl(file, F_GETFL) & O_ACCMODE) == O_RDONLY;
  if ((operation & LOCK_EX) != 0 && is_read_only && std::getenv("FAULT_NFS_LOCKS") != nullptr) {
    errno = EBADF;
    return -1;
  }
  CALL_OR_FAIL(flock, file, operation);
}

int fallocate(int file, int mode, off_t offset, off_t size) {
  CALL_OR_FAIL(fallocate, file, mode, offset, size);
}

int fremovexattr(int file, const char* name) noexcept {
  CALL_OR_FAIL(fremovexattr, file, name);
}

int mknodat(int directory, const char* name, mode_t mode, dev_t device) noexcept {
  CALL_OR_FAIL(mknodat, directory, folded(directory, name).c_str(), mode, device);
}

int close(int file) {
  CALL_OR_FAIL(close, file);
}

dirent* readdir(DIR* directory) {
  CALL_OR_FAIL(readdir, directory);
}

int fchmod(int file, mode_t mode) noexcept {
  CALL_OR_FAIL(fchmod, file, mode);
}

int fchown(int file, uid_t user, gid_t group) noexcept {
  CALL_OR_FAIL(fchown, file, user, group);
}

int futimens(int file, const timespec times[2]) noexcept {
  CALL_OR_FAIL(futimens, file, times);
}

int fsetxattr(int file, const char* name, const void* value, size_t size, int flags) noexcept {
  CALL_OR_FAIL(fsetxattr, file, name, value, size, flags);
}

ssize_t flistxattr(int file, char* list, size_t size) noexcept {
  if (!has_big_attributes()) {
    CALL_OR_FAIL(flistxattr, file, list, size);
  }

  std::string names;
  for (char letter = 'a'; letter < 'a' + 16; ++letter) {
    names += std::string{"user."} + letter + '\0';
  }
  return give(names, list, size);
}

ssize_t fgetxattr(int file, const char* name, void* value, size_t size) noexcept {
  return has_big_attributes() ? give(std::string(65536, 'v'), value, size) : ::fgetxattr(file, name, value, size);
}

int openat(int directory, const char* name, int flags, mode_t mode) {
  const bool is_unnamed = (flags & O_TMPFILE) == O_TMPFILE;
  if (is_unnamed && std::getenv("FAULT_NO_TMPFILE") != nullptr) {
    errno = EOPNOTSUPP;
    return -1;
  }
  CALL_OR_FAIL(openat, directory, folded(directory, name).c_str(), flags, mode);
}

int fstatat(int directory, const char* name, struct stat* status, int flags) noexcept {
  CALL_OR_FAIL(fstatat, directory, folded(directory, name).c_str(), status, flags);
}

int mkdirat(int directory, const char* name, mode_t mode) noexcept {
  CALL_OR_FAIL(mkdirat, directory, folded(directory, name).c_str(), mode);
}

int symlinkat(const char* target, int directory, const char* name) noexcept {
  CALL_OR_FAIL(symlinkat, target, directory, folded(directory, name).c_str());
}

int utimensat(int directory, const char* name, const timespec times[2], int flags) noexcept {
  CALL_OR_FAIL(utimensat, directory, folded(directory, name).c_str(), times, flags);
}

int unlinkat(int directory, const char* name, int flags) noexcept {
  CALL_OR_FAIL(unlinkat, directory, folded(directory, name).c_str(), flags);
}

int linkat(int from, const char* old_name, int to, const char* new_name, int flags) noexcept {
  CALL_OR_FAIL(linkat, from, folded(from, old_name).c_str(), to, folded(to, new_name).c_str(), flags);
}

int renameat2(int from, const char* old_name, int to, const char* new_name, unsigned flags) noexcept {
  CALL_OR_FAIL(renameat2, from, folded(from, old_name).c_str(), to, folded(to, new_name).c_str(), flags);
}

int getpwnam_r(const char* name, passwd* record, char* strings, size_t size, passwd** found) {
  const int failure = ::getpwnam_r(name, record, strings, size, found);
  record->pw_uid += account_shift();
  return failure;
}

int getgrnam_r(const char* name, group* record, char* strings, size_t size, group** found) {
  const int failure = ::getgrnam_r(name, record, strings, size, found);
  record->gr_gid += account_shift();
  return failure;
}

}  // namespace coffret::os::sys
