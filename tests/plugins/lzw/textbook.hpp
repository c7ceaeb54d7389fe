// LZW as textbooks give it, and the bitstream as lzw.md gives it. Shares no code with the plugin.
#pragma once

#include <coffret/bytes.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace coffret::test::textbook {

using Codes = std::vector<unsigned>;

struct Table {
  unsigned max_bits = 13;
  std::vector<std::string> primed;
};

/// A full table stays as it is.
Codes encode(ByteView input, const Table& table, std::size_t max_phrase_bytes = 65535);

/// The phrase of each code.
std::vector<std::string> decode(const Codes& codes, const Table& table);

/// A block of one segment.
Bytes block_of(const Codes& codes, const Table& table = {});

struct Segment {
  unsigned max_bits;
  Codes codes;  ///< none if it is stored
  Bytes bytes;
};

/// Takes apart a valid block that needs no dictionary.
std::vector<Segment> segments_of(ByteView block);

}  // namespace coffret::test::textbook
