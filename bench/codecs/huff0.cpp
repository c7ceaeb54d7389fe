// huff0, the Huffman coder inside zstd, set up as zstd itself does for a block's literals.
#include "codecs/contender.hpp"

#include <zstd.h>

#include <array>
#include <cstring>
#include <memory>
#include <stdexcept>

static_assert(ZSTD_VERSION_NUMBER >= 10504, "older versions of libzstd give these functions other parameters");

// From zstd's lib/common/huf.h, which is not installed.
extern "C" {
std::size_t HUF_compress4X_repeat(void* output, std::size_t capacity, const void* input, std::size_t input_size,
                                  unsigned max_symbol, unsigned table_log, void* workspace, std::size_t workspace_size,
                                  std::size_t* previous_table, int* repeat, int flags);

std::size_t HUF_decompress4X_hufOnly_wksp(std::uint32_t* table, void* output, std::size_t output_size,
                                          const void* input, std::size_t input_size, void* workspace,
                                          std::size_t workspace_size, int flags);
}

namespace coffret::bench {
namespace {

constexpr std::size_t largest_block_bytes = std::size_t{128} * 1024;
constexpr unsigned encoder_table_log = 11;
constexpr unsigned decoder_table_log = 12;

class Huff0 {
 public:
  std::size_t encode(ByteView input, ByteSpan output) {
    const std::size_t result =
        HUF_compress4X_repeat(output.data(), output.size(), input.data(), input.size(), 255, encoder_table_log,
                              workspace_.data(), sizeof workspace_, nullptr, nullptr, flags_);
    if (ZSTD_isError(result) != 0) {
      throw std::runtime_error{std::string{"huff0: "} + ZSTD_getErrorName(result)};
    }

    // 0 asks the caller to store the block; 1 means that it is one byte, repeated.
    if (result == 0) {
      std::memcpy(output.data(), input.data(), input.size());
      return input.size();
    }
    return result;
  }

  void decode(ByteView input, ByteSpan output) {
    if (input.size() == output.size()) {
      std::memcpy(output.data(), input.data(), input.size());
    } else if (input.size() == 1) {
      std::memset(output.data(), input[0], output.size());
    } else {
      table_[0] = decoder_table_log * 0x01000001;
      HUF_decompress4X_hufOnly_wksp(table_.data(), output.data(), output.size(), input.data(), input.size(),
                                    workspace_.data(), sizeof workspace_, flags_);
    }
  }

 private:
  /// Without HUF_flags_bmi2, huff0 takes its slow path.
  static int best_flags() {
#if defined(__x86_64__)
    return __builtin_cpu_supports("bmi2") ? 1 : 0;
#else
    return 0;
#endif
  }

  int flags_ = best_flags();
  std::array<std::uint64_t, 2048> workspace_{};
  std::array<std::uint32_t, 1 + (1 << decoder_table_log)> table_{};
};

}  // namespace

Contender huff0_peer() {
  const auto huff0 = std::make_shared<Huff0>();
  return blockwise({"huff0", std::bind_front(&Huff0::encode, huff0), std::bind_front(&Huff0::decode, huff0)},
                   largest_block_bytes);
}

}  // namespace coffret::bench
