// Loaded through LD_PRELOAD, makes chosen system calls of the program misbehave. faults.py is its other half.
//
// The variable SHIM_CALL, as in SHIM_pread64="3 5", holds "TURN ACTION": which call of that name is affected, counted
// from 1 or 0 for all, and an error number or one of the actions below. Five more variables need only be set:
//   SHIM_FOLD            names relative to a directory's descriptor are turned to lower case
//   SHIM_NO_TMPFILE      no file can be made without a name
//   SHIM_OTHER_ACCOUNTS  a user or a group that is looked up by name has an id that is 1000 higher
//   SHIM_NFS_LOCKS       an exclusive lock takes a descriptor that is open for writing
//   SHIM_BIG_ATTRIBUTES  all that is open has 16 extended attributes of 64 KiB, which few file systems allow
// With SHIM_BAD_SECTOR=N, a read at an offset fails with EIO if it touches that sector of 4 KiB in a file named *.cft.
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cctype>
#include <cerrno>
#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <type_traits>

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
      constexpr std::string_view note = "shim: struck\n";
      syscall(SYS_write, STDERR_FILENO, note.data(), note.size());
    }
    return std::atoi(rest);
  }

 private:
  const char* variable_;
  std::atomic<long> calls_{0};
};

bool touches_bad_sector(int file, off64_t offset, std::size_t size) {
  constexpr off64_t sector_bytes = 4096;
  const char* setting = std::getenv("SHIM_BAD_SECTOR");
  const off64_t start = setting != nullptr ? std::atol(setting) * sector_bytes : 0;
  if (setting == nullptr || offset >= start + sector_bytes || offset + static_cast<off64_t>(size) <= start) {
    return false;
  }

  std::string path(4096, '\0');
  path.resize(
      std::max<ssize_t>(0, readlink(("/proc/self/fd/" + std::to_string(file)).c_str(), path.data(), path.size())));
  return path.ends_with(".cft");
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
  if (directory != AT_FDCWD && std::getenv("SHIM_FOLD") != nullptr) {
    std::transform(text.begin(), text.end(), text.begin(), [](unsigned char letter) { return std::tolower(letter); });
  }
  return text;
}

unsigned account_shift() {
  return std::getenv("SHIM_OTHER_ACCOUNTS") != nullptr ? 1000 : 0;
}

bool has_big_attributes() {
  return std::getenv("SHIM_BIG_ATTRIBUTES") != nullptr;
}

/// A caller that offers no room is asking for the size.
ssize_t give(const std::string& answer, void* room, std::size_t room_bytes) {
  answer.copy(static_cast<char*>(room), room_bytes);
  return static_cast<ssize_t>(answer.size());
}

}  // namespace

#define REAL(name) reinterpret_cast<decltype(&(name))>(dlsym(RTLD_NEXT, #name))

// The arguments can use `max_bytes`.
#define PASS_ON(name, ...)                     \
  static constinit Fault fault{"SHIM_" #name}; \
  return intercept(fault, [&]([[maybe_unused]] std::size_t max_bytes) { return REAL(name)(__VA_ARGS__); })

#pragma GCC visibility push(default)

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved.
extern "C" {

ssize_t read(int file, void* bytes, size_t size) {
  PASS_ON(read, file, bytes, std::min(size, max_bytes));
}

ssize_t pread64(int file, void* bytes, size_t size, off64_t offset) {
  if (touches_bad_sector(file, offset, size)) {
    errno = EIO;
    return -1;
  }
  PASS_ON(pread64, file, bytes, std::min(size, max_bytes), offset);
}

ssize_t write(int file, const void* bytes, size_t size) {
  PASS_ON(write, file, bytes, std::min(size, max_bytes));
}

ssize_t pwrite64(int file, const void* bytes, size_t size, off64_t offset) {
  PASS_ON(pwrite64, file, bytes, std::min(size, max_bytes), offset);
}

int ftruncate64(int file, off64_t size) noexcept {
  PASS_ON(ftruncate64, file, size);
}

int fsync(int file) {
  PASS_ON(fsync, file);
}

int flock(int file, int operation) noexcept {
  const bool is_read_only = (fcntl(file, F_GETFL) & O_ACCMODE) == O_RDONLY;
  if ((operation & LOCK_EX) != 0 && is_read_only && std::getenv("SHIM_NFS_LOCKS") != nullptr) {
    errno = EBADF;
    return -1;
  }
  PASS_ON(flock, file, operation);
}

int fallocate64(int file, int mode, off64_t offset, off64_t size) {
  PASS_ON(fallocate64, file, mode, offset, size);
}

int fremovexattr(int file, const char* name) noexcept {
  PASS_ON(fremovexattr, file, name);
}

int mknodat(int directory, const char* name, mode_t mode, dev_t device) noexcept {
  PASS_ON(mknodat, directory, folded(directory, name).c_str(), mode, device);
}

int close(int file) {
  PASS_ON(close, file);
}

dirent64* readdir64(DIR* directory) {
  PASS_ON(readdir64, directory);
}

int fchmod(int file, mode_t mode) noexcept {
  PASS_ON(fchmod, file, mode);
}

int fchown(int file, uid_t user, gid_t group) noexcept {
  PASS_ON(fchown, file, user, group);
}

int futimens(int file, const timespec times[2]) noexcept {
  PASS_ON(futimens, file, times);
}

int fsetxattr(int file, const char* name, const void* value, size_t size, int flags) noexcept {
  PASS_ON(fsetxattr, file, name, value, size, flags);
}

ssize_t flistxattr(int file, char* list, size_t size) noexcept {
  if (!has_big_attributes()) {
    PASS_ON(flistxattr, file, list, size);
  }

  std::string names;
  for (char letter = 'a'; letter < 'a' + 16; ++letter) {
    names += std::string{"user."} + letter + '\0';
  }
  return give(names, list, size);
}

ssize_t fgetxattr(int file, const char* name, void* value, size_t size) noexcept {
  return has_big_attributes() ? give(std::string(65536, 'v'), value, size) : REAL(fgetxattr)(file, name, value, size);
}

int openat64(int directory, const char* name, int flags, ...) {
  const bool is_unnamed = (flags & O_TMPFILE) == O_TMPFILE;
  if (is_unnamed && std::getenv("SHIM_NO_TMPFILE") != nullptr) {
    errno = EOPNOTSUPP;
    return -1;
  }

  va_list rest;
  va_start(rest, flags);
  const mode_t mode = is_unnamed || (flags & O_CREAT) != 0 ? va_arg(rest, mode_t) : 0;
  va_end(rest);
  PASS_ON(openat64, directory, folded(directory, name).c_str(), flags, mode);
}

int fstatat64(int directory, const char* name, struct stat64* status, int flags) noexcept {
  PASS_ON(fstatat64, directory, folded(directory, name).c_str(), status, flags);
}

int mkdirat(int directory, const char* name, mode_t mode) noexcept {
  PASS_ON(mkdirat, directory, folded(directory, name).c_str(), mode);
}

int symlinkat(const char* target, int directory, const char* name) noexcept {
  PASS_ON(symlinkat, target, directory, folded(directory, name).c_str());
}

int utimensat(int directory, const char* name, const timespec times[2], int flags) noexcept {
  PASS_ON(utimensat, directory, folded(directory, name).c_str(), times, flags);
}

int unlinkat(int directory, const char* name, int flags) noexcept {
  PASS_ON(unlinkat, directory, folded(directory, name).c_str(), flags);
}

int linkat(int from, const char* old_name, int to, const char* new_name, int flags) noexcept {
  PASS_ON(linkat, from, folded(from, old_name).c_str(), to, folded(to, new_name).c_str(), flags);
}

int renameat2(int from, const char* old_name, int to, const char* new_name, unsigned flags) noexcept {
  PASS_ON(renameat2, from, folded(from, old_name).c_str(), to, folded(to, new_name).c_str(), flags);
}

int getpwnam_r(const char* name, passwd* record, char* strings, size_t size, passwd** found) {
  const int failure = REAL(getpwnam_r)(name, record, strings, size, found);
  record->pw_uid += account_shift();
  return failure;
}

int getgrnam_r(const char* name, group* record, char* strings, size_t size, group** found) {
  const int failure = REAL(getgrnam_r)(name, record, strings, size, found);
  record->gr_gid += account_shift();
  return failure;
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

#pragma GCC visibility pop
