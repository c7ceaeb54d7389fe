#include "commands/commands.hpp"
#include "files/guarded_output.hpp"
#include "files/input_file.hpp"
#include "options/filtering.hpp"

namespace coffret::cli {
namespace {

void run_decode(const Arguments& arguments, Console& /*console*/) {
  const FilterOptions options = filter_options(arguments);
  InputFile input{"-"};
  GuardedOutput output{arguments.has("explain") ? GuardedOutput::IfBinary::drop : GuardedOutput::IfBinary::refuse};

  decode(input, output, options);
}

}  // namespace

Command decode_command() {
  return {
      .name = "decode",
      .summary = "undo encode, from standard input to standard output",
      .description =
          "A framed stream names its own codecs, and each block of it is verified before it is written. "
          "For any other format, give the same -c and --armor as for encoding.",
      .options =
          {
              {"codec", 'c', "SPEC", "the codec, as name[:key=value,...]"},
              {"dictionary", '\0', "FILE|NAME", "the dictionary that it was encoded with"},
              armor_option,
              explain_option,
          },
      .examples = {"coffret decode < notes.lzw", "coffret decode -c lzw:format=compress < notes.txt.Z"},
      .run = run_decode,
  };
}

}  // namespace coffret::cli
