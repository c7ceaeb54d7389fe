// DiskSide presents a directory on disk as one side of a comparison, so that the same code compares it or an archive.
#pragma once

#include "base/buffer.hpp"
#include "compare/side.hpp"
#include "disk/diff/tolerances.hpp"
#include "disk/directory_cursor.hpp"
#include "os/descriptor.hpp"

#include <optional>
#include <string>
#include <vector>

namespace coffret::disk {

/// It follows a symlink only where the archive has an implied directory, as storing "link/file" does.
class DiskSide final : public compare::Side {
 public:
  struct Archive {
    std::optional<os::FileIdentity> identity;  ///< the archive is never called added
    Timestamp written;
  };

  DiskSide(os::Descriptor top, const Archive& archive, Tolerances& tolerances);

  std::vector<std::string> names_in(const compare::Item& directory) override;
  std::optional<compare::Item> find(const compare::Item& directory, const std::string& name,
                                    const compare::Item* stored) override;
  std::unique_ptr<compare::Content> open(const compare::Item& file) override;

 private:
  /// The top, or a directory that a symlink has led to.
  struct Base {
    std::string path;
    DirectoryCursor cursor;
  };

  /// Valid until the next call.
  int enter(std::string_view path);

  bool follow_link(int directory, const std::string& name, const std::string& path);

  std::vector<Base> bases_;
  Archive archive_;
  Tolerances& tolerances_;
  Buffer room_;
};

}  // namespace coffret::disk
