#include "commands/commands.hpp"
#include "filtering.hpp"
#include "input_file.hpp"

#include <unistd.h>

#include <algorithm>

namespace coffret::cli {
namespace {

/// Lets text through to a terminal. Binary data is refused or, if the user has asked for something else to look at,
/// dropped.
class TerminalGuard final : public Sink {
 public:
  TerminalGuard(Sink& terminal, bool drops_binary) : terminal_{terminal}, drops_binary_{drops_binary} {}

  void write(ByteView bytes) override {
    const auto is_text = [](std::uint8_t byte) { return (byte >= ' ' && byte <= '~') || byte == '\n' || byte == '\r'; };
    is_binary_ = is_binary_ || !std::all_of(bytes.begin(), bytes.end(), is_text);

    if (!is_binary_) {
      terminal_.write(bytes);
    } else if (!drops_binary_) {
      throw UsageError{"standard output is a terminal, and the output is binary; redirect it"};
    }
  }

 private:
  Sink& terminal_;
  bool drops_binary_;
  bool is_binary_ = false;
};

void run_encode(const Arguments& arguments, Console& /*console*/) {
  const FilterOptions options = filter_options(arguments);
  InputFile input{"-"};
  DescriptorSink output{STDOUT_FILENO};
  TerminalGuard guarded{output, arguments.has("explain")};

  encode(input, isatty(STDOUT_FILENO) != 0 ? static_cast<Sink&>(guarded) : output, options);
}

}  // namespace

Command encode_command() {
  return {
      .name = "encode",
      .summary = "code standard input to standard output",
      .description =
          "Runs a codec as a filter, in constant memory. The output is framed and checksummed, unless the "
          "codec's option \"format\" picks a classic one; \"coffret plugin list\" shows those.",
      .options =
          {
              codec_option,
              level_option,
              {"dictionary", '\0', "FILE|NAME", "code with this dictionary, which decoding then needs too"},
              armor_option,
              explain_option,
          },
      .examples = {"coffret encode -c lzw < notes.txt > notes.lzw",
                   "coffret encode -c lzw:format=compress < notes.txt > notes.txt.Z",
                   "echo 'TEL PERE TEL FILS' | coffret encode -c huffman --dictionary french --armor",
                   "printf barbapapabap | coffret encode -c lzw --explain"},
      .run = run_encode,
  };
}

}  // namespace coffret::cli
