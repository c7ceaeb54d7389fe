#include "codec/loader.hpp"

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include "codec/loaded_codec.hpp"
#include "format/codec_ids.hpp"
#include "os/library.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <cstring>

namespace coffret::codec {
namespace {

constexpr std::uint32_t max_option_count = 256;
constexpr std::int64_t max_option_words = 256;

void require(bool condition, const std::string& reason) {
  if (!condition) {
    throw Error{ErrorCode::codec_failed, reason};
  }
}

/// Reads only as much of a table as the plugin declares, and leaves the rest zero.
template <class Table>
Table copy_table(const Table* table, std::size_t required_bytes, std::string_view what) {
  require(table != nullptr && table->struct_size >= required_bytes,
          fmt::format("its {} is missing or too short", what));

  Table copy{};
  std::memcpy(&copy, table, std::min<std::size_t>(table->struct_size, sizeof copy));
  return copy;
}

coffret_plugin_option checked_option(const coffret_plugin_option* declared) {
  const auto option = copy_table(declared, offsetof(coffret_plugin_option, value_names), "option table");
  require(option.name != nullptr && format::is_valid_codec_name(option.name) && option.summary != nullptr,
          "an option lacks a valid name or a summary");
  require(option.minimum <= option.default_value && option.default_value <= option.maximum,
          fmt::format("the default of its option \"{}\" is out of range", option.name));

  if (option.value_names != nullptr) {
    const auto last = static_cast<std::uint64_t>(option.maximum) - static_cast<std::uint64_t>(option.minimum);
    require(last < max_option_words && std::count(option.value_names, option.value_names + last + 1, nullptr) == 0,
            fmt::format("its option \"{}\" does not name every value", option.name));
  }
  return option;
}

coffret_plugin_serializer checked_serializer(const coffret_plugin_serializer* declared) {
  const auto table = copy_table(declared, 0, "dictionary serializer");
  require(table.train && table.serialize && table.deserialize && table.write_text && table.parse_text && table.destroy,
          "its dictionary serializer lacks a function");
  return table;
}

template <class Table>
bool copy_extension(const coffret_plugin_codec& codec, const char* name, Table& copy) {
  const void* declared = codec.find_extension != nullptr ? codec.find_extension(name, 1) : nullptr;
  if (declared != nullptr) {
    copy = copy_table(static_cast<const Table*>(declared), 0, name);
  }
  return declared != nullptr;
}

void load_extensions(detail::LoadedCodec& loaded) {
  const auto require_whole = [](bool condition, const char* name) {
    require(condition, fmt::format("its extension \"{}\" is not complete", name));
  };

  copy_extension(loaded.table, COFFRET_PLUGIN_EXPLAINING, loaded.explaining);

  if (auto& table = loaded.streaming; copy_extension(loaded.table, COFFRET_PLUGIN_STREAMING, table)) {
    require_whole(table.open && table.write && table.finish && table.close, COFFRET_PLUGIN_STREAMING);
  }

  if (auto& table = loaded.prefix_codes; copy_extension(loaded.table, COFFRET_PLUGIN_PREFIX_CODES, table)) {
    require_whole(loaded.serializer && table.from_weights && table.get_codes, COFFRET_PLUGIN_PREFIX_CODES);
  }

  if (auto& table = loaded.rating; copy_extension(loaded.table, COFFRET_PLUGIN_RATING, table)) {
    require_whole(table.rate && table.kind && format::is_valid_kind_name(table.kind), COFFRET_PLUGIN_RATING);
  }

  if (auto& table = loaded.memory; copy_extension(loaded.table, COFFRET_PLUGIN_MEMORY, table)) {
    require_whole(table.working_bytes != nullptr, COFFRET_PLUGIN_MEMORY);
  }

  if (auto& table = loaded.named_dictionaries; copy_extension(loaded.table, COFFRET_PLUGIN_NAMED_DICTIONARIES, table)) {
    for (std::uint32_t row = 0; row < table.count; ++row) {
      require_whole(loaded.serializer && table.names && table.texts && table.names[row] && table.texts[row] &&
                        format::is_valid_codec_name(table.names[row]),
                    COFFRET_PLUGIN_NAMED_DICTIONARIES);
    }
  }
}

detail::LoadedCodec describe(coffret_plugin_entry_function entry) {
  const coffret_plugin_codec* declared = entry(COFFRET_PLUGIN_ABI_VERSION);
  require(declared != nullptr, fmt::format("it needs a plugin ABI newer than version {}", COFFRET_PLUGIN_ABI_VERSION));

  detail::LoadedCodec loaded;
  loaded.table = copy_table(declared, offsetof(coffret_plugin_codec, serializer), "descriptor");

  const coffret_plugin_codec& table = loaded.table;
  require(table.abi_version >= 1 && table.abi_version <= COFFRET_PLUGIN_ABI_VERSION,
          fmt::format("it is built for plugin ABI {}, and this is {}", table.abi_version, COFFRET_PLUGIN_ABI_VERSION));
  require(table.name != nullptr && format::is_valid_codec_name(table.name),
          "its name is not 1 to 32 lower-case letters, digits, '-' and '_'");
  require(std::strcmp(table.name, "auto") != 0 && std::strcmp(table.name, "stored") != 0, "its name is reserved");
  require(table.id != 0 && table.revision != 0, "its id or its revision is 0");
  require(table.summary != nullptr, "it has no summary");
  require(table.create_context && table.destroy_context && table.bound && table.encode && table.decode,
          "its descriptor lacks a function");
  require(table.option_count <= max_option_count && (table.option_count == 0 || table.options != nullptr),
          "its option table is not valid");

  for (const coffret_plugin_option* option : std::span{table.options, table.option_count}) {
    loaded.options.push_back(checked_option(option));
  }
  if (table.serializer != nullptr) {
    loaded.serializer = checked_serializer(table.serializer);
  }
  load_extensions(loaded);
  return loaded;
}

}  // namespace

Codec load_library(const std::filesystem::path& path) {
  os::Library library = os::load_library(path);
  void* entry = os::find_symbol(library, COFFRET_PLUGIN_ENTRY_SYMBOL);
  require(entry != nullptr, "it is not a Coffret plugin: it does not export " COFFRET_PLUGIN_ENTRY_SYMBOL);

  detail::LoadedCodec loaded = describe(reinterpret_cast<coffret_plugin_entry_function>(entry));
  loaded.library = std::move(library);
  loaded.origin = path.string();
  return detail::CodecAccess::wrap(std::move(loaded));
}

Codec load_static(coffret_plugin_entry_function entry) {
  return detail::CodecAccess::wrap(describe(entry));
}

}  // namespace coffret::codec
