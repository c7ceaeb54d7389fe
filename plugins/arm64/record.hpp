#pragma once

#include "arm64/rewriter.hpp"

namespace coffret::arm64 {

/// What precedes some data and the code that follows it (format-spec/arm64.md, "Block").
struct RecordHeader {
  static constexpr std::size_t size_bytes = 8;
  static constexpr unsigned code_words_bits = 20;
  static constexpr std::uint32_t max_code_words = (1U << code_words_bits) - 1;
  static constexpr std::uint32_t phase_count = 1U << (32 - code_words_bits);

  std::uint32_t data_bytes = 0;
  std::uint32_t code_words = 0;
  std::uint32_t phase_words = 0;  ///< below phase_count

  /// The zeros after the data, which keep the code at a multiple of four bytes in the block.
  std::size_t padding_bytes() const {
    return code_words == 0 ? 0 : (word_bytes - data_bytes % word_bytes) % word_bytes;
  }

  void write(std::uint8_t* bytes) const;
  static RecordHeader read(const std::uint8_t* bytes);
};

struct Record {
  plugin::Input data;
  plugin::Input code;
  std::uint32_t phase_words;

  /// Removes the first record from the block, or throws plugin::Failure.
  static Record read(plugin::Input& block);
};

}  // namespace coffret::arm64
