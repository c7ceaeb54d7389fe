// Atomic creation of files. TemporaryName and StagedFile keep a new file from having its real name until it is whole,
// so that a failure or a kill never leaves half of one.
#pragma once

#include "os/descriptor.hpp"

#include <functional>
#include <string>

namespace coffret::io {

/// A name in a directory, removed on destruction unless it is kept or renamed first.
class TemporaryName {
 public:
  TemporaryName() = default;
  TemporaryName(int directory, std::string name) : directory_{directory}, name_{std::move(name)} {}
  TemporaryName(TemporaryName&& other) noexcept { *this = std::move(other); }
  TemporaryName& operator=(TemporaryName&& other) noexcept;
  ~TemporaryName();

  /// Calls `make` with hidden names until one is free. `make` throws a SystemError if it fails.
  static TemporaryName create(int directory, const std::function<void(const std::string&)>& make);

  const std::string& get() const { return name_; }
  void keep() { name_.clear(); }

  /// Atomic. Without `replace`, fails with std::errc::file_exists if `name` is taken.
  void rename_to(const std::string& name, bool replace);

 private:
  int directory_ = -1;
  std::string name_;
};

/// A new file with no name at all, where the file system allows, so that not even a kill leaves anything behind.
class StagedFile {
 public:
  /// `directory` outlives this object.
  StagedFile(int directory, std::uint32_t mode);

  int descriptor() const { return file_.get(); }

  /// For when all is written. If the system will not name the file, a copy takes its place, with its owner and mode but
  /// no other attributes, and `descriptor` changes.
  void take_temporary_name();

  /// Closes the file, and hands over its temporary name to be renamed.
  TemporaryName close();

 private:
  void create_named();
  void replace_by_named_copy();

  int directory_;
  std::uint32_t mode_;
  TemporaryName name_;
  os::Descriptor file_;
};

}  // namespace coffret::io
