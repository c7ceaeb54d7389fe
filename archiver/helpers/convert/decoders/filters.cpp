#include "decoders/filters.hpp"

#include "decoders/block_transform.hpp"
#include "streams/fields.hpp"
#include "streams/input_buffer.hpp"

#include <array>
#include <cstring>

namespace coffret::cli {
namespace {

std::uint32_t take_big_endian_word(InputBuffer& input) {
  std::uint32_t word = 0;
  for (int count = 0; count < 4; ++count) {
    word = word << 8 | input.take_byte();
  }
  return word;
}

class Bcj2Stream final : public Source {
 public:
  Bcj2Stream(Stream code, Stream calls, Stream jumps, Stream choices, std::uint64_t size_bytes)
      : code_{std::move(code)},
        calls_{std::move(calls)},
        jumps_{std::move(jumps)},
        choices_{std::move(choices)},
        size_bytes_{size_bytes} {
    odds_.fill(certainty / 2);
    choices_.skip(1);
    point_ = take_big_endian_word(choices_);
  }

  std::size_t read(ByteSpan buffer) override {
    const std::size_t count = std::min<std::uint64_t>(buffer.size(), size_bytes_ - position_);
    for (std::uint8_t& byte : buffer.first(count)) {
      position_ += 1;
      byte = address_bytes_ > 0 ? next_of_address() : next_of_code();
      previous_ = byte;
    }
    return count;
  }

 private:
  static constexpr std::uint32_t certainty = 2048;

  std::uint8_t next_of_address() {
    const auto byte = static_cast<std::uint8_t>(address_);
    address_ >>= 8;
    address_bytes_ -= 1;
    return byte;
  }

  std::uint8_t next_of_code() {
    const std::uint8_t byte = code_.take_byte();
    const bool is_call = byte == 0xE8;
    const bool is_jump = byte == 0xE9;
    const bool is_branch = previous_ == 0x0F && (byte & 0xF0) == 0x80;

    if ((is_call || is_jump || is_branch) && position_ < size_bytes_ &&
        decode_choice(odds_[is_call ? previous_ : 256 + (is_branch ? 1 : 0)])) {
      address_bytes_ = 4;
      address_ = take_big_endian_word(is_call ? calls_ : jumps_) - static_cast<std::uint32_t>(position_ + 4);
    }
    return byte;
  }

  /// One bit of LZMA's range code. `odds` is the chance of a zero, which each bit moves by a 32nd.
  bool decode_choice(std::uint32_t& odds) {
    if (range_ < 1U << 24) {
      range_ <<= 8;
      point_ = point_ << 8 | choices_.take_byte();
    }

    const std::uint32_t split = range_ / certainty * odds;
    if (point_ < split) {
      range_ = split;
      odds += (certainty - odds) / 32;
      return false;
    }
    range_ -= split;
    point_ -= split;
    odds -= odds / 32;
    return true;
  }

  InputBuffer code_;
  InputBuffer calls_;
  InputBuffer jumps_;
  InputBuffer choices_;
  std::uint64_t size_bytes_;
  std::uint64_t position_ = 0;
  std::uint8_t previous_ = 0;

  std::uint32_t address_ = 0;
  unsigned address_bytes_ = 0;

  std::array<std::uint32_t, 258> odds_{};  // for a call after each byte, for a jump, and for a branch
  std::uint32_t range_ = UINT32_MAX;
  std::uint32_t point_ = 0;
};

class RiscvStream final : public BlockTransform {
 public:
  RiscvStream(Stream input, std::uint32_t start_address) : BlockTransform{std::move(input)}, address_{start_address} {}

 private:
  static constexpr std::uint32_t auipc = 0x17;
  static constexpr std::uint32_t upper_bits = 0xFFFFF000;
  static constexpr std::uint32_t stack_register = 2;

  static std::uint32_t bits(std::uint32_t word, unsigned lowest, unsigned count) {
    return word >> lowest & ((1U << count) - 1);
  }

  std::size_t transform(ByteSpan bytes) override {
    std::size_t at = 0;
    constexpr std::size_t pair_bytes = 8;
    while (at + pair_bytes <= bytes.size()) {
      if (bytes[at] != 0xEF && bits(bytes[at], 0, 7) != auipc) {
        at += 2;
        continue;
      }

      Fields words{view_as_text(bytes.subspan(at))};
      std::uint32_t first = words.u32();
      std::uint32_t second = words.u32();
      const std::uint32_t here = address_ + static_cast<std::uint32_t>(at);
      const std::size_t step = bytes[at] == 0xEF ? restore_call(first, here) : restore_pair(first, second, here);

      std::ranges::copy(little_endian(first, 4) + little_endian(second, 4), &bytes[at]);
      at += step;
    }

    address_ += static_cast<std::uint32_t>(at);
    return at;
  }

  /// JAL that links through x1 or x5. Its target was stored with the high bits first. Returns how far to go on.
  static std::size_t restore_call(std::uint32_t& word, std::uint32_t here) {
    if (const std::uint32_t link = bits(word, 7, 5); link != 1 && link != 5) {
      return 2;
    }

    const std::uint32_t offset = (bits(word, 12, 4) << 17 | bits(word, 16, 8) << 9 | bits(word, 24, 8) << 1) - here;
    word = bits(word, 0, 12) | bits(offset, 12, 8) << 12 | bits(offset, 11, 1) << 20 | bits(offset, 1, 10) << 21 |
           bits(offset, 20, 1) << 31;
    return 4;
  }

  /// AUIPC and the instruction that uses its result were stored as an AUIPC to x2, which holds the second's low 20
  /// bits, and then the target. Data that looked like that already was stored as such a pair.
  static std::size_t restore_pair(std::uint32_t& first, std::uint32_t& second, std::uint32_t here) {
    const auto can_be_base = [](std::uint32_t number) { return number != 0 && number != stack_register; };
    const std::uint32_t destination = bits(first, 7, 5);

    if (can_be_base(destination)) {
      if (bits(second, 0, 2) != 3 || bits(second, 15, 5) != destination) {
        return 6;
      }
      const std::uint32_t data = (first & upper_bits) + (second >> 20);
      first = auipc | stack_register << 7 | second << 12;
      second = data;
      return 8;
    }

    const std::uint32_t base = bits(first, 27, 5);
    if (destination != stack_register || bits(first, 12, 2) != 3 || !can_be_base(base)) {
      return 4;
    }
    const std::uint32_t offset = __builtin_bswap32(second) - here;
    second = first >> 12 | offset << 20;
    first = auipc | base << 7 | ((offset + 0x800) & upper_bits);
    return 8;
  }

  std::uint32_t address_;
};

class SwappedStream final : public BlockTransform {
 public:
  SwappedStream(Stream input, std::size_t word_bytes) : BlockTransform{std::move(input)}, word_bytes_{word_bytes} {}

 private:
  std::size_t transform(ByteSpan bytes) override {
    std::size_t at = 0;
    for (; at + word_bytes_ <= bytes.size(); at += word_bytes_) {
      std::ranges::reverse(bytes.subspan(at, word_bytes_));
    }
    return at;
  }

  std::size_t word_bytes_;
};

}  // namespace

Stream bcj2_unfiltered(Stream code, Stream calls, Stream jumps, Stream choices, std::uint64_t size_bytes) {
  return std::make_unique<Bcj2Stream>(std::move(code), std::move(calls), std::move(jumps), std::move(choices),
                                      size_bytes);
}

Stream riscv_unfiltered(Stream input, std::uint32_t start_address) {
  return std::make_unique<RiscvStream>(std::move(input), start_address);
}

Stream byte_swapped(Stream input, std::size_t word_bytes) {
  return std::make_unique<SwappedStream>(std::move(input), word_bytes);
}

}  // namespace coffret::cli
