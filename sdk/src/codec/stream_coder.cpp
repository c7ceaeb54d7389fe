#include "codec/stream_coder.hpp"

#include "codec/loaded_codec.hpp"
#include "codec/plugin_call.hpp"
#include "codec/plugin_settings.hpp"

namespace coffret::codec {
namespace {

const coffret_plugin_streaming& streaming_of(const Codec& codec) {
  return detail::CodecAccess::loaded(codec).streaming;
}

}  // namespace

StreamCoder::StreamCoder(Codec codec, std::optional<Dictionary> dictionary, coffret_plugin_stream* stream)
    : codec_{std::move(codec)}, dictionary_{std::move(dictionary)}, stream_{stream, streaming_of(codec_).close} {}

std::optional<StreamCoder> StreamCoder::open(const Codec& codec, const CoderOptions& options, Direction direction) {
  const PluginSettings settings{codec, options};
  coffret_plugin_stream* stream = nullptr;
  if (streaming_of(codec).open != nullptr) {
    call_plugin(codec, streaming_of(codec).open, settings.get(), static_cast<std::uint32_t>(direction), &stream);
  }
  return stream == nullptr ? std::nullopt : std::optional{StreamCoder{codec, options.dictionary, stream}};
}

void StreamCoder::write(ByteView input, const Consume& consume) {
  call_plugin_with_sink(codec_, consume, streaming_of(codec_).write, stream_.get(), input.data(), input.size());
}

void StreamCoder::finish(const Consume& consume) {
  call_plugin_with_sink(codec_, consume, streaming_of(codec_).finish, stream_.get());
}

}  // namespace coffret::codec
