// Deflate as a zip file holds it: level 6, without zlib's header and checksum.
#pragma once

#include <coffret/bytes.hpp>

#include <zlib.h>

#include <cstddef>

namespace coffret::cli {

/// The calls of coffret::Coder, for blocks of under 4 GiB.
class DeflateCoder {
 public:
  DeflateCoder();
  DeflateCoder(const DeflateCoder&) = delete;
  DeflateCoder& operator=(const DeflateCoder&) = delete;
  ~DeflateCoder();

  std::size_t bound(std::size_t input_bytes);
  std::size_t encode(ByteView input, ByteSpan output);
  void decode(ByteView input, ByteSpan output);

 private:
  z_stream deflater_{};
  z_stream inflater_{};
};

}  // namespace coffret::cli
