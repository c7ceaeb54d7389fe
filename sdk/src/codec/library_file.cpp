#include "codec/library_file.hpp"

#include <coffret/error.hpp>

#include "io/system_error.hpp"

#include <dlfcn.h>
#include <link.h>

#include <bit>
#include <cstring>
#include <fstream>

namespace coffret::codec {
namespace {

template <class Record>
bool read_elf_record(std::ifstream& file, Record& record) {
  if (file.read(reinterpret_cast<char*>(&record), sizeof record).bad()) {
    throw io::SystemError{"cannot read a plugin"};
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

}  // namespace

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

}  // namespace coffret::codec
