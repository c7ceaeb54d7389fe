// A plugin's own tables, for the rules that must see what the SDK hides: a status, a rating past 100, a stream's
// pieces.
#pragma once

#include <coffret/plugin.h>

#include "plugin_kit/rules.hpp"

#include <algorithm>
#include <cstring>
#include <memory>

namespace coffret::cli {

/// Null if the codec does not offer it.
const void* find_raw_extension(const Codec& codec, const char* name);

/// The codec offers it. Fields that its table lacks are zero.
template <class Table>
Table raw_extension(const Codec& codec, const char* name) {
  const auto* const declared = static_cast<const Table*>(find_raw_extension(codec, name));
  Table table{};
  std::memcpy(&table, declared, std::min<std::size_t>(declared->struct_size, sizeof table));
  return table;
}

/// Whether it is a status by which a plugin turns a request down, and not one of its own failure.
bool is_refusal(coffret_plugin_status status);

/// The plugin's own handle of a dictionary.
class RawDictionary {
 public:
  RawDictionary(const Codec& codec, const Dictionary& dictionary);

  const coffret_plugin_dictionary* get() const { return handle_.get(); }

 private:
  std::unique_ptr<coffret_plugin_dictionary, void (*)(coffret_plugin_dictionary*)> handle_{nullptr, nullptr};
};

class RawSettings {
 public:
  /// The defaults.
  explicit RawSettings(const Codec& codec);

  /// The defaults, and then each option's ends or words alone.
  static std::vector<RawSettings> each_choice(const Codec& codec);

  /// Valid until the next call.
  const coffret_plugin_settings* get(CpuLevel cpu = cpu_level());

  std::string describe() const;

  int level = default_level;
  const coffret_plugin_dictionary* dictionary = nullptr;

 private:
  coffret_plugin_settings settings_{};
  std::vector<std::int64_t> values_;
  std::string choice_;
};

/// Collects a plugin's output. If it is told to refuse, it answers NO_MEMORY.
class RawSink {
 public:
  explicit RawSink(bool refuses = false) : refuses_{refuses} {}
  RawSink(const RawSink&) = delete;
  RawSink& operator=(const RawSink&) = delete;

  const coffret_plugin_sink* get() const { return &table_; }
  const Bytes& bytes() const { return bytes_; }

  /// Requires that a call which gave this status has stopped at a refusal, and passed it on.
  void require_obedience(coffret_plugin_status status) const;

 private:
  static coffret_plugin_status write(void* state, const std::uint8_t* data, std::uint64_t size);

  coffret_plugin_sink table_{sizeof(coffret_plugin_sink), this, write};
  Bytes bytes_;
  bool refuses_;
  unsigned refusal_count_ = 0;
};

}  // namespace coffret::cli
