// A stranger's codec, in a sound build and in others.
#pragma once

#include <coffret/codec_registry.hpp>
#include <coffret/plugin.hpp>

#include <string>

namespace coffret::test {

enum class PairsBuild { sound, decodes_wrongly, second_revision };

/// Halves data in which every byte comes twice, and declines any other.
template <PairsBuild Build>
class PairsCodec {
 public:
  static constexpr plugin::Identity identity{.id = 0x6f1c9a40d2e37b55,
                                             .name = "pairs",
                                             .summary = "Drops every second byte",
                                             .revision = Build == PairsBuild::second_revision ? 2 : 1};
  static constexpr std::array<const char*, 2> moods{"calm", "fussy"};
  static constexpr std::array options{plugin::number_option("stride", "Has no effect", -1, 8, 2),
                                      plugin::word_option("mood", "A fussy codec wants a stride of 2", moods)};

  explicit PairsCodec(const plugin::Settings& settings) {
    if (settings.option(1) == 1 && settings.option(0) != 2) {
      throw plugin::Failure{COFFRET_PLUGIN_BAD_OPTION, "too fussy for stride " + std::to_string(settings.option(0))};
    }
  }

  static std::size_t bound(std::size_t input_bytes) { return input_bytes; }

  static std::size_t encode(plugin::Input input, plugin::Output output) {
    for (std::size_t at = 0; at < input.size(); at += 2) {
      if (at + 1 == input.size() || input[at] != input[at + 1]) {
        throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED, "not pairs"};
      }
      output[at / 2] = input[at];
    }
    return input.size() / 2;
  }

  static void decode(plugin::Input input, plugin::Output output) {
    if (output.size() != 2 * input.size()) {
      plugin::fail_corrupt("the sizes do not fit");
    }
    for (std::size_t at = 0; at < output.size(); ++at) {
      output[at] = input[at / 2] ^ (Build == PairsBuild::decodes_wrongly && at == 5 ? 1 : 0);
    }
  }
};

/// The plugins of this build, and "pairs".
template <PairsBuild Build = PairsBuild::sound>
CodecRegistry codecs_with_pairs() {
  return CodecRegistry{{.plugin_directories = {COFFRET_BUILT_PLUGINS},
                        .search_standard_directories = false,
                        .static_plugins = {plugin::describe<PairsCodec<Build>>}}};
}

inline std::string in_pairs(std::string_view text) {
  std::string doubled;
  for (const char byte : text) {
    doubled.append(2, byte);
  }
  return doubled;
}

}  // namespace coffret::test
