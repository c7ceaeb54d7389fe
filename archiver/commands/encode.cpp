#include "commands/commands.hpp"
#include "files/filter_files.hpp"
#include "options/filtering.hpp"

namespace coffret::cli {
namespace {

void run_encode(const Arguments& arguments, Console& /*console*/) {
  run_on_filter_files(encode, filter_options(arguments), arguments);
}

}  // namespace

Command encode_command() {
  return {
      .name = "encode",
      .operands = filter_operands,
      .max_operands = 2,
      .summary = "run a codec on one file or stream",
      .description =
          "Runs a codec from INPUT to OUTPUT in constant memory. Without them, or for \"-\", it uses standard input "
          "and standard output. The output is framed and checksummed, unless the "
          "codec's option \"format\" picks a classic one; \"coffret plugin list\" shows those.",
      .options =
          {
              codec_option,
              level_option,
              {"dictionary", '\0', "FILE|NAME", "code with this dictionary, which decoding then needs too"},
              armor_option,
              explain_option,
              replace_output_option,
          },
      .examples = {"coffret encode -c lzw notes.txt notes.lzw",
                   "coffret encode -c lzw:format=compress < notes.txt > notes.txt.Z",
                   "echo 'TEL PERE TEL FILS' | coffret encode -c huffman --dictionary french --armor",
                   "printf barbapapabap | coffret encode -c lzw --explain"},
      .run = run_encode,
  };
}

}  // namespace coffret::cli
