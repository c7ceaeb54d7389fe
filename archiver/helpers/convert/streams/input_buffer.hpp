// A buffered stream that can be looked into before it is read, as parsers and decoders need.
#pragma once

#include "streams/stream.hpp"

namespace coffret::cli {

class InputBuffer final : public Source {
 public:
  static constexpr std::size_t capacity_bytes = std::size_t{64} * 1024;

  explicit InputBuffer(Stream input) : input_{std::move(input)} {}

  /// What comes next: at least `min_bytes`, unless the stream ends first. Valid until the stream is next read.
  ByteView peek(std::size_t min_bytes = 1);

  /// Moves past bytes that `peek` has shown.
  void consume(std::size_t count);

  std::size_t read(ByteSpan buffer) override;

  // These throw if the stream ends too soon.
  std::uint8_t take_byte();
  std::string take(std::uint64_t count);
  void skip(std::uint64_t count);

  /// Returns whether anything follows them.
  bool skip_zeros();

  std::uint64_t position() const { return position_; }

 private:
  Stream input_;
  std::unique_ptr<std::uint8_t[]> storage_ = std::make_unique_for_overwrite<std::uint8_t[]>(capacity_bytes);
  ByteView unread_;
  std::uint64_t position_ = 0;
  bool has_ended_ = false;
};

}  // namespace coffret::cli
