#include "decoders/by_libarchive.hpp"

#include "library.hpp"
#include "streams/fields.hpp"
#include "streams/spool.hpp"

#include <algorithm>
#include <array>

namespace coffret::cli {
namespace {

using namespace std::string_literals;

struct LibraryWrapper {
  InputFormat format;
  int (*support)(archive*);
};

constexpr std::array library_wrappers{
    LibraryWrapper{InputFormat::compress, archive_read_support_filter_compress},
    LibraryWrapper{InputFormat::legacy_lz4, archive_read_support_filter_lz4},
    LibraryWrapper{InputFormat::uuencode, archive_read_support_filter_uu},
    LibraryWrapper{InputFormat::lzop, archive_read_support_filter_lzop},
    LibraryWrapper{InputFormat::lrzip, archive_read_support_filter_lrzip},
    LibraryWrapper{InputFormat::grzip, archive_read_support_filter_grzip},
};

class LibraryFilter final : public Source {
 public:
  LibraryFilter(Stream input, int (*support_filter)(archive*)) : input_{std::move(input)} {
    support_filter(library_.get());
    archive_read_support_format_raw(library_.get());
    archive_read_support_format_empty(library_.get());
    library_.open(*input_);
    is_empty_ = library_.next_header() == nullptr;

    // The input itself counts as a filter.
    if (archive_filter_count(library_.get()) < 2) {
      throw Error{ErrorCode::not_an_archive, "not an archive of any format that can be converted"};
    }
  }

  std::size_t read(ByteSpan buffer) override {
    const std::size_t count = is_empty_ ? 0 : library_.read(buffer);
    if (count == 0) {
      drain(*input_);
    }
    return count;
  }

 private:
  Stream input_;
  LibraryReader library_;
  bool is_empty_ = false;
};

/// The content of the only member of an archive that is made for the purpose.
class OnlyMember final : public Source {
 public:
  OnlyMember(const std::string& head, Source& body, const std::string& tail, int (*support_format)(archive*)) {
    spool_.append(view_as_bytes(head));
    spool_.append_all(body);
    spool_.append(view_as_bytes(tail));

    support_format(library_.get());
    archive_read_set_format_option(library_.get(), "zip", "ignorecrc32", "1");
    library_.open(spool_);
    if (library_.next_header() == nullptr) {
      throw damage("the PPMd data is damaged");
    }
  }

  std::size_t read(ByteSpan buffer) override { return library_.read(buffer); }

 private:
  Spool spool_;
  LibraryReader library_;
};

std::string crc_field(const std::string& bytes) {
  return little_endian(crc32_of(view_as_bytes(bytes)), 4);
}

}  // namespace

bool libarchive_unwraps(InputFormat format) {
  return std::ranges::find(library_wrappers, format, &LibraryWrapper::format) != library_wrappers.end();
}

Stream libarchive_unwrapped(Stream input, InputFormat format) {
  const LibraryWrapper& wrapper = *std::ranges::find(library_wrappers, format, &LibraryWrapper::format);
  return std::make_unique<LibraryFilter>(std::move(input), wrapper.support);
}

Stream seven_zip_ppmd_decoded(Source& input, std::uint64_t input_bytes, std::string_view properties,
                              std::uint64_t size_bytes) {
  const auto number = [](std::uint64_t value) { return "\xFF" + little_endian(value, 8); };
  const std::string pack_info = "\x06\0\x01\x09"s + number(input_bytes) + '\0';
  const std::string coder = "\x23\x03\x04\x01" + number(properties.size()) + std::string{properties};
  const std::string unpack_info = "\x07\x0B\x01\0\x01"s + coder + '\x0C' + number(size_bytes) + '\0';
  const std::string files_info = "\x05\x01\x11\x05\0x\0\0\0\0"s;
  const std::string header = "\x01\x04" + pack_info + unpack_info + "\x08\0\0"s + files_info + '\0';

  const std::string place = little_endian(input_bytes, 8) + little_endian(header.size(), 8) + crc_field(header);
  const std::string start = "7z\xBC\xAF\x27\x1C\0\x04"s + crc_field(place) + place;
  return std::make_unique<OnlyMember>(start, input, header, archive_read_support_format_7zip);
}

Stream zip_ppmd_decoded(Source& input, std::uint64_t input_bytes, std::uint64_t size_bytes) {
  // Version 6.3, no flags, method 98, no time and no CRC; the name "x"; and the sizes in a zip64 field.
  const std::string header = "PK\3\4\x3F\0\0\0\x62\0"s + std::string(8, '\0') + std::string(8, '\xFF') +
                             "\x01\0\x14\0x\x01\0\x10\0"s + little_endian(size_bytes, 8) +
                             little_endian(input_bytes, 8);
  return std::make_unique<OnlyMember>(header, input, "", archive_read_support_format_zip_streamable);
}

}  // namespace coffret::cli
