// StreamCoder reads or writes a codec's own stream format, which other programs understand, through the plugin's
// streaming extension.
#pragma once

#include <coffret/plugin.h>
#include <coffret/codec.hpp>

#include <functional>
#include <memory>
#include <optional>

namespace coffret::codec {

class StreamCoder {
 public:
  enum class Direction : std::uint32_t { encode = COFFRET_PLUGIN_ENCODE, decode = COFFRET_PLUGIN_DECODE };
  using Consume = std::function<void(ByteView)>;

  /// Empty if the options select ordinary blocks.
  static std::optional<StreamCoder> open(const Codec& codec, const CoderOptions& options, Direction direction);

  void write(ByteView input, const Consume& consume);
  void finish(const Consume& consume);

 private:
  StreamCoder(Codec codec, std::optional<Dictionary> dictionary, coffret_plugin_stream* stream);

  Codec codec_;
  std::optional<Dictionary> dictionary_;
  std::unique_ptr<coffret_plugin_stream, void (*)(coffret_plugin_stream*)> stream_;  // last, so closed first
};

}  // namespace coffret::codec
