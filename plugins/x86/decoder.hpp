#pragma once

#include "x86/page_reader.hpp"
#include "x86/section.hpp"

namespace coffret::x86 {

/// Not thread-safe.
class Decoder {
 public:
  explicit Decoder(const Kernels& kernels) : kernels_{kernels} {}

  void decode(plugin::Input block, plugin::Output output);

 private:
  void decode_code(Run run);
  void append(plugin::Input bytes);
  void read_targets(std::uint8_t* plain, OperandSort sort, Stream stream);
  void read_jumps(std::uint8_t* plain);

  const Kernels& kernels_;
  plugin::Output output_;
  std::size_t position_ = 0;  ///< in the output
  Section section_;
  std::uint32_t jump_count_ = 0;
  std::array<std::uint32_t, jump_history> jump_targets_{};

  PageReader pages_;
  Operands operands_{};
  std::array<std::uint8_t, max_joined_bytes> last_pages_{};  ///< stands in for the output near its end
};

}  // namespace coffret::x86
