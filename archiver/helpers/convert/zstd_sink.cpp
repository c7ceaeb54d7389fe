#include "zstd_sink.hpp"

#include <coffret/error.hpp>

namespace coffret::cli {

ZstdSink::ZstdSink(Sink& output, std::optional<unsigned> level, std::optional<unsigned> threads) : output_{output} {
  if (!context_) {
    throw std::bad_alloc{};
  }

  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_checksumFlag, 1);
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_compressionLevel,
                         static_cast<int>(level.value_or(ZSTD_CLEVEL_DEFAULT)));

  // A libzstd without threads refuses this, and then works on the caller's.
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_nbWorkers, static_cast<int>(threads.value_or(0)));
}

void ZstdSink::compress(ByteView bytes, ZSTD_EndDirective directive) {
  ZSTD_inBuffer from{bytes.data(), bytes.size(), 0};
  std::size_t unflushed_bytes = 0;
  do {
    ZSTD_outBuffer to{buffer_.data(), buffer_.size(), 0};
    unflushed_bytes = ZSTD_compressStream2(context_.get(), &to, &from, directive);
    if (ZSTD_isError(unflushed_bytes) != 0) {
      throw Error{ErrorCode::system, ZSTD_getErrorName(unflushed_bytes)}.within("zstd cannot compress");
    }
    output_.write(ByteView{buffer_}.first(to.pos));
  } while (from.pos < from.size || (directive == ZSTD_e_end && unflushed_bytes > 0));
}

}  // namespace coffret::cli
