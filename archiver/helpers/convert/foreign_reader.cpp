#include "foreign_reader.hpp"

#include <coffret/text.hpp>

#include "console/signals.hpp"
#include "files/foreign_format.hpp"
#include "parsing/arguments.hpp"

#include <fmt/core.h>
#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <utility>

namespace coffret::cli {
namespace {

constexpr la_int64_t tar_block_bytes = 512;

/// Copies the stream to an unlinked file.
std::FILE* spool_to_file(Source& stream) {
  const char* const directory = std::getenv("TMPDIR");
  std::string path = fmt::format("{}/coffret-XXXXXX", directory != nullptr && *directory != '\0' ? directory : "/tmp");
  const std::string_view context = "the temporary file (TMPDIR sets its place)";

  const int descriptor = mkstemp(path.data());
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file{descriptor < 0 ? nullptr : fdopen(descriptor, "r+"),
                                                       std::fclose};
  if (!file) {
    throw Error{ErrorCode::system, std::strerror(errno)}.within(context);
  }
  unlink(path.c_str());

  DescriptorSink sink{descriptor};
  Bytes buffer(std::size_t{256} * 1024);
  while (const std::size_t count = stream.read(buffer)) {
    if (interrupt_flag()) {
      throw Error{ErrorCode::cancelled, "interrupted"};
    }
    try {
      sink.write(ByteView{buffer}.first(count));
    } catch (const Error& error) {
      throw error.within(context);
    }
  }
  return file.release();
}

void check_encoding(const std::string& name) {
  const iconv_t converter = iconv_open("UTF-8", name.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw UsageError{fmt::format("\"{}\" is not an encoding that \"iconv --list\" knows", printable(name))};
  }
  iconv_close(converter);
}

bool mentions(const std::string& message, const char* words) {
  return strcasestr(message.c_str(), words) != nullptr;
}

/// libarchive has one error number for all of these, so only its words tell them apart.
Error classified(const Error& error) {
  const std::string message = error.what();
  if (error.code() != ErrorCode::damaged) {
    return error;
  }
  if (mentions(message, "encrypted")) {
    return {ErrorCode::unsupported, "it is encrypted, and only a zip archive's encryption can be read"};
  }
  if (mentions(message, "unsupported") || mentions(message, "not supported")) {
    return {ErrorCode::unsupported, message};
  }
  return error;
}

bool has_zip_directory(int descriptor) {
  LibraryReader trial;
  archive_read_support_format_zip_seekable(trial.get());
  const int status = trial.open_seekable(descriptor);
  trial.check(ARCHIVE_OK, ErrorCode::damaged);
  return status == ARCHIVE_OK;
}

/// Why libarchive has found no format.
Error unrecognised(Decompressed& stream) {
  if (is_ustar(stream)) {
    return {ErrorCode::damaged, "it is a tar archive whose first header is damaged or cut short"};
  }
  if (is_coffret(stream)) {
    return {ErrorCode::not_an_archive, "it is a Coffret archive that has been compressed again; decompress it first"};
  }
  return {ErrorCode::not_an_archive, stream.is_compressed() ? "it is compressed, but what it holds is not an archive"
                                                            : "not an archive of any format that can be converted"};
}

}  // namespace

ForeignReader::ForeignReader(ArchiveInput& input, const ForeignOptions& options, ConversionReport& report)
    : options_{options}, report_{report} {
  if (options.name_encoding) {
    check_encoding(*options.name_encoding);
  }
  open(input);
}

void ForeignReader::open(ArchiveInput& input) {
  stream_ = decompress(input);

  // In a UTF-8 locale libarchive would bring a pax name to its composed form; in the other, it leaves the bytes alone.
  const bool is_tar = is_ustar(*stream_);
  locale_.emplace(is_tar && !options_.name_encoding ? NameLocale::bytes : NameLocale::utf8);

  // These two keep their directory at the end.
  const bool must_seek = is_zip(*stream_) || is_7z(*stream_);
  const bool can_seek = input.is_seekable() && !stream_->is_compressed();
  if (must_seek && !can_seek) {
    spool_.reset(spool_to_file(*stream_));
  }
  const int descriptor = spool_ ? fileno(spool_.get()) : can_seek ? input.descriptor() : -1;

  // A tar whose first header is damaged must not pass for the zip that is its last member.
  if (is_tar) {
    archive_read_support_format_tar(library_.get());
  } else {
    choose_formats(descriptor);
  }
  if (options_.name_encoding) {
    archive_read_set_format_option(library_.get(), nullptr, "hdrcharset", options_.name_encoding->c_str());
  }
  library_.ask_passphrase_with([this] { return passphrase(); });

  const int status = descriptor >= 0 ? library_.open_seekable(descriptor) : library_.open(*stream_);
  library_.check(ARCHIVE_OK, ErrorCode::damaged);
  if (status != ARCHIVE_OK) {
    throw unrecognised(*stream_);
  }
}

/// All but mtree, which is a list of files to be read from the disk.
void ForeignReader::choose_formats(int descriptor) {
  for (const auto support :
       {archive_read_support_format_ar, archive_read_support_format_cpio, archive_read_support_format_lha,
        archive_read_support_format_tar, archive_read_support_format_xar, archive_read_support_format_warc,
        archive_read_support_format_7zip, archive_read_support_format_cab, archive_read_support_format_rar,
        archive_read_support_format_rar5, archive_read_support_format_iso9660}) {
    support(library_.get());
  }

  // Without its directory a zip has no modes and no symlinks, and may be missing members.
  if (is_zip(*stream_) && !has_zip_directory(descriptor)) {
    if (!is_empty_zip(*stream_)) {
      report_.unreadable("",
                         {ErrorCode::damaged, "it is a zip archive that has lost its directory, which has the modes"});
    }
    archive_read_support_format_zip_streamable(library_.get());
  } else if (descriptor >= 0) {
    archive_read_support_format_zip_seekable(library_.get());
  }
}

std::string ForeignReader::passphrase() {
  if (std::exchange(has_asked_passphrase_, true)) {
    throw Error{ErrorCode::wrong_passphrase, "the passphrase is wrong"};
  }

  std::optional<std::string> answer = options_.ask_passphrase();
  if (!answer) {
    throw Error{ErrorCode::wrong_passphrase, "it is encrypted, and no passphrase was given"};
  }
  return *std::move(answer);
}

archive_entry* ForeignReader::next() {
  position_ = 0;
  block_offset_ = 0;
  block_ = {};
  has_content_ended_ = false;

  while (!is_dead_) {
    std::optional<Error> failure;
    try {
      return read_header() ? member_ : nullptr;
    } catch (const Error& error) {
      failure = classified(error);
    }
    report_.unreadable("", *failure);
  }
  return nullptr;
}

bool ForeignReader::read_header() {
  // After a damaged header, a tar is tried again at each block. One report does for all of them.
  int status = archive_read_next_header(library_.get(), &member_);
  while (status == ARCHIVE_RETRY && is_resyncing_) {
    status = archive_read_next_header(library_.get(), &member_);
  }
  is_resyncing_ = status == ARCHIVE_RETRY;
  has_reached_end_ = status == ARCHIVE_EOF;
  is_dead_ = status == ARCHIVE_FATAL || status == ARCHIVE_FAILED || has_reached_end_;

  library_.check(status == ARCHIVE_EOF || status == ARCHIVE_WARN ? ARCHIVE_OK : status, ErrorCode::damaged);
  if (status == ARCHIVE_EOF) {
    check_ending();
    return false;
  }

  if (status == ARCHIVE_WARN) {
    judge_warning();
  }
  has_members_ = true;
  return true;
}

void ForeignReader::judge_warning() {
  const std::string message = library_.message();
  const char* const path = archive_entry_pathname(member_);

  if (!mentions(message, "converted")) {
    report_.lost(path != nullptr ? path : "", "its header is not fully understood: " + message);
  } else if (options_.name_encoding) {
    throw UsageError{fmt::format("it has a name that is not valid {}", printable(*options_.name_encoding))};
  }
}

void ForeignReader::check_ending() {
  if (family() != ARCHIVE_FORMAT_TAR && family() != ARCHIVE_FORMAT_CPIO) {
    Bytes rest(std::size_t{64} * 1024);
    while (stream_->is_compressed() && stream_->read(rest) > 0) {
    }
    return;
  }

  const la_int64_t marker_bytes =
      archive_filter_bytes(library_.get(), 0) - archive_read_header_position(library_.get());
  if (family() == ARCHIVE_FORMAT_TAR && marker_bytes < tar_block_bytes) {
    throw Error{ErrorCode::damaged, "the archive is truncated: it has no end marker"};
  }

  if (library_.has_unused_data()) {
    if (!has_members_) {
      throw Error{ErrorCode::not_an_archive, "not an archive of any format that can be converted"};
    }
    report_.lost("", "more data follows the end of the archive, and is not converted");
  }
}

std::size_t ForeignReader::read(ByteSpan buffer) {
  fetch_block();
  const std::size_t count = block_offset_ == position_ ? std::min(buffer.size(), block_.size()) : 0;

  std::copy_n(block_.data(), count, buffer.data());
  block_ = block_.subspan(count);
  block_offset_ += count;
  position_ += count;
  return count;
}

std::uint64_t ForeignReader::skip_hole() {
  fetch_block();
  return block_offset_ - std::exchange(position_, block_offset_);
}

/// After the last block comes an empty one, at the end of the file.
void ForeignReader::fetch_block() try {
  const bool has_size = archive_entry_size_is_set(member_) != 0;
  const auto size = static_cast<std::uint64_t>(archive_entry_size(member_));

  while (block_.empty() && !has_content_ended_) {
    const void* bytes = nullptr;
    std::size_t count = 0;
    la_int64_t offset = 0;
    const int status = archive_read_data_block(library_.get(), &bytes, &count, &offset);

    is_dead_ = status == ARCHIVE_FATAL;
    has_content_ended_ = status == ARCHIVE_EOF;
    library_.check(has_content_ended_ ? ARCHIVE_OK : status, ErrorCode::damaged);

    if (count > 0 && (offset < 0 || static_cast<std::uint64_t>(offset) < position_)) {
      throw Error{ErrorCode::damaged, "the parts of this sparse file are out of order"};
    }
    if (count > 0) {
      block_ = {static_cast<const std::uint8_t*>(bytes), count};
      block_offset_ = offset;
    }
  }

  if (block_.empty() && has_size && position_ != size) {
    if (family() != ARCHIVE_FORMAT_TAR || position_ > size) {
      throw Error{ErrorCode::damaged, fmt::format("it has {} bytes, though its header says {}", position_, size)};
    }
    block_offset_ = size;
  }
} catch (const Error& error) {
  throw ContentError{classified(error)};
}

}  // namespace coffret::cli
