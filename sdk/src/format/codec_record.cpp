#include "format/codec_record.hpp"

#include "format/codec_ids.hpp"

namespace coffret::format {

void CodecRecord::write(ByteWriter& out) const {
  out.varint(id);
  out.varint(revision);
  out.string(name);
}

CodecRecord CodecRecord::read(ByteReader& in) {
  CodecRecord record{in.varint(), in.varint32(), std::string{view_as_text(in.sized())}};
  if (!is_valid_codec_name(record.name)) {
    fail_damaged("a codec's name is not valid");
  }
  return record;
}

}  // namespace coffret::format
