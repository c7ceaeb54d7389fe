// Reads a classic format as it arrives.
#pragma once

#include "lzw/code_queue.hpp"
#include "lzw/dialect.hpp"
#include "lzw/options.hpp"
#include "lzw/sub_blocks.hpp"
#include "lzw/window_expander.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace coffret::lzw {

/// Decodes all that follows the header.
class BodyDecoder {
 public:
  explicit BodyDecoder(const Dialect& dialect);

  /// Passes on all that the input gives, even if it then throws.
  void write(plugin::Input input, const plugin::Sink& sink);

  /// Throws unless the stream may end here.
  void check_end() const;

 private:
  void decode_piece(plugin::Input packed, const plugin::Sink& sink);
  bool decode_batch(const plugin::Sink& sink);
  std::size_t next_batch_codes() const;
  void obey(Code code, unsigned bits, const plugin::Sink& sink);
  void skip_codes(std::size_t count, unsigned bits);
  void end_group(unsigned bits);

  Dialect dialect_;
  SubBlockReader sub_blocks_;
  CodeUnpacker unpacker_;
  WindowExpander expander_;

  std::size_t position_ = 0;        ///< of the next code, in its table
  std::size_t codes_of_width_ = 0;  ///< since the last padding
  std::size_t padding_bits_ = 0;    ///< before the next code
  bool awaits_clear_;
  bool has_ended_ = false;
};

class StreamDecoder final : public plugin::Stream {
 public:
  explicit StreamDecoder(Format format) : format_{format} {}

  void write(plugin::Input input, const plugin::Sink& sink) override;
  void finish(const plugin::Sink& sink) override;

 private:
  Format format_;
  std::vector<std::uint8_t> header_;
  std::optional<BodyDecoder> body_;
};

}  // namespace coffret::lzw
