#include "xz/block.hpp"

#include <lzma.h>

#include <algorithm>

namespace coffret::xz {
namespace {

/// Enough for a window of 64 MiB, and not for the next that LZMA2 can state, 96 MiB.
constexpr std::uint64_t max_decoder_bytes = std::uint64_t{80} << 20;

}  // namespace

std::size_t BlockCoder::bound(std::size_t input_bytes) {
  return lzma_stream_buffer_bound(input_bytes);
}

std::size_t BlockCoder::encode(plugin::Input input, plugin::Output output) const {
  lzma_options_lzma options{};
  if (lzma_lzma_preset(&options, preset_) != 0) {
    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED, "liblzma lacks preset " + std::to_string(preset_)};
  }

  // A window beyond the block finds nothing more, and costs memory and time at both ends.
  options.dict_size = std::clamp(static_cast<std::uint32_t>(input.size()), LZMA_DICT_SIZE_MIN, options.dict_size);

  std::array<lzma_filter, 3> filters{
      {{LZMA_FILTER_X86, nullptr}, {LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN, nullptr}}};
  std::size_t written = 0;
  const lzma_ret result = lzma_stream_buffer_encode(&filters.at(filters_x86_ ? 0 : 1), LZMA_CHECK_NONE, nullptr,
                                                    input.data(), input.size(), output.data(), &written, output.size());
  if (result == LZMA_MEM_ERROR) {
    throw std::bad_alloc{};
  }
  if (result != LZMA_OK) {
    throw plugin::Failure{COFFRET_PLUGIN_FAILED, "liblzma failed with code " + std::to_string(result)};
  }
  return written;
}

void BlockCoder::decode(plugin::Input input, plugin::Output output) {
  std::uint64_t memory_bytes = max_decoder_bytes;
  std::size_t read = 0;
  std::size_t written = 0;
  const lzma_ret result = lzma_stream_buffer_decode(&memory_bytes, 0, nullptr, input.data(), &read, input.size(),
                                                    output.data(), &written, output.size());
  if (result == LZMA_MEM_ERROR) {
    throw std::bad_alloc{};
  }
  if (result == LZMA_MEMLIMIT_ERROR) {
    plugin::fail_corrupt("the window is larger than 64 MiB");
  }
  if (result != LZMA_OK || read != input.size() || written != output.size()) {
    plugin::fail_corrupt("this is not one .xz stream of " + std::to_string(output.size()) + " bytes");
  }
}

}  // namespace coffret::xz
