#include "formats/embedded_archive.hpp"

#include "formats/rar_headers.hpp"
#include "formats/seven_zip_header.hpp"
#include "streams/fields.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace coffret::cli {
namespace {

// A self-extractor's program has the magic number too, so each of these tests more. They return where the archive that
// starts at `offset` ends, or `unstated_end`; 0 if there is none.

constexpr std::uint64_t unstated_end = UINT64_MAX;

std::uint64_t seven_zip_end(const RandomAccessSource& file, std::uint64_t offset) {
  const std::optional<SevenZipStart> start = SevenZipStart::read(file, offset);
  return start ? offset + start->end() : 0;
}

std::uint64_t rar_end(const RandomAccessSource& file, std::uint64_t offset) {
  return is_rar_at(file, offset) ? unstated_end : 0;
}

std::uint64_t cabinet_end(const RandomAccessSource& file, std::uint64_t offset) {
  const std::string header = bytes_at(file, offset, 26);
  const bool has_version = header.size() == 26 && header.ends_with("\x03\x01");
  return has_version ? offset + Fields{std::string_view{header}.substr(8)}.u32() : 0;
}

/// Levels 0 and 1 start with their size and a sum of their bytes. Level 2 has only a fixed attribute byte to go by.
std::uint64_t lha_end(const RandomAccessSource& file, std::uint64_t offset) {
  const std::string text = bytes_at(file, offset, 257);
  const ByteView header = view_as_bytes(text);
  if (header.size() < 24 || header[6] != '-' || header[20] > 2 || header.size() < header[0] + 2U) {
    return 0;
  }

  const unsigned sum = std::accumulate(header.data() + 2, header.data() + 2 + header[0], 0U);
  return (header[20] == 2 ? header[19] == 0x20 : header[0] >= 22 && sum % 256 == header[1]) ? unstated_end : 0;
}

struct Embeddable {
  InputFormat format;
  std::string_view magic;
  std::size_t magic_offset;
  std::uint64_t (*end_of)(const RandomAccessSource&, std::uint64_t);
};

constexpr std::array embeddables{
    Embeddable{InputFormat::seven_zip, "7z\xBC\xAF\x27\x1C", 0, seven_zip_end},
    Embeddable{InputFormat::rar, "Rar!\x1A\x07", 0, rar_end},
    Embeddable{InputFormat::cab, {"MSCF\0\0\0\0", 8}, 0, cabinet_end},
    Embeddable{InputFormat::lha, "-lh", 2, lha_end},
};

}  // namespace

std::optional<EmbeddedArchive> find_embedded_archive(const RandomAccessSource& file, const std::optional<ZipEnd>& zip) {
  constexpr std::size_t scan_bytes = std::size_t{1} << 20;
  constexpr std::size_t overlap_bytes = 16;

  // A zip whose offsets count from the start of the file is no other archive's member.
  const std::uint64_t limit = zip ? zip->shift_bytes : file.size();
  const std::uint64_t min_end = zip ? std::min(zip->end, file.size()) : 1;

  std::optional<EmbeddedArchive> first;
  for (std::uint64_t start = 0; start < limit && !first; start += scan_bytes) {
    check_interrupt();
    const std::string text = bytes_at(file, start, scan_bytes + overlap_bytes);

    for (const auto& [format, magic, magic_offset, end_of] : embeddables) {
      for (std::size_t at = text.find(magic, magic_offset); at != std::string::npos; at = text.find(magic, at + 1)) {
        const std::uint64_t offset = start + at - magic_offset;
        const std::uint64_t end = offset < (first ? first->offset : limit) ? end_of(file, offset) : 0;
        if (end >= min_end) {
          first = {format, offset, end != unstated_end ? std::optional{end} : std::nullopt};
        }
      }
    }
  }
  return first;
}

}  // namespace coffret::cli
