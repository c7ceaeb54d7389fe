#include "arm64/rewriter.hpp"

namespace coffret::arm64 {
namespace {

/// One for the sort of each top byte, in that sort's 16 bits.
constexpr auto sort_counters = [] {
  std::array<std::uint64_t, 256> counters{};
  for (std::size_t top_byte = 0; top_byte < counters.size(); ++top_byte) {
    counters[top_byte] = std::uint64_t{1} << (16 * sort_of(static_cast<std::uint8_t>(top_byte)));
  }
  return counters;
}();

std::uint32_t page_of(Place place, std::uint32_t index) {
  return (place.word_number + place.phase_words + index) >> page_word_bits;
}

std::uint32_t encode_page_address(std::uint32_t instruction, std::uint32_t page) {
  const std::uint32_t target = page_distance(instruction) + page;
  return (instruction & 0x9F000000) | (target >> 19 & 3) << 29 | (instruction & 31) << 19 | (target & short_field);
}

std::uint32_t decode_page_address(std::uint32_t word, std::uint32_t page) {
  const std::uint32_t distance = target_page(word) - page;
  return (word & 0x9F000000) | (distance & 3) << 29 | (distance & 0x1FFFFC) << 3 | (word >> 19 & 31);
}

/// With the opcode first, it is the context in which a compressor sees the operands.
void swap_bytes(plugin::Input words, std::uint8_t* swapped) {
  for (std::size_t index = 0; index < words.size() / word_bytes; ++index) {
    store_coded(swapped, index, load_word(words.data(), index));
  }
}

}  // namespace

void SortedWords::find(plugin::Input words, std::size_t top_byte) {
  // First all words that are not `other`, which is a fifth of them. Each index is stored, and kept by counting it.
  std::array<std::uint16_t, batch_words>& found = indexes_[branch];
  std::size_t found_count = 0;
  for (std::size_t index = 0; index < words.size() / word_bytes; ++index) {
    found[found_count] = static_cast<std::uint16_t>(index);
    found_count += std::size_t{sort_counters[words[index * word_bytes + top_byte]] >> (16 * other) == 0};
  }

  std::uint64_t counts = 0;
  for (const std::uint16_t index : std::span{found}.first(found_count)) {
    for (const Sort sort : {call, page_address, branch}) {
      indexes_[sort][counts >> (16 * sort) & 0xFFFF] = index;
    }
    counts += sort_counters[words[index * word_bytes + top_byte]];
  }
  counts_ = {counts & 0xFFFF, counts >> 16 & 0xFFFF, counts >> 32 & 0xFFFF};
}

void Rewriter::encode(plugin::Input plain, const SortedWords& sorted, Place place, std::uint8_t* coded) {
  swap_bytes(plain, coded);

  for (const std::uint32_t index : sorted.of(call)) {
    const std::uint32_t instruction = load_word(plain.data(), index);
    store_coded(coded, index, with_field(instruction, long_field, instruction + place.word_number + index));
  }

  for (const std::uint32_t index : sorted.of(page_address)) {
    store_coded(coded, index, encode_page_address(load_word(plain.data(), index), page_of(place, index)));
  }

  std::uint8_t number = branch_count_;
  for (const std::uint32_t index : sorted.of(branch)) {
    store_coded(coded, index, encode_branch(load_word(plain.data(), index), place.word_number + index, number++));
  }
  branch_count_ = number;
}

void Rewriter::decode(plugin::Input coded, const SortedWords& sorted, Place place, std::uint8_t* plain) {
  swap_bytes(coded, plain);

  for (const std::uint32_t index : sorted.of(call)) {
    const std::uint32_t word = load_coded(coded.data(), index);
    store_word(plain, index, with_field(word, long_field, word - place.word_number - index));
  }

  for (const std::uint32_t index : sorted.of(page_address)) {
    store_word(plain, index, decode_page_address(load_coded(coded.data(), index), page_of(place, index)));
  }

  std::uint8_t number = branch_count_;
  for (const std::uint32_t index : sorted.of(branch)) {
    store_word(plain, index, decode_branch(load_coded(coded.data(), index), place.word_number + index, number++));
  }
  branch_count_ = number;
}

inline std::uint32_t Rewriter::encode_branch(std::uint32_t instruction, std::uint32_t word_number,
                                             std::uint8_t branch_number) {
  const std::uint32_t word = lower_branch_field(instruction);
  const std::uint32_t mask = field_mask(word);
  const std::uint32_t target = word_number + signed_field(word, mask);

  std::uint8_t& last_branch = last_branches_[target * 0x9E3779B1U >> (32 - hash_bits)];
  const bool repeats = targets_[last_branch] == target;
  const auto age = static_cast<std::uint8_t>(branch_number - 1 - last_branch);
  last_branch = branch_number;
  targets_[branch_number] = target;

  return either(repeats, with_field(word, mask, sign_bit(mask) + age), word);
}

inline std::uint32_t Rewriter::decode_branch(std::uint32_t word, std::uint32_t word_number,
                                             std::uint8_t branch_number) {
  const std::uint32_t mask = field_mask(word);
  const std::uint32_t earlier_target = targets_[static_cast<std::uint8_t>(branch_number - 1 - word)];
  const std::uint32_t target = either(holds_age(word), earlier_target, word_number + signed_field(word, mask));
  targets_[branch_number] = target;

  const std::uint32_t lowered = with_field(word, mask, target - word_number);
  return either(is_conditional(word), raise_field(lowered), lowered);
}

}  // namespace coffret::arm64
