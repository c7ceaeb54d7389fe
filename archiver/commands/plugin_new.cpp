#include <coffret/text.hpp>

#include "commands/commands.hpp"
#include "console/console.hpp"
#include "parsing/arguments.hpp"
#include "plugin_kit/scaffold.hpp"

#include <fmt/core.h>

namespace coffret::cli {
namespace {

void check_new_codec_name(const std::string& name) {
  // The ABI allows a leading '-', but no command would take such a folder or codec for an operand.
  if (name.empty() || name.size() > 32 || name.front() == '-' ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos) {
    throw UsageError{fmt::format(
        "\"{}\" cannot name a codec: use 1 to 32 lower-case letters, digits, '-' and '_', with no '-' first",
        printable(name))};
  }
  if (name == "auto" || name == "stored") {
    throw UsageError{fmt::format("the name \"{}\" is reserved", name)};
  }
}

void run_plugin_new(const Arguments& arguments, Console& console) {
  const std::string& name = arguments.operands().front();
  check_new_codec_name(name);

  const std::optional<Codec> namesake = arguments.codecs().find(name);
  const std::uint64_t id = write_scaffold(name);

  console.say(
      fmt::format("wrote the codec \"{0}\", with the id {1:016x}. To build and check it:\n"
                  "  cmake -S {0} -B {0}/build && cmake --build {0}/build\n"
                  "  coffret plugin check {0}/build/{0}.so",
                  name, id));
  if (namesake) {
    console.say(printable(namesake->origin()) + " has the same name; the one that is found first will hide the other");
  }
}

}  // namespace

Command plugin_new_command() {
  return {
      .name = "plugin new",
      .operands = "NAME",
      .min_operands = 1,
      .max_operands = 1,
      .summary = "start a codec of your own",
      .description =
          "Writes the folder NAME: a small working codec in C, with a dictionary and a fresh id, which builds "
          "with CMake against an installed Coffret.",
      .examples = {"coffret plugin new nibbles"},
      .run = run_plugin_new,
  };
}

}  // namespace coffret::cli
