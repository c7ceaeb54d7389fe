// The block coder on the AVX-512 kernels, whatever the CPU. Asking the SDK for that level gives only what the CPU has.
#pragma once

#include <coffret/bytes.hpp>
#include <coffret/codec.hpp>

#include "huffman/block.hpp"

#include <memory>
#include <optional>

namespace coffret::huffman {

extern const Kernels emulated_avx512_kernels;

}  // namespace coffret::huffman

namespace coffret::test {

class EmulatedCoder {
 public:
  explicit EmulatedCoder(const std::optional<Dictionary>& dictionary)
      : dictionary_{dictionary ? std::make_unique<Tree>(Tree::deserialize(dictionary->serialize())) : nullptr},
        coder_{huffman::emulated_avx512_kernels, dictionary_.get()} {}

  Bytes encode(ByteView input) {
    Bytes block(huffman::BlockCoder::bound(input.size()));
    block.resize(coder_.encode(input, block));
    return block;
  }

  Bytes decode(ByteView block, std::size_t decoded_bytes) {
    Bytes output(decoded_bytes);
    coder_.decode(block, output);
    return output;
  }

 private:
  using Tree = huffman::Dictionary;

  std::unique_ptr<Tree> dictionary_;
  huffman::BlockCoder coder_;
};

}  // namespace coffret::test
