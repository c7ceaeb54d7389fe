#include "codec/installation.hpp"

#include "os/library.hpp"

namespace coffret::codec {
namespace {

Installation find_installation() {
  const os::OwnFile own = os::find_own_file();
  if (own.path.empty()) {
    return {};
  }
  return {own.path, own.is_library ? own.path.parent_path() : own.path.parent_path().parent_path() / "lib"};
}

[[maybe_unused]] const Installation& installation_at_load = installation();

}  // namespace

std::filesystem::path Installation::plugin_directory() const {
  return own_file.empty() ? "" : library_directory / "coffret/plugins";
}

std::filesystem::path Installation::probe_program() const {
  // The second is its place in a build tree.
  for (const char* helpers : {COFFRET_HELPERS_FROM_LIBRARY, "../libexec/coffret"}) {
    std::filesystem::path program = (library_directory / helpers / "coffret-plugin-probe").lexically_normal();
    if (std::error_code ignored; !own_file.empty() && std::filesystem::exists(program, ignored)) {
      return program;
    }
  }
  return {};
}

const Installation& installation() {
  static const auto* const found = new Installation{find_installation()};
  return *found;
}

}  // namespace coffret::codec
