#include <coffret/codec.hpp>

#include <coffret/error.hpp>

#include "codec/loaded_codec.hpp"
#include "codec/plugin_call.hpp"
#include "codec/plugin_settings.hpp"

#include <fmt/core.h>

namespace coffret {
namespace {

void check_block_size(std::size_t size_bytes) {
  if (size_bytes > COFFRET_PLUGIN_MAX_BLOCK_BYTES) {
    throw Error{ErrorCode::limit_exceeded,
                fmt::format("a codec takes at most 1 GiB at once, not {} bytes", size_bytes)};
  }
}

}  // namespace

struct Coder::State {
  Codec codec;
  std::optional<Dictionary> dictionary;
  const coffret_plugin_codec& table;
  std::unique_ptr<coffret_plugin_context, void (*)(coffret_plugin_context*)> context;  // last, so destroyed first
};

Coder::Coder(const Codec& codec, const CoderOptions& options) {
  const coffret_plugin_codec& table = detail::CodecAccess::loaded(codec).table;
  state_ = std::make_unique<State>(State{codec, options.dictionary, table, {nullptr, table.destroy_context}});

  const codec::PluginSettings settings{codec, options};
  coffret_plugin_context* context = nullptr;
  codec::call_plugin(codec, table.create_context, settings.get(), &context);
  state_->context.reset(context);
}

Coder::Coder(Coder&&) noexcept = default;
Coder& Coder::operator=(Coder&&) noexcept = default;
Coder::~Coder() = default;

std::size_t Coder::bound(std::size_t input_bytes) const {
  check_block_size(input_bytes);
  return state_->table.bound(state_->context.get(), input_bytes);
}

std::size_t Coder::encode(ByteView input, ByteSpan output) {
  check_block_size(input.size());

  std::uint64_t written = 0;
  codec::call_plugin(state_->codec, state_->table.encode, state_->context.get(), input.data(), input.size(),
                     output.data(), output.size(), &written);

  if (written > output.size()) {
    throw Error{ErrorCode::codec_failed,
                fmt::format("the codec \"{}\" claims to have written {} bytes into room for {}", state_->codec.name(),
                            written, output.size())};
  }
  return written;
}

Bytes Coder::encode(ByteView input) {
  Bytes output(bound(input.size()));
  output.resize(encode(input, output));
  return output;
}

void Coder::decode(ByteView input, ByteSpan output) {
  check_block_size(input.size());
  check_block_size(output.size());

  codec::call_plugin(state_->codec, state_->table.decode, state_->context.get(), input.data(), input.size(),
                     output.data(), output.size());
}

}  // namespace coffret
