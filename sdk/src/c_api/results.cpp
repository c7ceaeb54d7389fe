#include "c_api/results.hpp"

#include "c_api/arguments.hpp"

#include <fmt/core.h>

#include <utility>

namespace coffret::c_api {

OwnedBytes::OwnedBytes(Bytes bytes) : coffret_bytes{}, bytes_{std::move(bytes)} {
  // C's memcpy and fwrite do not take a null pointer, even for no bytes.
  bytes_.reserve(1);
  data = bytes_.data();
  size = bytes_.size();
}

OwnedEntry::OwnedEntry(Entry entry) : coffret_entry{}, entry_{std::move(entry)} {
  for (const ExtendedAttribute& attribute : entry_.attributes) {
    const ByteView value = view_as_bytes(attribute.value);
    attributes_.push_back({attribute.name.c_str(), {value.data(), value.size()}});
  }

  static_cast<coffret_entry&>(*this) = {
      .struct_size = sizeof(coffret_entry),
      .type = static_cast<std::uint32_t>(entry_.type),
      .path = entry_.path.c_str(),
      .size = entry_.size,
      .mode = entry_.mode,
      .flags = entry_.has_hard_links ? std::uint32_t{COFFRET_ENTRY_HAS_HARD_LINKS} : 0,
      .modified_seconds = entry_.modified.seconds,
      .modified_nanoseconds = entry_.modified.nanoseconds,
      .device_major = entry_.device.major_number,
      .device_minor = entry_.device.minor_number,
      .attribute_count = static_cast<std::uint32_t>(attributes_.size()),
      .attributes = attributes_.data(),
      .user_name = "",
      .group_name = "",
      .link_target = entry_.link_target.c_str(),
      .locator = entry_.locator,
  };

  if (const std::optional<Owner>& owner = entry_.owner) {
    flags |= COFFRET_ENTRY_HAS_OWNER;
    user_id = owner->user_id;
    group_id = owner->group_id;
    user_name = owner->user_name.c_str();
    group_name = owner->group_name.c_str();
  }
}

OwnedInfo::OwnedInfo(ArchiveInfo info) : coffret_info{}, info_{std::move(info)} {
  for (const VersionInfo& row : info_.versions) {
    versions_.add({.number = row.number,
                   .entries = row.entries,
                   .content_bytes = row.content_bytes,
                   .stored_bytes = row.stored_bytes,
                   .newest_seconds = row.newest_time.seconds,
                   .recovery_percent = row.recovery_percent,
                   .level = row.level.value_or(0)});
  }
  for (const CodecInfo& row : info_.codecs) {
    codecs_.add({.revision = row.revision, .id = row.id, .name = row.name.c_str()});
  }
  for (const ChainInfo& row : info_.chains) {
    chains_.add({.chain = row.chain.c_str(),
                 .blocks = row.blocks,
                 .decoded_bytes = row.decoded_bytes,
                 .stored_bytes = row.stored_bytes});
  }
  for (const ChoiceInfo& row : info_.choices) {
    choices_.add({.kind = row.kind.c_str(),
                  .chain = row.blocks.chain.c_str(),
                  .blocks = row.blocks.blocks,
                  .decoded_bytes = row.blocks.decoded_bytes,
                  .stored_bytes = row.blocks.stored_bytes});
  }

  static_cast<coffret_info&>(*this) = {
      .struct_size = sizeof(coffret_info),
      .format_version = info_.format_version,
      .archive_bytes = info_.archive_bytes,
      .is_encrypted = info_.is_encrypted,
      .version = info_.version,
      .entries = info_.entries,
      .content_bytes = info_.content_bytes,
      .catalog_segments = info_.catalog_segments,
      .recovery_percent = info_.recovery_percent,
      .catalog_bytes = info_.catalog_bytes,
      .dictionary_bytes = info_.dictionary_bytes,
      .shared_bytes = info_.shared_bytes,
      .recovery_bytes = info_.recovery_bytes,
      .version_count = versions_.size(),
      .versions = versions_.data(),
      .codec_count = codecs_.size(),
      .codecs = codecs_.data(),
      .chain_count = chains_.size(),
      .chains = chains_.data(),
      .level = info_.level.value_or(0),
      .choice_count = choices_.size(),
      .choices = choices_.data(),
  };
}

Entry entry_of(const coffret_entry* pointer) {
  const coffret_entry given = sized_copy(required(pointer, "the entry"), "coffret_entry");
  check_flags(given.flags, COFFRET_ENTRY_HAS_OWNER | COFFRET_ENTRY_HAS_HARD_LINKS);
  if (given.type < COFFRET_TYPE_FILE || given.type > COFFRET_TYPE_BLOCK_DEVICE) {
    throw Error{ErrorCode::invalid_argument, fmt::format("the entry's type is {}, not a COFFRET_TYPE_", given.type)};
  }

  Entry entry{.path = required(given.path, "the entry's path"),
              .type = static_cast<EntryType>(given.type),
              .size = given.size,
              .mode = given.mode,
              .modified = {given.modified_seconds, given.modified_nanoseconds},
              .link_target = text_or_empty(given.link_target),
              .has_hard_links = (given.flags & COFFRET_ENTRY_HAS_HARD_LINKS) != 0,
              .device = {given.device_major, given.device_minor},
              .locator = given.locator};

  if ((given.flags & COFFRET_ENTRY_HAS_OWNER) != 0) {
    entry.owner = Owner{given.user_id, given.group_id, text_or_empty(given.user_name), text_or_empty(given.group_name)};
  }

  for (std::uint32_t row = 0; row < given.attribute_count; ++row) {
    const coffret_attribute& attribute = required(given.attributes, "the list of attributes")[row];
    const ByteView value = bytes_at(attribute.value.data, attribute.value.size, "an attribute's value");
    entry.attributes.push_back({required(attribute.name, "an attribute's name"), std::string{view_as_text(value)}});
  }
  return entry;
}

}  // namespace coffret::c_api

void coffret_bytes_free(const coffret_bytes* bytes) {
  delete static_cast<const coffret::c_api::OwnedBytes*>(bytes);
}

void coffret_entry_free(const coffret_entry* entry) {
  delete static_cast<const coffret::c_api::OwnedEntry*>(entry);
}

void coffret_info_free(const coffret_info* info) {
  delete static_cast<const coffret::c_api::OwnedInfo*>(info);
}
