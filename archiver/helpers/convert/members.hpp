// One libarchive member as a Coffret entry, and back.
#pragma once

#include <coffret/entry.hpp>
#include <coffret/reader.hpp>

#include "report.hpp"

#include <archive_entry.h>

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace coffret::cli {

using Member = std::unique_ptr<archive_entry, void (*)(archive_entry*)>;

struct FileType {
  unsigned in_library;
  EntryType in_coffret;
};

/// A hard link has no type of its own in libarchive.
inline constexpr std::array file_types{
    FileType{AE_IFREG, EntryType::file},         FileType{AE_IFDIR, EntryType::directory},
    FileType{AE_IFLNK, EntryType::symlink},      FileType{AE_IFIFO, EntryType::fifo},
    FileType{AE_IFBLK, EntryType::block_device}, FileType{AE_IFCHR, EntryType::character_device},
    FileType{AE_IFREG, EntryType::hard_link},
};

/// Empty if the member is left out. `family` is ARCHIVE_FORMAT_TAR or the like. A hard link keeps the size of any
/// content that comes with it.
std::optional<Entry> entry_from(archive_entry* member, int family, ConversionReport& report);

Member tar_member_from(const Entry& entry, const std::vector<ByteRange>& holes, ConversionReport& report);

/// `entry` is a file, a directory or a symlink.
Member zip_member_from(const Entry& entry, ConversionReport& report);

}  // namespace coffret::cli
