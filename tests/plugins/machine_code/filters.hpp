// What the tests of the two filters share.
#pragma once

#include <coffret/codec_registry.hpp>

#include "support/errors.hpp"
#include "support/machine_code.hpp"
#include "support/sample_data.hpp"

#include <string>

COFFRET_PLUGIN_STATIC_ENTRY(x86);
COFFRET_PLUGIN_STATIC_ENTRY(arm64);
COFFRET_PLUGIN_STATIC_ENTRY(zstd);

namespace coffret::test {

inline Codec linked_codec(std::string_view name) {
  const CodecRegistry registry{{.search_standard_directories = false,
                                .static_plugins = {coffret_plugin_x86, coffret_plugin_arm64, coffret_plugin_zstd}}};
  return registry.get(name);
}

/// Spaces are skipped.
inline Bytes from_hex(std::string digits) {
  std::erase(digits, ' ');

  Bytes bytes;
  for (std::size_t offset = 0; offset < digits.size(); offset += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoi(digits.substr(offset, 2), nullptr, 16)));
  }
  return bytes;
}

inline Bytes joined(std::initializer_list<Bytes> parts) {
  Bytes whole;
  for (const Bytes& part : parts) {
    whole.insert(whole.end(), part.begin(), part.end());
  }
  return whole;
}

inline Bytes repeated(Bytes bytes, std::size_t size) {
  while (bytes.size() < size) {
    bytes = joined({bytes, bytes});
  }
  bytes.resize(size);
  return bytes;
}

inline std::uint32_t number_at(const Bytes& bytes, std::size_t offset) {
  return bytes.at(offset) | bytes.at(offset + 1) << 8U | bytes.at(offset + 2) << 16U |
         static_cast<std::uint32_t>(bytes.at(offset + 3)) << 24U;
}

inline Bytes decoded_by(std::string_view name, const Bytes& block, std::size_t decoded_bytes) {
  Bytes output(decoded_bytes);
  Coder{linked_codec(name)}.decode(block, output);
  return output;
}

/// The block, after checking that every CPU level writes it, keeps within the bound, and restores the input.
inline Bytes checked_block(std::string_view name, const Bytes& input, const CodecOptionValues& options = {}) {
  const Codec codec = linked_codec(name);
  Bytes block = Coder{codec, {.options = options}}.encode(input);

  for (const CpuLevel level : {CpuLevel::portable, CpuLevel::avx2, CpuLevel::avx512}) {
    Coder coder{codec, {.options = options, .max_cpu_level = level}};
    Bytes restored(input.size());
    coder.decode(block, restored);

    EXPECT_TRUE(coder.encode(input) == block) << "CPU level " << static_cast<int>(level);
    EXPECT_TRUE(restored == input) << "CPU level " << static_cast<int>(level);
    EXPECT_LE(block.size(), coder.bound(input.size()));
  }
  return block;
}

}  // namespace coffret::test
