#include "disk/directory_cursor.hpp"

#include <coffret/text.hpp>

#include "format/path.hpp"
#include "io/system_error.hpp"

#include <fcntl.h>
#include <fmt/core.h>

namespace coffret::disk {
namespace {

io::Descriptor open_step(int parent, const char* name, Symlinks symlinks) {
  return io::Descriptor{openat(parent, name, O_PATH | O_DIRECTORY | O_CLOEXEC | open_flag(symlinks))};
}

[[noreturn]] void fail_to_enter(int parent, const std::string& name, std::string_view path) {
  const int number = errno;
  struct stat status {};
  if (fstatat(parent, name.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0 && S_ISLNK(status.st_mode)) {
    throw Error{ErrorCode::unsafe_path, fmt::format("its path leads through the symlink \"{}\"", printable(path))};
  }
  throw io::SystemError{fmt::format("cannot enter \"{}\"", printable(path)), number};
}

}  // namespace

DirectoryCursor::DirectoryCursor(Directory root, Symlinks symlinks)
    : symlinks_{symlinks},
      root_{std::move(root)},
      current_{root_},
      trail_{io::FileIdentity::of(io::status_of(root_->get()))} {}

const Directory& DirectoryCursor::enter(std::string_view path, const MakeMissing& make_missing) {
  while (!format::is_within(path, path_)) {
    go_up();
  }
  while (path_.size() < path.size()) {
    go_down(path.substr(0, path.find('/', path_.size() + 1)), make_missing);
  }
  return current_;
}

void DirectoryCursor::reset() {
  current_ = root_;
  path_.clear();
  trail_.resize(1);
}

/// ".." is believed only if it is the directory that the cursor came through.
void DirectoryCursor::go_up() {
  trail_.pop_back();
  io::Descriptor parent = trail_.size() > 1 ? open_step(current_->get(), "..", symlinks_) : io::Descriptor{};

  struct stat status {};
  if (parent && fstat(parent.get(), &status) == 0 && io::FileIdentity::of(status) == trail_.back()) {
    current_ = std::make_shared<io::Descriptor>(std::move(parent));
    path_.resize(format::parent_of(path_).size());
  } else {
    reset();
  }
}

void DirectoryCursor::go_down(std::string_view path, const MakeMissing& make_missing) {
  const std::string name{format::leaf_of(path)};
  io::Descriptor child = open_step(current_->get(), name.c_str(), symlinks_);
  if (!child && errno == ENOENT && make_missing) {
    make_missing(current_->get(), path);
    child = open_step(current_->get(), name.c_str(), symlinks_);
  }
  if (!child) {
    fail_to_enter(current_->get(), name, path);
  }

  trail_.push_back(io::FileIdentity::of(io::status_of(child.get())));
  current_ = std::make_shared<io::Descriptor>(std::move(child));
  path_ += path.substr(path_.size());
}

}  // namespace coffret::disk
