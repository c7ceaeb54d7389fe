// Making something under a passing name, and giving it its real name only when it is whole.
#pragma once

#include "io/descriptor.hpp"

#include <functional>
#include <string>

namespace coffret::io {

/// A name in a directory, removed on destruction unless it is kept or renamed first.
class PassingName {
 public:
  PassingName() = default;
  PassingName(int directory, std::string name) : directory_{directory}, name_{std::move(name)} {}
  PassingName(PassingName&& other) noexcept { *this = std::move(other); }
  PassingName& operator=(PassingName&& other) noexcept;
  ~PassingName();

  /// Calls `make` with hidden names until one is free. `make` throws a SystemError if it fails.
  static PassingName create(int directory, const std::function<void(const std::string&)>& make);

  const std::string& get() const { return name_; }
  void keep() { name_.clear(); }

  /// Atomic. Without `replace`, fails with EEXIST if `name` is taken.
  void rename_to(const std::string& name, bool replace);

 private:
  int directory_ = -1;
  std::string name_;
};

/// A new file with no name at all, where the file system allows, so that not even a kill leaves anything behind.
class StagedFile {
 public:
  /// `directory` outlives this object.
  StagedFile(int directory, mode_t mode);

  int descriptor() const { return file_.get(); }

  /// For when all is written. If the system will not name the file, a copy takes its place, with its owner and mode but
  /// no other attributes, and `descriptor` changes.
  void take_passing_name();

  /// Closes the file, and hands over its passing name to be renamed.
  PassingName seal();

 private:
  void create_named();
  void replace_by_named_copy();

  int directory_;
  mode_t mode_;
  PassingName name_;
  Descriptor file_;
};

}  // namespace coffret::io
