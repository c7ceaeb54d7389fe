#include "xz/block.hpp"

#include <lzma.h>

#include <algorithm>

namespace coffret::xz {
namespace {

constexpr std::uint64_t mebibyte = std::uint64_t{1} << 20;

/// What a decoder takes besides its window.
constexpr std::uint64_t decoder_state_bytes = mebibyte;

/// The larger window is only for a block that release 1.0 cannot read anyway.
std::uint64_t max_window_bytes(std::uint64_t block_bytes) {
  return block_bytes <= 65 * mebibyte ? 64 * mebibyte : 256 * mebibyte;
}

/// The filters refer to the options, so this is neither copied nor moved.
class Filters {
 public:
  Filters(const Tuning& tuning, std::uint64_t block_bytes) : first_{tuning.filters_x86 ? 0U : 1U} {
    // The host keeps the level in range, and every level is a preset.
    static_cast<void>(lzma_lzma_preset(&options_, tuning.preset));
    options_.lc = std::min(tuning.literal_context_bits, LZMA_LCLP_MAX - tuning.literal_position_bits);
    options_.lp = tuning.literal_position_bits;
    options_.pb = tuning.position_bits;
    options_.nice_len = tuning.nice_length != 0 ? tuning.nice_length : options_.nice_len;

    // A window beyond the block finds nothing more, and costs memory and time at both ends.
    const std::uint64_t wanted = tuning.window_log != 0 ? std::uint64_t{1} << tuning.window_log : options_.dict_size;
    const std::uint64_t useful = std::min({wanted, block_bytes, max_window_bytes(block_bytes)});
    options_.dict_size = std::max(static_cast<std::uint32_t>(useful), LZMA_DICT_SIZE_MIN);
  }

  Filters(const Filters&) = delete;
  Filters& operator=(const Filters&) = delete;

  lzma_filter* get() { return &filters_[first_]; }

 private:
  std::size_t first_;
  lzma_options_lzma options_{};
  std::array<lzma_filter, 3> filters_{
      {{LZMA_FILTER_X86, nullptr}, {LZMA_FILTER_LZMA2, &options_}, {LZMA_VLI_UNKNOWN, nullptr}}};
};

}  // namespace

BlockCoder::BlockCoder(const Tuning& tuning) : tuning_{tuning} {
  if (tuning.nice_length != 0 && tuning.nice_length < 4) {
    throw plugin::Failure{COFFRET_PLUGIN_BAD_OPTION, "nice is 0, or from 4 to 273"};
  }
}

std::size_t BlockCoder::bound(std::size_t input_bytes) {
  return lzma_stream_buffer_bound(input_bytes);
}

std::size_t BlockCoder::encode(plugin::Input input, plugin::Output output) const {
  Filters filters{tuning_, input.size()};
  std::size_t written = 0;
  const lzma_ret result = lzma_stream_buffer_encode(filters.get(), LZMA_CHECK_NONE, nullptr, input.data(), input.size(),
                                                    output.data(), &written, output.size());
  if (result == LZMA_MEM_ERROR) {
    throw std::bad_alloc{};
  }
  if (result != LZMA_OK) {
    throw plugin::Failure{COFFRET_PLUGIN_FAILED, "liblzma failed with code " + std::to_string(result)};
  }
  return written;
}

void BlockCoder::decode(plugin::Input input, plugin::Output output) {
  std::uint64_t memory_bytes = max_window_bytes(output.size()) + decoder_state_bytes;
  std::size_t read = 0;
  std::size_t written = 0;
  const lzma_ret result = lzma_stream_buffer_decode(&memory_bytes, 0, nullptr, input.data(), &read, input.size(),
                                                    output.data(), &written, output.size());
  if (result == LZMA_MEM_ERROR) {
    throw std::bad_alloc{};
  }
  if (result == LZMA_MEMLIMIT_ERROR) {
    plugin::fail_corrupt("the window is larger than " + std::to_string(max_window_bytes(output.size()) / mebibyte) +
                         " MiB");
  }
  if (result != LZMA_OK || read != input.size() || written != output.size()) {
    plugin::fail_corrupt("this is not one .xz stream of " + std::to_string(output.size()) + " bytes");
  }
}

std::uint64_t BlockCoder::encoding_bytes(const Tuning& tuning, std::uint64_t block_bytes) {
  const std::uint64_t bytes = lzma_raw_encoder_memusage(Filters{tuning, block_bytes}.get());
  return bytes != UINT64_MAX ? bytes : 0;
}

/// Only the part of the window that is used takes memory.
std::uint64_t BlockCoder::decoding_bytes(std::uint64_t block_bytes) {
  return std::min(block_bytes, max_window_bytes(block_bytes)) + decoder_state_bytes;
}

}  // namespace coffret::xz
