// The codec under test, and made-up data of the kinds that it is for.
#pragma once

#include <coffret/codec_registry.hpp>

#include <initializer_list>
#include <random>

COFFRET_PLUGIN_STATIC_ENTRY(delta);
COFFRET_PLUGIN_STATIC_ENTRY(zstd);

namespace coffret::test {

inline Codec linked_codec(std::string_view name) {
  const RegistryOptions options{.search_standard_directories = false,
                                .static_plugins = {coffret_plugin_delta, coffret_plugin_zstd}};
  return CodecRegistry{options}.get(name);
}

inline Codec delta_codec() {
  return linked_codec("delta");
}

inline Bytes undo_delta(const Bytes& block, std::size_t decoded_bytes) {
  Bytes output(decoded_bytes);
  Coder{delta_codec()}.decode(block, output);
  return output;
}

inline Bytes concatenated(std::initializer_list<Bytes> parts) {
  Bytes bytes;
  for (const Bytes& part : parts) {
    bytes.insert(bytes.end(), part.begin(), part.end());
  }
  return bytes;
}

inline void append_number(Bytes& bytes, std::uint64_t number, std::size_t width_bytes, bool is_big_endian = false) {
  for (std::size_t position = 0; position < width_bytes; ++position) {
    bytes.push_back(static_cast<std::uint8_t>(number >> 8 * (is_big_endian ? width_bytes - 1 - position : position)));
  }
}

/// Each sample is up to `max_step` above or below the one before it.
inline Bytes random_walk(std::size_t count, std::size_t width_bytes, std::uint64_t max_step,
                         bool is_big_endian = false) {
  std::mt19937_64 random{count};
  std::uint64_t value = random();

  Bytes bytes;
  for (std::size_t sample = 0; sample < count; ++sample) {
    value += random() % (2 * max_step + 1) - max_step;
    append_number(bytes, value, width_bytes, is_big_endian);
  }
  return bytes;
}

/// As in an ELF file: an address that climbs by 8 or 16, a constant type, and an addend that wanders.
inline Bytes relocations(std::size_t count) {
  std::mt19937_64 random{count};
  std::uint64_t address = 0x400000;
  std::uint64_t addend = 0x123456;

  Bytes bytes;
  for (std::size_t record = 0; record < count; ++record) {
    append_number(bytes, address += 8 + random() % 2 * 8, 8);
    append_number(bytes, 8, 8);
    append_number(bytes, addend += random() % 64, 8);
  }
  return bytes;
}

}  // namespace coffret::test
