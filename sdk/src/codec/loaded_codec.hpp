// What stands behind the public Codec and Dictionary handles.
#pragma once

#include <coffret/plugin.h>
#include <coffret/codec.hpp>

#include <memory>
#include <string>
#include <vector>

namespace coffret::detail {

/// A checked copy of a plugin's tables, at the host's own sizes: fields that the plugin lacks are zero.
struct LoadedCodec {
  std::shared_ptr<void> library;
  std::string origin;
  coffret_plugin_codec table{};
  std::optional<coffret_plugin_serializer> serializer;
  std::vector<coffret_plugin_option> options;

  // All zero where the plugin lacks the extension.
  coffret_plugin_streaming streaming{};
  coffret_plugin_explaining explaining{};
  coffret_plugin_named_dictionaries named_dictionaries{};
  coffret_plugin_prefix_codes prefix_codes{};
  coffret_plugin_rating rating{};
  coffret_plugin_memory memory{};
};

struct LoadedDictionary {
  Codec codec;  // before the handle, so that the library is still loaded when the handle is destroyed
  std::unique_ptr<coffret_plugin_dictionary, void (*)(coffret_plugin_dictionary*)> handle;
};

struct CodecAccess {
  static const LoadedCodec& loaded(const Codec& codec) { return *codec.loaded_; }
  static const LoadedDictionary& loaded(const Dictionary& dictionary) { return *dictionary.loaded_; }

  static Codec wrap(LoadedCodec loaded) { return Codec{std::make_shared<LoadedCodec>(std::move(loaded))}; }

  static Dictionary wrap(LoadedDictionary loaded) {
    return Dictionary{std::make_shared<LoadedDictionary>(std::move(loaded))};
  }
};

}  // namespace coffret::detail
