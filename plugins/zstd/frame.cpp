#include "zstd/frame.hpp"

#include <zstd_errors.h>

#include <algorithm>

namespace coffret::zstd {
namespace {

/// ZSTD_MAGICNUMBER as it is stored.
constexpr std::array<std::uint8_t, 4> frame_magic{0x28, 0xb5, 0x2f, 0xfd};

/// Returns the result of a libzstd call, unless that is an error code.
std::size_t checked(std::size_t result, coffret_plugin_status status_on_error) {
  if (ZSTD_isError(result) == 0) {
    return result;
  }
  if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation) {
    throw std::bad_alloc{};
  }
  throw plugin::Failure{status_on_error, std::string{"libzstd reports: "} + ZSTD_getErrorName(result)};
}

}  // namespace

FrameEncoder::FrameEncoder(Effort effort, const Dictionary* dictionary) : context_{own(ZSTD_createCCtx())} {
  const auto set = [this](ZSTD_cParameter parameter, int value) {
    checked(ZSTD_CCtx_setParameter(context_.get(), parameter, value), COFFRET_PLUGIN_FAILED);
  };
  set(ZSTD_c_compressionLevel, effort.zstd_level);
  set(ZSTD_c_chainLog, effort.chain_log);
  if (effort.long_window_log != 0) {
    set(ZSTD_c_enableLongDistanceMatching, 1);
    set(ZSTD_c_windowLog, effort.long_window_log);
  }

  // The host keeps all three.
  set(ZSTD_c_checksumFlag, 0);
  set(ZSTD_c_contentSizeFlag, 0);
  set(ZSTD_c_dictIDFlag, 0);

  if (dictionary != nullptr) {
    digest_ = dictionary->digest_for_encoding(effort.zstd_level);
    checked(ZSTD_CCtx_refCDict(context_.get(), digest_.get()), COFFRET_PLUGIN_FAILED);
  }
}

std::size_t FrameEncoder::encode(plugin::Input input, plugin::Output output) {
  return checked(ZSTD_compress2(context_.get(), output.data(), output.size(), input.data(), input.size()),
                 COFFRET_PLUGIN_FAILED);
}

/// libzstd's own estimates are not part of its stable interface. These bounds are above what it takes at each level:
/// its tables grow with the block up to the level's size, and the table of long repeats takes a sixteenth of the
/// window.
std::uint64_t FrameEncoder::working_bytes(Effort effort, std::uint64_t block_bytes) {
  constexpr std::uint64_t mebibyte = std::uint64_t{1} << 20;
  constexpr std::array<std::pair<int, std::uint64_t>, 7> mebibytes_up_to_level{
      {{4, 3}, {8, 8}, {11, 24}, {17, 72}, {19, 96}, {20, 176}, {22, 704}}};

  const auto* const row =
      std::ranges::lower_bound(mebibytes_up_to_level, effort.zstd_level, {}, &std::pair<int, std::uint64_t>::first);
  const std::uint64_t table_bytes = std::min(row->second * mebibyte, 64 * block_bytes);
  return 2 * mebibyte + table_bytes + (effort.long_window_log != 0 ? block_bytes / 8 : 0);
}

FrameDecoder::FrameDecoder(const Dictionary* dictionary)
    : digest_{dictionary == nullptr ? nullptr : dictionary->digest_for_decoding()}, context_{own(ZSTD_createDCtx())} {}

void FrameDecoder::decode(plugin::Input input, plugin::Output output) {
  // libzstd would also take skippable frames and, in some builds, the formats from before version 1.
  if (input.size() < frame_magic.size() || !std::equal(frame_magic.begin(), frame_magic.end(), input.begin())) {
    plugin::fail_corrupt("the block does not start with a Zstandard frame");
  }
  if (checked(ZSTD_findFrameCompressedSize(input.data(), input.size()), COFFRET_PLUGIN_CORRUPT) != input.size()) {
    plugin::fail_corrupt("bytes follow the frame");
  }

  // Decoding in one call uses the output as its window, so the frame's window size allocates nothing.
  const std::size_t decoded_bytes = checked(
      ZSTD_decompress_usingDDict(context_.get(), output.data(), output.size(), input.data(), input.size(), digest_),
      COFFRET_PLUGIN_CORRUPT);
  if (decoded_bytes != output.size()) {
    plugin::fail_corrupt("the frame holds " + std::to_string(decoded_bytes) + " bytes, not " +
                         std::to_string(output.size()));
  }
}

}  // namespace coffret::zstd
