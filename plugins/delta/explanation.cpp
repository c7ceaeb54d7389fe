#include "delta/explanation.hpp"

#include "delta/columns.hpp"

#include <algorithm>
#include <array>

namespace coffret::delta {
namespace {

constexpr std::size_t max_shown_tables = 10;
constexpr std::size_t max_shown_fields = 8;
constexpr std::size_t max_shown_records = 8;

std::string counted(std::size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string describe_field(const Field& field, std::size_t offset_bytes) {
  constexpr std::array treatments{"as it is", "differences", "differences of differences"};
  return "  Field at byte " + std::to_string(offset_bytes) + ": " + std::to_string(8 * field.width_bytes) + " bits" +
         (field.is_big_endian ? ", big-endian" : "") + (field.is_relative ? ", less the field before it" : "") + ", " +
         treatments.at(field.order) + "\n";
}

/// What is stored for the first records of a field, as signed numbers.
std::string list_numbers(const Field& field, std::size_t record_count, Strided<const std::uint8_t> records) {
  std::array<std::uint8_t, max_field_bytes * max_shown_records> columns{};
  History history;
  split_field(field, record_count, records, {columns.data(), max_shown_records}, history);

  std::string text;
  for (std::size_t record = 0; record < record_count; ++record) {
    std::uint64_t number = 0;
    for (std::size_t column = field.width_bytes; column-- > 0;) {
      const std::uint8_t digit = columns[column * max_shown_records + record];
      const bool is_negative = digit >= 128 && (field.order > 0 || column + 1 == field.width_bytes);
      number = 256 * number + digit - (is_negative ? 256 : 0);
    }
    text += " " + std::to_string(static_cast<std::int64_t>(number));
  }
  return text + "\n";
}

std::string describe_table(const Table& table, plugin::Input input) {
  std::string text = "\nAt offset " + std::to_string(table.offset_bytes) + ": " +
                     counted(table.record_count, "record") + " of " + counted(table.stride_bytes, "byte") + "\n";
  const std::size_t record_count = std::min(table.record_count, max_shown_records);
  std::size_t offset_bytes = 0;

  for (const Field& field : std::span{table.fields}.first(std::min(table.fields.size(), max_shown_fields))) {
    const Strided<const std::uint8_t> records{input.data() + table.offset_bytes + offset_bytes, table.stride_bytes};
    const Field as_it_is{.width_bytes = field.width_bytes, .is_big_endian = field.is_big_endian};

    text += describe_field(field, offset_bytes);
    text += "    values:" + list_numbers(as_it_is, record_count, records);
    if (field != as_it_is) {
      text += "    stored:" + list_numbers(field, record_count, records);
    }
    offset_bytes += field.width_bytes;
  }

  if (table.fields.size() > max_shown_fields) {
    text += "  ... and " + counted(table.fields.size() - max_shown_fields, "more field") + "\n";
  }
  return text;
}

}  // namespace

std::string explain_tables(const std::vector<Table>& tables, plugin::Input input) {
  std::size_t covered_bytes = 0;
  for (const Table& table : tables) {
    covered_bytes += table.size_bytes();
  }

  std::string text = "Found " + counted(tables.size(), "table") + ", with " + std::to_string(covered_bytes) + " of " +
                     counted(input.size(), "byte") + ". Bytes outside tables are copied.\n";
  if (!tables.empty()) {
    text +=
        "A table is stored as columns: the lowest byte of a field from every record, then the next byte, and so on.\n";
  }

  for (const Table& table : std::span{tables}.first(std::min(tables.size(), max_shown_tables))) {
    text += describe_table(table, input);
  }

  if (tables.size() > max_shown_tables) {
    text += "\n... and " + counted(tables.size() - max_shown_tables, "more table") + "\n";
  }
  return text;
}

}  // namespace coffret::delta
