// Compressing with zstd, with a checksum of the content. libarchive's own zstd filter writes none, and a tar has none.
#pragma once

#include <coffret/io.hpp>

#include <zstd.h>

#include <memory>
#include <optional>

namespace coffret::cli {

class ZstdSink final : public Sink {
 public:
  /// `output` outlives this, and is not finished by it. The defaults are zstd's own level and one thread.
  ZstdSink(Sink& output, std::optional<unsigned> level, std::optional<unsigned> threads);

  void write(ByteView bytes) override { compress(bytes, ZSTD_e_continue); }
  void finish() override { compress({}, ZSTD_e_end); }

 private:
  void compress(ByteView bytes, ZSTD_EndDirective directive);

  Sink& output_;
  std::unique_ptr<ZSTD_CCtx, std::size_t (*)(ZSTD_CCtx*)> context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
  Bytes buffer_ = Bytes(ZSTD_CStreamOutSize());
};

}  // namespace coffret::cli
