#include "zstd/dictionary.hpp"

#include <zdict.h>

#include <algorithm>

namespace coffret::zstd {
namespace {

/// The trainer's buffer is allocated in full, so a caller's "no limit" needs one.
constexpr std::size_t max_trained_bytes = std::size_t{16} << 20;

}  // namespace

Dictionary::Dictionary(plugin::Input bytes)
    : bytes_{bytes.begin(), bytes.end()}, content_offset_{ZDICT_getDictHeaderSize(bytes.data(), bytes.size())} {
  if (ZDICT_isError(content_offset_) == 0) {
    decoding_digest_.reset(ZSTD_createDDict(bytes.data(), bytes.size()));
  }
  if (!decoding_digest_) {
    plugin::fail_dictionary("the dictionary is cut short, or its entropy tables are not valid");
  }
}

Dictionary Dictionary::train(const plugin::Settings& /*settings*/, std::span<const plugin::Input> samples,
                             std::size_t max_bytes) {
  std::vector<std::uint8_t> joined;
  std::vector<std::size_t> sizes;
  for (const plugin::Input sample : samples) {
    joined.insert(joined.end(), sample.begin(), sample.end());
    sizes.push_back(sample.size());
  }

  std::vector<std::uint8_t> trained(std::min(max_bytes, max_trained_bytes));
  const std::size_t result = ZDICT_trainFromBuffer(trained.data(), trained.size(), joined.data(), sizes.data(),
                                                   static_cast<unsigned>(sizes.size()));
  if (ZDICT_isError(result) != 0) {
    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED,
                          "cannot train " + std::to_string(trained.size()) + " bytes of dictionary on " +
                              std::to_string(samples.size()) + (samples.size() == 1 ? " sample (" : " samples (") +
                              ZDICT_getErrorName(result) +
                              "); it takes dozens of samples and room for at least 256 bytes"};
  }
  return Dictionary{plugin::Input{trained}.first(result)};
}

Dictionary Dictionary::deserialize(plugin::Input bytes) {
  // libzstd would take any other bytes as a dictionary of bare content, and so never notice a wrong file.
  if (bytes.size() < magic.size() || !std::equal(magic.begin(), magic.end(), bytes.begin())) {
    plugin::fail_dictionary("the dictionary does not start with Zstandard's magic number");
  }
  return Dictionary{bytes};
}

std::string Dictionary::table() const {
  constexpr std::size_t tables_offset = magic.size() + sizeof(std::uint32_t);

  return "Id       " + std::to_string(ZDICT_getDictID(bytes_.data(), bytes_.size())) + "\nTables   " +
         std::to_string(content_offset_ - tables_offset) + " bytes: the codes and offsets that a frame starts with" +
         "\nContent  " + std::to_string(bytes_.size() - content_offset_) + " bytes: what its matches may copy from\n";
}

Handle<ZSTD_CDict> Dictionary::digest_for_encoding(int zstd_level) const {
  return own(ZSTD_createCDict(bytes_.data(), bytes_.size(), zstd_level));
}

}  // namespace coffret::zstd
