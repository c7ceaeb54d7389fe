// The recipe: the start of a coded payload, which names the codecs that decode the rest (container.md, "Coded
// payloads").
#pragma once

#include "format/byte_io.hpp"

#include <cstdint>
#include <vector>

namespace coffret::format {

struct CodingStep {
  std::uint64_t codec_id = 0;
  std::uint32_t revision = 0;
  std::uint32_t dictionary = 0;    ///< the number of a dictionary frame; 0 for none
  std::uint64_t output_bytes = 0;  ///< not stored for the last step, whose output is the rest of the payload
};

struct Recipe {
  std::vector<CodingStep> steps;  ///< in the order in which they were applied; none for stored data
  std::uint64_t decoded_checksum = 0;

  void write(ByteWriter& out) const;
  static Recipe read(ByteReader& in, std::uint64_t max_output_bytes = max_step_bytes);
};

}  // namespace coffret::format
