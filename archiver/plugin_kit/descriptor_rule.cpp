#include <coffret/plugin.h>

#include "files/plugin_library.hpp"
#include "plugin_kit/rules.hpp"

#include <set>

namespace coffret::cli {
namespace {

/// The host's loader has checked each field. These are the faults that it lets pass.
void check_descriptor(CheckCase& check) {
  check.progress.note("reading the descriptor");
  require(check.codec.summary().find('\n') == std::string_view::npos, "its summary is more than one line");

  std::set<std::string> names;
  for (const CodecOption& option : check.codec.options()) {
    require(names.insert(option.name).second, "two options are called \"" + option.name + "\"");
  }

  const coffret_plugin_entry_function entry = entry_point_of(check.codec);
  check.progress.note("calling the entry point as a later host would");
  require(entry(COFFRET_PLUGIN_ABI_VERSION + 1) != nullptr, "it refuses a host with a later ABI version");

  const coffret_plugin_codec* table = entry(COFFRET_PLUGIN_ABI_VERSION);
  if (table->struct_size >= sizeof *table && table->find_extension != nullptr) {
    check.progress.note("asking for extensions that do not exist");
    require(table->find_extension("no-such-extension", 1) == nullptr, "it offers an extension that it cannot know");
    for (const Rule& rule : extension_rules()) {
      require(table->find_extension(std::string{rule.name}.c_str(), 1000) == nullptr,
              "it offers an extension at a revision that it cannot know");
    }
  }
}

}  // namespace

Rule descriptor_rule() {
  return {"descriptor", "the library loads, and describes itself to this host and to later ones", 1,
          DictionaryUse::none, check_descriptor};
}

}  // namespace coffret::cli
