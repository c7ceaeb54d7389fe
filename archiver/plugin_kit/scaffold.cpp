#include "plugin_kit/scaffold.hpp"

#include <coffret/error.hpp>
#include <coffret/io.hpp>

#include "template_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>
#include <random>

namespace coffret::cli {
namespace {

using Placeholders = std::map<std::string, std::string>;

std::uint64_t draw_codec_id() {
  constexpr std::uint64_t first_free_id = 256;
  std::random_device entropy;
  return std::uniform_int_distribution{first_free_id, std::numeric_limits<std::uint64_t>::max()}(entropy);
}

void write_filled_in(const std::filesystem::path& path, std::string text, const Placeholders& placeholders) {
  for (const auto& [placeholder, value] : placeholders) {
    for (std::size_t at = 0; (at = text.find(placeholder, at)) != std::string::npos; at += value.size()) {
      text.replace(at, placeholder.size(), value);
    }
  }

  FileSink file{path};
  file.write(view_as_bytes(text));
  file.finish();
}

}  // namespace

std::uint64_t write_scaffold(const std::string& name) {
  const std::uint64_t id = draw_codec_id();
  std::string symbol = name;
  std::replace(symbol.begin(), symbol.end(), '-', '_');
  const Placeholders placeholders{
      {"TEMPLATE_NAME", name}, {"TEMPLATE_SYMBOL", symbol}, {"TEMPLATE_ID", fmt::format("0x{:016x}", id)}};

  const std::filesystem::path folder = name;
  if (std::error_code failure; !std::filesystem::create_directory(folder, failure)) {
    const std::error_code exists = std::make_error_code(std::errc::file_exists);
    const std::error_code cause = failure ? failure : exists;
    throw Error{cause == exists ? ErrorCode::already_exists : ErrorCode::system,
                fmt::format("{}: cannot make the folder: {}", name, cause.message())};
  }

  try {
    write_filled_in(folder / "CMakeLists.txt", template_build_file, placeholders);
    write_filled_in(folder / "codec.c", template_codec, placeholders);
    write_filled_in(folder / "dictionary.c", template_dictionary, placeholders);
    write_filled_in(folder / "dictionary.h", template_dictionary_header, placeholders);
  } catch (...) {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
    throw;
  }
  return id;
}

}  // namespace coffret::cli
