// Symbols and characters as people read and write them (huffman-streams.md, "Symbols").
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace coffret::huffman {

/// ASCII that leaves a mark on the page.
constexpr bool is_graphic(std::uint8_t byte) {
  return byte > ' ' && byte <= '~';
}

constexpr bool is_line_end(std::uint8_t byte) {
  return byte == '\n' || byte == '\r';
}

inline constexpr std::string_view white_space = " \t\r\n";

/// Changes ASCII only, whatever the host's locale.
std::string lower_case(std::string_view text);

/// Two digits, in lower case.
std::string hex_of(std::uint8_t byte);
std::optional<std::uint8_t> parse_hex(std::string_view digits);

/// One word for a table: `E`, `space`, `0xc3`.
std::string symbol_name(std::uint8_t symbol);

/// Reads that, and the other usual spellings.
std::optional<std::uint8_t> parse_symbol(std::string_view text);

/// The size of the UTF-8 character that starts with this byte, or 1 if none does.
std::size_t character_bytes(std::uint8_t first_byte);

/// Nothing unless the bytes are exactly one character of well-formed UTF-8.
std::optional<char32_t> code_point_of(std::string_view bytes);

/// For a message: `'e'`, `'é' (U+00E9)`, `a line feed`. Of bytes that are no character, it names the first.
std::string describe_character(std::string_view bytes);

}  // namespace coffret::huffman
