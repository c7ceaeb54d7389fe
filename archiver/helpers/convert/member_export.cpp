#include "members.hpp"

#include "acl.hpp"

#include <algorithm>
#include <limits>

namespace coffret::cli {
namespace {

/// What tar and zip have in common.
Member plain_member_from(const Entry& entry) {
  Member member = new_member();
  archive_entry_copy_pathname(member.get(), entry.path.c_str());
  archive_entry_set_filetype(member.get(),
                             std::ranges::find(file_types, entry.type, &FileType::in_coffret)->in_library);
  archive_entry_set_perm(member.get(), entry.mode);
  archive_entry_set_size(member.get(), static_cast<la_int64_t>(entry.size));

  if (entry.type == EntryType::symlink) {
    archive_entry_copy_symlink(member.get(), entry.link_target.c_str());
  }
  if (entry.owner) {
    archive_entry_set_uid(member.get(), entry.owner->user_id);
    archive_entry_set_gid(member.get(), entry.owner->group_id);
    archive_entry_copy_uname(member.get(), entry.owner->user_name.c_str());
    archive_entry_copy_gname(member.get(), entry.owner->group_name.c_str());
  }
  return member;
}

/// libarchive prints the seconds, a point and the fraction, which before 1970 is then read as counting backward.
void set_pax_time(archive_entry* member, const Entry& entry, ConversionReport& report) {
  const auto [seconds, nanoseconds] = entry.modified;

  if (seconds >= 0 || nanoseconds == 0) {
    archive_entry_set_mtime(member, seconds, nanoseconds);
  } else if (seconds < -1) {
    archive_entry_set_mtime(member, seconds + 1, 1'000'000'000 - nanoseconds);
  } else {
    archive_entry_set_mtime(member, seconds, 0);
    report.adapted(entry.path, "a time in the last second of 1969 loses its fraction");
  }
}

/// GNU tar reads each run of data in whole blocks, so a hole shrinks to the blocks that it covers.
void set_sparse_map(archive_entry* member, std::uint64_t size, const std::vector<ByteRange>& holes) {
  constexpr std::uint64_t block_bytes = 512;
  const auto add_data = [member](std::uint64_t start, std::uint64_t end) {
    archive_entry_sparse_add_entry(member, static_cast<la_int64_t>(start), static_cast<la_int64_t>(end - start));
  };

  std::uint64_t data_start = 0;
  for (const ByteRange& hole : holes) {
    const std::uint64_t start = (hole.start + block_bytes - 1) / block_bytes * block_bytes;
    const std::uint64_t end = hole.end == size ? size : hole.end / block_bytes * block_bytes;
    if (start < end) {
      if (start > data_start) {
        add_data(data_start, start);
      }
      data_start = end;
    }
  }

  if (data_start > 0) {
    add_data(data_start, size);
  }
}

}  // namespace

Member tar_member_from(const Entry& entry, const std::vector<ByteRange>& holes, ConversionReport& report) {
  Member member = plain_member_from(entry);
  set_pax_time(member.get(), entry, report);
  set_sparse_map(member.get(), entry.size, holes);
  archive_entry_set_rdevmajor(member.get(), entry.device.major_number);
  archive_entry_set_rdevminor(member.get(), entry.device.minor_number);

  if (entry.type == EntryType::hard_link) {
    archive_entry_copy_hardlink(member.get(), entry.link_target.c_str());
  }
  for (const ExtendedAttribute& attribute : entry.attributes) {
    if (!export_acl(attribute, member.get())) {
      archive_entry_xattr_add_entry(member.get(), attribute.name.c_str(), attribute.value.data(),
                                    attribute.value.size());
    }
  }
  return member;
}

Member zip_member_from(const Entry& entry, ConversionReport& report) {
  const std::int64_t seconds =
      std::clamp<std::int64_t>(entry.modified.seconds, 0, std::numeric_limits<std::uint32_t>::max());
  if (seconds != entry.modified.seconds) {
    report.lost(entry.path, "its time is not kept, since zip has only those from 1970 to 2106");
  } else if (entry.modified.nanoseconds != 0) {
    report.adapted(entry.path, "zip keeps times in whole seconds");
  }

  if (entry.owner && !(entry.owner->user_name.empty() && entry.owner->group_name.empty())) {
    report.adapted(entry.path, "zip keeps owners by number only");
  }
  if (!entry.attributes.empty()) {
    report.lost(entry.path, "its extended attributes and ACLs are not kept, since zip has none");
  }

  Member member = plain_member_from(entry);
  archive_entry_set_mtime(member.get(), seconds, 0);
  return member;
}

}  // namespace coffret::cli
