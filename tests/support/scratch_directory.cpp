#include "support/scratch_directory.hpp"

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <system_error>

namespace coffret::test {

namespace fs = std::filesystem;

ScratchDirectory::ScratchDirectory() {
  std::string pattern = fs::temp_directory_path() / "coffret-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) {
    throw std::system_error{errno, std::generic_category(), pattern};
  }
  path_ = pattern;
}

ScratchDirectory::~ScratchDirectory() {
  std::error_code failure;
  fs::remove_all(path_, failure);

  // These two cope with any depth.
  if (failure &&
      std::system(("chmod -R u+rwx '" + path_.string() + "'; rm -rf '" + path_.string() + "'").c_str()) != 0) {
    std::fprintf(stderr, "could not remove %s\n", path_.c_str());
  }
}

fs::path ScratchDirectory::write(const fs::path& name, ByteView content) const {
  return write(name, view_as_text(content));
}

fs::path ScratchDirectory::write(const fs::path& name, std::string_view content) const {
  fs::path file = path_ / name;
  fs::create_directories(file.parent_path());

  std::ofstream out{file, std::ios::binary};
  out.exceptions(std::ios::failbit | std::ios::badbit);
  out << content << std::flush;
  return file;
}

Bytes ScratchDirectory::read(const fs::path& name) const {
  Bytes content(fs::file_size(path_ / name));

  std::ifstream in{path_ / name, std::ios::binary};
  in.exceptions(std::ios::failbit | std::ios::badbit);
  in.read(reinterpret_cast<char*>(content.data()), static_cast<std::streamsize>(content.size()));
  return content;
}

}  // namespace coffret::test
