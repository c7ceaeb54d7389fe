// A stream format may refuse input, or lose some of it as armor does, so the rule does not demand an exact round trip.
#include "plugin_kit/guarded_buffer.hpp"
#include "plugin_kit/raw_plugin.hpp"

#include <fmt/core.h>

#include <limits>

namespace coffret::cli {
namespace {

constexpr std::size_t in_one_piece = std::numeric_limits<std::size_t>::max();

/// Streams of one format.
class StreamRunner {
 public:
  StreamRunner(CheckCase& check, RawSettings& settings)
      : check_{check},
        settings_{settings},
        table_{raw_extension<coffret_plugin_streaming>(check.codec, COFFRET_PLUGIN_STREAMING)} {}

  /// False if the settings select blocks, or are refused.
  bool opens(std::uint32_t direction) { return open(direction, cpu_level()) != nullptr; }

  /// Nothing if the plugin refuses the input. However that is split, and on any CPU, the answer must be the same.
  std::optional<Bytes> code(std::uint32_t direction, ByteView input) {
    std::optional<Bytes> whole = code_in_pieces(direction, input, in_one_piece, cpu_level());
    require(code_in_pieces(direction, input, 1 + input.size() / 16, cpu_level()) == whole,
            "the result depends on how the input is split");
    require(code_in_pieces(direction, input, in_one_piece, CpuLevel::portable) == whole,
            "the result depends on the CPU level");

    RawSink refusing{true};
    refusing.require_obedience(run(direction, input, in_one_piece, cpu_level(), refusing));
    return whole;
  }

 private:
  using Handle = std::unique_ptr<coffret_plugin_stream, void (*)(coffret_plugin_stream*)>;

  Handle open(std::uint32_t direction, CpuLevel cpu) {
    check_.progress.note(fmt::format("opening a stream ({})", settings_.describe()));

    coffret_plugin_stream* stream = nullptr;
    const coffret_plugin_status status = table_.open(settings_.get(cpu), direction, &stream, &message_);
    require(status == COFFRET_PLUGIN_OK || is_refusal(status), "it fails to open a stream");
    return {status == COFFRET_PLUGIN_OK ? stream : nullptr, table_.close};
  }

  coffret_plugin_status run(std::uint32_t direction, ByteView input, std::size_t max_piece_bytes, CpuLevel cpu,
                            const RawSink& sink) {
    const Handle stream = open(direction, cpu);
    require(stream != nullptr, "the same settings select a stream at one time, and not at another");

    check_.progress.note(fmt::format(
        "{} a stream of {} bytes in {} ({})", direction == COFFRET_PLUGIN_ENCODE ? "encoding" : "decoding",
        input.size(), max_piece_bytes == in_one_piece ? "one piece" : "several pieces", settings_.describe()));

    while (!input.empty()) {
      const std::size_t wanted =
          max_piece_bytes == in_one_piece ? input.size() : 1 + check_.data.below(max_piece_bytes);
      const GuardedBuffer piece{input.first(std::min(wanted, input.size())), GuardedEnd::back};
      const ByteView bytes = piece.bytes();

      if (const auto status = table_.write(stream.get(), bytes.data(), bytes.size(), sink.get(), &message_)) {
        return status;
      }
      input = input.subspan(bytes.size());
    }
    return table_.finish(stream.get(), sink.get(), &message_);
  }

  std::optional<Bytes> code_in_pieces(std::uint32_t direction, ByteView input, std::size_t max_piece_bytes,
                                      CpuLevel cpu) {
    RawSink sink;
    const coffret_plugin_status status = run(direction, input, max_piece_bytes, cpu, sink);
    require(status == COFFRET_PLUGIN_OK || is_refusal(status), "the answer is neither OK nor a refusal of the input");
    return status == COFFRET_PLUGIN_OK ? std::optional{sink.bytes()} : std::nullopt;
  }

  CheckCase& check_;
  RawSettings& settings_;
  coffret_plugin_streaming table_;
  coffret_plugin_message message_{};
};

void check_stream_format(CheckCase& check, RawSettings& settings) {
  StreamRunner runner{check, settings};
  const bool encodes = runner.opens(COFFRET_PLUGIN_ENCODE);
  const bool decodes = runner.opens(COFFRET_PLUGIN_DECODE);

  const auto pattern = static_cast<Pattern>(check.seed % pattern_count);
  const Bytes input = check.data.block(pattern, check.seed == 0 ? 0 : 100 + check.data.any_size(13));
  const std::optional<Bytes> coded = encodes ? runner.code(COFFRET_PLUGIN_ENCODE, input) : std::nullopt;
  if (!decodes) {
    return;
  }

  if (coded) {
    const std::optional<Bytes> decoded = runner.code(COFFRET_PLUGIN_DECODE, *coded);
    require(decoded.has_value(), "it refuses its own stream");
    require(decoded == input || runner.code(COFFRET_PLUGIN_ENCODE, *decoded) == coded,
            "what it decodes is not what it encoded, and does not encode to the same stream");

    runner.code(COFFRET_PLUGIN_DECODE, check.data.damage(*coded));
    runner.code(COFFRET_PLUGIN_DECODE, ByteView{*coded}.first(coded->size() / 2));
  }
  runner.code(COFFRET_PLUGIN_DECODE, check.data.any_block(check.data.any_size(8)));
}

void check_streaming(CheckCase& check) {
  std::optional<RawDictionary> dictionary;
  if (check.dictionary && check.seed % 4 == 3) {
    dictionary.emplace(check.codec, *check.dictionary);
  }

  for (RawSettings& settings : RawSettings::each_choice(check.codec)) {
    settings.dictionary = dictionary ? dictionary->get() : nullptr;
    check_stream_format(check, settings);
  }
}

}  // namespace

Rule streaming_rule() {
  return {COFFRET_PLUGIN_STREAMING,
          "a stream comes back, however its bytes are split",
          14,
          DictionaryUse::if_any,
          check_streaming,
          true};
}

}  // namespace coffret::cli
