// The contenders that are a plain call for each block.
#include "codecs/contender.hpp"

#include <fmt/core.h>
#include <zstd.h>

#include <algorithm>
#include <cstring>
#include <memory>

namespace coffret::bench {

Contender blockwise(const Contender& block_coder, std::size_t bytes_per_block) {
  const auto coded_sizes = std::make_shared<std::vector<std::size_t>>();

  const auto encode = [=](ByteView input, ByteSpan output) {
    coded_sizes->clear();
    std::size_t written = 0;
    while (!input.empty()) {
      const ByteView block = input.first(std::min(input.size(), bytes_per_block));
      coded_sizes->push_back(block_coder.encode(block, output.subspan(written)));
      written += coded_sizes->back();
      input = input.subspan(block.size());
    }
    return written;
  };

  const auto decode = [=](ByteView input, ByteSpan output) {
    for (const std::size_t coded_bytes : *coded_sizes) {
      const ByteSpan block = output.first(std::min(output.size(), bytes_per_block));
      block_coder.decode(input.first(coded_bytes), block);
      input = input.subspan(coded_bytes);
      output = output.subspan(block.size());
    }
  };

  return {block_coder.name, encode, decode};
}

Contender plugin_contender(const Codec& codec, CpuLevel level, std::size_t bytes_per_block) {
  const auto coder = std::make_shared<Coder>(codec, CoderOptions{.max_cpu_level = level});
  const auto encode = [coder](ByteView input, ByteSpan output) { return coder->encode(input, output); };
  const auto decode = [coder](ByteView input, ByteSpan output) { coder->decode(input, output); };
  return blockwise({fmt::format("{}, {}", codec.name(), name_of(level)), encode, decode}, bytes_per_block);
}

Contender memcpy_peer() {
  const auto copy = [](ByteView input, ByteSpan output) {
    std::memcpy(output.data(), input.data(), input.size());
    return input.size();
  };
  return blockwise({"memcpy", copy, copy}, block_bytes);
}

Contender libzstd_peer() {
  const std::shared_ptr<ZSTD_CCtx> encoder{ZSTD_createCCtx(), ZSTD_freeCCtx};
  const std::shared_ptr<ZSTD_DCtx> decoder{ZSTD_createDCtx(), ZSTD_freeDCtx};

  const auto encode = [encoder](ByteView input, ByteSpan output) {
    return ZSTD_compressCCtx(encoder.get(), output.data(), output.size(), input.data(), input.size(), 3);
  };
  const auto decode = [decoder](ByteView input, ByteSpan output) {
    ZSTD_decompressDCtx(decoder.get(), output.data(), output.size(), input.data(), input.size());
  };
  return blockwise({"libzstd -3", encode, decode}, block_bytes);
}

}  // namespace coffret::bench
