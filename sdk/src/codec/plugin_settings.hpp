// PluginSettings holds the user's options for a codec, checked, in the form that its plugin takes.
#pragma once

#include <coffret/plugin.h>
#include <coffret/codec.hpp>

#include <vector>

namespace coffret::codec {

CodecOption describe_option(const coffret_plugin_option& option);

/// Throws ErrorCode::invalid_argument unless `level` is from min_level to max_level.
void check_level(int level);

class PluginSettings {
 public:
  /// Throws ErrorCode::invalid_argument, naming what the codec would accept.
  PluginSettings(const Codec& codec, const CoderOptions& options);
  PluginSettings(const PluginSettings&) = delete;
  PluginSettings& operator=(const PluginSettings&) = delete;

  const coffret_plugin_settings* get() const { return &settings_; }

 private:
  std::vector<std::int64_t> option_values_;
  coffret_plugin_settings settings_{};
};

}  // namespace coffret::codec
