// The container. An input is a list of frames without their checksums and offsets, which are worked out here, so that
// the fuzzer gets past them.
#include <coffret/entry_tree.hpp>
#include <coffret/reader.hpp>
#include <coffret/repair.hpp>
#include <coffret/writer.hpp>

#include "codec/payload_decoder.hpp"
#include "format/commit.hpp"
#include "format/index.hpp"
#include "format/stamps.hpp"
#include "frames/frame_file.hpp"
#include "fuzz/target.hpp"
#include "io/file_source.hpp"
#include "os/descriptor.hpp"
#include "os/status.hpp"
#include "support/sample_data.hpp"

#include <sys/mman.h>

#include <array>

namespace coffret::fuzz {
namespace {

using format::FrameHeader;
using format::FrameType;

// The bits of the input's first byte.
constexpr std::uint8_t ends_itself = 0x01;
constexpr std::uint8_t shares_nothing = 0x02;
constexpr std::uint8_t has_unbounded_reach = 0x04;
constexpr std::uint8_t claims_recovery = 0x08;
constexpr std::uint8_t claims_encryption = 0x10;

// The bits of a frame's first byte in the input.
constexpr std::uint8_t type_bits = 0x0F;
constexpr std::uint8_t has_own_recipe = 0x10;  // and a decoded size; otherwise the data is stored
constexpr std::uint8_t is_not_critical = 0x20;
constexpr std::uint8_t follows_lost_bytes = 0x40;
constexpr std::uint8_t claims_seal = 0x80;

constexpr bool has_plain_payload(FrameType type) {
  return type == FrameType::codec || (type >= FrameType::commit && type != FrameType::stamps);
}

format::Header header_for(std::uint8_t choices) {
  format::Header header;
  if ((choices & shares_nothing) == 0) {
    header.features.needed_to_read = format::Features::shared_chunks;
    header.reach_bytes = (choices & has_unbounded_reach) != 0 ? format::Header::unbounded_reach_bytes : 2000;
  }

  header.features.needed_to_write |= (choices & claims_recovery) != 0 ? format::Features::recovery : 0;
  header.features.needed_to_read |= (choices & claims_encryption) != 0 ? format::Features::encryption : 0;
  return header;
}

class Assembler {
 public:
  explicit Assembler(const format::Header& header) { header.write(out_); }

  void add(Fields& fields) {
    const std::uint8_t kind = fields.byte();
    const FrameHeader header{
        .type = static_cast<FrameType>(kind & type_bits),
        .flags = static_cast<std::uint16_t>(((kind & is_not_critical) != 0 ? 0 : FrameHeader::critical) |
                                            ((kind & claims_seal) != 0 ? FrameHeader::sealed : 0)),
        .number = fields.byte(),
        .decoded_bytes = static_cast<std::uint32_t>((kind & has_own_recipe) != 0 ? fields.number() : 0)};

    lost_bytes_ += (kind & follows_lost_bytes) != 0 ? 100 : 0;
    const ByteView data = fields.sized();
    const std::uint64_t offset = (kind & has_own_recipe) != 0 ? put(header, data) : put_plain_or_stored(header, data);
    note(header, offset, data);
  }

  /// Ends the archive with a block map, an index and a commit that fit the frames so far.
  void commit() {
    if (!map_.offsets.empty()) {
      index_.block_maps.push_back({0, put_record(FrameType::block_map, 0, map_)});
    }
    put_record(FrameType::commit, 1,
               format::Commit{.index_offset = put_record(FrameType::index, 1, index_), .features = features_});
  }

  ByteView bytes() const { return out_.view(); }

 private:
  void note(const FrameHeader& header, std::uint64_t offset, ByteView data) {
    if (header.type == FrameType::block) {
      map_.offsets.push_back(offset);
    } else if (header.type == FrameType::dictionary) {
      index_.dictionary_offsets.push_back(offset);
    } else if (header.type == FrameType::catalog_copy && !index_.segments.empty()) {
      index_.segments.back().copy_offset = offset;
    } else if (header.type == FrameType::features) {
      features_.needed_to_read |= format::Features::large_blocks;
    } else if (header.type == FrameType::stamps) {
      index_.extension.stamp_offsets.push_back(offset);
    } else if (header.type == FrameType::catalog) {
      format::ByteReader in{data};
      format::SegmentRecord& record = index_.segments.emplace_back(format::SegmentRecord{header.number, offset});
      accepts([&] { record.outline = format::SegmentOutline::of(format::Segment::read(in)); });
    }
  }

  template <class Record>
  std::uint64_t put_record(FrameType type, std::uint32_t number, const Record& record) {
    format::ByteWriter data;
    record.write(data);
    return put_plain_or_stored({.type = type, .number = number}, data.view());
  }

  std::uint64_t put_plain_or_stored(FrameHeader header, ByteView data) {
    format::ByteWriter payload;
    if (!has_plain_payload(header.type)) {
      format::Recipe{.decoded_checksum = format::checksum(data)}.write(payload);
    }
    payload.raw(data);

    header.decoded_bytes = static_cast<std::uint32_t>(data.size());
    return put(header, payload.view());
  }

  std::uint64_t put(FrameHeader header, ByteView payload) {
    header.offset = out_.view().size() + lost_bytes_;
    header.stored_bytes = static_cast<std::uint32_t>(payload.size());
    header.payload_checksum = format::checksum(payload);
    header.write(out_);
    out_.raw(payload);
    return header.offset;
  }

  format::ByteWriter out_;
  std::uint64_t lost_bytes_ = 0;
  format::Index index_;
  format::Features features_;
  format::BlockMap map_;
};

/// Without zstd the metadata is stored.
const CodecRegistry& stored_only() {
  static const CodecRegistry none{{.search_standard_directories = false}};
  return none;
}

/// What one way of reading made of an archive.
struct Reading {
  bool is_clean = true;
  std::vector<Entry> entries;

  ReaderOptions options(bool salvage = false) {
    const Observer observer{.on_problem = [this](const Problem&) { is_clean = false; }};
    return {.threads = 1,
            .salvage = salvage,
            .allow_locked = true,
            .codecs = codecs(),
            .observer = observer,
            .memory_bytes = 200 * format::mebibyte};
  }

  template <class Action>
  void attempt(Action&& action) {
    is_clean = accepts(action) && is_clean;
  }

  void list(const Reader& reader) {
    for (Entry entry : reader.entries()) {
      entry.locator = 0;
      entries.push_back(std::move(entry));
    }
  }
};

void extract_some(const Reader& reader) {
  SmallSink sink;
  accepts([&] { reader.extract(sink, {.paths = {"l*", "dir"}}); });
}

void read_at_random(const Reader& reader, const std::vector<Entry>& entries) {
  std::array<std::uint8_t, 1500> buffer{};
  for (const Entry& listed : std::span{entries}.first(std::min<std::size_t>(entries.size(), 16))) {
    accepts([&] {
      if (const std::optional<Entry> found = reader.find(listed.path)) {
        reader.read(*found, found->size / 3, buffer);
        reader.holes(reader.resolve(*found));
        reader.open(*found)->read(buffer);
      }
    });
  }
}

Reading read_as_file(ByteView archive, bool salvage) {
  Reading reading;
  reading.attempt([&] {
    const Reader reader{archive, reading.options(salvage)};
    reading.attempt([&] { reader.test(); });
    reading.list(reader);

    const bool is_clean = reading.is_clean;
    reader.info();
    read_at_random(reader, reading.entries);
    extract_some(reader);
    accepts([&] { reader.at(1).tree(); });
    reading.is_clean = is_clean;
  });
  return reading;
}

Reading read_as_stream(ByteView archive) {
  const auto with_reader = [archive](Reading& reading, auto&& use) {
    MemorySource memory{archive};
    reading.attempt([&] { use(Reader{static_cast<Source&>(memory), reading.options()}); });
  };

  Reading reading;
  with_reader(reading, [](const Reader& reader) { reader.test(); });
  with_reader(reading, [&](const Reader& reader) { reading.list(reader); });

  Reading ignored;
  with_reader(ignored, extract_some);
  return reading;
}

/// Returns the archive with one more version, or nothing if it is refused.
std::optional<Bytes> with_another_version(ByteView archive) {
  const os::Descriptor file{memfd_create("archive", 0)};
  os::write_all(file.get(), archive);

  const bool is_added = accepts([&] {
    Writer writer = Writer::append(
        "/proc/self/fd/" + std::to_string(file.get()),
        {.codec = "stored", .threads = 1, .block_bytes = 1024, .recovery_percent = 0, .codecs = stored_only()});
    writer.add_bytes("dir/text", test::text_bytes(1500));
    writer.add_bytes("first", "another");
    writer.close();
  });

  Bytes longer(os::status_of(file.get()).size_bytes);
  io::FileSource{file.get(), longer.size()}.read_at(0, longer);
  return is_added ? std::optional{longer} : std::nullopt;
}

/// A change that keeps every checksum is no damage, so a bit is spoilt first.
void repair_spoilt(ByteView archive, std::size_t position) {
  Bytes damaged{archive.begin(), archive.end()};
  damaged[position % damaged.size()] ^= 1;

  const MemorySource source{damaged};
  SmallSink sink;
  accepts([&] {
    const Repair repair{source, {.threads = 1, .codecs = codecs(), .observer = {.on_problem = [](const Problem&) {}}}};
    if (repair.outlook() == RepairOutlook::repairable) {
      repair.write(sink);
    }
  });
}

void run_container(ByteView input) {
  Fields fields{input};
  const std::uint8_t choices = fields.byte();

  Assembler assembler{header_for(choices)};
  while (!fields.at_end()) {
    assembler.add(fields);
  }
  if ((choices & ends_itself) == 0) {
    assembler.commit();
  }

  const Reading file = read_as_file(assembler.bytes(), false);
  const Reading stream = read_as_stream(assembler.bytes());
  read_as_file(assembler.bytes(), true);
  expect(!file.is_clean || !stream.is_clean || file.entries == stream.entries,
         "a file and a pipe give the same entries");

  repair_spoilt(assembler.bytes(), input.size() * 7);
  if (const std::optional<Bytes> longer = with_another_version(assembler.bytes())) {
    read_as_file(*longer, false);
  }
}

Bytes sample_archive(const WriterOptions& options) {
  MemorySink sink;
  Writer writer{sink, options};
  writer.add(
      {.path = "dir", .type = EntryType::directory, .owner = Owner{1, 2, "u", "g"}, .attributes = {{"user.a", "b"}}});
  writer.add_bytes("dir/text", test::text_bytes(1500));
  writer.add({.path = "dir/null", .type = EntryType::character_device, .device = {1, 3}});

  const Bytes runs = test::run_bytes(300);
  MemorySource content{runs};
  writer.add({.path = "first", .has_hard_links = true}, content);
  writer.add({.path = "link", .type = EntryType::hard_link, .link_target = "first"});
  writer.add({.path = "symlink", .type = EntryType::symlink, .link_target = "dir"});
  writer.add_bytes("text-again", test::text_bytes(1500));
  writer.close();
  return std::move(sink.bytes());
}

/// Blocks stay coded, and metadata is decoded, so that mutations reach its fields.
Bytes as_input(ByteView archive, bool has_own_ending) {
  const MemorySource source{archive};
  codec::ArchiveCodecs archive_codecs{codecs()};
  Seed seed = Seed{}.byte(has_own_ending ? ends_itself : 0);

  for (auto found = frames::frame_at(source, format::Header::size_bytes); found;
       found = frames::frame_at(source, found->end())) {
    const format::Frame frame = frames::read_frame(source, *found);
    const FrameType type = frame.header.type;
    const bool is_critical = (frame.header.flags & FrameHeader::critical) != 0;
    const auto kind = static_cast<std::uint8_t>(static_cast<std::uint8_t>(type) | (is_critical ? 0 : is_not_critical));
    if (type >= FrameType::block_map && !has_own_ending) {
      break;
    }

    if (type == FrameType::block) {
      seed.byte(kind | has_own_recipe)
          .byte(frame.header.number)
          .number(frame.header.decoded_bytes)
          .sized(frame.payload.view());
    } else if (has_plain_payload(type)) {
      seed.byte(kind).byte(frame.header.number).sized(frame.payload.view());
    } else {
      seed.byte(kind).byte(frame.header.number).sized(codec::PayloadDecoder{archive_codecs}.decode(frame).view());
    }
  }
  return seed.bytes;
}

/// A file in three pieces, with a hole, a copy of each segment, and no digests to stop a mutation.
Bytes split_file_input() {
  Seed seed = Seed{}.byte(0);
  for (std::uint32_t number = 0; number < 3; ++number) {
    format::Segment segment{{{.entry = {.path = "dir/big", .has_hard_links = true},
                              .start_bytes = number * 30,
                              .is_unfinished = number < 2,
                              .extents = {{10, format::ChunkRef{number, 0}}, {20}}}}};
    if (number == 2) {
      segment.pieces.push_back({{.path = "link", .type = EntryType::hard_link, .link_target = "dir/big"}});
    }

    format::ByteWriter catalog;
    segment.write(catalog, format::Segment::Digests::drop);
    seed.byte(static_cast<std::uint8_t>(FrameType::catalog)).byte(number).sized(catalog.view());
    seed.byte(static_cast<std::uint8_t>(FrameType::block)).byte(number).sized(view_as_bytes("0123456789"));
    seed.byte(static_cast<std::uint8_t>(FrameType::catalog_copy)).byte(number).sized(catalog.view());
  }
  return seed.bytes;
}

/// A padded segment and its stamps. The files are outside what another version replaces, so that it keeps their stamps.
Bytes stamped_input() {
  format::ByteWriter catalog;
  format::Segment{{{.entry = {.path = "one"}}, {.entry = {.path = "two"}}}}.write(catalog);
  format::write_tagged_field(catalog, format::Segment::padding_tag, [](format::ByteWriter& value) { value.varint(7); });

  Seed seed = Seed{}.byte(0);
  seed.byte(static_cast<std::uint8_t>(FrameType::catalog)).byte(0).sized(catalog.view());
  seed.byte(static_cast<std::uint8_t>(FrameType::stamps)).byte(0).sized(format::serialized(format::StampList{{1, 2}}));
  return seed.bytes;
}

/// A feature frame, and then two files whose chunks alternate between two blocks.
Bytes large_blocks_input() {
  const auto chunk = [](format::BlockNumber block, std::uint32_t offset) {
    return format::Extent{5, format::ChunkRef{block, offset}};
  };
  format::ByteWriter catalog;
  format::Segment{{{.entry = {.path = "one"}, .extents = {chunk(0, 5), chunk(1, 0)}},
                   {.entry = {.path = "two"}, .extents = {chunk(0, 0), chunk(1, 5)}}}}
      .write(catalog, format::Segment::Digests::drop);

  Seed seed = Seed{}.byte(0);
  const format::Features features{.needed_to_read = format::Features::large_blocks};
  seed.byte(static_cast<std::uint8_t>(FrameType::features)).byte(1).sized(format::serialized(features));
  seed.byte(static_cast<std::uint8_t>(FrameType::catalog)).byte(0).sized(catalog.view());
  for (const std::uint8_t number : std::array<std::uint8_t, 2>{0, 1}) {
    seed.byte(static_cast<std::uint8_t>(FrameType::block)).byte(number).sized(view_as_bytes("0123456789"));
  }
  return seed.bytes;
}

/// An empty archive whose index has each of the tagged fields.
Bytes extended_index_input() {
  const format::Index index{.extension = {.level = 7,
                                          .stamp_offsets = {40, 0},
                                          .mount_points = std::vector<std::string>{"dir"},
                                          .kinds = {{"text", {{{4}, 1, 5, 54}}}}}};

  Seed seed = Seed{}.byte(ends_itself);
  seed.byte(static_cast<std::uint8_t>(FrameType::index)).byte(1).sized(format::serialized(index));
  const format::Commit commit{format::Header::size_bytes};
  seed.byte(static_cast<std::uint8_t>(FrameType::commit)).byte(1).sized(format::serialized(commit));
  return seed.bytes;
}

/// No mutation could get past a seal, so there is no passphrase: this reaches what is read of a locked archive.
Bytes locked_input() {
  format::ByteWriter header;
  header_for(claims_encryption).write(header);
  format::KeyRecord record{.passes = 1, .memory_kibibytes = 8};
  std::copy(header.view().begin(), header.view().end(), record.archive_header.begin());

  format::ByteWriter key;
  record.write(key);
  Seed seed = Seed{}.byte(claims_encryption | ends_itself);
  const auto add = [&seed](FrameType type, int bits, int number, ByteView payload) {
    seed.byte(static_cast<int>(type) | bits).byte(number).sized(payload);
  };
  add(FrameType::key, 0, 0, key.view());
  add(FrameType::key, 0, 1, key.view());
  add(FrameType::index, claims_seal, 1, Bytes(format::seal_bytes));

  format::ByteWriter commit;
  commit.raw(Bytes(format::seal_bytes));
  const std::uint64_t index_offset = header.view().size() + 2 * (FrameHeader::size_bytes + key.view().size());
  format::Commit{.index_offset = index_offset, .features = header_for(claims_encryption).features}.write(commit, true);
  add(FrameType::commit, claims_seal, 1, commit.view());
  return seed.bytes;
}

std::vector<Bytes> container_seeds() {
  std::vector<Bytes> seeds{split_file_input(), locked_input(), stamped_input(), extended_index_input(),
                           large_blocks_input()};

  const Dictionary dictionary = Dictionary::parse_text(codecs().get("huffman"), "#*a#*b*c");
  for (const WriterOptions& options : {WriterOptions{.block_bytes = 1024, .codecs = codecs()},
                                       WriterOptions{.codec = "rle+lzw", .solid = false, .codecs = codecs()},
                                       WriterOptions{.dictionary = dictionary, .codecs = codecs()}}) {
    seeds.push_back(as_input(sample_archive(options), false));
  }

  // Where nothing is compressed, the offsets in the index still hold.
  const Bytes first = sample_archive({.codec = "stored", .codecs = stored_only()});
  seeds.push_back(as_input(first, true));
  seeds.push_back(as_input(with_another_version(first).value(), true));

  MemorySink guarded;
  Writer writer{guarded, {.codec = "stored", .recovery_percent = 5, .codecs = stored_only()}};
  writer.add_bytes("a", "content");
  writer.close();
  seeds.push_back(as_input(guarded.bytes(), true));
  return seeds;
}

}  // namespace

Target container_target() {
  return {container_seeds, run_container};
}

}  // namespace coffret::fuzz
