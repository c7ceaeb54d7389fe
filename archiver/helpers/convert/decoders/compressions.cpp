#include "decoders/compressions.hpp"

#include <bzlib.h>
#include <lz4frame.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

namespace coffret::cli {
namespace {

class ZlibDecoder final : public Decoder {
 public:
  explicit ZlibDecoder(int window_bits) {
    if (inflateInit2(&stream_, window_bits) != Z_OK) {
      throw std::bad_alloc{};
    }
  }

  ~ZlibDecoder() override { inflateEnd(&stream_); }

  bool decode(ByteView& input, ByteSpan& output) override {
    stream_.next_in = const_cast<std::uint8_t*>(input.data());
    stream_.avail_in = static_cast<uInt>(input.size());
    stream_.next_out = output.data();
    stream_.avail_out = static_cast<uInt>(output.size());

    const int status = inflate(&stream_, Z_NO_FLUSH);
    input = input.last(stream_.avail_in);
    output = output.last(stream_.avail_out);

    if (status == Z_MEM_ERROR) {
      throw std::bad_alloc{};
    }
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
      throw damage(stream_.msg != nullptr ? stream_.msg : zError(status));
    }
    return status == Z_STREAM_END;
  }

 private:
  z_stream stream_{};
};

class Bzip2Decoder final : public Decoder {
 public:
  Bzip2Decoder() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) {
      throw std::bad_alloc{};
    }
  }

  ~Bzip2Decoder() override { BZ2_bzDecompressEnd(&stream_); }

  bool decode(ByteView& input, ByteSpan& output) override {
    stream_.next_in = const_cast<char*>(view_as_text(input).data());
    stream_.avail_in = static_cast<unsigned>(input.size());
    stream_.next_out = reinterpret_cast<char*>(output.data());
    stream_.avail_out = static_cast<unsigned>(output.size());

    const int status = BZ2_bzDecompress(&stream_);
    input = input.last(stream_.avail_in);

    if (status == BZ_MEM_ERROR) {
      throw std::bad_alloc{};
    }
    if (status != BZ_OK && status != BZ_STREAM_END) {
      throw damage("a block is not valid, or its CRC is wrong");
    }
    output = output.last(stream_.avail_out);
    return status == BZ_STREAM_END;
  }

 private:
  bz_stream stream_{};
};

class ZstdDecoder final : public Decoder {
 public:
  ZstdDecoder() {
    if (!context_) {
      throw std::bad_alloc{};
    }

    // The default refuses what `zstd --long` writes past 128 MiB.
    ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }

  bool decode(ByteView& input, ByteSpan& output) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context_.get(), &to, &from);
    input = input.subspan(from.pos);
    output = output.subspan(to.pos);

    switch (ZSTD_getErrorCode(status)) {
      case ZSTD_error_no_error:
        return status == 0;
      case ZSTD_error_memory_allocation:
        throw std::bad_alloc{};
      case ZSTD_error_dictionary_wrong:
        throw missing_feature("it is zstd data with a separate dictionary");
      case ZSTD_error_frameParameter_windowTooLarge:
        throw missing_feature("it is zstd data with a window of more than 2 GiB");
      default:
        throw damage(ZSTD_getErrorName(status));
    }
  }

 private:
  std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

class Lz4Decoder final : public Decoder {
 public:
  Lz4Decoder() {
    if (LZ4F_isError(LZ4F_createDecompressionContext(&context_, LZ4F_VERSION)) != 0) {
      throw std::bad_alloc{};
    }
  }

  ~Lz4Decoder() override { LZ4F_freeDecompressionContext(context_); }

  bool decode(ByteView& input, ByteSpan& output) override {
    std::size_t used = input.size();
    std::size_t made = output.size();
    const std::size_t status = LZ4F_decompress(context_, output.data(), &made, input.data(), &used, nullptr);
    if (LZ4F_isError(status) != 0) {
      throw damage(LZ4F_getErrorName(status));
    }

    input = input.subspan(used);
    output = output.subspan(made);
    return status == 0;
  }

 private:
  LZ4F_dctx* context_ = nullptr;
};

/// zstd and lz4 share these, whose first byte is any from 0x50 to 0x5F.
bool is_skippable_frame(ByteView start) {
  return view_as_text(start).substr(1).starts_with("\x2A\x4D\x18");
}

}  // namespace

Compression deflate_compression() {
  return {"Deflate", [] { return std::make_unique<ZlibDecoder>(-MAX_WBITS); }};
}

Compression gzip_compression() {
  constexpr int gzip_wrapper = 16;
  return {"gzip", [] { return std::make_unique<ZlibDecoder>(MAX_WBITS + gzip_wrapper); },
          [](ByteView start) { return detect_format(start).format == InputFormat::gzip; }};
}

Compression bzip2_compression() {
  return {"bzip2", [] { return std::make_unique<Bzip2Decoder>(); },
          [](ByteView start) { return detect_format(start).format == InputFormat::bzip2; }};
}

Compression zstd_compression() {
  return {"zstd", [] { return std::make_unique<ZstdDecoder>(); },
          [](ByteView start) { return detect_format(start).format == InputFormat::zstd; }};
}

Compression lz4_compression() {
  return {"lz4", [] { return std::make_unique<Lz4Decoder>(); },
          [](ByteView start) { return detect_format(start).format == InputFormat::lz4 || is_skippable_frame(start); }};
}

}  // namespace coffret::cli
