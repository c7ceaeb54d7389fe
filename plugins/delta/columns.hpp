// Turns one field of many records into columns, one for each of its bytes, and back (delta.md, "Fields").
//
// A difference is written in signed digits, each -128 to 127. So a small one has zeros in its upper columns whatever
// its sign, where two's complement would repeat the sign in every one of them.
#pragma once

#include "delta/table.hpp"

namespace coffret::delta {

/// What a field's coding carries from one record to the next.
struct History {
  std::uint64_t value = 0;
  std::uint64_t difference = 0;
};

/// Bytes at a fixed distance from each other: a field's place in each record, or the start of each of its columns.
template <class Byte>
struct Strided {
  Byte* first;
  std::size_t step_bytes;
};

/// Column 0 gets the least significant bytes. A relative field also reads the field before it.
void split_field(const Field& field, std::size_t record_count, Strided<const std::uint8_t> records,
                 Strided<std::uint8_t> columns, History& history);

/// The inverse. For a relative field, the field before it is in the records already.
void join_field(const Field& field, std::size_t record_count, Strided<const std::uint8_t> columns,
                Strided<std::uint8_t> records, History& history);

}  // namespace coffret::delta
