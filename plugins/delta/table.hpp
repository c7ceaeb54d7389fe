// What a block's header says: where its tables lie, and how their records divide into fields (delta.md, "Header").
#pragma once

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace coffret::delta {

inline constexpr std::size_t max_stride_bytes = 255;
inline constexpr std::size_t max_field_bytes = 8;
inline constexpr unsigned max_order = 2;

/// An unsigned number at the same place in each record, and what is stored for it.
struct Field {
  std::size_t width_bytes = 1;
  unsigned order = 0;  ///< 0 for the values, 1 for their differences, 2 for the differences of those
  bool is_big_endian = false;
  bool is_relative = false;  ///< The field before it, which is as wide, is subtracted first.

  bool operator==(const Field&) const = default;
};

/// Records of one size, end to end.
struct Table {
  std::size_t offset_bytes = 0;  ///< In the decoded block.
  std::size_t stride_bytes = 0;
  std::size_t record_count = 0;
  std::vector<Field> fields;  ///< Their widths add up to the stride.

  std::size_t size_bytes() const { return stride_bytes * record_count; }
  std::size_t end_bytes() const { return offset_bytes + size_bytes(); }
};

/// The tables are in order, and do not overlap.
std::vector<std::uint8_t> write_header(const std::vector<Table>& tables);

/// Reads a header's tables one by one, so that a damaged count takes no memory.
class HeaderReader {
 public:
  HeaderReader(plugin::Input header, std::size_t decoded_bytes);

  /// False after the last table. Throws Failure if the header is corrupt.
  bool read(Table& table);

 private:
  std::uint8_t read_byte();
  std::uint64_t read_number();
  void read_fields(Table& table);

  plugin::Input rest_;
  std::size_t decoded_bytes_;
  std::size_t position_bytes_ = 0;
  std::uint64_t tables_left_;
};

}  // namespace coffret::delta
