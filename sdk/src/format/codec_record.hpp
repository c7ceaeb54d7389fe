// Names a codec: in a codec frame, the index, a dictionary file and a framed stream.
#pragma once

#include "format/byte_io.hpp"

#include <cstdint>
#include <string>

namespace coffret::format {

struct CodecRecord {
  std::uint64_t id = 0;
  std::uint32_t revision = 0;
  std::string name;

  void write(ByteWriter& out) const;
  static CodecRecord read(ByteReader& in);
};

}  // namespace coffret::format
