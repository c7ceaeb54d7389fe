// The encoder's view of the phrases: from a prefix and a byte to a code.
#pragma once

#include "lzw/codes.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace coffret::lzw {

/// A hash table that answers most look-ups with one load.
///
/// A slot holds a code in its upper half and a tag in its lower: the phrase's last byte, and above that the number of
/// slots that were tried before this one. The slot's position is the prefix plus a function of the tag, so a matching
/// tag proves the prefix too. A phrase that finds no slot in 255 tries, which takes crafted input, is left out.
class PhraseTable {
 public:
  /// For codes of up to `code_bits`.
  explicit PhraseTable(unsigned code_bits)
      : slots_(slots_per_code << code_bits, empty_slot),
        slot_mask_{slots_.size() - 1},
        byte_stride_{(slots_.size() * golden_ratio_per_mille / 1000) | 1} {}

  void clear() { std::fill(slots_.begin(), slots_.end(), empty_slot); }

  std::optional<Code> find(std::uint32_t prefix, std::uint32_t byte) const {
    const std::optional<std::size_t> slot = slot_of(prefix, byte);
    if (!slot) {
      return std::nullopt;
    }

    return static_cast<Code>(slots_[*slot] >> tag_bits);
  }

  /// Returns the phrase's code; one that had none gets `new_code`, which must exceed every code in the table. No branch
  /// depends on which of the two it was, since a CPU cannot predict where phrases end.
  std::uint32_t find_or_add(std::uint32_t prefix, std::uint32_t byte, std::uint32_t new_code) {
    // A new entry is greater than any other and less than an empty slot, so the minimum is what a slot must hold.
    std::size_t slot = home_slot(prefix, byte);
    std::uint32_t tag = byte;
    std::uint32_t entry = std::min(slots_[slot], new_code << tag_bits | tag);

    while (tag_of(entry) != tag)
      [[unlikely]] {
        tag += tag_step;
        if (tag >= tag_limit) {
          return new_code;
        }

        slot = slot_after(slot);
        entry = std::min(slots_[slot], new_code << tag_bits | tag);
      }

    slots_[slot] = entry;
    return entry >> tag_bits;
  }

  /// Only for the phrase that was added last, as later ones may lie behind its slot.
  void remove_newest(Phrase phrase) {
    if (const std::optional<std::size_t> slot = slot_of(phrase.prefix, phrase.last_byte)) {
      slots_[*slot] = empty_slot;
    }
  }

 private:
  static constexpr std::size_t slots_per_code = 4;
  static constexpr std::size_t golden_ratio_per_mille = 618;
  static constexpr std::size_t retry_stride = 0x9e37;  // odd, so that no slot is tried twice
  static constexpr std::uint32_t empty_slot = 0xffffffff;
  static constexpr unsigned tag_bits = 16;
  static constexpr std::uint32_t tag_step = 0x100;
  static constexpr std::uint32_t tag_limit = 0xff00;

  static std::uint32_t tag_of(std::uint32_t entry) { return entry & 0xffff; }

  std::size_t home_slot(std::uint32_t prefix, std::uint32_t byte) const {
    return (prefix + byte * byte_stride_) & slot_mask_;
  }

  std::size_t slot_after(std::size_t slot) const { return (slot + retry_stride) & slot_mask_; }

  std::optional<std::size_t> slot_of(std::uint32_t prefix, std::uint32_t byte) const {
    std::size_t slot = home_slot(prefix, byte);

    for (std::uint32_t tag = byte; tag < tag_limit && slots_[slot] != empty_slot; tag += tag_step) {
      if (tag_of(slots_[slot]) == tag) {
        return slot;
      }
      slot = slot_after(slot);
    }

    return std::nullopt;
  }

  std::vector<std::uint32_t> slots_;
  std::size_t slot_mask_;
  std::size_t byte_stride_;
};

}  // namespace coffret::lzw
