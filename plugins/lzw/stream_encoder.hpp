// Writes a classic format as the input arrives.
#pragma once

#include "lzw/code_queue.hpp"
#include "lzw/dialect.hpp"
#include "lzw/options.hpp"
#include "lzw/parser.hpp"
#include "lzw/ratio_watch.hpp"
#include "lzw/sub_blocks.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace coffret::lzw {

class StreamEncoder final : public plugin::Stream {
 public:
  /// Is shown every code that is written, with its width.
  using Observer = std::function<void(std::span<const Code> codes, unsigned bits)>;

  explicit StreamEncoder(const EncoderOptions& options, Observer observer = {});

  void write(plugin::Input input, const plugin::Sink& sink) override;
  void finish(const plugin::Sink& sink) override;

 private:
  void check_pixels(plugin::Input input) const;
  void parse(plugin::Input input);
  bool should_clear();
  void clear_table();
  void put(std::span<const Code> codes);
  void put_parsed();
  void deliver(const plugin::Sink& sink);

  Dialect dialect_;
  ResetPolicy reset_;
  Observer observer_;
  Parser parser_;
  RatioWatch ratio_watch_;
  CodePacker packer_;
  SubBlockWriter sub_blocks_;

  std::vector<Code> parsed_;
  std::size_t position_ = 0;  ///< of the next code, in its table
  std::uint64_t input_bytes_ = 0;
  std::uint8_t last_byte_ = 0;
  bool has_written_header_ = false;
};

}  // namespace coffret::lzw
