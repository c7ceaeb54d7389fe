#include "analysis/deflate.hpp"

#include <coffret/error.hpp>

#include <string>

namespace coffret::cli {
namespace {

constexpr int zip_level = 6;
constexpr int default_memory_level = 8;

/// The sign asks zlib for bare deflate.
constexpr int bare_window_bits = -MAX_WBITS;

void expect_from_zlib(int expected, int result) {
  if (result != expected) {
    throw Error{ErrorCode::codec_failed, std::string{"zlib reports: "} + zError(result)};
  }
}

void aim_stream(z_stream& stream, ByteView input, ByteSpan output) {
  stream.next_in = const_cast<Bytef*>(input.data());
  stream.avail_in = static_cast<uInt>(input.size());
  stream.next_out = output.data();
  stream.avail_out = static_cast<uInt>(output.size());
}

}  // namespace

DeflateCoder::DeflateCoder() {
  expect_from_zlib(Z_OK, deflateInit2(&deflater_, zip_level, Z_DEFLATED, bare_window_bits, default_memory_level,
                                      Z_DEFAULT_STRATEGY));

  const int result = inflateInit2(&inflater_, bare_window_bits);
  if (result != Z_OK) {
    deflateEnd(&deflater_);
  }
  expect_from_zlib(Z_OK, result);
}

DeflateCoder::~DeflateCoder() {
  deflateEnd(&deflater_);
  inflateEnd(&inflater_);
}

std::size_t DeflateCoder::bound(std::size_t input_bytes) {
  return deflateBound(&deflater_, input_bytes);
}

std::size_t DeflateCoder::encode(ByteView input, ByteSpan output) {
  expect_from_zlib(Z_OK, deflateReset(&deflater_));
  aim_stream(deflater_, input, output);
  expect_from_zlib(Z_STREAM_END, deflate(&deflater_, Z_FINISH));
  return deflater_.total_out;
}

void DeflateCoder::decode(ByteView input, ByteSpan output) {
  expect_from_zlib(Z_OK, inflateReset(&inflater_));
  aim_stream(inflater_, input, output);
  expect_from_zlib(Z_STREAM_END, inflate(&inflater_, Z_FINISH));
}

}  // namespace coffret::cli
