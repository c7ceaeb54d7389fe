// What the codec benchmark times: our plugins and their peers, behind one interface.
#pragma once

#include <coffret/bytes.hpp>
#include <coffret/codec.hpp>

#include <functional>
#include <string>

namespace coffret::bench {

/// The archiver's default.
inline constexpr std::size_t block_bytes = std::size_t{4} << 20;

/// For block sorting, which gains much from large blocks.
inline constexpr std::size_t sorted_block_bytes = std::size_t{64} << 20;

/// Returns the number of bytes that it wrote.
using Encode = std::function<std::size_t(ByteView input, ByteSpan output)>;
using Decode = std::function<void(ByteView input, ByteSpan output)>;

/// Codes a whole file. `decode` gets what the latest `encode` wrote.
struct Contender {
  std::string name;
  Encode encode;
  Decode decode;
};

/// Turns a coder of single blocks into one of files. As in an archive, the blocks' sizes are kept apart from them.
Contender blockwise(const Contender& block_coder, std::size_t bytes_per_block);

Contender plugin_contender(const Codec& codec, CpuLevel level, std::size_t bytes_per_block);

Contender memcpy_peer();
Contender bzip3_peer();
Contender huff0_peer();
Contender libzstd_peer();
Contender libtiff_lzw_peer();
Contender libtiff_packbits_peer();

}  // namespace coffret::bench
