#include "commands/commands.hpp"
#include "files/filter_files.hpp"
#include "options/filtering.hpp"

namespace coffret::cli {
namespace {

void run_decode(const Arguments& arguments, Console& /*console*/) {
  run_on_filter_files(decode, filter_options(arguments), arguments);
}

}  // namespace

Command decode_command() {
  return {
      .name = "decode",
      .operands = filter_operands,
      .max_operands = 2,
      .summary = "undo encode",
      .description =
          "INPUT and OUTPUT are as for encode. A framed stream names its own codecs, and each block of it is verified "
          "before it is written. "
          "For any other format, give the same -c and --armor as for encoding.",
      .options =
          {
              {"codec", 'c', "SPEC", "the codec, as name[:key=value,...]"},
              {"dictionary", '\0', "FILE|NAME", "the dictionary that it was encoded with"},
              armor_option,
              explain_option,
              replace_output_option,
          },
      .examples = {"coffret decode notes.lzw notes.txt", "coffret decode -c lzw:format=compress < notes.txt.Z"},
      .run = run_decode,
  };
}

}  // namespace coffret::cli
