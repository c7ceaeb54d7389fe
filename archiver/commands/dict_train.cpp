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

void run_dict_train(const Arguments& arguments, Console& console) {
  const CodecSpec spec = required_codec(arguments);
  const Codec codec = arguments.codecs().get(spec.name);

  TrainingOptions training{.options = spec.options, .level = arguments.level()};
  training.max_bytes = arguments.size_bytes("max-size").value_or(training.max_bytes);

  OutputFile output = dictionary_output(arguments.operands().front(), arguments.later_operands(), arguments);
  console.show_step(training_step);
  const Samples samples = gather_samples(arguments.later_operands(), console);
  output.save(Dictionary::train(codec, samples.pieces(), training).save());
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
          "records that the dictionary is to shrink. Of more than 16 MiB, an even choice is used.",
      .options =
          {
              dictionary_codec_option,
              level_option,
              {"max-size", '\0', "SIZE", "keep the dictionary within SIZE; the default is 112K"},
              replace_output_option,
              quiet_option,
          },
      .examples = {"coffret dict train -c zstd records.dict records/"},
      .run = run_dict_train,
  };
}

}  // namespace coffret::cli
