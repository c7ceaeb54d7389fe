// One block as one Zstandard frame (zstd.md, "Bitstream").
#pragma once

#include <coffret/plugin.hpp>

#include "zstd/dictionary.hpp"
#include "zstd/handle.hpp"

namespace coffret::zstd {

/// How hard libzstd looks for matches.
struct Effort {
  int zstd_level = 0;
  int chain_log = 0;        ///< 0 keeps the level's own
  int long_window_log = 0;  ///< if not 0, the window, in which long repeats are looked for too
};

class FrameEncoder {
 public:
  /// `dictionary` may be null.
  FrameEncoder(Effort effort, const Dictionary* dictionary);

  std::size_t encode(plugin::Input input, plugin::Output output);

  static std::uint64_t working_bytes(Effort effort, std::uint64_t block_bytes);

 private:
  Handle<ZSTD_CDict> digest_;
  Handle<ZSTD_CCtx> context_;
};

class FrameDecoder {
 public:
  /// The output is the window, so this is only the context.
  static constexpr std::uint64_t working_bytes = std::uint64_t{256} << 10;

  /// `dictionary` may be null; otherwise it outlives the decoder.
  explicit FrameDecoder(const Dictionary* dictionary);

  void decode(plugin::Input input, plugin::Output output);

 private:
  const ZSTD_DDict* digest_;
  Handle<ZSTD_DCtx> context_;
};

}  // namespace coffret::zstd
