#include "codec/installation.hpp"

#include <dlfcn.h>

namespace coffret::codec {
namespace {

Installation find_installation() {
  namespace fs = std::filesystem;

  std::error_code failure;
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&find_installation), &library) != 0 && library.dli_fname != nullptr &&
      fs::path{library.dli_fname}.filename().string().find(".so") != std::string::npos) {
    const fs::path file = fs::canonical(library.dli_fname, failure);
    return failure ? Installation{} : Installation{file, file.parent_path()};
  }

  const fs::path program = fs::read_symlink("/proc/self/exe", failure);
  return failure ? Installation{} : Installation{program, program.parent_path().parent_path() / "lib"};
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
