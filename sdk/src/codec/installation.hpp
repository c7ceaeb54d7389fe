// Where the SDK's own file lies, and the parts that are installed relative to it.
#pragma once

#include <filesystem>

namespace coffret::codec {

/// All are absolute, and empty if they cannot be found.
struct Installation {
  std::filesystem::path own_file;  ///< libcoffret.so, or the program that the SDK is linked into
  std::filesystem::path library_directory;

  std::filesystem::path plugin_directory() const;
  std::filesystem::path probe_program() const;
};

/// Found when the SDK is loaded, since the loader may know it by a path that is relative to the working directory.
const Installation& installation();

}  // namespace coffret::codec
