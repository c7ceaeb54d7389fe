#include "formats/prefix.hpp"

#include "files/foreign_format.hpp"
#include "formats/zip_directory.hpp"
#include "streams/fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace coffret::cli {
namespace {

using namespace std::string_view_literals;

// A program may have a magic number among its constants, so each of these tests the header around it.

bool is_tar(std::string_view header) {
  return is_tar_header(view_as_bytes(header));
}

/// The shortest header that is written as text has 76 digits.
bool is_cpio(std::string_view header) {
  return header.size() >= 76 && header.find_first_not_of("0123456789ABCDEFabcdef") >= 76;
}

/// In the binary form of cpio, the 26 bytes before a name start with the magic number, in either byte order.
bool is_binary_cpio(std::string_view header) {
  return header.starts_with("\xC7\x71") || header.starts_with("\x71\xC7");
}

/// After the marker come a small type, flags, and an offset that is not 0 (container.md, "Frames").
bool is_frame(std::string_view header) {
  if (header.size() < 16) {
    return false;
  }

  Fields fields{header.substr(4)};
  const std::uint16_t type = fields.u16();
  fields.take(2);
  const std::uint64_t offset = fields.u64();
  return type > 0 && type < 256 && offset > 0 && offset >> 48 == 0;
}

struct HeaderKind {
  std::string_view archive;
  std::string_view magic;
  std::size_t magic_offset;
  bool (*is_header)(std::string_view);
};

constexpr std::array header_kinds{
    HeaderKind{"a Coffret archive\n  \"coffret repair\" mends what it can of that", "\xF5\x63\x66\xC1", 0, is_frame},
    HeaderKind{"a tar archive", "ustar", 257, is_tar},
    HeaderKind{"a cpio archive", "07070", 0, is_cpio},
    HeaderKind{"a cpio archive", "TRAILER!!!", 26, is_binary_cpio},
};

/// The kind of archive of which a header starts in this range; empty if there is none.
std::string_view archive_with_header_in(const RandomAccessSource& file, std::uint64_t start, std::uint64_t end) {
  constexpr std::uint64_t scan_bytes = std::uint64_t{1} << 20;

  for (; start < end; start += scan_bytes) {
    check_interrupt();
    const std::string text = bytes_at(file, start, std::min(scan_bytes + tar_block_bytes, end - start));

    for (const auto& [archive, magic, magic_offset, is_header] : header_kinds) {
      for (std::size_t at = text.find(magic, magic_offset); at != std::string::npos; at = text.find(magic, at + 1)) {
        if (is_header(std::string_view{text}.substr(at - magic_offset, tar_block_bytes))) {
          return archive;
        }
      }
    }
  }
  return {};
}

/// A script, or an executable of DOS, Windows, Linux or macOS.
bool is_program(std::string_view start) {
  constexpr std::array magics{
      "#!"sv, "MZ"sv, "\177ELF"sv, "\xCE\xFA\xED\xFE"sv, "\xCF\xFA\xED\xFE"sv, "\xCA\xFE\xBA\xBE"sv};
  return std::ranges::any_of(magics, [&](std::string_view magic) { return start.starts_with(magic); });
}

/// Such as a batch file, or the headers of a download.
bool is_text(std::string_view start) {
  return std::ranges::all_of(view_as_bytes(start),
                             [](std::uint8_t byte) { return byte >= ' ' || (byte >= '\t' && byte <= '\r'); });
}

Error member_of(std::string_view archive) {
  return damage(
      fmt::format("its start is damaged, and the archive that was found in it is only a member of {}", archive));
}

}  // namespace

void check_prefix(const RandomAccessSource& file, std::uint64_t start, std::optional<std::uint64_t> end,
                  ConversionReport& report) {
  constexpr std::uint64_t sample_bytes = 1024;
  constexpr std::uint64_t few_bytes = 16;  // less than any format puts before a member

  const std::string sample = bytes_at(file, 0, std::min(start, sample_bytes));
  const bool is_launcher = is_program(sample) || start <= few_bytes;
  const bool is_familiar = is_launcher || is_text(sample);
  const std::string_view before = archive_with_header_in(file, 0, start);
  const std::string_view after = archive_with_header_in(file, end.value_or(file.size()), file.size());

  if (!after.empty() || (!before.empty() && !is_familiar)) {
    throw member_of(after.empty() ? before : after);
  }
  if (is_member_data(file, start)) {
    throw member_of("a tar or a zip");
  }

  // A 7z has no header that could be recognised, apart from its first.
  if (!is_familiar && end && *end < file.size()) {
    report.unreadable("", damage("the archive in it has unknown data before and after it, so it seems to be a member "
                                 "of another, whose start is damaged"));
  } else if (!before.empty() || !(is_launcher || (is_familiar && end == file.size()))) {
    report.lost("",
                "what comes before the archive is not just a program or a script, and may be part of another archive");
  }
}

}  // namespace coffret::cli
