#include "decoders/lzma.hpp"

#include "streams/fields.hpp"

#include <algorithm>
#include <array>

namespace coffret::cli {
namespace {

constexpr std::uint64_t no_memory_limit = UINT64_MAX;

class LzmaDecoder final : public Decoder {
 public:
  /// `start` is one of the library's calls that set up a decoder.
  template <class Start>
  explicit LzmaDecoder(const Start& start) {
    check(start(&stream_));
  }

  ~LzmaDecoder() override { lzma_end(&stream_); }

  bool decode(ByteView& input, ByteSpan& output) override {
    stream_.next_in = input.data();
    stream_.avail_in = input.size();
    stream_.next_out = output.data();
    stream_.avail_out = output.size();

    const lzma_ret status = lzma_code(&stream_, LZMA_RUN);
    input = input.last(stream_.avail_in);
    output = output.last(stream_.avail_out);
    check(status);
    return status == LZMA_STREAM_END;
  }

 private:
  static void check(lzma_ret status) {
    if (status == LZMA_MEM_ERROR) {
      throw std::bad_alloc{};
    }
    if (status == LZMA_OPTIONS_ERROR) {
      throw missing_feature("it uses a filter or a setting of LZMA that the installed liblzma lacks");
    }
    if (status != LZMA_OK && status != LZMA_STREAM_END && status != LZMA_BUF_ERROR) {
      throw damage("it is not valid, or its checksum is wrong");
    }
  }

  lzma_stream stream_{};
};

template <class Start>
std::function<std::unique_ptr<Decoder>()> lzma_decoders(Start start) {
  return [start] { return std::make_unique<LzmaDecoder>(start); };
}

/// No match reaches back past the start, so a small file needs no large dictionary.
std::uint32_t needed_dictionary_bytes(std::uint64_t stated_bytes, std::uint64_t size_bytes) {
  return static_cast<std::uint32_t>(
      std::clamp<std::uint64_t>(std::min(stated_bytes, size_bytes), LZMA_DICT_SIZE_MIN, UINT32_MAX));
}

Compression bare_compression(std::string_view name, lzma_vli id, const lzma_options_lzma& options) {
  return {name, lzma_decoders([id, options](lzma_stream* stream) {
            lzma_options_lzma settings = options;
            const std::array chain{lzma_filter{id, &settings}, lzma_filter{LZMA_VLI_UNKNOWN, nullptr}};
            return lzma_raw_decoder(stream, chain.data());
          })};
}

/// liblzma runs a filter only behind LZMA, so this presents any stream as LZMA2's uncompressed chunks.
class AsLzma2Chunks final : public Source {
 public:
  explicit AsLzma2Chunks(Stream input) : input_{std::move(input)} {}

  std::size_t read(ByteSpan buffer) override {
    if (unread_.empty() && !has_ended_) {
      const std::size_t count = input_->read(ByteSpan{chunk_}.subspan(header_bytes));
      has_ended_ = count == 0;

      // 1 starts an uncompressed chunk, whose size less one follows; 0 is the end.
      chunk_[0] = has_ended_ ? 0 : 1;
      chunk_[1] = static_cast<std::uint8_t>((count - 1) >> 8);
      chunk_[2] = static_cast<std::uint8_t>(count - 1);
      unread_ = ByteView{chunk_}.first(has_ended_ ? 1 : header_bytes + count);
    }

    const std::size_t count = std::min(buffer.size(), unread_.size());
    std::copy_n(unread_.data(), count, buffer.data());
    unread_ = unread_.subspan(count);
    return count;
  }

  static constexpr std::size_t max_chunk_bytes = std::size_t{64} * 1024;

 private:
  static constexpr std::size_t header_bytes = 3;

  Stream input_;
  Bytes chunk_ = Bytes(header_bytes + max_chunk_bytes);
  ByteView unread_;
  bool has_ended_ = false;
};

}  // namespace

Compression xz_compression() {
  return {"xz", lzma_decoders([](lzma_stream* stream) { return lzma_stream_decoder(stream, no_memory_limit, 0); }),
          [](ByteView start) { return detect_format(start).format == InputFormat::xz; }};
}

Compression lzip_compression() {
  return {"lzip", lzma_decoders([](lzma_stream* stream) { return lzma_lzip_decoder(stream, no_memory_limit, 0); }),
          [](ByteView start) { return detect_format(start).format == InputFormat::lzip; }};
}

Compression lzma_file_compression() {
  return {"lzma", lzma_decoders([](lzma_stream* stream) { return lzma_alone_decoder(stream, no_memory_limit); })};
}

Compression lzma_compression(std::string_view properties, std::uint64_t size_bytes) {
  Fields fields{properties};
  const unsigned model = fields.u8();

  lzma_options_lzma options{};
  options.lc = model % 9;
  options.lp = model / 9 % 5;
  options.pb = model / 45;
  options.dict_size = needed_dictionary_bytes(fields.u32(), size_bytes);
  options.ext_flags = LZMA_LZMA1EXT_ALLOW_EOPM;
  options.ext_size_low = static_cast<std::uint32_t>(size_bytes);
  options.ext_size_high = static_cast<std::uint32_t>(size_bytes >> 32);

  if (options.pb > LZMA_PB_MAX) {
    throw damage("the settings of its LZMA data are not valid");
  }
  if (options.lc + options.lp > LZMA_LCLP_MAX) {
    throw missing_feature("it uses LZMA with lc + lp above 4");
  }
  return bare_compression("LZMA", LZMA_FILTER_LZMA1EXT, options);
}

Compression lzma2_compression(std::string_view properties, std::uint64_t size_bytes) {
  const unsigned code = Fields{properties}.u8();
  if (code > 40) {
    throw damage("the settings of its LZMA2 data are not valid");
  }

  lzma_options_lzma options{};
  options.dict_size = needed_dictionary_bytes(std::uint64_t{2 + code % 2} << (code / 2 + 11), size_bytes);
  return bare_compression("LZMA2", LZMA_FILTER_LZMA2, options);
}

Stream lzma_unfiltered(Stream input, lzma_vli filter, std::string_view properties) {
  const bool is_delta = filter == LZMA_FILTER_DELTA;
  const std::uint32_t setting = is_delta ? Fields{properties}.u8() : properties.empty() ? 0 : Fields{properties}.u32();

  const auto start = [=](lzma_stream* stream) {
    lzma_options_delta delta{.type = LZMA_DELTA_TYPE_BYTE, .dist = setting + 1};
    lzma_options_bcj branches{.start_offset = setting};
    lzma_options_lzma chunks{.dict_size = AsLzma2Chunks::max_chunk_bytes};

    const std::array chain{lzma_filter{filter, is_delta ? static_cast<void*>(&delta) : &branches},
                           lzma_filter{LZMA_FILTER_LZMA2, &chunks}, lzma_filter{LZMA_VLI_UNKNOWN, nullptr}};
    return lzma_raw_decoder(stream, chain.data());
  };
  return decoded(std::make_unique<AsLzma2Chunks>(std::move(input)), {"filtered", lzma_decoders(start)});
}

}  // namespace coffret::cli
