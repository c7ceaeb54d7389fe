#include "formats/zip_directory.hpp"

#include "files/foreign_format.hpp"
#include "streams/fields.hpp"

#include <algorithm>

namespace coffret::cli {
namespace {

constexpr std::string_view zip_local_magic = "PK\3\4";
constexpr std::string_view zip_member_magic = "PK\1\2";
constexpr std::string_view zip_end_magic = "PK\5\6";
constexpr std::size_t zip_local_bytes = 30;
constexpr std::size_t zip_end_bytes = 22;
constexpr std::size_t zip64_locator_bytes = 20;
constexpr std::size_t zip64_end_bytes = 56;

/// A comment has up to 64 KiB; the rest allows for padding, or for a signature that was appended.
constexpr std::size_t zip_search_bytes = std::size_t{1} << 20;

bool has_magic_at(const RandomAccessSource& file, std::uint64_t offset, std::string_view magic) {
  return bytes_at(file, offset, magic.size()) == magic;
}

/// Replaces what `end` has with what a zip64 record says, if one comes before `offset`. Returns where the end's records
/// start.
std::uint64_t apply_zip64_end(const RandomAccessSource& file, std::uint64_t offset, ZipEnd& end) {
  if (offset < zip64_locator_bytes + zip64_end_bytes || !has_magic_at(file, offset - zip64_locator_bytes, "PK\6\7")) {
    return offset;
  }

  // The stated place is wrong if something was put before the archive; the usual one, if the record is extended.
  const std::uint64_t stated = Fields{bytes_at(file, offset - zip64_locator_bytes + 8, 8)}.u64();
  for (const std::uint64_t place : {offset - zip64_locator_bytes - zip64_end_bytes, stated}) {
    if (const std::string record = bytes_at(file, place, zip64_end_bytes);
        record.size() == zip64_end_bytes && record.starts_with("PK\6\6")) {
      Fields fields{std::string_view{record}.substr(16)};
      end.is_split = fields.u32() != 0;
      fields.take(12);
      end.member_count = fields.u64();
      end.directory_bytes = fields.u64();
      end.directory_offset = fields.u64();
      return place;
    }
  }
  return offset;
}

/// Empty unless the record at `offset` leads to a directory.
std::optional<ZipEnd> zip_end_at(const RandomAccessSource& file, std::uint64_t offset, std::string_view record) {
  Fields fields{record.substr(zip_end_magic.size())};
  ZipEnd end;
  end.is_split = fields.u16() != 0;
  fields.take(4);
  end.member_count = fields.u16();
  end.directory_bytes = fields.u32();
  end.directory_offset = fields.u32();
  end.end = offset + zip_end_bytes + fields.u16();

  const std::uint64_t records_start = apply_zip64_end(file, offset, end);

  // The directory of a split archive may lie in another volume.
  if (end.is_split && end.end == file.size() && !has_magic_at(file, 0, zip_local_magic)) {
    return end;
  }
  end.is_split = false;
  if (end.directory_bytes > records_start) {
    return std::nullopt;
  }

  const std::uint64_t usual_offset = records_start - end.directory_bytes;
  if (end.directory_bytes == 0) {
    return end.member_count == 0 && usual_offset == end.directory_offset ? std::optional{end} : std::nullopt;
  }

  if (usual_offset >= end.directory_offset && has_magic_at(file, usual_offset, zip_member_magic)) {
    end.shift_bytes = usual_offset - end.directory_offset;
    end.directory_offset = usual_offset;
    return end;
  }
  const bool is_as_stated =
      end.directory_offset < usual_offset && has_magic_at(file, end.directory_offset, zip_member_magic);
  return is_as_stated ? std::optional{end} : std::nullopt;
}

/// The last sound end before `limit`, unless that lies in the comment of another.
std::optional<ZipEnd> last_zip_end(const RandomAccessSource& file, std::uint64_t limit) {
  const std::uint64_t start = limit - std::min<std::uint64_t>(limit, zip_search_bytes);
  const std::string tail = bytes_at(file, start, limit - start);

  std::optional<ZipEnd> last;
  for (std::size_t at = tail.find(zip_end_magic); at != std::string::npos && at + zip_end_bytes <= tail.size();
       at = tail.find(zip_end_magic, at + 1)) {
    const bool is_in_comment = last && start + at < last->end && last->end <= limit;
    if (!is_in_comment) {
      const std::optional<ZipEnd> end = zip_end_at(file, start + at, std::string_view{tail}.substr(at));
      last = end ? end : last;
    }
  }
  return last;
}

}  // namespace

bool is_member_data(const RandomAccessSource& file, std::uint64_t offset) {
  constexpr std::uint64_t max_header_bytes = zip_local_bytes + 2 * UINT16_MAX;
  constexpr std::uint64_t stored_block_header_bytes = 5;
  const std::uint64_t start = offset - std::min(offset, max_header_bytes);
  const std::string before = bytes_at(file, start, offset - start);
  if (is_tar_header(view_as_bytes(before).last(std::min(before.size(), tar_block_bytes)))) {
    return true;
  }

  for (std::size_t at = before.find(zip_local_magic); at != std::string::npos && at + zip_local_bytes <= before.size();
       at = before.find(zip_local_magic, at + 1)) {
    Fields sizes{std::string_view{before}.substr(at + zip_local_bytes - 4)};
    const std::size_t name_bytes = sizes.u16();
    const std::size_t data_start = at + zip_local_bytes + name_bytes + sizes.u16();
    if (data_start == before.size() || data_start + stored_block_header_bytes == before.size()) {
      return true;
    }
  }
  return false;
}

std::optional<ZipEnd> find_zip_end(const RandomAccessSource& file) {
  std::optional<ZipEnd> end = last_zip_end(file, file.size());
  if (!end || end->shift_bytes == 0) {
    return end;
  }
  if (is_member_data(file, end->shift_bytes)) {
    return std::nullopt;
  }

  const std::optional<ZipEnd> earlier = last_zip_end(file, end->shift_bytes);
  end->follows_another_zip = earlier && earlier->end == end->shift_bytes;

  // Members before the archive's own start mean that bytes were inserted, or that this is some member's directory.
  if (has_magic_at(file, 0, zip_local_magic) && !end->follows_another_zip) {
    return std::nullopt;
  }
  return end;
}

bool ZipMember::is_next_in(InputBuffer& directory) {
  return view_as_text(directory.peek(zip_member_magic.size())).starts_with(zip_member_magic);
}

ZipMember ZipMember::read(InputBuffer& directory) {
  const std::string fixed = directory.take(46);
  Fields fields{fixed};
  fields.take(zip_member_magic.size());

  ZipMember member;
  member.system = static_cast<std::uint8_t>(fields.u16() >> 8);
  fields.take(2);  // the version that is needed, which many programs misstate
  member.flags = fields.u16();
  member.method = fields.u16();
  member.dos_time = fields.u16();
  member.dos_date = fields.u16();
  member.crc = fields.u32();
  member.coded_bytes = fields.u32();
  member.size = fields.u32();
  member.name = directory.take(fields.u16());
  member.extra = directory.take(fields.u16());
  directory.skip(fields.u16());  // the comment
  fields.take(4);                // the disk, and whether it is text
  member.attributes = fields.u32();
  member.header_offset = fields.u32();

  Fields zip64{zip_extra_field(member.extra, 0x0001).value_or("")};
  for (std::uint64_t* number : {&member.size, &member.coded_bytes, &member.header_offset}) {
    if (*number == UINT32_MAX && !zip64.empty()) {
      *number = zip64.u64();
    }
  }
  return member;
}

std::optional<ZipLocalHeader> ZipLocalHeader::read(const RandomAccessSource& file, std::uint64_t offset) {
  const std::string fixed = bytes_at(file, offset, zip_local_bytes);
  if (fixed.size() < zip_local_bytes || !fixed.starts_with(zip_local_magic)) {
    return std::nullopt;
  }

  Fields sizes{std::string_view{fixed}.substr(zip_local_bytes - 4)};
  const std::size_t name_bytes = sizes.u16();
  const std::size_t rest_bytes = name_bytes + sizes.u16();
  const std::string rest = bytes_at(file, offset + zip_local_bytes, rest_bytes);
  if (rest.size() < rest_bytes) {
    return std::nullopt;
  }
  return ZipLocalHeader{rest.substr(0, name_bytes), rest.substr(name_bytes), offset + zip_local_bytes + rest_bytes};
}

std::optional<std::string_view> zip_extra_field(std::string_view extra, std::uint16_t id) {
  for (Fields fields{extra}; fields.rest().size() >= 4;) {
    const std::uint16_t found = fields.u16();
    const std::uint16_t size = fields.u16();
    if (size > fields.rest().size()) {
      break;
    }
    if (const std::string_view body = fields.take(size); found == id) {
      return body;
    }
  }
  return std::nullopt;
}

}  // namespace coffret::cli
