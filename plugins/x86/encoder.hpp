#pragma once

#include "x86/page_reader.hpp"

namespace coffret::x86 {

/// Not thread-safe.
class Encoder {
 public:
  /// Without a mode, each page gets the one that its bytes suggest.
  Encoder(const Kernels& kernels, std::optional<Mode> mode) : kernels_{kernels}, forced_mode_{mode} {}

  static std::size_t bound(std::size_t input_bytes);
  static std::size_t side_stream_bytes(std::size_t input_bytes);

  std::size_t encode(plugin::Input input, plugin::Output output);

 private:
  static constexpr unsigned jump_hash_bits = 10;

  /// The targets of the latest jumps, and a hash table of the number of the last jump to each.
  struct JumpHistory {
    std::uint32_t count = 0;
    std::array<std::uint32_t, jump_history> targets{};
    std::array<std::uint8_t, 1U << jump_hash_bits> numbers{};
  };

  struct StreamBuffer {
    std::uint8_t* begin = nullptr;
    std::uint8_t* end = nullptr;

    std::size_t size() const { return static_cast<std::size_t>(end - begin); }
  };

  void reserve_side_streams(std::size_t input_bytes);
  std::size_t encode_section(plugin::Input input, plugin::Output output, std::size_t block_output_bytes);
  Mode choose_mode(plugin::Input rest) const;
  void encode_page(plugin::Input rest);
  void add_to_run(Mode mode, std::size_t text_bytes);
  void write_targets(const Page& page, OperandSort sort, Stream stream);
  void write_jumps(const Page& page);
  std::size_t section_bytes() const;
  bool is_section_full() const;

  const Kernels& kernels_;
  std::optional<Mode> forced_mode_;
  std::unique_ptr<std::uint8_t[]> side_memory_;
  std::size_t side_capacity_bytes_ = 0;

  std::size_t position_ = 0;  ///< in the input
  Mode mode_ = Mode::data;    ///< of the latest page
  std::array<StreamBuffer, stream_count> streams_;
  JumpHistory jumps_;
  PageReader pages_;
  Operands operands_{};
};

}  // namespace coffret::x86
