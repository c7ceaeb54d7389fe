#include "formats/pax.hpp"

#include <coffret/text.hpp>

#include "streams/stream.hpp"

#include <fmt/core.h>
#include <sodium.h>

#include <algorithm>
#include <charconv>

namespace coffret::cli {
namespace {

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

std::string from_base64(std::string_view text) {
  Bytes bytes(text.size() + 1);
  std::size_t size = 0;
  if (sodium_base642bin(bytes.data(), bytes.size(), text.data(), text.size(), "=", &size, nullptr,
                        sodium_base64_VARIANT_ORIGINAL_NO_PADDING) != 0) {
    throw damage("an extended attribute is not valid base64");
  }
  return std::string{view_as_text(bytes).substr(0, size)};
}

}  // namespace

/// A record is "LENGTH KEYWORD=VALUE\n", where the length counts all of it.
bool PaxRecords::parse(std::string_view body) {
  while (!body.empty() && body.front() != '\0') {
    std::size_t length = 0;
    const std::size_t digits = std::from_chars(body.data(), body.data() + body.size(), length).ptr - body.data();
    const std::string_view record = body.substr(0, length);
    const std::size_t equals = record.find('=');
    if (length > body.size() || equals == std::string_view::npos || record[digits] != ' ' || record.back() != '\n') {
      return false;
    }

    const std::string keyword{record.substr(digits + 1, equals - digits - 1)};
    const std::string_view value = record.substr(equals + 1, length - equals - 2);

    // The oldest form of a sparse map repeats two keywords, where the next has one list.
    if (keyword == "GNU.sparse.offset" || keyword == "GNU.sparse.numbytes") {
      std::string& map = values_["GNU.sparse.map"];
      map.append(map.empty() ? "" : ",").append(value);
    } else {
      values_[keyword] = value;
    }
    body.remove_prefix(length);
  }
  return true;
}

void PaxRecords::inherit(const PaxRecords& global) {
  for (const auto& [keyword, value] : global.values_) {
    if (keyword != "comment") {
      values_.try_emplace(keyword, value);
    }
  }
}

const std::string* PaxRecords::find(std::string_view keyword) const {
  const auto found = values_.find(keyword);
  return found != values_.end() && !found->second.empty() ? &found->second : nullptr;
}

std::optional<std::int64_t> PaxRecords::number(std::string_view keyword) const {
  const std::string* const value = find(keyword);
  if (value == nullptr) {
    return std::nullopt;
  }
  return value->starts_with('-') ? -decimal_number(value->substr(1)) : decimal_number(*value);
}

std::optional<Timestamp> PaxRecords::time(std::string_view keyword) const {
  const std::string* const value = find(keyword);
  if (value == nullptr) {
    return std::nullopt;
  }

  const bool is_negative = value->starts_with('-');
  const std::string_view digits = std::string_view{*value}.substr(is_negative ? 1 : 0);
  const std::size_t point = std::min(digits.find('.'), digits.size());
  std::string fraction{digits.substr(std::min(point + 1, digits.size()))};
  fraction.resize(9, '0');

  const Timestamp time{decimal_number(digits.substr(0, point)), static_cast<std::uint32_t>(decimal_number(fraction))};
  if (!is_negative) {
    return time;
  }

  // -1.25 is a quarter of a second before -1, while a Timestamp's fraction counts forward.
  return time.nanoseconds == 0 ? Timestamp{-time.seconds, 0}
                               : Timestamp{-time.seconds - 1, 1'000'000'000 - time.nanoseconds};
}

std::vector<ExtendedAttribute> PaxRecords::attributes() const {
  constexpr std::string_view raw_prefix = "SCHILY.xattr.";
  constexpr std::string_view coded_prefix = "LIBARCHIVE.xattr.";

  // bsdtar stores each attribute under both prefixes, and escapes its name in both.
  std::map<std::string, std::string> found;
  for (const auto& [keyword, value] : values_) {
    if (keyword.starts_with(coded_prefix)) {
      found[unescaped(keyword.substr(coded_prefix.size()), true)] = from_base64(value);
    } else if (keyword == "RHT.security.selinux") {
      found["security.selinux"] = value;
    } else if (keyword.starts_with(raw_prefix)) {
      const std::string name = keyword.substr(raw_prefix.size());
      if (!values_.contains(std::string{coded_prefix} + name)) {
        found[unescaped(name, false)] = value;
      }
    }
  }

  std::vector<ExtendedAttribute> attributes;
  attributes.reserve(found.size());
  for (auto& [name, value] : found) {
    attributes.push_back({name, std::move(value)});
  }
  return attributes;
}

std::int64_t decimal_number(std::string_view digits) {
  std::int64_t value = 0;
  const char* const end = digits.data() + digits.size();
  if (const auto [stop, failure] = std::from_chars(digits.data(), end, value);
      failure != std::errc{} || stop != end || value < 0) {
    throw damage(fmt::format("a header has \"{}\" in place of a number", printable(digits.substr(0, 30))));
  }
  return value;
}

}  // namespace coffret::cli
