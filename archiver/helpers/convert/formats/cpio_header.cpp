#include "formats/cpio_header.hpp"

#include "streams/fields.hpp"

#include <charconv>

namespace coffret::cli {
namespace {

std::uint64_t take_digits(Fields& fields, std::size_t count, int base) {
  const std::string_view digits = fields.take(count);
  std::uint64_t value = 0;
  if (std::from_chars(digits.data(), digits.data() + count, value, base).ptr != digits.data() + count) {
    throw damage("a cpio header is damaged");
  }
  return value;
}

/// As Linux packs it: from the low end, 8 bits of the minor number, 12 of the major, and then the rest of each.
DeviceNumber split_device(std::uint64_t number) {
  return {static_cast<std::uint32_t>((number >> 8 & 0xFFF) | (number >> 32 & 0xFFFFF000)),
          static_cast<std::uint32_t>((number & 0xFF) | (number >> 12 & 0xFFFFFF00))};
}

// Each of these reads what follows the magic number, and returns the size of the name.

std::uint64_t read_binary_fields(Fields fields, bool is_big_endian, CpioHeader& header) {
  const auto word = [&] { return is_big_endian ? big_endian(fields.take(2)) : fields.number(2); };
  const auto two_words = [&] {
    const std::uint64_t high = word();
    return high << 16 | word();
  };

  for (std::uint64_t* field :
       {&header.file_system, &header.inode, &header.mode, &header.user_id, &header.group_id, &header.link_count}) {
    *field = word();
  }
  header.device = split_device(word());
  header.modified_seconds = two_words();
  const std::uint64_t name_bytes = word();
  header.size = two_words();
  header.alignment_bytes = 2;
  return name_bytes;
}

std::uint64_t read_odc_fields(Fields fields, CpioHeader& header) {
  for (std::uint64_t* field :
       {&header.file_system, &header.inode, &header.mode, &header.user_id, &header.group_id, &header.link_count}) {
    *field = take_digits(fields, 6, 8);
  }
  header.device = split_device(take_digits(fields, 6, 8));
  header.modified_seconds = take_digits(fields, 11, 8);
  const std::uint64_t name_bytes = take_digits(fields, 6, 8);
  header.size = take_digits(fields, 11, 8);
  return name_bytes;
}

std::uint64_t read_afio_fields(Fields fields, CpioHeader& header) {
  header.file_system = take_digits(fields, 8, 16);
  header.inode = take_digits(fields, 16, 16);
  fields.take(1);
  header.mode = take_digits(fields, 6, 8);
  for (std::uint64_t* field : {&header.user_id, &header.group_id, &header.link_count}) {
    *field = take_digits(fields, 8, 16);
  }
  header.device = split_device(take_digits(fields, 8, 16));
  header.modified_seconds = take_digits(fields, 16, 16);
  fields.take(1);
  const std::uint64_t name_bytes = take_digits(fields, 4, 16);
  fields.take(9);
  header.size = take_digits(fields, 16, 16);
  return name_bytes;
}

std::uint64_t read_newc_fields(Fields fields, bool has_sum, CpioHeader& header) {
  const auto number = [&] { return static_cast<std::uint32_t>(take_digits(fields, 8, 16)); };

  for (std::uint64_t* field : {&header.inode, &header.mode, &header.user_id, &header.group_id, &header.link_count,
                               &header.modified_seconds, &header.size}) {
    *field = number();
  }
  header.file_system = take_digits(fields, 16, 16);
  header.device = {number(), number()};
  const std::uint64_t name_bytes = number();
  if (const std::uint32_t sum = number(); has_sum) {
    header.byte_sum = sum;
  }
  header.alignment_bytes = 4;
  header.is_newc = true;
  return name_bytes;
}

}  // namespace

bool CpioHeader::is_at(ByteView start, bool allows_binary) {
  const std::string_view magic = view_as_text(start).substr(0, 6);
  return magic == "070701" || magic == "070702" || magic == "070707" || magic == "070727" ||
         (allows_binary && (magic.starts_with("\xC7\x71") || magic.starts_with("\x71\xC7")));
}

CpioHeader CpioHeader::read(InputBuffer& input) {
  const std::uint64_t start = input.position();
  const std::string magic = input.take(input.peek().front() == '0' ? 6 : 2);

  CpioHeader header;
  std::uint64_t name_bytes = 0;
  if (magic.size() == 2) {
    name_bytes = read_binary_fields(Fields{input.take(24)}, magic == "\x71\xC7", header);
  } else if (magic == "070707") {
    name_bytes = read_odc_fields(Fields{input.take(70)}, header);
  } else if (magic == "070727") {
    name_bytes = read_afio_fields(Fields{input.take(110)}, header);
  } else {
    name_bytes = read_newc_fields(Fields{input.take(104)}, magic == "070702", header);
  }

  if (name_bytes > UINT16_MAX + 1 || header.size > INT64_MAX) {
    throw damage("a cpio header is damaged");
  }
  header.path = up_to_nul(input.take(name_bytes));
  input.skip((start - input.position()) % header.alignment_bytes);
  return header;
}

}  // namespace coffret::cli
