// A Coffret entry as a member for libarchive to write.
#pragma once

#include <coffret/entry.hpp>
#include <coffret/reader.hpp>

#include "report.hpp"

#include <archive_entry.h>

#include <array>
#include <memory>
#include <vector>

namespace coffret::cli {

using Member = std::unique_ptr<archive_entry, void (*)(archive_entry*)>;

inline Member new_member() {
  Member member{archive_entry_new(), archive_entry_free};
  if (!member) {
    throw std::bad_alloc{};
  }
  return member;
}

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

Member tar_member_from(const Entry& entry, const std::vector<ByteRange>& holes, ConversionReport& report);

/// `entry` is a file, a directory or a symlink.
Member zip_member_from(const Entry& entry, ConversionReport& report);

}  // namespace coffret::cli
