#include "decoders/decoder.hpp"

#include <fmt/core.h>

namespace coffret::cli {

DecodedStream::DecodedStream(Stream input, Compression compression, std::function<void()> on_trailing_data)
    : input_{std::move(input)},
      compression_{std::move(compression)},
      on_trailing_data_{std::move(on_trailing_data)},
      decoder_{compression_.make_decoder()} {}

std::size_t DecodedStream::read(ByteSpan buffer) {
  // zlib and libbz2 count in 32 bits.
  buffer = buffer.first(std::min(buffer.size(), std::size_t{1} << 30));

  ByteSpan room = buffer;
  try {
    while (decoder_ && !failure_ && room.size() == buffer.size()) {
      step(room);
    }
  } catch (const Error&) {
    failure_ = std::current_exception();
  }

  if (failure_ && room.size() == buffer.size()) {
    std::rethrow_exception(failure_);
  }
  return buffer.size() - room.size();
}

void DecodedStream::step(ByteSpan& output) {
  const ByteView available = input_.peek();
  const std::size_t room_bytes = output.size();

  ByteView unused = available;
  bool has_ended = false;
  try {
    has_ended = decoder_->decode(unused, output);
  } catch (const Error& error) {
    throw error.code() == ErrorCode::damaged ? error.within(fmt::format("the {} data is damaged", compression_.name))
                                             : error;
  }
  input_.consume(available.size() - unused.size());

  if (has_ended) {
    start_next_stream();
  } else if (unused.size() == available.size() && output.size() == room_bytes) {
    throw damage(fmt::format("the {} data is {}", compression_.name, available.empty() ? "truncated" : "damaged"));
  }
}

/// Zeros are the padding of a tape, or of xz.
void DecodedStream::start_next_stream() {
  constexpr std::size_t signature_bytes = 8;

  decoder_.reset();
  if (!input_.skip_zeros()) {
    return;
  }

  if (compression_.starts_stream && compression_.starts_stream(input_.peek(signature_bytes))) {
    decoder_ = compression_.make_decoder();
    return;
  }

  drain(input_);
  if (on_trailing_data_) {
    on_trailing_data_();
  }
}

}  // namespace coffret::cli
