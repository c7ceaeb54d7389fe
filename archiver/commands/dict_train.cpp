#include <coffret/samples.hpp>
#include <coffret/text.hpp>

#include "commands/commands.hpp"
#include "console/console.hpp"
#include "files/dictionary_file.hpp"
#include "files/input_file.hpp"
#include "jobs/store_trees.hpp"
#include "options/dictionaries.hpp"

#include <filesystem>

namespace coffret::cli {
namespace {

Samples gather_samples(const std::vector<std::string>& paths, Console& console) {
  Samples samples;
  for (const std::string& path : paths) {
    std::error_code ignored;
    if (path != "-" && std::filesystem::is_directory(path, ignored)) {
      // With the slash, a symlink that the user names leads to its directory.
      samples.add_tree(path + "/", console.observer(printable(path)));
    } else {
      InputFile file{path};
      samples.add_stream(file);
    }
  }
  return samples;
}

/// Fails before any sample is read if a codec is missing.
std::string required_chain(const Arguments& arguments, const CodecRegistry& codecs) {
  std::string chain = arguments.text("codec").value_or("auto");
  for (const CodecSpec& spec : parse_codec_chain(chain)) {
    require_real_codec(spec);
    codecs.get(spec.name);
  }
  return chain;
}

void run_dict_train(const Arguments& arguments, Console& console) {
  const CodecRegistry codecs = arguments.codecs();
  const std::string chain = required_chain(arguments, codecs);

  TrainingOptions training{.level = arguments.level()};
  training.max_bytes = arguments.size_bytes("max-size").value_or(training.max_bytes);

  OutputFile output = dictionary_output(arguments.operands().front(), arguments.later_operands(), arguments);
  console.show_step(training_step);
  const Samples samples = gather_samples(arguments.later_operands(), console);
  output.save(Dictionary::train_in_chain(codecs, chain, samples.pieces(), training).save());
}

}  // namespace

Command dict_train_command() {
  return {
      .name = "dict train",
      .operands = "OUTPUT SAMPLE...",
      .min_operands = 2,
      .max_operands = any_number,
      .summary = "learn a dictionary from samples",
      .description =
          "A SAMPLE is a file, a directory of them, or \"-\" for standard input. Give many, each like the small "
          "records that the dictionary is to shrink. Of more than 16 MiB, an even choice is used. With a chain, the "
          "first codec that has dictionaries learns from what the filters before it make of the samples.",
      .options =
          {
              {"codec", 'c', "SPEC", "the codec that the dictionary is for, or a chain that has it"},
              level_option,
              {"max-size", '\0', "SIZE", "keep the dictionary within SIZE; the default is 112K"},
              replace_output_option,
              quiet_option,
          },
      .examples = {"coffret dict train -c zstd records.dict records/",
                   "coffret dict train -c delta+zstd readings.dict readings/"},
      .run = run_dict_train,
  };
}

}  // namespace coffret::cli
