#include "os/process.hpp"

#include <coffret/text.hpp>

#include "os/posix/last_error.hpp"
#include "os/system_error.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <algorithm>
#include <memory>

namespace coffret::cli::os {

std::filesystem::path program_path() {
  return std::filesystem::read_symlink("/proc/self/exe");
}

void replace_process(const std::filesystem::path& program, std::vector<std::string> words) {
  words.insert(words.begin(), program.string());

  std::vector<char*> pointers(words.size() + 1, nullptr);
  std::transform(words.begin(), words.end(), pointers.begin(), [](std::string& word) { return word.data(); });

  execv(program.c_str(), pointers.data());
  if (const std::error_code cause = last_error(); cause != std::errc::no_such_file_or_directory) {
    throw system_error("cannot start " + printable(program.string()), cause);
  }
}

void* find_loaded_symbol(const std::string& library, const char* name) {
  const std::unique_ptr<void, int (*)(void*)> handle{dlopen(library.c_str(), RTLD_NOW | RTLD_NOLOAD), dlclose};
  return handle != nullptr ? dlsym(handle.get(), name) : nullptr;
}

}  // namespace coffret::cli::os
