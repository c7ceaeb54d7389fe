#include "commands/commands.hpp"
#include "files/guarded_output.hpp"
#include "files/input_file.hpp"
#include "options/filtering.hpp"

namespace coffret::cli {
namespace {

void run_encode(const Arguments& arguments, Console& /*console*/) {
  const FilterOptions options = filter_options(arguments);
  InputFile input{"-"};
  GuardedOutput output{arguments.has("explain") ? GuardedOutput::IfBinary::drop : GuardedOutput::IfBinary::refuse};

  encode(input, output, options);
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
