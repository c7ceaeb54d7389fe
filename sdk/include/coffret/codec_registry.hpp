// Finding and loading codec plugins.
#pragma once

#include <coffret/export.h>
#include <coffret/plugin.h>
#include <coffret/codec.hpp>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coffret {

struct RegistryOptions {
  /// Searched first, in this order.
  std::vector<std::filesystem::path> plugin_directories{};

  /// Then COFFRET_PLUGIN_PATH, coffret/plugins in the user's XDG data folder, and coffret/plugins beside the library.
  bool search_standard_directories = true;

  /// Plugins linked into the program (COFFRET_PLUGIN_STATIC_ENTRY). They come before any library.
  std::vector<coffret_plugin_entry_function> static_plugins{};
};

struct RejectedPlugin {
  std::filesystem::path path;
  std::string reason;
};

struct PluginInventory {
  std::vector<Codec> codecs;  ///< by name
  std::vector<RejectedPlugin> rejected;
};

/// Loads this very library, without any search. Throws ErrorCode::codec_failed, saying why it is no usable plugin.
COFFRET_API Codec load_plugin(const std::filesystem::path& library);

/// The codecs that a writer or reader may use. A library is loaded when it is first needed.
/// Copies share their state and are safe to use from several threads.
class COFFRET_API CodecRegistry {
 public:
  /// Searches the standard folders.
  CodecRegistry();
  explicit CodecRegistry(const RegistryOptions& options);

  std::optional<Codec> find(std::string_view name) const;

  /// `likely_name` spares loading other libraries; the id alone decides.
  std::optional<Codec> find(std::uint64_t id, std::string_view likely_name) const;

  /// One of the codecs that ship with Coffret, and never another of its name. It looks only at libraries called after
  /// the codec.
  std::optional<Codec> find_shipped(std::string_view name) const;

  /// Like `find`, but throws ErrorCode::missing_codec, saying where it looked.
  Codec get(std::string_view name) const;

  /// Loads every library on the search path.
  PluginInventory inventory() const;

  /// The folders, in the order in which they are searched.
  const std::vector<std::filesystem::path>& search_path() const;

 private:
  struct COFFRET_HIDDEN State;
  std::shared_ptr<State> state_;
};

}  // namespace coffret
