// The records of a pax header, which override the fields of a tar header and carry what has no field there.
#pragma once

#include <coffret/entry.hpp>

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coffret::cli {

class PaxRecords {
 public:
  /// Takes the records of a header's body. False if one is malformed; those before it are kept.
  bool parse(std::string_view body);

  void set(const std::string& keyword, std::string value) { values_[keyword] = std::move(value); }

  /// Takes those of a global header's records that it does not have itself.
  void inherit(const PaxRecords& global);

  /// Null if there is none, or if it is empty, which cancels a record.
  const std::string* find(std::string_view keyword) const;

  // These throw if the value is malformed.
  std::optional<std::int64_t> number(std::string_view keyword) const;
  std::optional<Timestamp> time(std::string_view keyword) const;

  /// As GNU tar, star and bsdtar store them. ACLs are not among them.
  std::vector<ExtendedAttribute> attributes() const;

 private:
  std::map<std::string, std::string, std::less<>> values_;
};

/// All of `digits`; throws unless they are a number from 0 up.
std::int64_t decimal_number(std::string_view digits);

}  // namespace coffret::cli
