#include "zstd/explanation.hpp"

namespace coffret::zstd {
namespace {

/// Without the optional fields, the window descriptor ends the frame's header.
constexpr std::size_t frame_header_bytes = 6;
constexpr std::size_t block_header_bytes = 3;

/// The first two are also the simple kinds of a literals section.
enum Kind { raw = 0, repeated_byte = 1, compressed = 2 };

struct Totals {
  std::array<std::size_t, 3> blocks_by_kind{};
  std::size_t literal_count = 0;
  std::size_t literal_section_bytes = 0;
  std::size_t match_count = 0;
  std::size_t match_section_bytes = 0;
};

std::uint64_t little_endian(plugin::Input bytes) {
  std::uint64_t number = 0;
  for (std::size_t position = 0; position < bytes.size(); ++position) {
    number |= std::uint64_t{bytes[position]} << (8 * position);
  }
  return number;
}

struct LiteralsSection {
  std::size_t literal_count;
  std::size_t size_bytes;

  static LiteralsSection read(plugin::Input block) {
    const unsigned kind = block[0] & 3;
    const unsigned size_format = block[0] >> 2 & 3;

    if (kind == raw || kind == repeated_byte) {
      const std::size_t header_bytes = std::array<std::size_t, 4>{1, 2, 1, 3}[size_format];
      const std::size_t count = little_endian(block.first(header_bytes)) >> (header_bytes == 1 ? 3 : 4);
      return {count, header_bytes + (kind == raw ? count : 1)};
    }

    // The count and the coded size share equally what the first four bits leave of the header.
    const std::size_t header_bytes = std::array<std::size_t, 4>{3, 3, 4, 5}[size_format];
    const std::size_t field_bits = (8 * header_bytes - 4) / 2;
    const std::uint64_t fields = little_endian(block.first(header_bytes)) >> 4;
    return {fields & ((1U << field_bits) - 1), header_bytes + (fields >> field_bits)};
  }
};

std::size_t read_match_count(plugin::Input section) {
  if (section[0] == 255) {
    return 0x7f00 + little_endian(section.subspan(1, 2));
  }
  return section[0] < 128 ? section[0] : (section[0] - 128) * 256 + section[1];
}

Totals add_up(plugin::Input blocks) {
  Totals totals;
  while (!blocks.empty()) {
    const std::uint64_t header = little_endian(blocks.first(block_header_bytes));
    const std::size_t kind = header >> 1 & 3;
    const plugin::Input content = blocks.subspan(block_header_bytes, kind == repeated_byte ? 1 : header >> 3);
    blocks = blocks.subspan(block_header_bytes + content.size());

    ++totals.blocks_by_kind.at(kind);
    if (kind == compressed) {
      const LiteralsSection literals = LiteralsSection::read(content);
      totals.literal_count += literals.literal_count;
      totals.literal_section_bytes += literals.size_bytes;
      totals.match_count += read_match_count(content.subspan(literals.size_bytes));
      totals.match_section_bytes += content.size() - literals.size_bytes;
    }
  }
  return totals;
}

}  // namespace

std::string explain_frame(plugin::Input frame, std::size_t decoded_bytes) {
  using std::to_string;

  const std::uint8_t window_descriptor = frame[frame_header_bytes - 1];
  const std::uint64_t window_kib = (std::uint64_t{8U + (window_descriptor & 7)} << (window_descriptor >> 3)) / 8;
  const Totals totals = add_up(frame.subspan(frame_header_bytes));

  std::string text = "Window    " + to_string(window_kib) + " KiB\n";
  text += "Blocks    " + to_string(totals.blocks_by_kind[compressed]) + " compressed, " +
          to_string(totals.blocks_by_kind[raw]) + " stored, " + to_string(totals.blocks_by_kind[repeated_byte]) +
          " of one repeated byte\n";

  if (totals.blocks_by_kind[compressed] > 0) {
    text +=
        "Literals  " + to_string(totals.literal_count) + ", in " + to_string(totals.literal_section_bytes) + " bytes\n";
    text += "Matches   " + to_string(totals.match_count) + ", in " + to_string(totals.match_section_bytes) + " bytes\n";
  }
  return text + "Bytes     " + to_string(decoded_bytes) + " in, " + to_string(frame.size()) + " out\n";
}

}  // namespace coffret::zstd
