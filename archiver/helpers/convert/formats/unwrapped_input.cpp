#include "formats/unwrapped_input.hpp"

#include "decoders/by_libarchive.hpp"
#include "decoders/compressions.hpp"
#include "decoders/lzma.hpp"
#include "formats/rpm_payload.hpp"
#include "streams/spool.hpp"

namespace coffret::cli {
namespace {

std::optional<Compression> compression_of(InputFormat format) {
  switch (format) {
    case InputFormat::gzip:
      return gzip_compression();
    case InputFormat::bzip2:
      return bzip2_compression();
    case InputFormat::xz:
      return xz_compression();
    case InputFormat::lzma:
      return lzma_file_compression();
    case InputFormat::lzip:
      return lzip_compression();
    case InputFormat::zstd:
      return zstd_compression();
    case InputFormat::lz4:
      return lz4_compression();
    default:
      return std::nullopt;
  }
}

}  // namespace

class UnwrappedInput::Recorder final : public Source {
 public:
  Recorder(Source& input, std::optional<Bytes>& recorded) : input_{input}, recorded_{recorded} {}

  std::size_t read(ByteSpan buffer) override {
    // Telling the format takes one block of the compression, and that of LZ4 has up to 4 MiB.
    constexpr std::size_t max_recorded_bytes = std::size_t{5} << 20;

    const std::size_t count = input_.read(buffer);
    if (recorded_ && recorded_->size() + count <= max_recorded_bytes) {
      recorded_->insert(recorded_->end(), buffer.data(), buffer.data() + count);
    } else {
      recorded_.reset();
    }
    return count;
  }

 private:
  Source& input_;
  std::optional<Bytes>& recorded_;
};

UnwrappedInput::UnwrappedInput(ArchiveOperand& input)
    : input_{input}, stream_{std::make_unique<InputBuffer>(std::make_unique<Recorder>(input, recorded_))} {
  // There are files that decompress to themselves.
  constexpr int max_wrappers = 16;

  detect();
  for (int count = 0; unwrap_once(); ++count) {
    if (count == max_wrappers) {
      throw Error{ErrorCode::limit_exceeded, "it is compressed more than 16 times over"};
    }
    was_wrapped_ = true;
    detect();
  }

  if (detected_.format != InputFormat::unknown) {
    recorded_.reset();
  }
}

void UnwrappedInput::detect() {
  detected_ = detect_format(stream_->peek(tar_block_bytes));
  if (detected_.format != InputFormat::unknown) {
    return;
  }

  // An empty tar is nothing but its end marker.
  const ByteView start = stream_->peek(disc_signature_bytes);
  detected_ = detect_format(start);
  if (start.size() >= tar_block_bytes && view_as_text(start).find_first_not_of('\0') == std::string_view::npos) {
    detected_ = {InputFormat::tar};
  }
}

bool UnwrappedInput::unwrap_once() {
  const auto on_trailing_data = [this] { has_trailing_data_ = true; };
  const InputFormat format = detected_.format;

  Stream inner;
  if (std::optional<Compression> compression = compression_of(format)) {
    inner = std::make_unique<DecodedStream>(std::move(stream_), *std::move(compression), on_trailing_data);
  } else if (format == InputFormat::rpm) {
    inner = rpm_payload(std::move(stream_));
  } else if (libarchive_unwraps(format)) {
    inner = libarchive_unwrapped(std::move(stream_), format);
  } else {
    return false;
  }

  stream_ = std::make_unique<InputBuffer>(std::move(inner));
  return true;
}

const RandomAccessSource& UnwrappedInput::whole() {
  if (!whole_ && is_plain_file()) {
    whole_ = std::make_unique<DescriptorBytes>(input_.descriptor());
  } else if (!whole_) {
    auto spool = std::make_unique<Spool>();
    spool->append_all(*stream_);
    whole_ = std::move(spool);
  }
  return *whole_;
}

bool UnwrappedInput::keep_wrappers() {
  if (!input_.is_seekable()) {
    if (!recorded_) {
      return false;
    }

    auto spool = std::make_unique<Spool>();
    spool->append(*recorded_);
    spool->append_all(input_);
    whole_ = std::move(spool);
  }

  was_wrapped_ = false;
  has_trailing_data_ = false;
  return true;
}

bool UnwrappedInput::finish() {
  if (was_wrapped_) {
    drain(*stream_);
  }
  return has_trailing_data_;
}

}  // namespace coffret::cli
