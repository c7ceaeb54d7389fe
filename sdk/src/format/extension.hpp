// The tagged fields that may follow an index or a segment's columns (container.md, "Extensions"). They are how those
// two records grow without a reader of release 1.0 minding.
#pragma once

#include "format/byte_io.hpp"

#include <set>

namespace coffret::format {

/// What a parser has skipped, for whoever has to say that a copy lacks it.
struct SkippedFields {
  /// More would not help the person who is told.
  static constexpr std::size_t max_tags = 16;

  std::set<std::uint64_t> tags;
  bool has_other_bytes = false;  ///< that are no tagged fields

  void note(std::uint64_t tag) {
    if (tags.size() < max_tags) {
      tags.insert(tag);
    }
  }
};

template <class WriteValue>
void write_tagged_field(ByteWriter& out, std::uint64_t tag, WriteValue&& write_value) {
  ByteWriter value;
  write_value(value);

  out.varint(tag);
  out.sized(value.view());
}

/// Calls `read_field(tag, value)` for each field up to the end of `in`. That returns false, or throws an Error, for
/// one that it cannot use. Any bytes are valid here, so nothing counts as damage.
template <class ReadField>
SkippedFields read_extension(ByteReader& in, ReadField&& read_field) {
  SkippedFields skipped;
  while (!in.at_end()) {
    std::uint64_t tag = 0;
    ByteView value;
    try {
      tag = in.varint();
      value = in.sized();
    } catch (const Error&) {
      skipped.has_other_bytes = true;
      break;
    }

    try {
      if (!read_field(tag, ByteReader{value})) {
        skipped.note(tag);
      }
    } catch (const Error&) {
      skipped.note(tag);
      break;
    }
  }
  return skipped;
}

}  // namespace coffret::format
