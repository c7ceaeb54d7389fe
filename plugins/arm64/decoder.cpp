#include "arm64/decoder.hpp"

#include "arm64/record.hpp"

#include <algorithm>

namespace coffret::arm64 {

void decode_block(plugin::Input block, plugin::Output output, SortedWords& sorted) {
  Rewriter rewriter;

  for (std::size_t position = 0; position < output.size();) {
    const Record record = Record::read(block);
    if (record.data.size() + record.code.size() > output.size() - position) {
      plugin::fail_corrupt("the block decodes to more than its size");
    }

    std::ranges::copy(record.data, &output[position]);
    position += record.data.size();

    for (plugin::Input code = record.code; !code.empty();) {
      const plugin::Input batch = code.first(std::min(code.size(), batch_words * word_bytes));
      const Place place{static_cast<std::uint32_t>(position / word_bytes), record.phase_words};
      sorted.find(batch, 0);
      rewriter.decode(batch, sorted, place, &output[position]);

      code = code.subspan(batch.size());
      position += batch.size();
    }
  }

  if (!block.empty()) {
    plugin::fail_corrupt("bytes follow the last record");
  }
}

}  // namespace coffret::arm64
