#include "program/helper_program.hpp"

#include <coffret/text.hpp>

#include "console/console.hpp"
#include "os/process.hpp"
#include "parsing/arguments.hpp"
#include "program/program.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

namespace coffret::cli {
namespace {

/// `top` is the directory above the program's own.
std::string why_missing(std::string_view command, const std::filesystem::path& top) {
  const std::map<std::string_view, std::string_view> left_out{{"convert", COFFRET_CONVERT_LEFT_OUT},
                                                              {"mount", COFFRET_MOUNT_LEFT_OUT}};
  if (const std::string_view cause = left_out.at(command); !cause.empty()) {
    return fmt::format("it was left out of the build, since {}", cause);
  }
  if (std::error_code ignored; std::filesystem::exists(top / "CMakeCache.txt", ignored)) {
    return fmt::format("it has not been built yet; run \"cmake --build {} --target coffret_{}\"",
                       printable(top.string()), command);
  }
  return "it belongs to this build, but was not installed or copied with the program; install Coffret again";
}

}  // namespace

void start_helper_program(const Arguments& arguments, Console& console) {
  console.flush();

  const std::filesystem::path here = os::program_path().parent_path();
  const std::string name = fmt::format("coffret-{}", arguments.command_name());
  const std::filesystem::path installed = (here / COFFRET_INSTALLED_HELPERS / name).lexically_normal();
  const std::filesystem::path in_build_tree = here.parent_path() / "libexec/coffret" / name;

  os::replace_process(installed, arguments.words());
  os::replace_process(in_build_tree, arguments.words());
  throw Error{ErrorCode::unsupported,
              fmt::format("this installation has no \"{}\": {} is missing\n  {}", arguments.command_name(),
                          printable(installed.string()), why_missing(arguments.command_name(), here.parent_path()))};
}

int helper_main(Command command, void (*run)(const Arguments&, Console&), int argc, char** argv) {
  command.run = run;
  return run_program([&](Console& console) { run_command(command, {argv + std::min(argc, 1), argv + argc}, console); });
}

}  // namespace coffret::cli
