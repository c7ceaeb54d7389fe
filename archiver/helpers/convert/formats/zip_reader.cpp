// zip, read by its directory. Where programs disagree on what a field means, this follows unzip.
#include <coffret/text.hpp>

#include "formats/readers.hpp"
#include "formats/zip_content.hpp"
#include "streams/fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>

namespace coffret::cli {
namespace {

enum ZipField : std::uint16_t {
  ntfs_field = 0x000A,
  unix_time_field = 0x5455,
  first_unix_field = 0x5855,
  unicode_path_field = 0x7075,
  short_owner_field = 0x7855,
  owner_field = 0x7875,
};

/// FAT, HPFS, NTFS by either of its numbers, and VFAT.
bool is_dos_like(std::uint8_t system) {
  return system == 0 || system == 6 || system == 10 || system == 11 || system == 14;
}

/// 0 if there is none. Some programs on Unix claim to be on DOS, and store a mode all the same.
std::uint32_t zip_unix_mode(const ZipMember& member) {
  const std::uint32_t mode = member.attributes >> 16;
  const bool is_unix_like = member.system == 3 || member.system == 16 || member.system == 19;
  const std::optional<EntryType> type = type_in_mode(mode);
  const bool is_plausible = type == EntryType::file || type == EntryType::directory || type == EntryType::symlink;
  return is_unix_like || (member.system == 0 && is_plausible) ? mode : 0;
}

/// It counts only while the name that it was made for is unchanged.
std::optional<std::string> zip_unicode_path(const ZipMember& member) {
  Fields field{zip_extra_field(member.extra, unicode_path_field).value_or("")};
  if (field.rest().size() < 5 || field.u8() != 1 || field.u32() != crc32_of(view_as_bytes(member.name))) {
    return std::nullopt;
  }
  return field.empty() ? member.name : std::string{field.rest()};
}

/// It is local time, in steps of two seconds.
Timestamp from_dos_time(const ZipMember& member) {
  std::tm parts{};
  parts.tm_year = 80 + (member.dos_date >> 9);
  parts.tm_mon = std::max(member.dos_date >> 5 & 15, 1) - 1;
  parts.tm_mday = std::max(member.dos_date & 31, 1);
  parts.tm_hour = member.dos_time >> 11;
  parts.tm_min = member.dos_time >> 5 & 63;
  parts.tm_sec = (member.dos_time & 31) * 2;
  parts.tm_isdst = -1;
  return {std::mktime(&parts)};
}

/// The top bit means either before 1970 or after January 2038, and the DOS date tells which.
Timestamp from_unix_time(std::uint32_t seconds, const ZipMember& member) {
  const bool is_late = 1980 + (member.dos_date >> 9) >= 2038;
  return {is_late ? std::int64_t{seconds} : std::int64_t{static_cast<std::int32_t>(seconds)}};
}

/// The most exact time in these extra fields.
std::optional<Timestamp> zip_time_in(std::string_view extra, const ZipMember& member) {
  if (const auto ntfs = zip_extra_field(extra, ntfs_field); ntfs && ntfs->size() >= 4) {
    const std::string_view times = zip_extra_field(ntfs->substr(4), 1).value_or("");
    if (const std::uint64_t ticks = times.size() >= 8 ? Fields{times}.u64() : 0; ticks != 0) {
      return from_windows_time(ticks);
    }
  }

  if (Fields field{zip_extra_field(extra, unix_time_field).value_or("")};
      field.rest().size() >= 5 && field.u8() % 2 == 1) {
    return from_unix_time(field.u32(), member);
  }
  if (const auto field = zip_extra_field(extra, first_unix_field); field && field->size() >= 8) {
    return from_unix_time(Fields{field->substr(4)}.u32(), member);
  }
  return std::nullopt;
}

std::optional<Owner> zip_owner_in(std::string_view extra) {
  if (Fields field{zip_extra_field(extra, owner_field).value_or("")}; !field.empty() && field.u8() == 1) {
    // Each number comes after its size.
    std::vector<std::uint32_t> ids;
    while (!field.empty() && static_cast<std::uint8_t>(field.rest().front()) < field.rest().size()) {
      ids.push_back(static_cast<std::uint32_t>(field.number(field.u8())));
    }
    if (ids.size() >= 2) {
      return Owner{ids[0], ids[1]};
    }
  }

  if (Fields field{zip_extra_field(extra, short_owner_field).value_or("")}; field.rest().size() >= 4) {
    return Owner{field.u16(), field.u16()};
  }
  if (Fields field{zip_extra_field(extra, first_unix_field).value_or("")}; field.rest().size() >= 12) {
    field.take(8);
    return Owner{field.u16(), field.u16()};
  }
  return std::nullopt;
}

std::string with_slashes(std::string name) {
  std::ranges::replace(name, '\\', '/');
  return name;
}

class ZipReader final : public FormatReader {
 public:
  ZipReader(const RandomAccessSource& file, const ZipEnd& end, ReaderContext& context)
      : file_{file},
        end_{end},
        context_{context},
        directory_{stream_at(file, end.directory_offset, end.directory_bytes)} {}

  std::optional<Entry> next() override {
    while (find_record()) {
      member_ = ZipMember::read(directory_);
      member_count_ += 1;
      first_offset_ = std::min(first_offset_, member_.header_offset + end_.shift_bytes);

      if (std::optional<Entry> entry = entry_of_member()) {
        return entry;
      }
    }

    check_ending();
    return std::nullopt;
  }

  Stream open_content() override {
    return zip_content(stream_at(file_, data_offset_, member_.coded_bytes), member_, context_.passphrase);
  }

 private:
  bool find_record() {
    if (ZipMember::is_next_in(directory_)) {
      return true;
    }

    // A digital signature may end the directory.
    if (directory_.peek().empty() || view_as_text(directory_.peek()).starts_with("PK\5\5")) {
      return false;
    }

    context_.report.unreadable("", damage("the zip directory is damaged"));
    while (!ZipMember::is_next_in(directory_) && !directory_.peek().empty()) {
      directory_.consume(1);
    }
    return ZipMember::is_next_in(directory_);
  }

  std::optional<Entry> entry_of_member() {
    const std::optional<std::string> unicode_path = zip_unicode_path(member_);
    Entry entry{.path = path_of_member(unicode_path), .size = member_.size};

    const std::optional<ZipLocalHeader> local = ZipLocalHeader::read(file_, member_.header_offset + end_.shift_bytes);
    if (!local) {
      context_.report.unreadable(entry.path, damage("its header is not where the zip directory says"));
      return std::nullopt;
    }
    data_offset_ = local->data_offset;
    check_names_agree(entry.path, local->name);

    set_type_and_mode(entry, zip_unix_mode(member_), member_.attributes, context_.report);

    std::optional<Timestamp> modified = zip_time_in(member_.extra, member_);
    modified = modified ? modified : zip_time_in(local->extra, member_);
    entry.modified = modified ? *modified : from_dos_time(member_);
    entry.owner = zip_owner_in(local->extra);
    entry.owner = entry.owner ? entry.owner : zip_owner_in(member_.extra);

    if (entry.type == EntryType::symlink) {
      if (!read_link_target(*this, entry, context_.report)) {
        return std::nullopt;
      }

      // A target has no mark of its own, and the mark on a plain name says nothing about it.
      if (!is_valid_utf8(entry.link_target)) {
        entry.link_target = context_.names.decoded(entry.link_target);
      }
    }
    return entry;
  }

  std::string path_of_member(const std::optional<std::string>& unicode_path) {
    const std::string name = up_to_nul(member_.name);
    const bool is_marked = member_.has_flag(ZipMember::utf8_flag) && is_valid_utf8(name);
    std::string path = is_marked ? name : unicode_path ? up_to_nul(*unicode_path) : context_.names.decoded(name);

    const bool is_utf8 = is_valid_utf8(path);
    if (!is_utf8) {
      context_.report.adapted(
          path, "the name is not UTF-8, and is kept as it is\n  --input-encoding converts it, from CP437 perhaps");
    }

    // Some programs on Windows put backslashes between the parts. On Unix that is a character like any other, and in
    // the code pages of Japan and China it may be the second half of one.
    if (is_dos_like(member_.system) && path.find('/') == std::string::npos) {
      for (std::size_t at = 0; at < path.size(); ++at) {
        if (path[at] == '\\' && (is_utf8 || at == 0 || is_ascii(path.substr(at - 1, 1)))) {
          path[at] = '/';
        }
      }
    }
    return path;
  }

  /// No checksum covers a name, so its second copy is the only test. Outside ASCII, the two may differ in code page.
  void check_names_agree(const std::string& path, const std::string& local_name) {
    if (local_name != member_.name && !local_name.empty() && is_ascii(local_name) && is_ascii(member_.name) &&
        with_slashes(local_name) != with_slashes(member_.name)) {
      context_.report.lost(path, fmt::format("its own header calls it \"{}\"; the name in the zip directory is used",
                                             printable(local_name)));
    }
  }

  void check_ending() {
    if (static_cast<std::uint16_t>(member_count_) != static_cast<std::uint16_t>(end_.member_count) &&
        end_.member_count != UINT16_MAX) {
      throw damage(fmt::format("the zip directory has {} members, and states {}", member_count_, end_.member_count));
    }

    // An archive that could have been split starts with a mark of four bytes.
    if (end_.follows_another_zip) {
      context_.report.lost("", "another zip comes before this one, and is not converted");
    } else if (const std::uint64_t start = std::min(first_offset_, end_.directory_offset); start > 4) {
      report_prefix(start, context_.report);
    }
    if (has_data_from(file_, end_.end)) {
      report_trailing_data(context_.report);
    }
  }

  const RandomAccessSource& file_;
  ZipEnd end_;
  ReaderContext& context_;
  InputBuffer directory_;
  std::uint64_t member_count_ = 0;
  std::uint64_t first_offset_ = UINT64_MAX;

  ZipMember member_;
  std::uint64_t data_offset_ = 0;
};

}  // namespace

std::unique_ptr<FormatReader> open_zip(const RandomAccessSource& file, const ZipEnd& end, ReaderContext& context) {
  return std::make_unique<ZipReader>(file, end, context);
}

}  // namespace coffret::cli
