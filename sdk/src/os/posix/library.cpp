#include "os/library.hpp"

#include <coffret/text.hpp>

#include "os/posix/conventions.hpp"

#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>

#include <bit>
#include <cstring>
#include <fstream>

namespace coffret::os {
namespace {

template <class Record>
bool read_elf_record(std::ifstream& file, Record& record) {
  if (file.read(reinterpret_cast<char*>(&record), sizeof record).bad()) {
    throw SystemError{"cannot read a plugin", error_of(errno)};
  }
  return file.good();
}

bool is_native_elf(const ElfW(Ehdr) & header) {
  return std::memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 &&
         header.e_ident[EI_CLASS] == (sizeof(void*) == 8 ? ELFCLASS64 : ELFCLASS32) &&
         header.e_ident[EI_DATA] == (std::endian::native == std::endian::little ? ELFDATA2LSB : ELFDATA2MSB);
}

/// The loader would say of such a library that there is no such file.
bool is_for_another_cpu(const ElfW(Ehdr) & header) {
  Dl_info own{};
  return dladdr(reinterpret_cast<void*>(&is_for_another_cpu), &own) != 0 &&
         static_cast<const ElfW(Ehdr)*>(own.dli_fbase)->e_machine != header.e_machine;
}

/// Throws for the files that the loader does not survive: it waits for ever on a FIFO, and dies of SIGBUS on a library
/// that is cut short. Every other fault is left for the loader to name.
void check_library_file(const std::filesystem::path& path) {
  std::error_code failure;
  const std::uintmax_t file_bytes = std::filesystem::file_size(path, failure);
  if (std::error_code ignored;
      std::filesystem::is_other(path, ignored) || std::filesystem::is_directory(path, ignored)) {
    throw Error{ErrorCode::codec_failed, "it cannot be loaded: it is not a regular file"};
  }

  std::ifstream file{path, std::ios::binary};
  ElfW(Ehdr) header{};
  if (failure || !read_elf_record(file, header) || !is_native_elf(header)) {
    return;
  }

  if (is_for_another_cpu(header)) {
    throw Error{ErrorCode::codec_failed, "it cannot be loaded: it is built for another kind of CPU"};
  }

  file.seekg(static_cast<std::streamoff>(header.e_phoff));
  ElfW(Phdr) segment{};
  for (unsigned number = 0; number < header.e_phnum && read_elf_record(file, segment); ++number) {
    if (segment.p_type == PT_LOAD &&
        (segment.p_offset > file_bytes || segment.p_filesz > file_bytes - segment.p_offset)) {
      throw Error{ErrorCode::codec_failed, "it cannot be loaded: the file is cut short"};
    }
  }
}

/// Whether a library of some size would still find room.
bool has_spare_addresses() {
  constexpr std::size_t probe_bytes = std::size_t{8} << 20;
  void* room = mmap(nullptr, probe_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return room != MAP_FAILED && munmap(room, probe_bytes) == 0;
}

/// The dynamic loader gives its cause as text alone, and none at all for a mapping that fails.
[[noreturn]] void fail_to_load(const std::filesystem::path& path) {
  std::string cause = dlerror();
  if (const std::string prefix = path.string() + ": "; cause.starts_with(prefix)) {
    cause.erase(0, prefix.size());
  }

  const std::string failed_action = "cannot load the plugin " + printable(path.string());
  for (const int number : {EMFILE, ENFILE, ENOMEM, EIO}) {
    if (cause.ends_with(std::generic_category().message(number))) {
      throw SystemError{failed_action, error_of(number)};
    }
  }
  if (!has_spare_addresses()) {
    throw SystemError{failed_action, error_of(ENOMEM)};
  }
  throw Error{ErrorCode::codec_failed, "it cannot be loaded: " + printable(cause)};
}

}  // namespace

std::string_view library_extension() {
  return ".so";
}

Library load_library(const std::filesystem::path& path) {
  check_library_file(path);

  // The loader knows a library by the text of its path, and a relative one means another file after a chdir.
  const std::filesystem::path absolute = std::filesystem::absolute(path);
  void* handle = dlopen(absolute.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr) {
    fail_to_load(absolute);
  }
  return {handle, dlclose};
}

void* find_symbol(const Library& library, const char* name) {
  return dlsym(library.get(), name);
}

OwnFile find_own_file() {
  namespace fs = std::filesystem;

  std::error_code ignored;
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&find_own_file), &library) != 0 && library.dli_fname != nullptr &&
      fs::path{library.dli_fname}.filename().string().find(library_extension()) != std::string::npos) {
    return {fs::canonical(library.dli_fname, ignored), true};
  }
  return {fs::read_symlink("/proc/self/exe", ignored), false};
}

}  // namespace coffret::os
