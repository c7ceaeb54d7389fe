// The folders in which plugins are looked for (plugin-abi.md, "Discovery").
#pragma once

#include <coffret/codec_registry.hpp>

#include <filesystem>
#include <string>
#include <vector>

namespace coffret::codec {

struct PluginFolder {
  /// Whoever names a folder vouches for it. The other two are searched unasked.
  enum class Kind { named, user, installed };

  std::filesystem::path path;  ///< absolute
  Kind kind = Kind::named;
};

/// In search order, each once.
std::vector<PluginFolder> build_search_path(const RegistryOptions& options);

/// The lines that follow "... is not installed": where the search went, why a library of that name was passed
/// over, and how to widen the search.
std::string missing_codec_advice(const CodecRegistry& registry, std::string_view codec_name);

}  // namespace coffret::codec
