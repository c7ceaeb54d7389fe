#include "delta/table.hpp"

namespace coffret::delta {
namespace {

constexpr unsigned width_mask = 0x07;
constexpr unsigned order_shift = 3;
constexpr unsigned order_mask = 0x03;
constexpr unsigned big_endian_bit = 0x20;
constexpr unsigned relative_bit = 0x40;
constexpr unsigned reserved_bit = 0x80;

constexpr unsigned max_number_bytes = 5;

void write_number(std::vector<std::uint8_t>& header, std::size_t number) {
  for (; number >= 0x80; number >>= 7) {
    header.push_back(static_cast<std::uint8_t>(number | 0x80));
  }
  header.push_back(static_cast<std::uint8_t>(number));
}

std::uint8_t field_byte(const Field& field) {
  return static_cast<std::uint8_t>((field.width_bytes - 1) | field.order << order_shift |
                                   (field.is_big_endian ? big_endian_bit : 0) | (field.is_relative ? relative_bit : 0));
}

}  // namespace

std::vector<std::uint8_t> write_header(const std::vector<Table>& tables) {
  std::vector<std::uint8_t> header;
  write_number(header, tables.size());

  std::size_t position_bytes = 0;
  for (const Table& table : tables) {
    write_number(header, table.offset_bytes - position_bytes);
    write_number(header, table.record_count);
    header.push_back(static_cast<std::uint8_t>(table.stride_bytes));
    for (const Field& field : table.fields) {
      header.push_back(field_byte(field));
    }
    position_bytes = table.end_bytes();
  }
  return header;
}

HeaderReader::HeaderReader(plugin::Input header, std::size_t decoded_bytes)
    : rest_{header}, decoded_bytes_{decoded_bytes}, tables_left_{read_number()} {}

bool HeaderReader::read(Table& table) {
  if (tables_left_ == 0) {
    if (!rest_.empty()) {
      plugin::fail_corrupt("the block is longer than its header and its content");
    }
    return false;
  }
  --tables_left_;

  const std::uint64_t gap_bytes = read_number();
  const std::uint64_t record_count = read_number();
  const std::uint64_t stride_bytes = read_byte();
  if (record_count == 0 || stride_bytes == 0) {
    plugin::fail_corrupt("a table is empty");
  }

  // The numbers have at most 35 bits, so this cannot overflow.
  if (gap_bytes + record_count * stride_bytes > decoded_bytes_ - position_bytes_) {
    plugin::fail_corrupt("a table passes the end of the block");
  }

  table.offset_bytes = position_bytes_ + gap_bytes;
  table.record_count = record_count;
  table.stride_bytes = stride_bytes;
  read_fields(table);
  position_bytes_ = table.end_bytes();
  return true;
}

std::uint8_t HeaderReader::read_byte() {
  if (rest_.empty()) {
    plugin::fail_corrupt("the block is shorter than its header and its content");
  }

  const std::uint8_t byte = rest_.front();
  rest_ = rest_.subspan(1);
  return byte;
}

std::uint64_t HeaderReader::read_number() {
  std::uint64_t number = 0;
  for (unsigned position = 0; position < max_number_bytes; ++position) {
    const std::uint64_t byte = read_byte();
    number |= (byte & 0x7f) << (7 * position);

    if (byte == 0 && position > 0) {
      break;
    }
    if (byte < 0x80) {
      return number;
    }
  }
  plugin::fail_corrupt("a number in the header is longer than it may be");
}

void HeaderReader::read_fields(Table& table) {
  table.fields.clear();

  for (std::size_t left_bytes = table.stride_bytes; left_bytes > 0;) {
    const unsigned byte = read_byte();
    const Field field{.width_bytes = (byte & width_mask) + std::size_t{1},
                      .order = byte >> order_shift & order_mask,
                      .is_big_endian = (byte & big_endian_bit) != 0,
                      .is_relative = (byte & relative_bit) != 0};

    if ((byte & reserved_bit) != 0 || field.order > max_order) {
      plugin::fail_corrupt("a field is of an unknown kind");
    }
    if (field.width_bytes > left_bytes) {
      plugin::fail_corrupt("a field passes the end of its record");
    }
    if (field.is_relative && (table.fields.empty() || table.fields.back().width_bytes != field.width_bytes)) {
      plugin::fail_corrupt("a relative field does not follow a field of its width");
    }

    table.fields.push_back(field);
    left_bytes -= field.width_bytes;
  }
}

}  // namespace coffret::delta
