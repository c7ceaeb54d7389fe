#include "c_api/support.hpp"
#include "support/sample_data.hpp"
#include "support/scratch_directory.hpp"

#include <coffret/reader.hpp>

#include <fcntl.h>
#include <unistd.h>

namespace coffret::test {
namespace {

std::string noise(std::size_t size) {
  return std::string{view_as_text(random_bytes(size))};
}

TEST(Reader, ListsSelectsAndReadsRangesFromOwnStorage) {
  Memory archive = two_files("0123456789");
  const coffret_storage storage = archive.storage();
  const char* const selection[] = {"b", nullptr};
  CReader reader;
  ASSERT_OK(coffret_reader_open_storage(&storage, nullptr, reader.out()));
  EXPECT_EQ(paths_in(reader), (Strings{"a", "b/c"}));
  EXPECT_EQ(paths_in(reader, selection), Strings{"b/c"});

  CEntry entry;
  char buffer[8];
  size_t size = 0;
  ASSERT_OK(coffret_reader_find(reader, "a", entry.out()));
  ASSERT_OK(coffret_reader_read_range(reader, entry, 6, buffer, sizeof buffer, &size));
  EXPECT_EQ(std::string(buffer, size), "6789");

  CBytes content;
  EXPECT_EQ(coffret_reader_read(reader, "a", 9, content.out()), COFFRET_ERROR_LIMIT_EXCEEDED);
  EXPECT_EQ(coffret_reader_find(reader, "z", entry.out()), COFFRET_ERROR_NOT_FOUND);
}

TEST(Reader, LooksUpInAStreamOnlyIfItIsSpooled) {
  Memory archive = two_files();
  const coffret_source stream = archive.source();
  CReader reader;
  CEntry entry;
  ASSERT_OK(coffret_reader_open_stream(&stream, nullptr, reader.out()));
  EXPECT_EQ(coffret_reader_find(reader, "a", entry.out()), COFFRET_ERROR_INVALID_ARGUMENT);
  EXPECT_EQ(paths_in(reader), (Strings{"a", "b/c"}));

  archive.position = 0;
  const coffret_reader_options options{.struct_size = sizeof options, .flags = COFFRET_READ_SPOOL};
  ASSERT_OK(coffret_reader_open_stream(&stream, &options, reader.out()));
  EXPECT_EQ(content_of(reader, "b/c"), "second");
}

TEST(Reader, ExtractsOverAFileOnlyIfToldTo) {
  const ScratchDirectory scratch;
  const Memory archive = two_files();
  CReader reader;
  ASSERT_OK(open(archive, reader));
  scratch.write("c", "mine");

  coffret_extract_options options{.struct_size = sizeof options, .strip_components = 1};
  const auto extract = [&] { return coffret_reader_extract(reader, scratch.path().c_str(), &options, nullptr); };
  EXPECT_EQ(extract(), COFFRET_ERROR_ALREADY_EXISTS);

  options.if_exists = 3;
  EXPECT_EQ(extract(), COFFRET_ERROR_INVALID_ARGUMENT);

  options.if_exists = COFFRET_IF_EXISTS_SKIP;
  EXPECT_OK(extract());
  EXPECT_EQ(scratch.read("c"), bytes_of("mine"));

  options.ask_if_exists = [](void*, const char*) -> uint32_t { return COFFRET_IF_EXISTS_OVERWRITE; };
  EXPECT_OK(extract());
  EXPECT_EQ(scratch.read("c"), bytes_of("second"));
}

TEST(Reader, LeavesOutWhatIsExcluded) {
  const Memory archive = two_files();
  const char* const exclude[] = {"a", nullptr};
  const coffret_extract_options options{.struct_size = sizeof options, .exclude = exclude};
  Memory output;
  const coffret_sink sink = output.sink();
  CReader reader;
  ASSERT_OK(open(archive, reader));
  ASSERT_OK(coffret_reader_extract_to_sink(reader, &sink, &options, nullptr));
  EXPECT_EQ(output.bytes, "second");
  EXPECT_EQ(paths_in(reader, nullptr, exclude), Strings{"b/c"});
}

TEST(Entry, KeepsEveryFieldInBothDirections) {
  const uint8_t value[] = {'x', 0, 'y'};
  const coffret_attribute attribute{"user.note", {value, sizeof value}};
  const coffret_entry device{.struct_size = sizeof device,
                             .type = COFFRET_TYPE_BLOCK_DEVICE,
                             .path = "disk",
                             .mode = 02640,
                             .flags = COFFRET_ENTRY_HAS_OWNER,
                             .modified_seconds = -5,
                             .modified_nanoseconds = 6,
                             .user_id = 7,
                             .group_id = 8,
                             .device_major = 9,
                             .device_minor = 10,
                             .attribute_count = 1,
                             .attributes = &attribute,
                             .user_name = "root",
                             .group_name = "disk"};
  Memory archive;
  const coffret_sink sink = archive.sink();
  CWriter writer;
  ASSERT_OK(coffret_writer_create_sink(&sink, nullptr, writer.out()));
  ASSERT_OK(coffret_writer_add(writer, &device, nullptr));
  ASSERT_OK(coffret_writer_close(writer, nullptr));

  const Entry stored = *Reader{view_as_bytes(archive.bytes)}.entries().next();
  EXPECT_EQ(stored, (Entry{.path = "disk",
                           .type = EntryType::block_device,
                           .mode = 02640,
                           .modified = {-5, 6},
                           .owner = Owner{7, 8, "root", "disk"},
                           .device = {9, 10},
                           .attributes = {{"user.note", {'x', 0, 'y'}}},
                           .locator = stored.locator}));

  // Adding the entry that a reader gives makes the same archive only if no field is lost on the way out.
  CReader reader;
  CEntry found;
  Memory copy;
  const coffret_sink copy_sink = copy.sink();
  ASSERT_OK(open(archive, reader));
  ASSERT_OK(coffret_reader_find(reader, "disk", found.out()));
  ASSERT_OK(coffret_writer_create_sink(&copy_sink, nullptr, writer.out()));
  ASSERT_OK(coffret_writer_add(writer, found, nullptr));
  ASSERT_OK(coffret_writer_close(writer, nullptr));
  EXPECT_EQ(copy.bytes, archive.bytes);
}

TEST(Content, KeepsTheHoleOfASource) {
  Memory data{"data"};
  coffret_source source = data.source();
  source.skip_hole = [](void* state, uint64_t* size) -> coffret_status {
    *size = std::exchange(Memory::of(state).is_finished, true) ? 0 : 1U << 30;
    return COFFRET_OK;
  };
  const coffret_entry file{.struct_size = sizeof file, .type = COFFRET_TYPE_FILE, .path = "sparse"};
  Memory archive;
  const coffret_sink sink = archive.sink();
  CWriter writer;
  ASSERT_OK(coffret_writer_create_sink(&sink, nullptr, writer.out()));
  ASSERT_OK(coffret_writer_add(writer, &file, &source));
  ASSERT_OK(coffret_writer_close(writer, nullptr));

  CReader reader;
  CEntry entry;
  Owned<coffret_content, coffret_content_free> content;
  char buffer[16];
  size_t size = 0;
  uint64_t hole = 0;
  ASSERT_OK(open(archive, reader));
  ASSERT_OK(coffret_reader_find(reader, "sparse", entry.out()));
  ASSERT_OK(coffret_reader_open_content(reader, entry, content.out()));
  ASSERT_OK(coffret_content_read(content, buffer, sizeof buffer, &size));
  EXPECT_EQ(std::string(buffer, size), "data");
  ASSERT_OK(coffret_content_read(content, buffer, sizeof buffer, &size));
  ASSERT_OK(coffret_content_skip_hole(content, &hole));
  EXPECT_EQ(size, 0U);
  EXPECT_EQ(hole, 1U << 30);
}

TEST(Writer, AddsTreesWithTheirOptionsToADescriptor) {
  const ScratchDirectory scratch;
  scratch.write("tree/left.o", "2");
  std::filesystem::create_symlink("left.o", scratch / "tree/kept");
  const char* const trees[] = {"tree", nullptr};
  const char* const exclude[] = {"*.o", nullptr};
  const coffret_tree_options options{
      .struct_size = sizeof options,
      .flags = COFFRET_TREE_REPRODUCIBLE | COFFRET_TREE_CLAMP_TIME | COFFRET_TREE_DEREFERENCE,
      .directory = scratch.path().c_str(),
      .exclude = exclude,
      .latest_seconds = 1000};
  const int descriptor = ::open((scratch / "a.cft").c_str(), O_RDWR | O_CREAT, 0600);
  CWriter writer;
  ASSERT_OK(coffret_writer_create_descriptor(descriptor, nullptr, writer.out()));
  ASSERT_OK(coffret_writer_add_trees(writer, trees, &options));
  ASSERT_OK(coffret_writer_close(writer, nullptr));

  CReader reader;
  CEntry entry;
  lseek(descriptor, 0, SEEK_SET);
  ASSERT_OK(coffret_reader_open_descriptor(descriptor, nullptr, reader.out()));
  EXPECT_EQ(paths_in(reader), (Strings{"tree", "tree/kept"}));
  ASSERT_OK(coffret_reader_find(reader, "tree/kept", entry.out()));
  EXPECT_EQ(entry->type, COFFRET_TYPE_FILE);
  EXPECT_EQ(entry->modified_seconds, 1000);
  close(descriptor);
}

TEST(Writer, ThatIsFreedWithoutClosingLeavesNothing) {
  const ScratchDirectory scratch;
  coffret_writer* writer = nullptr;
  ASSERT_OK(coffret_writer_create((scratch / "a.cft").c_str(), nullptr, &writer));
  EXPECT_EQ(coffret_writer_add_bytes(writer, "../a", "1", 1), COFFRET_ERROR_INVALID_ARGUMENT);
  EXPECT_OK(coffret_writer_add_bytes(writer, "a", nullptr, 0));
  coffret_writer_free(writer);
  EXPECT_TRUE(std::filesystem::is_empty(scratch.path()));
}

TEST(Versions, AreAppendedReadAndCopied) {
  const ScratchDirectory scratch;
  const std::string path = scratch.write("a.cft", two_files().bytes);
  CWriter writer;
  coffret_summary summary{.struct_size = sizeof summary};
  ASSERT_OK(coffret_writer_append(path.c_str(), nullptr, writer.out()));
  ASSERT_OK(coffret_writer_remove(writer, "b/c"));
  ASSERT_OK(coffret_writer_add_bytes(writer, "a", "newer", 5));
  ASSERT_OK(coffret_writer_close(writer, &summary));
  EXPECT_EQ(summary.version, 2U);
  EXPECT_EQ(summary.archive_bytes, std::filesystem::file_size(path));

  CReader reader;
  CReader first;
  const std::string copy = scratch / "copy.cft";
  ASSERT_OK(coffret_reader_open(path.c_str(), nullptr, reader.out()));
  ASSERT_OK(coffret_copy_versions(reader, copy.c_str(), nullptr, nullptr));
  ASSERT_OK(coffret_reader_open(copy.c_str(), nullptr, reader.out()));
  ASSERT_OK(coffret_reader_open_version(reader, 1, first.out()));
  EXPECT_EQ(content_of(reader, "a"), "newer");
  EXPECT_EQ(content_of(first, "a"), "first");

  CInfo info;
  ASSERT_OK(coffret_reader_info(reader, info.out()));
  ASSERT_EQ(info->version_count, 2U);
  EXPECT_EQ(info->versions[0]->content_bytes, 11U);
  EXPECT_EQ(info->versions[1]->entries, 1U);
}

TEST(Encryption, TakesAPassphraseFromTheOptionsOrByAsking) {
  const coffret_writer_options writing{
      .struct_size = sizeof writing, .passphrase = "right", .key_passes = 1, .key_memory_kibibytes = 8};
  const Memory archive = two_files("first", &writing);
  CReader reader;
  EXPECT_EQ(open(archive, reader), COFFRET_ERROR_WRONG_PASSPHRASE);

  coffret_reader_options options{.struct_size = sizeof options, .flags = COFFRET_READ_ALLOW_LOCKED};
  ASSERT_OK(open(archive, reader, &options));
  EXPECT_TRUE(coffret_reader_is_locked(reader));

  const coffret_observer observer{.struct_size = sizeof observer, .ask_passphrase = [](void*) { return "right"; }};
  options.observer = &observer;
  ASSERT_OK(open(archive, reader, &options));
  EXPECT_EQ(content_of(reader, "a"), "first");

  options.passphrase = "wrong";
  EXPECT_EQ(open(archive, reader, &options), COFFRET_ERROR_WRONG_PASSPHRASE);
}

TEST(Repair, RestoresADamagedFile) {
  const coffret_writer_options writing{.struct_size = sizeof writing, .recovery_percent = 30};
  const std::string original = two_files(noise(50000), &writing).bytes;
  const ScratchDirectory scratch;
  const std::string path = scratch.write("a.cft", std::string{original}.replace(9000, 4, "oops"));
  CReader reader;
  ASSERT_OK(coffret_reader_open(path.c_str(), nullptr, reader.out()));
  EXPECT_EQ(coffret_reader_test(reader, nullptr), COFFRET_ERROR_DAMAGED);

  CRepair repair;
  uint32_t outlook = 0;
  ASSERT_OK(coffret_repair_open(path.c_str(), nullptr, repair.out()));
  ASSERT_OK(coffret_repair_outlook(repair, &outlook));
  ASSERT_OK(coffret_repair_write(repair, (scratch / "mended.cft").c_str()));
  EXPECT_EQ(outlook, COFFRET_OUTLOOK_REPAIRABLE);
  EXPECT_EQ(scratch.read("mended.cft"), bytes_of(original));
}

TEST(Repair, ReadsAroundABadSectorOfOwnStorage) {
  const coffret_writer_options writing{.struct_size = sizeof writing, .recovery_percent = 30};
  Memory archive = two_files(noise(50000), &writing);
  coffret_storage storage = archive.storage();
  storage.read_at = [](void* state, uint64_t offset, uint8_t* buffer, size_t size) -> coffret_status {
    return offset <= 9000 && 9000 < offset + size ? COFFRET_ERROR_SYSTEM : Memory::read_at(state, offset, buffer, size);
  };

  CRepair repair;
  Memory mended;
  const coffret_sink sink = mended.sink();
  ASSERT_OK(coffret_repair_open_storage(&storage, nullptr, repair.out()));
  ASSERT_OK(coffret_repair_write_to_sink(repair, &sink));
  EXPECT_TRUE(mended.bytes == archive.bytes);
}

}  // namespace
}  // namespace coffret::test
