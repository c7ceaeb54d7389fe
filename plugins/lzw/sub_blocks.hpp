// GIF's framing: pieces of up to 255 bytes, each after its size, and then a zero (lzw-streams.md, "GIF").
#pragma once

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace coffret::lzw {

class SubBlockWriter {
 public:
  /// Holds back what does not fill a sub-block.
  void write(plugin::Input data, const plugin::Sink& sink);
  void finish(const plugin::Sink& sink);

 private:
  void close_sub_block();

  std::vector<std::uint8_t> open_;
  std::vector<std::uint8_t> framed_;
};

class SubBlockReader {
 public:
  /// Removes a size or some data from the start of `input`, which is not empty, and returns the data.
  plugin::Input take(plugin::Input& input);

  bool has_ended() const { return has_ended_; }

 private:
  std::size_t bytes_left_ = 0;  ///< of the current sub-block
  bool has_ended_ = false;
};

}  // namespace coffret::lzw
