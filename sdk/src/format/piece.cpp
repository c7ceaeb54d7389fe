#include "format/piece.hpp"

#include "format/limits.hpp"
#include "format/path.hpp"

namespace coffret::format {
namespace {

/// Counting this much for each attribute also bounds their number.
constexpr std::uint64_t attribute_overhead_bytes = 32;
constexpr std::uint64_t entry_overhead_bytes = 128;

bool has_zero_byte(std::string_view text) {
  return text.find('\0') != std::string_view::npos;
}

std::uint64_t attribute_bytes(const Entry& entry) {
  std::uint64_t total = 0;
  for (const ExtendedAttribute& attribute : entry.attributes) {
    total += attribute_overhead_bytes + attribute.name.size() + attribute.value.size();
  }
  return total;
}

}  // namespace

void check_entry(const Entry& entry, ErrorCode if_invalid) {
  const auto require = [if_invalid](bool condition, const char* fault) {
    if (!condition) {
      throw Error{if_invalid, fault};
    }
  };

  const bool is_link = entry.type == EntryType::symlink || entry.type == EntryType::hard_link;
  require(entry.type >= EntryType::file && entry.type <= EntryType::block_device, "an entry's type is not valid");
  require(entry.mode <= 07777, "a mode has bits above 07777");
  require(entry.modified.nanoseconds < 1'000'000'000, "a time has a second or more of nanoseconds");
  require(is_link != entry.link_target.empty(), "a link has no target, or another type of entry has one");
  require(!has_zero_byte(entry.link_target), "a link target has a zero byte");

  check_path_limits(entry.path);
  check_limit(entry.link_target.size(), max_path_bytes, "the length of a link target");

  if (entry.owner) {
    for (const std::string* name : {&entry.owner->user_name, &entry.owner->group_name}) {
      require(!has_zero_byte(*name), "an owner's name has a zero byte");
      check_limit(name->size(), max_name_bytes, "the length of an owner's name");
    }
  }

  for (const ExtendedAttribute& attribute : entry.attributes) {
    require(!attribute.name.empty() && !has_zero_byte(attribute.name), "an attribute's name is not valid");
    check_limit(attribute.name.size(), max_name_bytes, "the length of an attribute's name");
  }
  check_limit(attribute_bytes(entry), max_entry_attribute_bytes, "the size of an entry's extended attributes");
}

std::uint64_t catalog_weight_bytes(const Entry& entry) {
  const std::uint64_t owner_bytes = entry.owner ? entry.owner->user_name.size() + entry.owner->group_name.size() : 0;
  return entry_overhead_bytes + entry.path.size() + entry.link_target.size() + owner_bytes + attribute_bytes(entry);
}

std::uint64_t memory_bytes(const Piece& piece) {
  return sizeof piece + catalog_weight_bytes(piece.entry) + piece.entry.attributes.size() * sizeof(ExtendedAttribute) +
         piece.extents.size() * sizeof(Extent);
}

}  // namespace coffret::format
