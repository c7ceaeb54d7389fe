// Listing, making and removing the names in an open directory. Working from a descriptor, not from a path, means that
// nobody can redirect a write by swapping a directory above it for a symlink. A failure is thrown as a SystemError;
// one that finds its new name taken is std::errc::file_exists.
#pragma once

#include "os/descriptor.hpp"

#include <functional>
#include <string>
#include <string_view>

namespace coffret::os {

/// Calls `visit` for each name but "." and "..", in any order, for as long as it returns true. `is_file` is set if the
/// directory itself knows that the name is a regular file.
void list_directory(Descriptor directory, const std::function<bool(std::string_view name, bool is_file)>& visit);

/// Whether a file system is mounted on this open directory.
bool is_mount_point(int directory);

/// These two return their failure, which is often expected.
[[nodiscard]] std::error_code make_directory(int directory, const std::string& name, std::uint32_t mode);
std::error_code remove_name(int directory, const std::string& name) noexcept;

/// It must be empty.
void remove_directory(int directory, const std::string& name, std::string_view failed_action);

/// Makes the symlink, FIFO or device that `entry` describes, with `mode` in place of the entry's own.
void make_special_file(int directory, const std::string& name, const Entry& entry, std::uint32_t mode);

void make_hard_link(int from_directory, const std::string& from_name, int directory, const std::string& name);

/// For a file from Descriptor::try_create_unnamed.
void name_unnamed_file(int file, int directory, const std::string& name);

/// Atomic. Without `replace`, `to` must be free.
void rename_within(int directory, const std::string& from, const std::string& to, bool replace);

/// Why a symlink cannot be followed.
std::error_code why_unreachable(int directory, const std::string& name);

}  // namespace coffret::os
