#include "formats/format_reader.hpp"

#include "members.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace coffret::cli {

class ForeignPassphrase::Trial final : public Source {
 public:
  Trial(Stream content, ForeignPassphrase& passphrase) : content_{std::move(content)}, passphrase_{passphrase} {}

  std::size_t read(ByteSpan buffer) override try {
    const std::size_t count = content_->read(buffer);
    passphrase_.is_proven_ = passphrase_.is_proven_ || (count == 0 && has_data_);
    has_data_ = has_data_ || count > 0;
    return count;
  } catch (const Error& error) {
    throw passphrase_.blamed(error);
  }

 private:
  Stream content_;
  ForeignPassphrase& passphrase_;
  bool has_data_ = false;
};

const std::string& ForeignPassphrase::text() {
  if (!text_) {
    const SelfWiping answer{ask_()};
    if (!answer) {
      throw Error{ErrorCode::wrong_passphrase, "it is encrypted, and no passphrase was given"};
    }
    text_.emplace(*answer);
  }
  return *text_;
}

Stream ForeignPassphrase::tested_by(Stream content) {
  return std::make_unique<Trial>(std::move(content), *this);
}

Error ForeignPassphrase::blamed(const Error& error) const {
  if (error.code() != ErrorCode::damaged || is_proven_) {
    return error;
  }
  return {ErrorCode::wrong_passphrase, "the passphrase is wrong, or the encrypted data is damaged"};
}

std::optional<EntryType> type_in_mode(std::uint64_t mode) {
  const auto* const known = std::ranges::find(file_types, mode & AE_IFMT, &FileType::in_library);
  return known != file_types.end() ? std::optional{known->in_coffret} : std::nullopt;
}

void set_type_and_mode(Entry& entry, std::uint32_t unix_mode, std::uint32_t dos_attributes, ConversionReport& report) {
  constexpr std::uint32_t dos_read_only = 0x01;
  constexpr std::uint32_t dos_directory = 0x10;

  // A member that was read from a pipe has the type of a FIFO, but is a file.
  const std::optional<EntryType> type = type_in_mode(unix_mode);
  if (entry.path.ends_with('/') ||
      (entry.size == 0 &&
       (type == EntryType::directory || (type != EntryType::symlink && (dos_attributes & dos_directory) != 0)))) {
    entry.type = EntryType::directory;
  } else {
    entry.type = type == EntryType::symlink ? EntryType::symlink : EntryType::file;
  }

  if (entry.type == EntryType::directory && entry.size > 0) {
    report_stray_content(entry, report);
  }
  if (entry.type == EntryType::file && entry.size == 0 && (unix_mode & AE_IFMT) != 0 && type != EntryType::file) {
    report.adapted(entry.path, "a device, a FIFO or a socket in a zip or 7z is stored as an empty file");
  }

  // On a directory, Windows does not mean the read-only bit.
  if (unix_mode != 0) {
    entry.mode = unix_mode & 07777;
  } else if (entry.type == EntryType::directory) {
    entry.mode = 0755;
  } else {
    entry.mode = (dos_attributes & dos_read_only) != 0 ? 0444 : 0644;
  }
}

Timestamp from_windows_time(std::uint64_t ticks) {
  constexpr std::uint64_t ticks_per_second = 10'000'000;
  constexpr std::int64_t seconds_before_1970 = 11'644'473'600;
  return {static_cast<std::int64_t>(ticks / ticks_per_second) - seconds_before_1970,
          static_cast<std::uint32_t>(ticks % ticks_per_second * 100)};
}

bool read_link_target(FormatReader& reader, Entry& entry, ConversionReport& report) {
  constexpr std::uint64_t max_target_bytes = 65535;
  if (entry.size > max_target_bytes) {
    report.lost(entry.path, "left out, since it is a symlink whose target is too long");
    return false;
  }

  try {
    entry.link_target = read_to_end(*reader.open_content(), max_target_bytes);
    return true;
  } catch (const Error& error) {
    report.unreadable(entry.path, error);
    return false;
  }
}

void report_unknown_type(const std::string& path, ConversionReport& report) {
  report.lost(path, "left out, since a socket or a file of unknown type cannot be stored");
}

void report_stray_content(const Entry& entry, ConversionReport& report) {
  report.lost(entry.path, fmt::format("it is {}, so the content that it has is not kept",
                                      entry.type == EntryType::directory ? "a directory" : "not a regular file"));
}

void report_trailing_data(ConversionReport& report) {
  report.lost("", "more data follows the end of the archive, and is not converted");
}

void report_prefix(std::uint64_t size_bytes, ConversionReport& report) {
  report.adapted("", fmt::format("the {} bytes before the archive, a program perhaps, are not converted", size_bytes));
}

std::optional<Owner> checked_owner(std::int64_t user_id, std::int64_t group_id, const std::string& path,
                                   ConversionReport& report) {
  if (!std::in_range<std::uint32_t>(user_id) || !std::in_range<std::uint32_t>(group_id)) {
    report.lost(path, "its owner is not kept, since the number does not fit in 32 bits");
    return std::nullopt;
  }
  return Owner{static_cast<std::uint32_t>(user_id), static_cast<std::uint32_t>(group_id)};
}

}  // namespace coffret::cli
