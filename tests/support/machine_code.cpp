#include "support/machine_code.hpp"

#include <random>

namespace coffret::test {
namespace {

class Assembler {
 public:
  explicit Assembler(std::uint64_t seed) : random_{seed} {}

  std::uint32_t here() const { return static_cast<std::uint32_t>(code_.size()); }
  std::uint32_t below(std::uint32_t limit) { return static_cast<std::uint32_t>(random_() % limit); }

  std::uint32_t some_function() { return 0x40 + below(16) * 0x3450; }
  std::uint32_t some_variable() { return 0x200000 + below(16) * 0x3008; }
  std::uint32_t some_label() { return here() / 256 * 256 + below(4) * 128; }

  void add(std::initializer_list<std::uint32_t> bytes) {
    for (const std::uint32_t byte : bytes) {
      code_.push_back(static_cast<std::uint8_t>(byte));
    }
  }

  void add_word(std::uint32_t word) { add({word, word >> 8, word >> 16, word >> 24}); }

  void add_relative(std::initializer_list<std::uint32_t> opcode, std::uint32_t target) {
    add(opcode);
    add_word(target - here() - 4);
  }

  Bytes first(std::size_t size) {
    code_.resize(size);
    return code_;
  }

 private:
  std::mt19937_64 random_;
  Bytes code_;
};

void add_x86_instruction(Assembler& code, bool is_64_bit) {
  const std::uint32_t choice = code.below(20);
  const std::uint32_t register_bits = code.below(4) << 3;

  if (choice < 2) {
    code.add_relative({0xE8}, code.some_function());
  } else if (choice == 2) {
    code.add_relative({0x0F, 0x84}, code.some_label());
  } else if (choice == 3) {
    code.add_relative({0xE9}, code.below(8) == 0 ? code.some_function() : code.some_label());
  } else if (choice == 4 && is_64_bit) {
    code.add_relative({0x48, 0x8D, 0x05 | register_bits}, code.some_variable());
  } else if (choice == 4) {
    code.add_relative({0x81, 0xC3}, code.some_variable());
  } else if (choice == 5) {
    code.add({0x83, 0xE8, 0x01});  // sub eax, 1
  } else if (choice < 9) {
    code.add({0x31, 0xC0 | register_bits});  // xor
  } else {
    if (is_64_bit) {
      code.add({0x48});
    }
    code.add({choice % 2 == 0 ? 0x89U : 0x8BU, 0x45 | register_bits, code.below(4) * 8});  // mov
  }
}

Bytes x86_code_bytes(std::size_t size, std::uint64_t seed, bool is_64_bit) {
  Assembler code{seed};
  while (code.here() < size) {
    add_x86_instruction(code, is_64_bit);
  }
  return code.first(size);
}

std::uint32_t arm64_instruction(Assembler& code) {
  const std::uint32_t choice = code.below(20);
  const std::uint32_t some_register = code.below(4);

  if (choice < 2) {
    return 0x94000000 | ((code.some_function() - code.here()) / 4 & 0x3FFFFFF);  // bl
  }
  if (choice == 2) {
    const std::uint32_t pages = code.some_variable() / 4096 - code.here() / 4096;
    return 0x90000000 | (pages & 3) << 29 | (pages >> 2 & 0x7FFFF) << 5 | some_register;  // adrp
  }
  if (choice == 3) {
    return 0x14000000 | ((code.some_label() - code.here()) / 4 & 0x3FFFFFF);  // b
  }
  if (choice < 6) {
    const std::uint32_t words = (code.some_label() - code.here()) / 4 & 0x7FFFF;
    return (choice == 4 ? 0x54000000 : 0xB4000000) | words << 5 | some_register;  // b.cond, cbz
  }
  return (choice < 12 ? 0xF94003E0 : choice < 16 ? 0xAA1303E0 : 0x8B010000) | some_register;  // ldr, mov, add
}

}  // namespace

Bytes x86_64_code_bytes(std::size_t size, std::uint64_t seed) {
  return x86_code_bytes(size, seed, true);
}

Bytes x86_32_code_bytes(std::size_t size, std::uint64_t seed) {
  return x86_code_bytes(size, seed, false);
}

Bytes arm64_code_bytes(std::size_t size, std::uint64_t seed) {
  Assembler code{seed};
  while (code.here() < size) {
    code.add_word(arm64_instruction(code));
  }
  return code.first(size);
}

}  // namespace coffret::test
