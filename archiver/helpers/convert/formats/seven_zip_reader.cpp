// 7z, with every method and filter that 7-Zip writes.
#include <coffret/text.hpp>

#include "formats/readers.hpp"
#include "formats/seven_zip_folder.hpp"

#include <algorithm>

namespace coffret::cli {
namespace {

/// On Unix, 7-Zip stores a byte that is not part of valid UTF-8 as a private character, U+EF00 plus the byte.
std::string seven_zip_path(std::u16string_view name) {
  const auto is_escape = [](char16_t unit) { return unit >= 0xEF80 && unit <= 0xEFFF; };

  std::string path;
  while (true) {
    const std::size_t plain_units = std::ranges::find_if(name, is_escape) - name.begin();
    path += utf8_from_utf16(name.substr(0, plain_units));
    if (plain_units == name.size()) {
      return path;
    }
    path += static_cast<char>(name[plain_units]);
    name.remove_prefix(plain_units + 1);
  }
}

class SevenZipReader final : public FormatReader {
 public:
  SevenZipReader(const RandomAccessSource& file, ReaderContext& context)
      : file_{file}, context_{context}, decoders_{file, context.passphrase} {
    const std::optional<SevenZipStart> start = SevenZipStart::read(file, 0);
    if (!start) {
      throw damage("the start of the 7z archive is damaged, or it was never finished");
    }
    if (start->major_version != 0) {
      throw missing_feature("it is in a later version of the 7z format");
    }

    Stream stored = stream_at(file, start->header_offset, start->header_bytes);
    read_header(checked_stream(std::move(stored), start->header_bytes, start->header_crc));
    if (header_.is_encoded) {
      read_encoded_header();
    }
    end_ = start->end();
  }

  std::optional<Entry> next() override {
    while (file_number_ < header_.files.size()) {
      const SevenZipFile& file = header_.files[file_number_++];
      move_to_content_of(file);

      Entry entry = entry_of(file);
      if (file.is_deletion) {
        context_.report.lost(entry.path, "left out, since it is an order to delete a file");
      } else if (entry.type != EntryType::symlink || read_link_target(*this, entry, context_.report)) {
        return entry;
      }
    }

    if (has_data_from(file_, end_)) {
      report_trailing_data(context_.report);
    }
    return std::nullopt;
  }

  Stream open_content() override {
    return content_ != nullptr ? open_in(header_.folders[folder_number_], content_offset_, *content_) : stream_of("");
  }

 private:
  void read_header(Stream bytes) try {
    constexpr std::uint64_t max_header_bytes = std::uint64_t{2} << 30;
    header_ = SevenZipHeader::read(read_to_end(*bytes, max_header_bytes));
  } catch (const Error& error) {
    throw error.code() == ErrorCode::damaged ? error.within("its list of files") : error;
  }

  void read_encoded_header() {
    const SevenZipFolder folder = header_.folders.front();
    read_header(open_in(folder, 0, folder.contents.front()));
    folder_bytes_.reset();
    if (header_.is_encoded) {
      throw missing_feature("its 7z header is coded twice");
    }
  }

  void move_to_content_of(const SevenZipFile& file) {
    content_ = nullptr;
    if (!file.has_content) {
      return;
    }

    while (next_content_ == header_.folders[folder_number_].contents.size()) {
      folder_number_ += 1;
      next_content_ = 0;
      next_offset_ = 0;
      folder_bytes_.reset();
    }
    content_ = &header_.folders[folder_number_].contents[next_content_++];
    content_offset_ = std::exchange(next_offset_, next_offset_ + content_->size);
  }

  Stream open_in(const SevenZipFolder& folder, std::uint64_t offset, const SevenZipContent& content) try {
    if (!folder_bytes_) {
      folder_bytes_.emplace(decoders_.open(folder));
    }
    folder_bytes_->skip(offset - folder_bytes_->position());

    Stream bytes = checked_stream(first_bytes(borrowed(*folder_bytes_), content.size), content.size, content.crc);
    return is_encrypted(folder) ? context_.passphrase.tested_by(std::move(bytes)) : std::move(bytes);
  } catch (const Error& error) {
    throw is_encrypted(folder) ? context_.passphrase.blamed(error) : error;
  }

  Entry entry_of(const SevenZipFile& file) const {
    constexpr std::uint32_t dos_directory = 0x10;
    constexpr std::uint32_t has_unix_mode = 0x8000;

    Entry entry{.path = seven_zip_path(file.name),
                .size = content_ != nullptr ? content_->size : 0,
                .modified = file.modified ? from_windows_time(*file.modified) : Timestamp{}};

    const auto attributes = static_cast<std::uint32_t>(file.attributes.value_or(0));
    const std::uint32_t mode = (attributes & has_unix_mode) != 0 ? attributes >> 16 : 0;
    set_type_and_mode(entry, mode, attributes | (file.is_directory ? dos_directory : 0), context_.report);
    return entry;
  }

  const RandomAccessSource& file_;
  ReaderContext& context_;
  SevenZipDecoders decoders_;
  SevenZipHeader header_;
  std::uint64_t end_ = 0;

  std::size_t file_number_ = 0;
  std::size_t folder_number_ = 0;
  std::size_t next_content_ = 0;  // in that folder
  std::uint64_t next_offset_ = 0;
  std::optional<InputBuffer> folder_bytes_;

  const SevenZipContent* content_ = nullptr;  // of the current file
  std::uint64_t content_offset_ = 0;
};

}  // namespace

std::unique_ptr<FormatReader> open_seven_zip(const RandomAccessSource& file, ReaderContext& context) {
  return std::make_unique<SevenZipReader>(file, context);
}

}  // namespace coffret::cli
