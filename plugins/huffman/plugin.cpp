// The huffman codec's entry point. format-spec/huffman.md has the bitstream, and huffman-streams.md the other formats.
#include "huffman/block.hpp"
#include "huffman/dictionary.hpp"
#include "huffman/explanation.hpp"
#include "huffman/french.hpp"
#include "huffman/kernels.hpp"
#include "huffman/stream/format.hpp"

#include <coffret/plugin.hpp>

namespace coffret::huffman {
namespace {

constexpr std::array format_names{"block", "bits", "packed", "armor"};
constexpr std::array<const StreamFormat*, format_names.size()> formats{nullptr, &bits_format, &packed_format,
                                                                       &armor_format};

/// Null for blocks.
const StreamFormat* format_of(const plugin::Settings& settings) {
  return formats.at(static_cast<std::size_t>(settings.option(0)));
}

class HuffmanCodec : public BlockCoder {
 public:
  using Dictionary = huffman::Dictionary;

  static constexpr plugin::Identity identity{
      .id = 2, .name = "huffman", .summary = "Optimal prefix codes: short codes for common bytes"};

  static constexpr std::array options{plugin::word_option(
      "format", "For encode and decode: 0s and 1s, bytes after a bit count, or five bits a letter", format_names)};

  static constexpr std::array named_dictionaries{plugin::NamedDictionary{"french", french_table}};

  explicit HuffmanCodec(const plugin::Settings& settings)
      : BlockCoder{kernels_for(settings.cpu_level()), settings.dictionary<Dictionary>()} {
    if (const StreamFormat* format = format_of(settings)) {
      throw plugin::Failure{COFFRET_PLUGIN_BAD_OPTION,
                            "format=" + std::string{format->name} +
                                " is for encode and decode only, not for an archive or a chain of codecs"};
    }
  }

  static std::unique_ptr<plugin::Stream> open_stream(const plugin::Settings& settings, plugin::Direction direction) {
    const StreamFormat* format = format_of(settings);
    return format == nullptr ? nullptr : huffman::open_stream(*format, settings.dictionary<Dictionary>(), direction);
  }

  static std::string explain(const plugin::Settings& settings, plugin::Input input) {
    return explain_encoding(input, format_of(settings), settings.dictionary<Dictionary>());
  }
};

}  // namespace
}  // namespace coffret::huffman

COFFRET_PLUGIN_ENTRY(huffman) {
  return coffret::plugin::describe<coffret::huffman::HuffmanCodec>(host_abi_version);
}
