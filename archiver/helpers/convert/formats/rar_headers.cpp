#include "formats/rar_headers.hpp"

#include "formats/names.hpp"
#include "streams/fields.hpp"

#include <algorithm>

namespace coffret::cli {
namespace {

constexpr std::string_view rar4_magic{"Rar!\x1A\x07\0", 7};
constexpr std::string_view rar5_magic{"Rar!\x1A\x07\x01\0", 8};

void refuse_if(bool has_feature, const std::string& what) {
  if (has_feature) {
    throw missing_feature(what);
  }
}

constexpr const char* rar_volume = "it is one volume of a multi-volume RAR";
constexpr const char* rar_encryption = "it is encrypted with RAR's cipher";

enum Rar4Type : char { rar4_main = 0x73, rar4_member = 0x74, rar4_ending = 0x7B };

/// From the type on. Empty if it is cut short, or has the wrong CRC.
std::optional<std::string> rar4_header_at(const RandomAccessSource& file, std::uint64_t offset) {
  constexpr std::size_t min_bytes = 7;
  const std::string start = bytes_at(file, offset, min_bytes);
  const std::size_t size = start.size() == min_bytes ? Fields{std::string_view{start}.substr(5)}.u16() : 0;
  if (size < min_bytes) {
    return std::nullopt;
  }

  std::string header = bytes_at(file, offset + 2, size - 2);
  if (header.size() < size - 2) {
    return std::nullopt;
  }

  // What the CRC covers varies in the other types, and where RAR 2 has put a comment inside the header.
  const bool is_covered =
      (start[2] == rar4_main && (start[3] & 0x02) == 0) || (start[2] == rar4_member && (start[3] & 0x08) == 0);
  const bool is_sound = is_covered ? Fields{start}.u16() == (crc32_of(view_as_bytes(header)) & 0xFFFF)
                                   : start[2] >= rar4_main && start[2] <= rar4_ending;
  return is_sound ? std::optional{std::move(header)} : std::nullopt;
}

/// After a name in the local code page and a NUL comes the same in UTF-16, in steps of four kinds that two bits each
/// announce. Without the NUL, the name is UTF-8.
std::string rar4_unicode_name(std::string_view stored) {
  const std::size_t nul = stored.find('\0');
  if (nul == std::string_view::npos) {
    return std::string{stored};
  }

  Fields coded{stored.substr(nul + 1)};
  const unsigned usual_page = coded.u8() << 8;
  std::u16string name;
  for (unsigned kinds = 0, step = 0; !coded.empty(); ++step, kinds <<= 2) {
    kinds = step % 4 == 0 ? coded.u8() : kinds;
    if (const unsigned kind = kinds >> 6 & 3; kind < 3) {
      name += static_cast<char16_t>(kind == 2 ? coded.u16() : coded.u8() + kind * usual_page);
      continue;
    }

    // A run of the first name's bytes, as they are or moved into the usual page.
    const unsigned run = coded.u8();
    const unsigned correction = run >= 0x80 ? coded.u8() : 0;
    for (const std::uint8_t byte : view_as_bytes(stored.substr(std::min(name.size(), nul), (run & 0x7F) + 2))) {
      name += static_cast<char16_t>(((byte + correction) & 0xFF) + (run >= 0x80 ? usual_page : 0));
    }
  }
  return utf8_from_utf16(name.substr(0, name.find(u'\0')));
}

/// `fields` starts after the low half of the data's size. Returns the high half.
std::uint64_t read_rar4_member(Fields fields, unsigned flags, RarMember& member) {
  fields.take(5);  // the size and the system
  member.crc = fields.u32();
  fields.take(4);  // the time
  const unsigned version = fields.u8();
  const bool is_stored = fields.u8() == 0x30;
  const std::size_t name_bytes = fields.u16();
  fields.take(4);  // the attributes
  const std::uint64_t high_size = (flags & 0x100) != 0 ? fields.u64() & UINT32_MAX : 0;

  refuse_if((flags & 0x03) != 0, rar_volume);
  refuse_if((flags & 0x04) != 0, rar_encryption);
  refuse_if((flags & 0x10) != 0, "it is a solid archive of RAR 4");
  refuse_if(!is_stored && version < 29, "it has the compression of RAR 2 or earlier");

  if ((flags & 0x200) != 0) {
    member.unicode_name = rar4_unicode_name(fields.take(name_bytes));
    std::ranges::replace(*member.unicode_name, '\\', '/');
  }
  return high_size;
}

void walk_rar4(const RandomAccessSource& file, RarHeaders& headers) {
  std::uint64_t offset = rar4_magic.size();
  while (const std::optional<std::string> header = rar4_header_at(file, offset)) {
    Fields fields{*header};
    const char type = fields.take(1).front();
    const unsigned flags = fields.u16();
    offset += fields.u16();
    offset += (flags & 0x8000) != 0 || type == rar4_member ? fields.u32() : 0;

    if (type == rar4_main) {
      refuse_if((flags & 0x01) != 0, rar_volume);
      refuse_if((flags & 0x80) != 0, rar_encryption);
    } else if (type == rar4_member) {
      offset += std::min(read_rar4_member(fields, flags, headers.members.emplace_back()) << 32, file.size());
    }

    // The mark at the end is optional.
    if (type == rar4_ending || offset == file.size()) {
      headers.end = offset;
      return;
    }
  }
}

/// Seven bits a byte, lowest first.
std::uint64_t rar5_number(Fields& fields) {
  std::uint64_t value = 0;
  for (unsigned shift = 0; shift < 64; shift += 7) {
    const std::uint64_t byte = fields.u8();
    value |= (byte & 0x7F) << shift;
    if (byte < 0x80) {
      return value;
    }
  }
  throw damage("a RAR header has a number that is too large");
}

/// From the size on. Empty if it is cut short, or has the wrong CRC.
std::optional<std::string> rar5_header_at(const RandomAccessSource& file, std::uint64_t offset) {
  // The size takes three bytes at most, and no header is shorter.
  const std::string start = bytes_at(file, offset, 7);
  if (start.size() < 7 || (start[4] & start[5] & start[6] & 0x80) != 0) {
    return std::nullopt;
  }

  Fields fields{start};
  const std::uint32_t crc = fields.u32();
  const std::uint64_t size = rar5_number(fields);
  std::string header = bytes_at(file, offset + 4, 3 - fields.rest().size() + size);
  return crc == crc32_of(view_as_bytes(header)) ? std::optional{std::move(header)} : std::nullopt;
}

RarMember read_rar5_member(Fields fields, Fields records) {
  RarMember member;
  const std::uint64_t flags = rar5_number(fields);
  rar5_number(fields);                       // the size
  rar5_number(fields);                       // the attributes
  fields.take((flags & 0x02) != 0 ? 4 : 0);  // the time
  if ((flags & 0x04) != 0) {
    member.crc = fields.u32();
  }
  refuse_if((rar5_number(fields) & 0x3F) != 0, "it has the compression of RAR 7");
  rar5_number(fields);  // the system
  member.unicode_name = fields.take(rar5_number(fields));

  while (!records.empty()) {
    Fields record{records.take(rar5_number(records))};
    const std::uint64_t type = rar5_number(record);
    refuse_if(type == 1, rar_encryption);

    if (type == 4) {
      rar5_number(record);
      *member.unicode_name += ';' + std::to_string(rar5_number(record));  // an earlier version of a file
    } else if (type == 5) {
      const std::uint64_t kind = rar5_number(record);
      refuse_if(kind > RarMember::copy, "it has an unknown kind of link");
      member.link = static_cast<RarMember::Link>(kind);
      rar5_number(record);
      member.link_target = record.take(rar5_number(record));
    }
  }
  return member;
}

void walk_rar5(const RandomAccessSource& file, RarHeaders& headers) {
  enum Type : std::uint8_t { main = 1, member = 2, encryption = 4, ending = 5 };

  std::uint64_t offset = rar5_magic.size();
  while (const std::optional<std::string> header = rar5_header_at(file, offset)) {
    Fields fields{*header};
    rar5_number(fields);
    const std::uint64_t type = rar5_number(fields);
    const std::uint64_t flags = rar5_number(fields);
    const std::uint64_t records_bytes = (flags & 0x01) != 0 ? rar5_number(fields) : 0;
    offset += 4 + header->size() + ((flags & 0x02) != 0 ? std::min(rar5_number(fields), file.size()) : 0);
    Fields body{fields.take(fields.rest().size() - records_bytes)};

    refuse_if(type == encryption, rar_encryption);
    if (type == main) {
      refuse_if((rar5_number(body) & 0x01) != 0, rar_volume);
    } else if (type == member) {
      headers.members.push_back(read_rar5_member(body, fields));
    } else if (type == ending) {
      headers.end = offset;
      return;
    }
  }
}

}  // namespace

RarHeaders RarHeaders::read(const RandomAccessSource& file) {
  RarHeaders headers;
  const std::string magic = bytes_at(file, 0, rar5_magic.size());
  if (magic == rar5_magic) {
    walk_rar5(file, headers);
  } else if (magic.starts_with(rar4_magic)) {
    walk_rar4(file, headers);
  }
  return headers;
}

bool is_rar_at(const RandomAccessSource& file, std::uint64_t offset) {
  const std::string magic = bytes_at(file, offset, rar5_magic.size());
  return (magic == rar5_magic && rar5_header_at(file, offset + rar5_magic.size())) ||
         (magic.starts_with(rar4_magic) &&
          rar4_header_at(file, offset + rar4_magic.size()).value_or("").starts_with(rar4_main));
}

}  // namespace coffret::cli
