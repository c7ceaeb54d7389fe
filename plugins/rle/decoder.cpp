#include "rle/decoder.hpp"

namespace coffret::rle {
namespace {

const std::uint8_t* take(Cursor& cursor, std::size_t size_bytes) {
  if (size_bytes > static_cast<std::size_t>(cursor.input_end - cursor.input)) {
    plugin::fail_corrupt("the block is cut short");
  }

  cursor.input += size_bytes;
  return cursor.input - size_bytes;
}

Palette take_palette(Cursor& cursor, const Palette* shared_palette) {
  const plugin::Input input{cursor.input, cursor.input_end};
  if (input.empty() || input[0] != dictionary_marker) {
    const Palette own = Palette::read(input, COFFRET_PLUGIN_CORRUPT);
    take(cursor, own.serialized_bytes());
    return own;
  }

  if (shared_palette == nullptr) {
    plugin::fail_corrupt("the block needs a dictionary");
  }
  take(cursor, 1);
  return *shared_palette;
}

RunPatterns patterns_of(const Palette& palette) {
  RunPatterns patterns{.width_bytes = palette.width_bytes,
                       .palette_size = palette.size,
                       .element_mask = low_bits(8 * palette.width_bytes),
                       .repeater = every_nth_bit(8 * palette.width_bytes)};
  for (std::size_t position = 0; position < palette.size; ++position) {
    patterns.by_source[1 + position] = palette.values[position] * patterns.repeater;
  }
  return patterns;
}

/// The result is below 2^36, so sizes in bytes that come from it cannot overflow.
std::size_t take_full_count(Cursor& cursor, std::size_t count) {
  if (count != extended_count) {
    return count;
  }

  for (std::size_t position = 0; position < max_extension_bytes; ++position) {
    const std::size_t byte = *take(cursor, 1);
    count += (byte & 0x7f) << (7 * position);
    if (byte < 0x80) {
      return count;
    }
  }
  plugin::fail_corrupt("a count's extension is longer than five bytes");
}

void fill(std::uint8_t* output, std::uint64_t pattern, std::size_t size_bytes) {
  if (pattern == std::rotl(pattern, 8)) {
    std::memset(output, static_cast<std::uint8_t>(pattern), size_bytes);
    return;
  }

  for (; size_bytes >= sizeof pattern; size_bytes -= sizeof pattern, output += sizeof pattern) {
    std::memcpy(output, &pattern, sizeof pattern);
  }
  std::memcpy(output, &pattern, size_bytes);
}

/// Takes any sequence, touches only its own bytes, and names what is wrong with it.
void decode_one_sequence(Cursor& cursor, const RunPatterns& patterns) {
  const Token token = Token::read(take(cursor, token_bytes));
  if (!token.source_exists(patterns.palette_size)) {
    plugin::fail_corrupt("a run repeats a literal or a palette value that is not there");
  }

  const std::size_t literal_bytes = take_full_count(cursor, token.literal_count) * patterns.width_bytes;
  const std::size_t run_bytes = take_full_count(cursor, token.run_count) * patterns.width_bytes;
  if (literal_bytes + run_bytes > static_cast<std::size_t>(cursor.output_end - cursor.output)) {
    plugin::fail_corrupt("a sequence goes past the block's decoded size");
  }

  std::memcpy(cursor.output, take(cursor, literal_bytes), literal_bytes);
  cursor.output += literal_bytes;

  const std::uint64_t pattern =
      token.source == last_literal_source
          ? load_element(cursor.input - patterns.width_bytes, patterns.width_bytes) * patterns.repeater
          : patterns.by_source[token.source];
  fill(cursor.output, pattern, run_bytes);
  cursor.output += run_bytes;
}

}  // namespace

void decode_block(const Kernels& kernels, const Palette* shared_palette, plugin::Input input, plugin::Output output) {
  Cursor cursor{input.data(), input.data() + input.size(), output.data(), output.data() + output.size()};
  const RunPatterns patterns = patterns_of(take_palette(cursor, shared_palette));

  const std::size_t tail_bytes = output.size() % patterns.width_bytes;
  cursor.output_end -= tail_bytes;

  // The kernel stops short of the output's end, so another sequence always follows it.
  while (cursor.output != cursor.output_end) {
    kernels.decode_short_sequences(cursor, patterns);
    decode_one_sequence(cursor, patterns);
  }

  std::copy_n(take(cursor, tail_bytes), tail_bytes, cursor.output);
  if (cursor.input != cursor.input_end) {
    plugin::fail_corrupt("bytes follow the end of the block");
  }
}

BlockOutline outline_block(const Palette* shared_palette, plugin::Input input, std::size_t decoded_bytes) {
  Cursor cursor{input.data(), input.data() + input.size(), nullptr, nullptr};
  BlockOutline outline{take_palette(cursor, shared_palette)};
  cursor.input_end -= decoded_bytes % outline.palette.width_bytes;

  while (cursor.input != cursor.input_end) {
    Token& sequence = outline.sequences.emplace_back(Token::read(take(cursor, token_bytes)));
    sequence.literal_count = take_full_count(cursor, sequence.literal_count);
    sequence.run_count = take_full_count(cursor, sequence.run_count);
    take(cursor, sequence.literal_count * outline.palette.width_bytes);
  }
  return outline;
}

}  // namespace coffret::rle
