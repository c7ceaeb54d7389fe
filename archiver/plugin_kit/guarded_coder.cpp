#include "plugin_kit/guarded_coder.hpp"

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace coffret::cli {
namespace {

std::string describe_settings(const CoderOptions& options) {
  std::string text =
      fmt::format("level {}, CPU {}", options.level, name_of(std::min(options.max_cpu_level, cpu_level())));
  for (const auto& [name, value] : options.options) {
    text += fmt::format(", {}={}", name, printable(value));
  }
  return options.dictionary ? text + ", a dictionary" : text;
}

Coder make_noted_coder(const CheckCase& check, const CoderOptions& options) {
  check.progress.note(fmt::format("making a context ({})", describe_settings(options)));
  return Coder{check.codec, options};
}

Bytes copy_of(ByteView bytes) {
  return {bytes.data(), bytes.data() + bytes.size()};
}

}  // namespace

GuardedCoder::GuardedCoder(const CheckCase& check, const CoderOptions& options)
    : progress_{check.progress}, settings_{describe_settings(options)}, coder_{make_noted_coder(check, options)} {}

std::size_t GuardedCoder::bound(std::size_t input_bytes) const {
  progress_.note(fmt::format("asking for the bound of {} bytes ({})", input_bytes, settings_));
  return coder_.bound(input_bytes);
}

Bytes GuardedCoder::encode(ByteView input, GuardedEnd end) {
  const GuardedBuffer source{input, end};
  const GuardedBuffer output{bound(input.size()), end};

  progress_.note(
      fmt::format("encoding {} bytes into their bound of {} ({})", input.size(), output.bytes().size(), settings_));
  return copy_of(output.bytes().first(coder_.encode(source.bytes(), output.bytes())));
}

std::optional<Bytes> GuardedCoder::encode_within(ByteView input, std::size_t capacity_bytes, GuardedEnd end) {
  const GuardedBuffer source{input, end};
  const GuardedBuffer output{capacity_bytes, end};

  progress_.note(fmt::format("encoding {} bytes into room for {} ({})", input.size(), capacity_bytes, settings_));
  try {
    return copy_of(output.bytes().first(coder_.encode(source.bytes(), output.bytes())));
  } catch (const Error& error) {
    if (error.code() != ErrorCode::invalid_argument) {
      throw error.within("the answer is not OUTPUT_FULL");
    }
    return std::nullopt;
  }
}

std::optional<Bytes> GuardedCoder::decode(ByteView coded, std::size_t decoded_bytes, GuardedEnd end) {
  const GuardedBuffer source{coded, end};
  const GuardedBuffer output{decoded_bytes, end};

  progress_.note(fmt::format("decoding {} bytes to {} ({})", coded.size(), decoded_bytes, settings_));
  try {
    coder_.decode(source.bytes(), output.bytes());
    return copy_of(output.bytes());
  } catch (const Error& error) {
    if (error.code() != ErrorCode::damaged) {
      throw error.within("the answer is neither OK nor CORRUPT");
    }
    return std::nullopt;
  }
}

CodersAtEveryLevel::CodersAtEveryLevel(const CheckCase& check, const CoderOptions& options) : turn_{check.seed} {
  for (int level = 0; level <= static_cast<int>(cpu_level()); ++level) {
    CoderOptions capped = options;
    capped.max_cpu_level = static_cast<CpuLevel>(level);
    encoders_.emplace_back(check, capped);
    decoders_.emplace_back(check, CoderOptions{.dictionary = capped.dictionary, .max_cpu_level = capped.max_cpu_level});
  }
}

std::optional<Bytes> CodersAtEveryLevel::decode(ByteView coded, std::size_t decoded_bytes) {
  std::vector<std::optional<Bytes>> results;
  for (GuardedCoder& decoder : decoders_) {
    for (const GuardedEnd end : {GuardedEnd::front, GuardedEnd::back}) {
      results.push_back(decoder.decode(coded, decoded_bytes, end));
      require(results.back() == results.front(),
              "the result depends on the CPU level, or on what the output buffer held before");
    }
  }
  return results.front();
}

void CodersAtEveryLevel::round_trip(const Bytes& input) {
  std::vector<Bytes> encodings;
  for (GuardedCoder& encoder : encoders_) {
    for (const GuardedEnd end : ends_to_guard(input.size())) {
      encodings.push_back(encoder.encode(input, end));
      require(encodings.back() == encodings.front(),
              "the coded bytes depend on the CPU level, on the buffers, or on an earlier block");
    }
  }

  const std::optional<Bytes> decoded = decode(encodings.front(), input.size());
  require(decoded.has_value(), "it calls its own output CORRUPT");
  require(decoded == input, "what it decodes is not what it encoded");
}

/// Encoding takes most of the suite's time, so for a large block the ends take turns.
std::vector<GuardedEnd> CodersAtEveryLevel::ends_to_guard(std::size_t size_bytes) {
  if (size_bytes <= 10'000) {
    return {GuardedEnd::front, GuardedEnd::back};
  }
  return {turn_++ % 2 == 0 ? GuardedEnd::front : GuardedEnd::back};
}

}  // namespace coffret::cli
