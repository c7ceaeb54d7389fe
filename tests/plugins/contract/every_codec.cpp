#include "plugins/contract/every_codec.hpp"

#include <coffret/error.hpp>

#include "built_plugins.hpp"

#include <algorithm>
#include <cstring>
#include <random>

namespace coffret::test {
namespace {

constexpr std::array both_ends{GuardedEnd::front, GuardedEnd::back};

Bytes copy_of(ByteView bytes) {
  return {bytes.data(), bytes.data() + bytes.size()};
}

/// Overwrites an output, so that a codec can count neither on zeros nor on an earlier result.
ByteSpan spoiled(const GuardedBuffer& output) {
  std::memset(output.bytes().data(), 0xa5, output.bytes().size());
  return output.bytes();
}

std::optional<Bytes> decode_unless_damaged(Coder& coder, ByteView coded, ByteSpan output) {
  try {
    coder.decode(coded, output);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::damaged) {
      throw;
    }
    return std::nullopt;
  }
  return copy_of(output);
}

template <class Value>
bool all_equal(const std::vector<Value>& values, const Value& expected) {
  return std::all_of(values.begin(), values.end(), [&expected](const Value& value) { return value == expected; });
}

}  // namespace

INSTANTIATE_TEST_SUITE_P(, EveryCodec, testing::ValuesIn(built_plugin_names),
                         [](const auto& instance) { return std::string{instance.param}; });

CodecRegistry built_libraries() {
  return CodecRegistry{{.plugin_directories = {built_plugin_directory}, .search_standard_directories = false}};
}

CodersAtEveryLevel::CodersAtEveryLevel(const Codec& codec, const CoderOptions& options) {
  for (int level = 0; level <= static_cast<int>(cpu_level()); ++level) {
    CoderOptions capped = options;
    capped.max_cpu_level = static_cast<CpuLevel>(level);
    encoders_.emplace_back(codec, capped);
    decoders_.emplace_back(codec, CoderOptions{.dictionary = capped.dictionary, .max_cpu_level = capped.max_cpu_level});
  }
}

testing::AssertionResult CodersAtEveryLevel::round_trips(const Bytes& input) {
  std::vector<Bytes> encodings;
  for (const GuardedEnd end : both_ends) {
    const GuardedBuffer source{input, end};
    const GuardedBuffer output{encoders_.front().bound(input.size()), end};
    for (Coder& encoder : encoders_) {
      encodings.push_back(copy_of(output.bytes().first(encoder.encode(source.bytes(), spoiled(output)))));
    }
  }

  if (!all_equal(encodings, encodings.front())) {
    return testing::AssertionFailure() << "the encodings of " << input.size() << " bytes differ";
  }
  if (!all_equal(decode_everywhere(encodings.front(), input.size()), std::optional{input})) {
    return testing::AssertionFailure() << input.size() << " bytes did not come back";
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult CodersAtEveryLevel::agree_on(const Bytes& coded, std::size_t decoded_bytes) {
  const auto results = decode_everywhere(coded, decoded_bytes);
  return testing::AssertionResult{all_equal(results, results.front())} << "the decoders disagree";
}

bool CodersAtEveryLevel::all_reject(const Bytes& coded, std::size_t decoded_bytes) {
  return all_equal(decode_everywhere(coded, decoded_bytes), std::optional<Bytes>{});
}

std::vector<std::optional<Bytes>> CodersAtEveryLevel::decode_everywhere(const Bytes& coded, std::size_t decoded_bytes) {
  std::vector<std::optional<Bytes>> results;
  for (const GuardedEnd end : both_ends) {
    const GuardedBuffer source{coded, end};
    const GuardedBuffer output{decoded_bytes, end};
    for (Coder& decoder : decoders_) {
      results.push_back(decode_unless_damaged(decoder, source.bytes(), spoiled(output)));
    }
  }
  return results;
}

Bytes with_wrong_bytes(Bytes bytes, std::uint64_t seed) {
  std::mt19937_64 random{seed};
  for (std::uint64_t count = 1 + random() % 3; count > 0 && !bytes.empty(); --count) {
    const std::size_t reach = random() % 2 == 0 ? bytes.size() : std::min<std::size_t>(bytes.size(), 48);
    const auto change = static_cast<std::uint8_t>(1 + random() % 255);
    bytes[random() % reach] ^= change;
  }
  return bytes;
}

}  // namespace coffret::test
