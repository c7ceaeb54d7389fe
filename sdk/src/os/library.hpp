// Shared libraries: loading one, and finding the one that holds the SDK.
#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

namespace coffret::os {

/// With its dot.
std::string_view library_extension();

/// A loaded library. It is unloaded with the last copy.
using Library = std::shared_ptr<void>;

/// Throws ErrorCode::codec_failed if the fault lies with the library, and a SystemError if it lies with the machine.
Library load_library(const std::filesystem::path& path);

/// Null if the library does not export it.
void* find_symbol(const Library& library, const char* name);

/// The file that this code was loaded from.
struct OwnFile {
  std::filesystem::path path;  ///< absolute, or empty if it cannot be found
  bool is_library = false;     ///< and not a program that the SDK is linked into
};

OwnFile find_own_file();

}  // namespace coffret::os
