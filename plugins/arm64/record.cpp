#include "arm64/record.hpp"

#include <algorithm>

namespace coffret::arm64 {
namespace {

plugin::Input take(plugin::Input& block, std::size_t size_bytes) {
  if (size_bytes > block.size()) {
    plugin::fail_corrupt("the block ends too soon");
  }

  const plugin::Input taken = block.first(size_bytes);
  block = block.subspan(size_bytes);
  return taken;
}

}  // namespace

void RecordHeader::write(std::uint8_t* bytes) const {
  store_word(bytes, 0, data_bytes);
  store_word(bytes, 1, phase_words << code_words_bits | code_words);
}

RecordHeader RecordHeader::read(const std::uint8_t* bytes) {
  return {load_word(bytes, 0), load_word(bytes, 1) & max_code_words, load_word(bytes, 1) >> code_words_bits};
}

Record Record::read(plugin::Input& block) {
  const RecordHeader header = RecordHeader::read(take(block, RecordHeader::size_bytes).data());
  if (header.data_bytes == 0 && header.code_words == 0) {
    plugin::fail_corrupt("a record is empty");
  }

  const plugin::Input data = take(block, header.data_bytes);
  if (!std::ranges::all_of(take(block, header.padding_bytes()), [](std::uint8_t byte) { return byte == 0; })) {
    plugin::fail_corrupt("the padding before some code is not zero");
  }
  return {data, take(block, header.code_words * word_bytes), header.phase_words};
}

}  // namespace coffret::arm64
