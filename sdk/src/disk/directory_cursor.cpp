#include "disk/directory_cursor.hpp"

#include <coffret/text.hpp>

#include "base/assert.hpp"
#include "format/path.hpp"
#include "os/system_error.hpp"

#include <fmt/core.h>

namespace coffret::disk {
namespace {

[[noreturn]] void fail_to_enter(int parent, const std::string& name, std::string_view path, std::error_code failure) {
  if (const auto status = os::try_status(parent, name, os::Symlinks::keep); status && status->is_symlink()) {
    throw Error{ErrorCode::unsafe_path, fmt::format("its path leads through the symlink \"{}\"", printable(path))};
  }
  throw os::SystemError{fmt::format("cannot enter \"{}\"", printable(path)), failure};
}

}  // namespace

DirectoryCursor::DirectoryCursor(Directory root, os::Symlinks symlinks, std::size_t kept_levels)
    : symlinks_{symlinks},
      kept_levels_{kept_levels},
      root_{std::move(root)},
      current_{root_},
      trail_{os::status_of(root_->get()).identity} {}

const Directory& DirectoryCursor::enter(std::string_view path, const MakeMissing& make_missing) {
  COFFRET_ASSERT(!path.starts_with('/'));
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
  kept_.clear();
}

os::Descriptor DirectoryCursor::try_step(const std::string& name, std::error_code* failure) const {
  return os::Descriptor::try_open(current_->get(), name, os::OpenFor::entering, symlinks_, failure);
}

/// ".." is believed only if it is the directory that the cursor came through.
void DirectoryCursor::go_up() {
  COFFRET_ASSERT(trail_.size() > 1);
  trail_.pop_back();

  const std::size_t level = trail_.size() - 1;
  if (level > 0 && level <= kept_.size()) {
    kept_.resize(level);
    current_ = kept_.back();
    path_.resize(format::parent_of(path_).size());
    return;
  }

  os::Descriptor parent = trail_.size() > 1 ? try_step("..") : os::Descriptor{};

  const std::optional<os::Status> status = parent ? os::try_status(parent.get()) : std::nullopt;
  if (status && status->identity == trail_.back()) {
    current_ = std::make_shared<os::Descriptor>(std::move(parent));
    path_.resize(format::parent_of(path_).size());
  } else {
    reset();
  }
}

void DirectoryCursor::go_down(std::string_view path, const MakeMissing& make_missing) {
  const std::string name{format::leaf_of(path)};
  std::error_code failure;
  os::Descriptor child = try_step(name, &failure);
  if (!child && failure == std::errc::no_such_file_or_directory && make_missing) {
    make_missing(current_->get(), path);
    child = try_step(name, &failure);
  }
  if (!child) {
    fail_to_enter(current_->get(), name, path, failure);
  }

  trail_.push_back(os::status_of(child.get()).identity);
  current_ = std::make_shared<os::Descriptor>(std::move(child));
  path_ += path.substr(path_.size());
  if (kept_.size() < kept_levels_) {
    kept_.push_back(current_);
  }
}

}  // namespace coffret::disk
