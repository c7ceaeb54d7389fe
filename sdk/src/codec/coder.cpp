#include <coffret/codec.hpp>

#include <coffret/error.hpp>

#include "codec/loaded_codec.hpp"
#include "codec/plugin_call.hpp"
#include "codec/plugin_settings.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret {
namespace {

constexpr std::size_t max_sample_bytes = 4096;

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
  const detail::LoadedCodec& loaded = detail::CodecAccess::loaded(codec);
  const coffret_plugin_codec& table = loaded.table;
  codec::PluginSettings settings;
  std::unique_ptr<coffret_plugin_context, void (*)(coffret_plugin_context*)> context;  // last, so destroyed first

  State(Codec used, const CoderOptions& options)
      : codec{std::move(used)},
        dictionary{options.dictionary},
        settings{codec, options},
        context{nullptr, table.destroy_context} {}

  std::uint64_t working_bytes(std::uint32_t direction, std::size_t block_bytes) const {
    check_block_size(block_bytes);
    const auto ask = loaded.memory.working_bytes;
    return ask != nullptr ? ask(settings.get(), direction, block_bytes) : 0;
  }
};

Coder::Coder(const Codec& codec, const CoderOptions& options) : state_{std::make_unique<State>(codec, options)} {
  coffret_plugin_context* context = nullptr;
  codec::call_plugin(codec, state_->table.create_context, state_->settings.get(), &context);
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

int Coder::rate(ByteView sample) const {
  const auto ask = state_->loaded.rating.rate;
  if (ask == nullptr) {
    return 0;
  }

  const std::uint32_t rating = ask(state_->settings.get(), sample.data(), std::min(sample.size(), max_sample_bytes));
  return static_cast<int>(std::min<std::uint32_t>(rating, COFFRET_PLUGIN_RATING_CERTAIN));
}

std::uint64_t Coder::encoding_memory_bytes(std::size_t block_bytes) const {
  return state_->working_bytes(COFFRET_PLUGIN_ENCODE, block_bytes);
}

std::uint64_t Coder::decoding_memory_bytes(std::size_t block_bytes) const {
  return state_->working_bytes(COFFRET_PLUGIN_DECODE, block_bytes);
}

}  // namespace coffret
