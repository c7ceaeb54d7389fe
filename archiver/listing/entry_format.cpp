#include "listing/entry_format.hpp"

#include <coffret/text.hpp>

#include "os/calendar.hpp"

#include <fmt/core.h>

#include <array>

namespace coffret::cli {
namespace {

struct TypeName {
  char letter;
  std::string_view word;
};

const TypeName& name_of(EntryType type) {
  // In the order of EntryType.
  static constexpr std::array<TypeName, 7> names{{
      {'-', "file"},
      {'d', "directory"},
      {'l', "symlink"},
      {'h', "hard_link"},
      {'p', "fifo"},
      {'c', "character_device"},
      {'b', "block_device"},
  }};
  return names.at(static_cast<std::size_t>(type) - 1);
}

bool is_device(const Entry& entry) {
  return entry.type == EntryType::character_device || entry.type == EntryType::block_device;
}

std::string mode_text(std::uint32_t mode) {
  std::string text = "rwxrwxrwx";
  for (std::size_t position = 0; position < text.size(); ++position) {
    if ((mode & (0400U >> position)) == 0) {
      text[position] = '-';
    }
  }

  // Set-user-id, set-group-id and sticky take the places of the three x, in capitals where that is missing.
  for (std::size_t group = 0; group < 3; ++group) {
    if (char& place = text[3 * group + 2]; (mode & (04000U >> group)) != 0) {
      place = (place == 'x' ? "sst" : "SST")[group];
    }
  }
  return text;
}

}  // namespace

std::string_view type_word(EntryType type) {
  return name_of(type).word;
}

std::string owner_text(const std::optional<Owner>& owner) {
  const auto name_or_number = [](const std::string& name, std::uint32_t id) {
    return name.empty() ? std::to_string(id) : printable(name);
  };
  return owner ? name_or_number(owner->user_name, owner->user_id) + "/" +
                     name_or_number(owner->group_name, owner->group_id)
               : "-/-";
}

std::string local_time_text(std::int64_t seconds) {
  const std::optional<std::tm> parts = os::local_time(seconds);
  if (!parts) {
    return fmt::format("@{}", seconds);
  }
  return fmt::format("{:04}-{:02}-{:02} {:02}:{:02}:{:02}", parts->tm_year + 1900LL, parts->tm_mon + 1, parts->tm_mday,
                     parts->tm_hour, parts->tm_min, parts->tm_sec);
}

std::string long_line(const Entry& entry) {
  const std::string size = is_device(entry) ? fmt::format("{},{}", entry.device.major_number, entry.device.minor_number)
                                            : std::to_string(entry.size);
  const char* const arrow = entry.type == EntryType::symlink     ? " -> "
                            : entry.type == EntryType::hard_link ? " link to "
                                                                 : "";

  return fmt::format("{}{}{} {:<15} {:>11} {} {}{}{}\n", name_of(entry.type).letter, mode_text(entry.mode),
                     entry.attributes.empty() ? ' ' : '+', owner_text(entry.owner), size,
                     local_time_text(entry.modified.seconds), printable(entry.path), arrow,
                     printable(entry.link_target));
}

JsonLine json_object(const Entry& entry) {
  JsonLine json;
  json.text("path", entry.path)
      .text("type", name_of(entry.type).word)
      .number("size", entry.size)
      .text("mode", fmt::format("{:04o}", entry.mode))
      .signed_number("mtime", entry.modified.seconds)
      .number("mtime_nsec", entry.modified.nanoseconds);

  if (entry.owner) {
    json.number("uid", entry.owner->user_id)
        .number("gid", entry.owner->group_id)
        .text("user", entry.owner->user_name)
        .text("group", entry.owner->group_name);
  }
  if (!entry.link_target.empty()) {
    json.text("target", entry.link_target);
  }
  if (is_device(entry)) {
    json.number("major", entry.device.major_number).number("minor", entry.device.minor_number);
  }

  if (!entry.attributes.empty()) {
    std::vector<JsonLine> attributes;
    for (const ExtendedAttribute& attribute : entry.attributes) {
      attributes.emplace_back().text("name", attribute.name).text("value", attribute.value);
    }
    json.objects("xattrs", attributes);
  }
  return json;
}

std::string json_line(const Entry& entry) {
  return json_object(entry).line();
}

}  // namespace coffret::cli
