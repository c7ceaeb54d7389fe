#include "delta/block.hpp"

#include "delta/columns.hpp"

#include <algorithm>

namespace coffret::delta {
namespace {

// Each field passes over the records, so they are taken in tiles that stay in the first-level cache.
constexpr std::size_t tile_bytes = 16384;

enum class Way { to_columns, to_records };

void rearrange_table(Way way, const Table& table, const std::uint8_t* from, std::uint8_t* to) {
  const std::size_t tile_records = tile_bytes / table.stride_bytes;
  std::vector<History> histories(table.fields.size());

  for (std::size_t record = 0; record < table.record_count; record += tile_records) {
    const std::size_t count = std::min(tile_records, table.record_count - record);
    std::size_t in_records = record * table.stride_bytes;
    std::size_t in_columns = record;

    for (std::size_t position = 0; position < table.fields.size(); ++position) {
      const Field& field = table.fields[position];
      if (way == Way::to_columns) {
        split_field(field, count, {from + in_records, table.stride_bytes}, {to + in_columns, table.record_count},
                    histories[position]);
      } else {
        join_field(field, count, {from + in_columns, table.record_count}, {to + in_records, table.stride_bytes},
                   histories[position]);
      }

      in_records += field.width_bytes;
      in_columns += field.width_bytes * table.record_count;
    }
  }
}

/// The two buffers have one size, and a table has the same place in both.
void rearrange(Way way, plugin::Input header, plugin::Input from, plugin::Output to) {
  HeaderReader reader{header, from.size()};
  std::size_t done_bytes = 0;

  for (Table table; reader.read(table); done_bytes = table.end_bytes()) {
    std::copy(from.data() + done_bytes, from.data() + table.offset_bytes, to.data() + done_bytes);
    rearrange_table(way, table, from.data() + table.offset_bytes, to.data() + table.offset_bytes);
  }
  std::ranges::copy(from.subspan(done_bytes), to.data() + done_bytes);
}

}  // namespace

std::size_t encode_block(const std::vector<Table>& tables, plugin::Input input, plugin::Output output) {
  const std::vector<std::uint8_t> header = write_header(tables);
  std::ranges::copy(header, output.begin());

  rearrange(Way::to_columns, header, input, output.subspan(header.size(), input.size()));
  return header.size() + input.size();
}

void decode_block(plugin::Input input, plugin::Output output) {
  const std::size_t header_bytes = input.size() - std::min(input.size(), output.size());
  rearrange(Way::to_records, input.first(header_bytes), input.subspan(header_bytes), output);
}

}  // namespace coffret::delta
