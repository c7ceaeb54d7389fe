#include "huffman/code_book.hpp"

namespace coffret::huffman {

CodeBook code_book_of(const CodeTree& tree) {
  CodeBook book;
  std::uint64_t next_code = 0;  // at the top of the word

  for (const Leaf& leaf : tree.leaves()) {
    if (leaf.depth == 0) {
      book[leaf.symbol] = Code{0, 0};
    } else {
      const unsigned spare_bits = max_code_bits - leaf.depth;
      book[leaf.symbol] = Code{next_code >> spare_bits, leaf.depth};
      next_code += std::uint64_t{1} << spare_bits;
    }
  }

  return book;
}

std::string digits_of(Code code) {
  std::string digits;
  for (int position = code.length - 1; position >= 0; --position) {
    digits += ((code.bits >> position) & 1) != 0 ? '1' : '0';
  }

  return digits;
}

}  // namespace coffret::huffman
