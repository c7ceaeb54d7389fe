#include "acl.hpp"

#include <coffret/text.hpp>

#include "members.hpp"
#include "os/accounts.hpp"
#include "streams/fields.hpp"

#include <archive.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace coffret::cli {
namespace {

struct AclKind {
  int library_type;
  std::string_view attribute;
};

constexpr std::array acl_kinds{AclKind{ARCHIVE_ENTRY_ACL_TYPE_ACCESS, "system.posix_acl_access"},
                               AclKind{ARCHIVE_ENTRY_ACL_TYPE_DEFAULT, "system.posix_acl_default"}};

// Linux stores an ACL as a version of 4 bytes, and then a row for each rule: a tag, the permissions and an id.
constexpr std::uint32_t acl_version = 2;
constexpr std::size_t acl_row_bytes = 8;
enum LinuxAclTag {
  acl_owner = 0x01,
  acl_user = 0x02,
  acl_own_group = 0x04,
  acl_group = 0x08,
  acl_mask = 0x10,
  acl_other = 0x20
};

struct AclTag {
  int in_library;
  int in_linux;
};

constexpr std::array acl_tags{
    AclTag{ARCHIVE_ENTRY_ACL_USER_OBJ, acl_owner},      AclTag{ARCHIVE_ENTRY_ACL_USER, acl_user},
    AclTag{ARCHIVE_ENTRY_ACL_GROUP_OBJ, acl_own_group}, AclTag{ARCHIVE_ENTRY_ACL_GROUP, acl_group},
    AclTag{ARCHIVE_ENTRY_ACL_MASK, acl_mask},           AclTag{ARCHIVE_ENTRY_ACL_OTHER, acl_other},
};

/// Both sides have the permission bits of a mode.
struct AclRow {
  int tag = 0;
  std::uint32_t id = 0;
  int permissions = 0;
};

constexpr std::uint32_t no_id = 0xFFFFFFFF;

/// GNU tar stores only the name, if there is one.
std::uint32_t id_of(int tag, const char* name) {
  return (tag == acl_user ? os::user_id_of(name) : os::group_id_of(name)).value_or(no_id);
}

/// Leaves out a row whose user or group is unknown.
std::vector<AclRow> rows_of(archive_entry* member, int type, const std::string& path, ConversionReport& report) {
  std::vector<AclRow> rows;
  archive_entry_acl_reset(member, type);

  int row_type = 0;
  int permissions = 0;
  int library_tag = 0;
  int id = 0;
  const char* name = nullptr;
  while (archive_entry_acl_next(member, type, &row_type, &permissions, &library_tag, &id, &name) == ARCHIVE_OK) {
    const auto* const tag = std::ranges::find(acl_tags, library_tag, &AclTag::in_library);
    if (tag == acl_tags.end()) {
      continue;
    }

    AclRow row{tag->in_linux, no_id, permissions};
    if (row.tag == acl_user || row.tag == acl_group) {
      name = name != nullptr ? name : "";
      row.id = id != -1 ? static_cast<std::uint32_t>(id) : id_of(row.tag, name);
      if (row.id == no_id) {
        report.lost(path, fmt::format("its ACL is kept without \"{}\", who has no number here", printable(name)));
        continue;
      }
    }
    rows.push_back(row);
  }

  // Linux wants them in this order.
  std::ranges::sort(rows, {}, [](const AclRow& row) { return std::pair{row.tag, row.id}; });
  return rows;
}

std::string attribute_value(const std::vector<AclRow>& rows) {
  std::string value = little_endian(acl_version, 4);
  for (const AclRow& row : rows) {
    value += little_endian(row.tag, 2) + little_endian(row.permissions, 2) + little_endian(row.id, 4);
  }
  return value;
}

/// Empty if the value is not well formed.
std::vector<AclRow> rows_in(std::string_view value) {
  const std::string header = attribute_value({});
  if (!value.starts_with(header) || (value.size() - header.size()) % acl_row_bytes != 0) {
    return {};
  }

  std::vector<AclRow> rows;
  for (Fields fields{value.substr(header.size())}; !fields.empty();) {
    AclRow& row = rows.emplace_back();
    row.tag = fields.u16();
    row.permissions = fields.u16();
    row.id = fields.u32();

    if (row.permissions > 7 || std::ranges::find(acl_tags, row.tag, &AclTag::in_linux) == acl_tags.end()) {
      return {};
    }
  }
  return rows;
}

}  // namespace

void import_acls(const std::string* access_text, const std::string* default_text, Entry& entry,
                 ConversionReport& report) {
  if (access_text == nullptr && default_text == nullptr && entry.attributes.empty()) {
    return;
  }

  const Member parsed = new_member();
  archive_entry* const member = parsed.get();
  archive_entry_set_perm(member, entry.mode);
  for (const auto& [text, type] :
       {std::pair{access_text, ARCHIVE_ENTRY_ACL_TYPE_ACCESS}, {default_text, ARCHIVE_ENTRY_ACL_TYPE_DEFAULT}}) {
    if (text != nullptr && archive_entry_acl_from_text(member, text->c_str(), type) != ARCHIVE_OK) {
      report.lost(entry.path, "its ACL is not fully understood");
    }
  }

  for (const auto& [type, name] : acl_kinds) {
    // GNU tar may store the attribute itself as well, which has the numbers.
    auto stored = std::ranges::find(entry.attributes, name, &ExtendedAttribute::name);
    if (stored == entry.attributes.end()) {
      const std::vector<AclRow> rows = rows_of(member, type, entry.path, report);
      if (rows.empty()) {
        continue;
      }
      stored = entry.attributes.insert(stored, {std::string{name}, attribute_value(rows)});
    }

    // A mode's group bits are the mask in Linux, and the group's own rights in libarchive.
    for (const AclRow& row : rows_in(stored->value)) {
      if (type == ARCHIVE_ENTRY_ACL_TYPE_ACCESS && row.tag == acl_mask) {
        entry.mode = (entry.mode & ~070U) | row.permissions << 3;
      }
    }
  }
}

bool export_acl(const ExtendedAttribute& attribute, archive_entry* member) {
  const auto* const kind = std::ranges::find(acl_kinds, attribute.name, &AclKind::attribute);
  if (kind == acl_kinds.end()) {
    return false;
  }

  const std::vector<AclRow> rows = rows_in(attribute.value);
  for (const AclRow& row : rows) {
    const int tag = std::ranges::find(acl_tags, row.tag, &AclTag::in_linux)->in_library;
    archive_entry_acl_add_entry(member, kind->library_type, row.permissions, tag, static_cast<int>(row.id), nullptr);
  }
  return !rows.empty();
}

}  // namespace coffret::cli
