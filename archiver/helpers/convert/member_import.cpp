#include "members.hpp"

#include <coffret/entry.hpp>
#include <coffret/text.hpp>

#include "acl.hpp"

#include <archive.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <map>
#include <set>
#include <utility>

namespace coffret::cli {
namespace {

std::string text_of(const char* text) {
  return text != nullptr ? text : "";
}

std::optional<EntryType> type_of(archive_entry* member) {
  if (archive_entry_hardlink(member) != nullptr && archive_entry_filetype(member) != AE_IFDIR) {
    return EntryType::hard_link;
  }

  // Some ar archives state no type.
  const unsigned type = archive_entry_filetype(member) != 0 ? archive_entry_filetype(member) : AE_IFREG;
  const auto* const known = std::ranges::find(file_types, type, &FileType::in_library);
  return known != file_types.end() ? std::optional{known->in_coffret} : std::nullopt;
}

Timestamp time_of(archive_entry* member, int family) {
  const Timestamp time{archive_entry_mtime(member), static_cast<std::uint32_t>(archive_entry_mtime_nsec(member))};

  // In pax, -1.25 is a quarter of a second before -1. libarchive counts the fraction forward.
  const bool is_mirrored = family == ARCHIVE_FORMAT_TAR && time.seconds < 0 && time.nanoseconds > 0 &&
                           time.seconds > std::numeric_limits<std::int64_t>::min();
  return is_mirrored ? Timestamp{time.seconds - 1, 1'000'000'000 - time.nanoseconds} : time;
}

std::optional<Owner> owner_of(archive_entry* member, int family, const std::string& path, ConversionReport& report) {
  if (!std::in_range<std::uint32_t>(archive_entry_uid(member)) ||
      !std::in_range<std::uint32_t>(archive_entry_gid(member))) {
    report.lost(path, "its owner is not kept, since the number does not fit in 32 bits");
    return std::nullopt;
  }

  Owner owner{static_cast<std::uint32_t>(archive_entry_uid(member)),
              static_cast<std::uint32_t>(archive_entry_gid(member)), text_of(archive_entry_uname(member)),
              text_of(archive_entry_gname(member))};

  // Elsewhere, zeros are what libarchive gives for a member without an owner.
  const bool is_stated = family == ARCHIVE_FORMAT_TAR || family == ARCHIVE_FORMAT_CPIO || owner != Owner{};
  return is_stated ? std::optional{std::move(owner)} : std::nullopt;
}

/// Undoes each %XX or, unless `is_full`, only the two that GNU tar makes.
std::string unescaped(std::string_view name, bool is_full) {
  std::string plain;
  for (std::size_t at = 0; at < name.size(); ++at) {
    std::uint8_t byte = 0;
    const char* const digits = name.data() + at + 1;
    const bool is_escape = name[at] == '%' && at + 2 < name.size() &&
                           std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2 &&
                           (is_full || byte == '%' || byte == '=');
    plain += is_escape ? static_cast<char>(byte) : name[at];
    at += is_escape ? 2 : 0;
  }
  return plain;
}

/// bsdtar stores each attribute under two keywords, and libarchive gives both: one with its name still escaped.
std::vector<ExtendedAttribute> attributes_of(archive_entry* member, int family) {
  std::map<std::string, std::string> found;
  archive_entry_xattr_reset(member);

  const char* name = nullptr;
  const void* value = nullptr;
  std::size_t size = 0;
  while (archive_entry_xattr_next(member, &name, &value, &size) == ARCHIVE_OK) {
    found.try_emplace(text_of(name), size > 0 ? std::string{static_cast<const char*>(value), size} : "");
  }

  std::set<std::string> escaped_twins;
  std::set<std::string> plain_twins;
  for (const auto& each : found) {
    if (std::string plain = unescaped(each.first, true); plain != each.first && found.contains(plain)) {
      escaped_twins.insert(each.first);
      plain_twins.insert(std::move(plain));
    }
  }

  std::vector<ExtendedAttribute> attributes;
  for (const auto& [key, bytes] : found) {
    if (family != ARCHIVE_FORMAT_TAR || plain_twins.contains(key)) {
      attributes.push_back({key, bytes});
    } else if (!escaped_twins.contains(key)) {
      attributes.push_back({unescaped(key, false), bytes});
    }
  }
  return attributes;
}

void note_changed_name(const std::string& name, int family, ConversionReport& report) {
  if (("/" + name + "/").find("/../") != std::string::npos) {
    report.adapted(name, "stored without what leads up to the last \"..\"");
  } else if (name.starts_with('/')) {
    report.adapted(name, "stored without the leading '/'");
  }

  if (family == ARCHIVE_FORMAT_ZIP && !is_valid_utf8(name)) {
    report.adapted(name,
                   "the name is not UTF-8, and is kept as it is\n  --input-encoding converts it, from CP437 perhaps");
  }
}

}  // namespace

std::optional<Entry> entry_from(archive_entry* member, int family, ConversionReport& report) {
  const std::string name = text_of(archive_entry_pathname(member));
  const std::optional<EntryType> type = type_of(member);
  Entry entry{.path = stored_name(name)};

  // As in `create`, the top directory is not stored. In ar, "/" and "//" are tables of the archive's own.
  if (entry.path.empty() && !name.empty() && (type == EntryType::directory || family == ARCHIVE_FORMAT_AR)) {
    return std::nullopt;
  }
  if (entry.path.empty() || !type) {
    report.lost(name, !type ? "left out, since a socket or a file of unknown type cannot be stored"
                            : "a member is left out, since it has no name that can be stored");
    return std::nullopt;
  }
  note_changed_name(name, family, report);

  entry.type = *type;
  entry.size = std::max<la_int64_t>(archive_entry_size(member), 0);
  entry.mode = archive_entry_perm(member) & 07777;
  entry.modified = time_of(member, family);
  entry.owner = owner_of(member, family, entry.path, report);
  entry.attributes = attributes_of(member, family);
  import_acls(member, entry, report);

  // A tar does not say which names will be linked to, and the flag is only a hint that some may be.
  entry.has_hard_links =
      type != EntryType::directory && (family == ARCHIVE_FORMAT_TAR || archive_entry_nlink(member) > 1);

  if (type == EntryType::hard_link) {
    entry.link_target = stored_name(archive_entry_hardlink(member));
  } else if (type == EntryType::symlink) {
    entry.link_target = text_of(archive_entry_symlink(member));
  } else if (type == EntryType::character_device || type == EntryType::block_device) {
    entry.device = {static_cast<std::uint32_t>(archive_entry_rdevmajor(member)),
                    static_cast<std::uint32_t>(archive_entry_rdevminor(member))};
  }

  if (archive_entry_fflags_text(member) != nullptr) {
    report.adapted(entry.path, "file flags are not kept");
  }
  return entry;
}

}  // namespace coffret::cli
