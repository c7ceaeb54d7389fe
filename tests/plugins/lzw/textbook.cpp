#include "textbook.hpp"

#include <algorithm>
#include <cstdint>
#include <unordered_map>

namespace coffret::test::textbook {
namespace {

std::vector<std::string> first_phrases(const Table& table) {
  std::vector<std::string> phrases(256);
  for (int byte = 0; byte < 256; ++byte) {
    phrases[byte] = static_cast<char>(byte);
  }

  phrases.insert(phrases.end(), table.primed.begin(), table.primed.end());
  return phrases;
}

unsigned width_at(std::size_t position, const Table& table) {
  const std::size_t highest_code = 255 + table.primed.size() + position;
  unsigned bits = 9;
  while (bits < table.max_bits && highest_code >> bits != 0) {
    ++bits;
  }
  return bits;
}

Codes unpack(ByteView payload, const Table& table) {
  Codes codes;

  for (std::size_t offset = 0; offset + width_at(codes.size(), table) <= payload.size() * 8;) {
    const unsigned width = width_at(codes.size(), table);
    unsigned code = 0;
    for (unsigned bit = 0; bit < width; ++bit, ++offset) {
      code |= (payload[offset / 8] >> offset % 8 & 1U) << bit;
    }
    codes.push_back(code);
  }

  return codes;
}

}  // namespace

Codes encode(ByteView input, const Table& table, std::size_t max_phrase_bytes) {
  std::unordered_map<std::string, unsigned> code_of;
  unsigned next_code = 0;
  for (const std::string& phrase : first_phrases(table)) {
    code_of[phrase] = next_code++;
  }

  Codes codes;
  std::string phrase;
  for (const std::uint8_t byte : input) {
    const std::string longer = phrase + static_cast<char>(byte);
    if (longer.size() <= max_phrase_bytes && code_of.contains(longer)) {
      phrase = longer;
      continue;
    }

    codes.push_back(code_of.at(phrase));
    if (next_code < 1U << table.max_bits) {
      code_of[longer] = next_code++;
    }
    phrase = static_cast<char>(byte);
  }

  codes.push_back(code_of.at(phrase));
  return codes;
}

std::vector<std::string> decode(const Codes& codes, const Table& table) {
  std::vector<std::string> known = first_phrases(table);
  std::vector<std::string> phrases;

  for (const unsigned code : codes) {
    if (!phrases.empty() && known.size() < 1U << table.max_bits) {
      known.push_back(phrases.back() + (code == known.size() ? phrases.back() : known.at(code)).front());
    }
    phrases.push_back(known.at(code));
  }

  return phrases;
}

Bytes block_of(const Codes& codes, const Table& table) {
  Bytes block{static_cast<std::uint8_t>((table.primed.empty() ? 0x00 : 0x10) + table.max_bits - 9)};
  std::size_t offset = 8;

  for (std::size_t position = 0; position < codes.size(); ++position) {
    const unsigned width = width_at(position, table);
    block.resize((offset + width + 7) / 8);
    for (unsigned bit = 0; bit < width; ++bit, ++offset) {
      block[offset / 8] |= static_cast<std::uint8_t>((codes[position] >> bit & 1) << offset % 8);
    }
  }

  return block;
}

std::vector<Segment> segments_of(ByteView block) {
  std::vector<Segment> segments;

  while (!block.empty()) {
    const unsigned type = block[0];
    const ByteView payload =
        type < 0x80 ? block.subspan(1) : block.subspan(5, block[1] | block[2] << 8 | block[3] << 16 | block[4] << 24);
    block = {payload.end(), block.end()};

    Segment& segment = segments.emplace_back(Segment{.max_bits = 9 + type % 8});
    if (type % 0x80 == 0x20) {
      segment.bytes.assign(payload.begin(), payload.end());
      continue;
    }

    segment.codes = unpack(payload, {segment.max_bits});
    for (const std::string& phrase : decode(segment.codes, {segment.max_bits})) {
      segment.bytes.insert(segment.bytes.end(), phrase.begin(), phrase.end());
    }
  }

  return segments;
}

}  // namespace coffret::test::textbook
