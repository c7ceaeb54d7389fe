// Each command is defined in the file of its name.
#pragma once

#include "parsing/command.hpp"

namespace coffret::cli {

Command create_command();
Command add_command();
Command extract_command();
Command list_command();
Command diff_command();
Command mount_command();
Command test_command();
Command repair_command();
Command info_command();
Command convert_command();
Command encode_command();
Command decode_command();
Command dict_train_command();
Command dict_import_command();
Command dict_show_command();
Command analyze_command();
Command plugin_list_command();
Command plugin_new_command();
Command plugin_check_command();
Command plugin_bench_command();
Command generate_command();

/// In the order of the help.
inline std::vector<Command> all_commands() {
  return {
      create_command(),   add_command(),         extract_command(),    list_command(),         diff_command(),
      mount_command(),    test_command(),        repair_command(),     info_command(),         convert_command(),
      encode_command(),   decode_command(),      dict_train_command(), dict_import_command(),  dict_show_command(),
      analyze_command(),  plugin_list_command(), plugin_new_command(), plugin_check_command(), plugin_bench_command(),
      generate_command(),
  };
}

}  // namespace coffret::cli
