#include "codec/search_path.hpp"

#include <coffret/text.hpp>

#include <dlfcn.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>

namespace coffret::codec {
namespace {

namespace fs = std::filesystem;

/// A set-id program must not take the place of its code from its caller.
std::string environment(const char* name) {
  const char* value = secure_getenv(name);
  return value == nullptr ? "" : value;
}

fs::path user_directory() {
  if (const fs::path data_home = environment("XDG_DATA_HOME"); data_home.is_absolute()) {
    return data_home / "coffret/plugins";
  }
  if (const fs::path home = environment("HOME"); home.is_absolute()) {
    return home / ".local/share/coffret/plugins";
  }
  return {};
}

/// Beside libcoffret.so, or in ../lib if the SDK is linked into the program.
fs::path installed_directory() {
  std::error_code failure;
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&installed_directory), &library) != 0 && library.dli_fname != nullptr &&
      fs::path{library.dli_fname}.filename().string().find(".so") != std::string::npos) {
    const fs::path file = fs::canonical(library.dli_fname, failure);
    return failure ? fs::path{} : file.parent_path() / "coffret/plugins";
  }

  const fs::path program = fs::read_symlink("/proc/self/exe", failure);
  return failure ? fs::path{} : program.parent_path().parent_path() / "lib/coffret/plugins";
}

std::string with_home_as_tilde(const std::string& path) {
  const std::string home = environment("HOME");
  return home.size() > 1 && path.starts_with(home + "/") ? "~" + path.substr(home.size()) : path;
}

}  // namespace

std::vector<fs::path> build_search_path(const RegistryOptions& options) {
  std::vector<fs::path> wanted = options.plugin_directories;
  if (options.search_standard_directories) {
    std::istringstream listed{environment("COFFRET_PLUGIN_PATH")};
    for (std::string directory; std::getline(listed, directory, ':');) {
      wanted.emplace_back(directory);
    }
    wanted.push_back(user_directory());
    wanted.push_back(installed_directory());
  }

  std::vector<fs::path> search_path;
  for (const fs::path& directory : wanted) {
    // In PATH an empty item means the working directory. Here it means nothing.
    std::error_code failure;
    const fs::path absolute = directory.empty() ? directory : fs::absolute(directory, failure);
    if (!absolute.empty() && std::count(search_path.begin(), search_path.end(), absolute) == 0) {
      search_path.push_back(absolute);
    }
  }
  return search_path;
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

  return "\n  searched: " + (searched.empty() ? "no folder" : searched) + passed_over +
         "\n  add its folder with --plugin-dir or COFFRET_PLUGIN_PATH";
}

}  // namespace coffret::codec
