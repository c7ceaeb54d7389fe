#include "codec/search_path.hpp"

#include <coffret/text.hpp>

#include "codec/installation.hpp"
#include "os/process.hpp"

#include <algorithm>
#include <sstream>

namespace coffret::codec {
namespace {

namespace fs = std::filesystem;

fs::path user_directory() {
  if (const fs::path data_home = os::environment("XDG_DATA_HOME"); data_home.is_absolute()) {
    return data_home / "coffret/plugins";
  }
  if (const fs::path home = os::environment("HOME"); home.is_absolute()) {
    return home / ".local/share/coffret/plugins";
  }
  return {};
}

/// COFFRET_PLUGIN_PATH as it was when the SDK was loaded, and the directory that its relative items start from.
struct InheritedPath {
  std::string value = os::environment("COFFRET_PLUGIN_PATH");
  std::error_code failure{};
  fs::path directory = value.empty() ? "" : fs::current_path(failure);
};

const InheritedPath& inherited_path() {
  static const auto* const inherited = new InheritedPath;
  return *inherited;
}

[[maybe_unused]] const InheritedPath& inherited_path_at_load = inherited_path();

std::vector<fs::path> listed_directories() {
  const std::string value = os::environment("COFFRET_PLUGIN_PATH");
  const fs::path start = value == inherited_path().value ? inherited_path().directory : "";

  std::vector<fs::path> directories;
  std::istringstream listed{value};
  for (std::string directory; std::getline(listed, directory, ':');) {
    directories.push_back(directory.empty() ? "" : start / directory);
  }
  return directories;
}

std::string with_home_as_tilde(const std::string& path) {
  const std::string home = os::environment("HOME");
  return home.size() > 1 && path.starts_with(home + "/") ? "~" + path.substr(home.size()) : path;
}

}  // namespace

std::vector<PluginFolder> build_search_path(const RegistryOptions& options) {
  std::vector<PluginFolder> folders;
  const auto add = [&folders](const fs::path& directory, PluginFolder::Kind kind) {
    // In PATH an empty item means the working directory. Here it means nothing.
    std::error_code failure;
    const fs::path absolute = directory.empty() ? directory : fs::absolute(directory, failure);
    if (!absolute.empty() && std::ranges::count(folders, absolute, &PluginFolder::path) == 0) {
      folders.push_back({absolute, kind});
    }
  };

  for (const fs::path& directory : options.plugin_directories) {
    add(directory, PluginFolder::Kind::named);
  }
  if (options.search_standard_directories) {
    for (const fs::path& directory : listed_directories()) {
      add(directory, PluginFolder::Kind::named);
    }
    add(user_directory(), PluginFolder::Kind::user);
    add(installation().plugin_directory(), PluginFolder::Kind::installed);
  }
  return folders;
}

std::string missing_codec_advice(const CodecRegistry& registry, std::string_view codec_name) {
  std::string searched;
  for (const fs::path& directory : registry.search_path()) {
    searched += (searched.empty() ? "" : ", ") + printable(with_home_as_tilde(directory.string()));
  }

  std::string passed_over;
  for (const RejectedPlugin& plugin : registry.inventory().rejected) {
    if (plugin.path.stem() == codec_name) {
      passed_over += "\n  passed over " + printable(with_home_as_tilde(plugin.path.string())) + ": " + plugin.reason;
    }
  }

  return "\n  searched: " + (searched.empty() ? "no folder" : searched) + passed_over;
}

}  // namespace coffret::codec
