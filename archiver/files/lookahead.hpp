// A stream whose start can be looked at, before and after it is read.
#pragma once

#include <coffret/io.hpp>

#include <cstdint>

namespace coffret::cli {

class Lookahead : public Source {
 public:
  /// At least this many of the first bytes, if the stream has them. Once reading has begun, only the first 512 are sure
  /// to be known. Valid until the next call.
  ByteView start(std::size_t size_bytes);

  std::size_t read(ByteSpan buffer) final;

 private:
  /// The stream itself, by the rules of Source::read.
  virtual std::size_t fetch(ByteSpan buffer) = 0;

  void extend_start_to(std::size_t size_bytes);

  Bytes start_;
  std::uint64_t position_ = 0;
  bool has_ended_ = false;
};

}  // namespace coffret::cli
