#include "decompression.hpp"

#include "files/foreign_format.hpp"
#include "library.hpp"

#include <zlib.h>

#include <algorithm>

namespace coffret::cli {
namespace {

class AsItIs final : public Decompressed {
 public:
  explicit AsItIs(Source& input) : input_{input} {}

  bool is_compressed() const override { return false; }

 private:
  std::size_t fetch(ByteSpan buffer) override { return input_.read(buffer); }

  Source& input_;
};

/// libarchive's own gzip filter does not verify the checksum, and a tar has none for its contents.
class Gunzipped final : public Decompressed {
 public:
  explicit Gunzipped(Source& input) : input_{input} {
    constexpr int gzip_wrapper = 16;
    if (inflateInit2(&stream_, MAX_WBITS + gzip_wrapper) != Z_OK) {
      throw std::bad_alloc{};
    }
  }

  Gunzipped(const Gunzipped&) = delete;
  Gunzipped& operator=(const Gunzipped&) = delete;
  ~Gunzipped() override { inflateEnd(&stream_); }

  bool is_compressed() const override { return true; }

 private:
  std::size_t fetch(ByteSpan buffer) override {
    const auto room = static_cast<uInt>(std::min(buffer.size(), coded_.size()));
    stream_.next_out = buffer.data();
    stream_.avail_out = room;

    while (stream_.avail_out == room && has_input()) {
      const int status = inflate(&stream_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) {
        throw Error{ErrorCode::damaged, std::string{"the gzip data is damaged: "} +
                                            (stream_.msg != nullptr ? stream_.msg : zError(status))};
      }

      is_inside_member_ = status == Z_OK;
      if (!is_inside_member_) {
        inflateReset(&stream_);
      }
    }

    if (stream_.avail_out == room && is_inside_member_) {
      throw Error{ErrorCode::damaged, "the gzip data is truncated"};
    }
    return room - stream_.avail_out;
  }

  /// Members may follow each other, and a tape's padding may follow them.
  bool has_input() {
    while (true) {
      if (stream_.avail_in == 0) {
        stream_.next_in = coded_.data();
        stream_.avail_in = static_cast<uInt>(input_.read(coded_));
      }
      if (stream_.avail_in == 0 || is_inside_member_ || *stream_.next_in != 0) {
        return stream_.avail_in > 0;
      }
      stream_.next_in += 1;
      stream_.avail_in -= 1;
    }
  }

  Source& input_;
  Bytes coded_ = Bytes(std::size_t{256} * 1024);
  z_stream stream_{};
  bool is_inside_member_ = false;
};

class Filtered final : public Decompressed {
 public:
  explicit Filtered(Source& input) {
    archive_read_support_filter_all(library_.get());
    archive_read_support_format_raw(library_.get());
    archive_read_support_format_empty(library_.get());
    library_.check(library_.open(input), ErrorCode::damaged);

    archive_entry* only_member = nullptr;
    const int status = archive_read_next_header(library_.get(), &only_member);
    is_empty_ = status == ARCHIVE_EOF;
    library_.check(is_empty_ ? ARCHIVE_OK : status, ErrorCode::damaged);
  }

  /// The source itself counts as a filter.
  bool is_compressed() const override { return archive_filter_count(library_.get()) > 1; }

 private:
  std::size_t fetch(ByteSpan buffer) override {
    // archive_read_data would drop what it has copied if it then met an error, and that much less could be salvaged.
    while (block_.empty() && !is_empty_) {
      const void* bytes = nullptr;
      std::size_t size = 0;
      la_int64_t offset = 0;
      const int status = archive_read_data_block(library_.get(), &bytes, &size, &offset);

      is_empty_ = status == ARCHIVE_EOF;
      library_.check(is_empty_ ? ARCHIVE_OK : status, ErrorCode::damaged);
      block_ = {static_cast<const std::uint8_t*>(bytes), size};
    }

    const std::size_t count = std::min(buffer.size(), block_.size());
    std::copy_n(block_.data(), count, buffer.data());
    block_ = block_.subspan(count);
    return count;
  }

  LibraryReader library_;
  ByteView block_;
  bool is_empty_ = false;
};

}  // namespace

std::unique_ptr<Decompressed> decompress(Lookahead& input) {
  if (is_ustar(input) || is_zip(input) || is_7z(input)) {
    return std::make_unique<AsItIs>(input);
  }
  if (is_gzip(input)) {
    return std::make_unique<Gunzipped>(input);
  }
  return std::make_unique<Filtered>(input);
}

}  // namespace coffret::cli
