#include "format/entry_fields.hpp"

namespace coffret::format {
namespace {

enum Tag : std::uint64_t { end = 0, start = 1, link_target = 2, device = 3, attribute = 4 };

void read_field(std::uint64_t tag, ByteReader value, Piece& piece, SkippedFields& skipped) {
  switch (tag) {
    case start:
      piece.start_bytes = value.limited(max_file_bytes, "the size of a file");
      break;
    case link_target:
      piece.entry.link_target = view_as_text(value.rest());
      break;
    case device:
      piece.entry.device = {value.varint32(), value.varint32()};
      break;
    case attribute:
      check_limit(piece.entry.attributes.size() + 1, max_segment_attributes, "the number of extended attributes");
      piece.entry.attributes.push_back({std::string{value.terminated()}, std::string{view_as_text(value.rest())}});
      break;
    default:
      skipped.note(tag);
      return;
  }
  value.expect_end();
}

}  // namespace

void write_fields(const Piece& piece, ByteWriter& out) {
  const Entry& entry = piece.entry;

  if (piece.is_continuation()) {
    write_tagged_field(out, start, [&](ByteWriter& value) { value.varint(piece.start_bytes); });
  }
  if (!entry.link_target.empty()) {
    write_tagged_field(out, link_target, [&](ByteWriter& value) { value.raw(view_as_bytes(entry.link_target)); });
  }
  if (entry.device != DeviceNumber{}) {
    write_tagged_field(out, device, [&](ByteWriter& value) {
      value.varint(entry.device.major_number);
      value.varint(entry.device.minor_number);
    });
  }
  for (const ExtendedAttribute& extended : entry.attributes) {
    write_tagged_field(out, attribute, [&](ByteWriter& value) {
      value.terminated(extended.name);
      value.raw(view_as_bytes(extended.value));
    });
  }

  out.varint(end);
}

void read_fields(ByteReader& in, Piece& piece, SkippedFields& skipped) {
  for (std::uint64_t tag = in.varint(); tag != end; tag = in.varint()) {
    read_field(tag, ByteReader{in.sized()}, piece, skipped);
  }
}

}  // namespace coffret::format
