#include "formats/seven_zip_header.hpp"

#include "streams/fields.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace coffret::cli {
namespace {

/// The ids of 7zFormat.txt.
enum class SevenZipId : std::uint64_t {
  end = 0x00,
  header = 0x01,
  archive_properties = 0x02,
  additional_streams = 0x03,
  main_streams = 0x04,
  files = 0x05,
  pack_info = 0x06,
  unpack_info = 0x07,
  substreams = 0x08,
  size = 0x09,
  crc = 0x0A,
  folder = 0x0B,
  unpack_size = 0x0C,
  substream_count = 0x0D,
  empty_stream = 0x0E,
  empty_file = 0x0F,
  anti = 0x10,
  name = 0x11,
  modified = 0x14,
  attributes = 0x15,
  encoded_header = 0x17,
};

void require(bool is_well_formed) {
  if (!is_well_formed) {
    throw damage("the 7z header is not valid");
  }
}

class SevenZipFields : public Fields {
 public:
  using Fields::Fields;

  /// The leading ones of the first byte count the bytes that follow, and its other bits are the highest.
  std::uint64_t varint() {
    const std::uint8_t first = u8();
    const int more_bytes = std::countl_one(first);
    const std::uint64_t high = more_bytes < 8 ? std::uint64_t{first & (0x7FU >> more_bytes)} << 8 * more_bytes : 0;
    return high | number(more_bytes);
  }

  std::size_t count_up_to(std::uint64_t limit) {
    const std::uint64_t count = varint();
    require(count <= limit);
    return count;
  }

  /// Moves past the id if it comes next.
  bool accept(SevenZipId id) {
    const bool is_next = rest().starts_with(static_cast<char>(id));
    take(is_next ? 1 : 0);
    return is_next;
  }

  void expect(SevenZipId id) { require(accept(id)); }

  void expect_inline_data() {
    if (u8() != 0) {
      throw missing_feature("it keeps a part of its 7z header in a separate stream");
    }
  }

  std::vector<bool> bits(std::size_t count) {
    const std::string_view bytes = take((count + 7) / 8);
    std::vector<bool> values(count);
    for (std::size_t at = 0; at < count; ++at) {
      values[at] = (bytes[at / 8] & 0x80 >> at % 8) != 0;
    }
    return values;
  }

  /// Which of these items have a value.
  std::vector<bool> presence(std::size_t count) { return u8() != 0 ? std::vector<bool>(count, true) : bits(count); }

  void read_crcs(const std::vector<SevenZipContent*>& contents) {
    const std::vector<bool> is_present = presence(contents.size());
    for (std::size_t at = 0; at < contents.size(); ++at) {
      contents[at]->crc = is_present[at] ? std::optional{u32()} : std::nullopt;
    }
  }
};

/// Gives the packed streams in their order, which is also that of the folders.
class PackedStreams {
 public:
  void read(SevenZipFields& fields) {
    offset_ = SevenZipStart::size_bytes + fields.varint();
    sizes_.resize(fields.count_up_to(fields.rest().size()));
    fields.expect(SevenZipId::size);
    std::ranges::generate(sizes_, [&] { return fields.varint(); });

    if (fields.accept(SevenZipId::crc)) {
      fields.take(4 * std::ranges::count(fields.presence(sizes_.size()), true));
    }
    fields.expect(SevenZipId::end);
  }

  SevenZipInput take() {
    require(taken_ < sizes_.size());
    const SevenZipInput input{.offset = offset_, .size = sizes_[taken_++]};
    offset_ += input.size;
    return input;
  }

 private:
  std::uint64_t offset_ = 0;
  std::vector<std::uint64_t> sizes_;
  std::size_t taken_ = 0;
};

constexpr std::size_t max_seven_zip_coders = 64;

SevenZipCoder read_coder(SevenZipFields& fields) {
  const unsigned flags = fields.u8();
  require((flags & 0xC0) == 0 && (flags & 0x0F) <= 8);

  SevenZipCoder coder{big_endian(fields.take(flags & 0x0F))};
  coder.inputs.resize(1);
  if ((flags & 0x10) != 0) {
    coder.inputs.resize(fields.count_up_to(max_seven_zip_coders));
    require(!coder.inputs.empty() && fields.varint() == 1);
  }
  if ((flags & 0x20) != 0) {
    coder.properties = fields.take(fields.varint());
  }
  return coder;
}

SevenZipFolder read_folder(SevenZipFields& fields, PackedStreams& packed) {
  SevenZipFolder folder;
  folder.coders.resize(fields.count_up_to(max_seven_zip_coders));
  require(!folder.coders.empty());

  // Inputs are numbered through all the coders. Each is fed once, and then is null here.
  std::vector<SevenZipInput*> unfed;
  for (SevenZipCoder& coder : folder.coders) {
    coder = read_coder(fields);
    for (SevenZipInput& input : coder.inputs) {
      unfed.push_back(&input);
    }
  }
  const auto feed = [&](std::uint64_t number) -> SevenZipInput& {
    require(number < unfed.size() && unfed[number] != nullptr);
    return *std::exchange(unfed[number], nullptr);
  };

  std::vector<bool> is_used(folder.coders.size());
  for (std::size_t count = 1; count < folder.coders.size(); ++count) {
    SevenZipInput& input = feed(fields.varint());
    input.coder = fields.count_up_to(folder.coders.size() - 1);
    require(!is_used[*input.coder]);
    is_used[*input.coder] = true;
  }
  folder.root = std::find(is_used.begin(), is_used.end(), false) - is_used.begin();

  const std::size_t packed_count = unfed.size() - (folder.coders.size() - 1);
  if (packed_count == 1) {
    **std::ranges::find_if(unfed, [](const SevenZipInput* input) { return input != nullptr; }) = packed.take();
    return folder;
  }
  for (std::size_t count = 0; count < packed_count; ++count) {
    feed(fields.varint()) = packed.take();
  }
  return folder;
}

/// Each folder has one content, unless `read_substreams` divides it.
std::vector<SevenZipFolder> read_folders(SevenZipFields& fields, PackedStreams& packed) {
  fields.expect(SevenZipId::folder);
  const std::uint64_t count = fields.varint();
  fields.expect_inline_data();

  std::vector<SevenZipFolder> folders;
  while (folders.size() < count) {
    folders.push_back(read_folder(fields, packed));
  }

  fields.expect(SevenZipId::unpack_size);
  std::vector<SevenZipContent*> wholes;
  for (SevenZipFolder& folder : folders) {
    for (SevenZipCoder& coder : folder.coders) {
      coder.output_bytes = fields.varint();
    }
    wholes.push_back(&folder.contents.emplace_back(SevenZipContent{folder.coders[folder.root].output_bytes}));
  }

  if (fields.accept(SevenZipId::crc)) {
    fields.read_crcs(wholes);
  }
  fields.expect(SevenZipId::end);
  return folders;
}

void read_substreams(SevenZipFields& fields, std::vector<SevenZipFolder>& folders) {
  if (fields.accept(SevenZipId::substream_count)) {
    // Each content but a folder's last takes at least a byte for its size.
    std::size_t allowance = fields.rest().size() + folders.size();
    for (SevenZipFolder& folder : folders) {
      const std::size_t count = fields.count_up_to(allowance);
      allowance -= count;
      if (count != 1) {
        folder.contents.assign(count, {});
      }
    }
  }

  const bool has_sizes = fields.accept(SevenZipId::size);
  std::vector<SevenZipContent*> without_crc;
  for (SevenZipFolder& folder : folders) {
    require(has_sizes || folder.contents.size() <= 1);
    std::uint64_t left_bytes = folder.coders[folder.root].output_bytes;
    for (SevenZipContent& content : folder.contents) {
      content.size = &content == &folder.contents.back() ? left_bytes : fields.count_up_to(left_bytes);
      left_bytes -= content.size;
      if (!content.crc) {
        without_crc.push_back(&content);
      }
    }
  }

  if (fields.accept(SevenZipId::crc)) {
    fields.read_crcs(without_crc);
  }
  fields.expect(SevenZipId::end);
}

std::vector<SevenZipFolder> read_streams(SevenZipFields& fields) {
  PackedStreams packed;
  std::vector<SevenZipFolder> folders;
  if (fields.accept(SevenZipId::pack_info)) {
    packed.read(fields);
  }
  if (fields.accept(SevenZipId::unpack_info)) {
    folders = read_folders(fields, packed);
  }
  if (fields.accept(SevenZipId::substreams)) {
    read_substreams(fields, folders);
  }
  fields.expect(SevenZipId::end);
  return folders;
}

void read_names(SevenZipFields& fields, std::vector<SevenZipFile>& files) {
  fields.expect_inline_data();
  for (SevenZipFile& file : files) {
    while (const char16_t unit = fields.u16()) {
      file.name += unit;
    }
  }
}

void read_column(SevenZipFields& fields, std::vector<SevenZipFile>& files,
                 std::optional<std::uint64_t> SevenZipFile::*column, std::size_t value_bytes) {
  const std::vector<bool> is_present = fields.presence(files.size());
  fields.expect_inline_data();
  for (std::size_t at = 0; at < files.size(); ++at) {
    if (is_present[at]) {
      files[at].*column = fields.number(value_bytes);
    }
  }
}

void read_file_property(SevenZipId id, SevenZipFields fields, std::vector<SevenZipFile>& files) {
  if (id == SevenZipId::name) {
    read_names(fields, files);
  } else if (id == SevenZipId::modified) {
    read_column(fields, files, &SevenZipFile::modified, 8);
  } else if (id == SevenZipId::attributes) {
    read_column(fields, files, &SevenZipFile::attributes, 4);
  } else if (id == SevenZipId::empty_stream) {
    const std::vector<bool> is_empty = fields.bits(files.size());
    for (std::size_t at = 0; at < files.size(); ++at) {
      files[at].has_content = !is_empty[at];
      files[at].is_directory = is_empty[at];
    }
  } else if (id == SevenZipId::empty_file || id == SevenZipId::anti) {
    // These have a bit only for each file without content.
    const std::vector<bool> bits = fields.bits(std::ranges::count(files, false, &SevenZipFile::has_content));
    auto bit = bits.begin();
    for (SevenZipFile& file : files) {
      if (!file.has_content && *bit++) {
        file.is_directory = false;
        file.is_deletion = file.is_deletion || id == SevenZipId::anti;
      }
    }
  }
}

std::vector<SevenZipFile> read_files(SevenZipFields& fields, std::size_t content_count) {
  // This bounds the memory: a file without content has at least a name.
  std::vector<SevenZipFile> files(fields.count_up_to(content_count + fields.rest().size()));
  while (!fields.accept(SevenZipId::end)) {
    const auto id = static_cast<SevenZipId>(fields.varint());
    read_file_property(id, SevenZipFields{fields.take(fields.varint())}, files);
  }
  return files;
}

}  // namespace

std::optional<SevenZipStart> SevenZipStart::read(const RandomAccessSource& file, std::uint64_t offset) {
  const std::string bytes = bytes_at(file, offset, size_bytes);
  Fields fields{bytes};
  if (bytes.size() < size_bytes || fields.take(6) != "7z\xBC\xAF\x27\x1C") {
    return std::nullopt;
  }

  const std::uint8_t major_version = fields.u8();
  fields.take(1);
  if (const std::uint32_t crc = fields.u32(); crc != crc32_of(view_as_bytes(fields.rest()))) {
    return std::nullopt;
  }
  return SevenZipStart{major_version, size_bytes + fields.u64(), fields.u64(), fields.u32()};
}

SevenZipHeader SevenZipHeader::read(std::string_view bytes) {
  SevenZipFields fields{bytes};
  SevenZipHeader header;
  if (fields.empty()) {
    return header;
  }

  if (fields.accept(SevenZipId::encoded_header)) {
    header = {true, read_streams(fields)};
    require(header.folders.size() == 1 && header.folders.front().contents.size() == 1);
    return header;
  }

  fields.expect(SevenZipId::header);
  if (fields.accept(SevenZipId::archive_properties)) {
    while (fields.varint() != 0) {
      fields.take(fields.varint());
    }
  }
  if (fields.accept(SevenZipId::additional_streams)) {
    read_streams(fields);
  }
  if (fields.accept(SevenZipId::main_streams)) {
    header.folders = read_streams(fields);
  }

  std::size_t content_count = 0;
  for (const SevenZipFolder& folder : header.folders) {
    content_count += folder.contents.size();
  }
  if (fields.accept(SevenZipId::files)) {
    header.files = read_files(fields, content_count);
  }
  require(std::cmp_equal(std::ranges::count(header.files, true, &SevenZipFile::has_content), content_count));
  return header;
}

}  // namespace coffret::cli
