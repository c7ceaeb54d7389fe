#include "commands/commands.hpp"
#include "files/dictionary_file.hpp"
#include "files/input_file.hpp"
#include "files/saved_text.hpp"
#include "options/dictionaries.hpp"

namespace coffret::cli {
namespace {

constexpr std::uint64_t max_dictionary_text_bytes = std::uint64_t{64} << 20;

Dictionary parse_dictionary_text(const Codec& codec, InputFile& file) {
  const Bytes saved = file.read_all(max_dictionary_text_bytes);
  try {
    return Dictionary::parse_text(codec, decode_saved_text(saved));
  } catch (const Error& error) {
    throw error.within(file.name());
  }
}

void run_dict_import(const Arguments& arguments, Console& /*console*/) {
  const std::vector<CodecSpec> chain = parse_codec_chain(arguments.text("codec").value_or("auto"));
  const CodecSpec& spec = chain.front();
  require_real_codec(spec);
  if (chain.size() > 1) {
    throw UsageError{"a dictionary belongs to one codec, not to a chain"};
  }
  if (!spec.options.empty()) {
    throw UsageError{"the text says all there is to say of a dictionary, so the codec takes no options here"};
  }

  InputFile text{arguments.operands()[0]};
  OutputFile output = dictionary_output(arguments.operands()[1], {arguments.operands()[0]}, arguments);
  output.save(parse_dictionary_text(arguments.codecs().get(spec.name), text).save());
}

}  // namespace

Command dict_import_command() {
  return {
      .name = "dict import",
      .operands = "TEXT OUTPUT",
      .min_operands = 2,
      .max_operands = 2,
      .summary = "make a dictionary file from its text form",
      .description =
          "TEXT is what \"coffret dict show --text\" prints. For huffman it may also be a table of symbols "
          "with their weights or their codes, as a spreadsheet saves it. \"-\" reads standard input.",
      .options = {{"codec", 'c', "CODEC", "the codec that the dictionary is for"}, replace_output_option},
      .examples = {"coffret dict import -c huffman letters.csv letters.dict"},
      .run = run_dict_import,
  };
}

}  // namespace coffret::cli
