// What the compression libraries have in common, and the stream that drives one of them.
#pragma once

#include "files/foreign_format.hpp"
#include "streams/input_buffer.hpp"

#include <exception>
#include <functional>
#include <string_view>

namespace coffret::cli {

/// It stays in place, since a library's state may point to itself.
class Decoder {
 public:
  Decoder() = default;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  /// Moves both spans past what it has used, even if it throws. Returns true at the end of the coded data.
  /// `input` is empty only if there is no more.
  virtual bool decode(ByteView& input, ByteSpan& output) = 0;
};

struct Compression {
  std::string_view name;
  std::function<std::unique_ptr<Decoder>()> make_decoder;

  /// Set if several streams may follow each other and count as one, as with `cat a.gz b.gz`.
  std::function<bool(ByteView)> starts_stream{};
};

/// It gives all that comes before a fault, for salvage, and then throws at every read. It reads its input to the end.
class DecodedStream final : public Source {
 public:
  /// `on_trailing_data` is called if anything but zeros follows the coded data.
  DecodedStream(Stream input, Compression compression, std::function<void()> on_trailing_data = {});

  std::size_t read(ByteSpan buffer) override;

 private:
  void step(ByteSpan& output);
  void start_next_stream();

  InputBuffer input_;
  Compression compression_;
  std::function<void()> on_trailing_data_;
  std::unique_ptr<Decoder> decoder_;  // null at the end
  std::exception_ptr failure_;
};

inline Stream decoded(Stream input, Compression compression) {
  return std::make_unique<DecodedStream>(std::move(input), std::move(compression));
}

}  // namespace coffret::cli
