#include <coffret/text.hpp>

#include "commands/commands.hpp"
#include "console/console.hpp"
#include "manual/completions.hpp"
#include "manual/man_page.hpp"
#include "parsing/arguments.hpp"

#include <fmt/core.h>

namespace coffret::cli {
namespace {

std::string codec_name_lines(const CodecRegistry& registry) {
  std::string lines = "auto\nstored\n";
  for (const Codec& codec : registry.inventory().codecs) {
    lines += fmt::format("{}\n", codec.name());
  }
  return lines;
}

void run_generate(const Arguments& arguments, Console& console) {
  const std::string& what = arguments.operands().front();

  if (what == "man") {
    console.print(man_page(all_commands()));
  } else if (what == "bash") {
    console.print(bash_completion(all_commands()));
  } else if (what == "zsh") {
    console.print(zsh_completion(all_commands()));
  } else if (what == "fish") {
    console.print(fish_completion(all_commands()));
  } else if (what == "codecs") {
    console.print(codec_name_lines(arguments.codecs()));
  } else {
    throw UsageError{fmt::format("generate takes man, bash, zsh, fish or codecs, not \"{}\"", printable(what))};
  }
}

}  // namespace

Command generate_command() {
  return {
      .name = "generate",
      .operands = "man|bash|zsh|fish|codecs",
      .min_operands = 1,
      .max_operands = 1,
      .summary = "print the manual page, or the completions for a shell",
      .description =
          "Prints the manual page, or a script that makes a shell complete commands and options. An installation "
          "has these files already. \"codecs\" prints the names that the scripts offer for --codec.",
      .examples = {"coffret generate man | man -l -", "source <(coffret generate bash)"},
      .run = run_generate,
  };
}

}  // namespace coffret::cli
