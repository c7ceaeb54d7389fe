#include "io/staged_file.hpp"

#include "base/assert.hpp"
#include "os/directory.hpp"
#include "os/node.hpp"
#include "os/process.hpp"
#include "os/system_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>

namespace coffret::io {
namespace {

/// Set once a security policy has refused to give an unnamed file its name.
std::atomic<bool> avoids_unnamed_files{false};

void copy_with_holes(int from, int to, std::uint64_t size_bytes) {
  Bytes room(std::size_t{1} << 20);

  for (std::uint64_t offset = 0; offset < size_bytes;) {
    std::error_code failure;
    const std::optional<std::uint64_t> data = os::find_data(from, offset, failure);
    if (!data && !failure) {
      break;
    }

    // A file system that cannot find holes has data everywhere.
    offset = data.value_or(offset);
    const std::uint64_t data_bytes = (data ? os::find_hole(from, offset) : std::nullopt).value_or(size_bytes) - offset;

    const ByteSpan wanted = ByteSpan{room}.first(std::min<std::uint64_t>(room.size(), data_bytes));
    const std::size_t count = os::read_some_at(from, offset, wanted);
    if (count == 0) {
      throw os::SystemError{"cannot read", std::errc::io_error};
    }

    os::write_all_at(to, offset, wanted.first(count));
    offset += count;
  }
  os::extend_file(to, size_bytes);
}

}  // namespace

TemporaryName& TemporaryName::operator=(TemporaryName&& other) noexcept {
  std::swap(directory_, other.directory_);
  std::swap(name_, other.name_);
  return *this;
}

TemporaryName::~TemporaryName() {
  if (!name_.empty()) {
    os::remove_name(directory_, name_);
  }
}

TemporaryName TemporaryName::create(int directory, const std::function<void(const std::string&)>& make) {
  static std::atomic<std::uint64_t> serial{0};

  while (true) {
    std::string name = fmt::format(".coffret-{}-{}.tmp", os::process_id(), serial++);
    try {
      make(name);
      return {directory, std::move(name)};
    } catch (const os::SystemError& error) {
      if (error.cause() != std::errc::file_exists) {
        throw;
      }
    }
  }
}

void TemporaryName::rename_to(const std::string& name, bool replace) {
  COFFRET_ASSERT(!name_.empty());
  os::rename_within(directory_, name_, name, replace);
  keep();
}

StagedFile::StagedFile(int directory, std::uint32_t mode) : directory_{directory}, mode_{mode} {
  if (!avoids_unnamed_files) {
    file_ = os::Descriptor::try_create_unnamed(directory, mode);
  }
  if (!file_) {
    create_named();
  }
}

void StagedFile::create_named() {
  name_ = TemporaryName::create(directory_, [this](const std::string& name) {
    file_ = os::Descriptor::create(directory_, name, os::OpenFor::updating_file, mode_);
  });
}

void StagedFile::take_temporary_name() {
  COFFRET_ASSERT(file_);
  if (!name_.get().empty()) {
    return;
  }

  try {
    name_ = TemporaryName::create(
        directory_, [this](const std::string& name) { os::name_unnamed_file(file_.get(), directory_, name); });
  } catch (const os::SystemError& error) {
    if (!error.is_refusal()) {
      throw;
    }
    replace_by_named_copy();
  }
}

void StagedFile::replace_by_named_copy() {
  const os::Descriptor unnamed = std::move(file_);
  const os::Status wanted = os::status_of(unnamed.get());
  create_named();
  avoids_unnamed_files = true;

  const os::Status made = os::status_of(file_.get());
  if (made.owner != wanted.owner) {
    os::Node{file_.get()}.set_owner(wanted.owner);
  }
  if (made.mode != wanted.mode) {
    os::Node{file_.get()}.set_mode(wanted.mode);
  }

  // The caller may have synced the original.
  copy_with_holes(unnamed.get(), file_.get(), wanted.size_bytes);
  os::sync_file(file_.get());
}

TemporaryName StagedFile::close() {
  take_temporary_name();
  file_.close();
  return std::move(name_);
}

}  // namespace coffret::io
