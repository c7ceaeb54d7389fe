#include "analysis/huffman_cost.hpp"

namespace coffret::cli {

HuffmanCost HuffmanCost::of(const Histogram& histogram, const Codec& huffman) {
  HuffmanCost cost;
  if (histogram.total == 0) {
    return cost;
  }

  const Dictionary dictionary = Dictionary::from_weights(huffman, histogram.counts);
  cost.dictionary_bits = 8 * dictionary.serialize().size();

  for (const PrefixCode& code : dictionary.prefix_codes()) {
    cost.data_bits += histogram.counts[code.byte] * code.length;
    for (int position = code.length - 1; position >= 0; --position) {
      cost.codes[code.byte] += (code.bits >> position & 1) == 0 ? '0' : '1';
    }
  }
  return cost;
}

}  // namespace coffret::cli
