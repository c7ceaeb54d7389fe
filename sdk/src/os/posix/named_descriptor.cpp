#include "os/named_descriptor.hpp"

#include "os/posix/conventions.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <charconv>
#include <optional>

namespace coffret::os {
namespace {

/// As many as the kernel follows.
constexpr int max_symlink_hops = 40;

struct DescriptorName {
  int number = 0;
  bool is_own = true;  ///< and not that of another process
};

/// /dev/fd and /proc/self both lead to /proc/PID.
std::optional<DescriptorName> descriptor_at(const std::filesystem::path& path) {
  std::error_code failure;
  const std::filesystem::path parent = std::filesystem::canonical(path.parent_path() / ".", failure);
  const std::string leaf = path.filename();
  if (parent == "/dev" && leaf == "stdin") {
    return DescriptorName{STDIN_FILENO};
  }

  int number = 0;
  const auto [end, not_a_number] = std::from_chars(leaf.data(), leaf.data() + leaf.size(), number);
  if (not_a_number != std::errc{} || end != leaf.data() + leaf.size() || !parent.native().starts_with("/proc/") ||
      parent.filename() != "fd") {
    return std::nullopt;
  }

  const std::filesystem::path own = std::filesystem::canonical("/proc/self", failure);
  return DescriptorName{number, parent.native().starts_with(own.native() + '/')};
}

/// A socket cannot be opened by such a path, and a file would start over, so the descriptor itself is taken.
Descriptor open_descriptor(const std::filesystem::path& path, DescriptorName name) {
  Descriptor open = name.is_own ? Descriptor{checked(fcntl(name.number, F_DUPFD_CLOEXEC, 0), "cannot open")}
                                : Descriptor::open(path, OpenFor::reading_file);

  if (isatty(open.get()) != 0) {
    throw Error{ErrorCode::unsupported, "left out, since it is a terminal, and not a pipe or a file"};
  }
  if (status_of(open.get()).is_directory()) {
    throw Error{ErrorCode::unsupported, "left out, since it stands for a directory; end it with '/' to store that"};
  }
  return open;
}

}  // namespace

Descriptor open_named_descriptor(const std::filesystem::path& path, Symlinks symlinks) {
  std::filesystem::path next = path;
  for (int hops = 0; hops < max_symlink_hops; ++hops) {
    std::error_code is_no_symlink;
    const std::filesystem::path target = std::filesystem::read_symlink(next, is_no_symlink);
    if (is_no_symlink) {
      break;
    }

    if (const std::optional<DescriptorName> name = descriptor_at(next)) {
      return open_descriptor(next, *name);
    }
    if (symlinks == Symlinks::keep) {
      break;
    }
    next = next.parent_path() / target;
  }
  return {};
}

}  // namespace coffret::os
