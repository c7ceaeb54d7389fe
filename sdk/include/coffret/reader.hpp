// Reading an archive.
//
//   coffret::Reader reader{"site.cft"};
//   for (const coffret::Entry& entry : reader.entries()) { ... }
//   auto page = reader.read("public/index.html");
#pragma once

#include <coffret/export.h>
#include <coffret/archive_info.hpp>
#include <coffret/bytes.hpp>
#include <coffret/codec_registry.hpp>
#include <coffret/encryption.hpp>
#include <coffret/entry.hpp>
#include <coffret/io.hpp>
#include <coffret/observer.hpp>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <iterator>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coffret {

struct EntryTree;       // entry_tree.hpp
struct CompareOptions;  // compare.hpp
struct Difference;

/// Stands for an archive's last version, whatever its number.
inline constexpr std::uint32_t latest_version = std::numeric_limits<std::uint32_t>::max();

struct ReaderOptions {
  /// For `extract` and `test`; 0 for one a core. No more than 256 are used.
  unsigned threads = 0;

  /// Of decoded blocks, kept for `read` and `open`. Any size will do: the newest block always stays. Files alternate
  /// between a few blocks, so if those are above 6 MiB it grows to hold six, up to 512 MiB and within `memory_bytes`.
  std::uint64_t cache_bytes = std::uint64_t{32} << 20;

  /// While `read` or `open` goes through blocks in order, other threads decode the next one into the cache.
  bool read_ahead = false;

  /// Finds the frames by scanning rather than through the index, for an archive that has lost a part.
  bool salvage = false;

  /// Copies a stream to an unlinked temporary file first, so that it can be read like a file.
  bool spool = false;

  /// From 1, or `latest_version`. Unless it is set, a file gives its last version and a stream its first. If it is, a
  /// stream is spooled.
  std::optional<std::uint32_t> version{};

  /// With a passphrase, an archive that is not encrypted is refused. Without one, `ask_passphrase` is tried if need be.
  std::optional<std::string> passphrase{};
  AskPassphrase ask_passphrase{};

  /// Opens an encrypted archive even if there is no passphrase. It can then only be tested.
  bool allow_locked = false;

  std::string name{};  ///< what messages call the archive; by default its path, if it has one
  CodecRegistry codecs{};
  Observer observer{};

  /// A bound on the memory for blocks and their decoders. Fewer threads work, and fewer blocks are kept, rather than
  /// pass it. A block that needs more by itself is refused with ErrorCode::limit_exceeded. With 0, the bound is half of
  /// the machine's or the cgroup's memory, and only a block that needs more than all of that is refused.
  std::uint64_t memory_bytes = 0;
};

/// Each path selects its entry and all below it. One that names nothing is tried in the other Unicode form, then as a
/// glob in which '*' also matches '/'; if it still selects nothing, that is a problem. No paths select everything.
using Selection = std::vector<std::string>;

/// What to do about a file that is in the way of an entry.
enum class IfExists {
  report,  ///< leave the file alone, as a problem
  skip,    ///< leave it alone
  overwrite,
};

enum class RestoreOwners {
  by_name,  ///< by number where the name is unknown here
  by_number,
  never,
};

struct ExtractOptions {
  Selection paths{};

  /// Globs for what to leave out of `paths`, with the rules of TreeOptions::exclude.
  std::vector<std::string> exclude{};

  // The next four apply only on disk.
  unsigned strip_components = 0;  ///< leading parts to drop from each path; an entry with no more is left out
  IfExists if_exists = IfExists::report;

  /// If set, decides in place of `if_exists` for each file that is in the way.
  std::function<IfExists(const std::string& path)> ask_if_exists{};

  RestoreOwners owners = RestoreOwners::by_name;  ///< only root restores owners

  /// The job ends with ErrorCode::limit_exceeded rather than write more content than this, holes included. On disk,
  /// the same number, or 1 MiB if that is more, also bounds the names and attributes, with 128 bytes for each entry
  /// and for each directory that a path implies.
  std::uint64_t max_output_bytes = std::numeric_limits<std::uint64_t>::max();
};

struct ByteRange {
  std::uint64_t start = 0;
  std::uint64_t end = 0;  ///< just past the last byte

  bool operator==(const ByteRange&) const = default;
};

struct ReadSummary {
  std::uint64_t entries = 0;  ///< that were handled without a problem
  std::uint64_t content_bytes = 0;
};

/// Entries in archive order, read as the loop goes. One thread walks it, once. It does not outlive its Reader.
class COFFRET_API EntryRange {
 public:
  class Iterator {
   public:
    using value_type = Entry;
    using difference_type = std::ptrdiff_t;

    const Entry& operator*() const { return *entry_; }
    const Entry* operator->() const { return entry_; }
    bool operator==(std::default_sentinel_t) const { return entry_ == nullptr; }
    void operator++(int) { ++*this; }

    Iterator& operator++() {
      entry_ = range_->next();
      return *this;
    }

   private:
    friend class EntryRange;
    explicit Iterator(EntryRange& range) : range_{&range}, entry_{range.next()} {}

    EntryRange* range_;
    const Entry* entry_;
  };

  EntryRange(EntryRange&&) noexcept;
  EntryRange& operator=(EntryRange&&) noexcept;
  ~EntryRange();

  Iterator begin() { return Iterator{*this}; }
  static std::default_sentinel_t end() { return {}; }

  /// Null after the last entry. Valid until the next call.
  const Entry* next();

 private:
  friend class Reader;
  struct COFFRET_HIDDEN State;
  COFFRET_HIDDEN explicit EntryRange(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

/// No byte reaches the caller or the disk before its checksums are verified. If the observer takes problems, damage
/// that the recovery records make up for is reported as one, and the job goes on with the restored bytes.
///
/// On a file, on memory or on a RandomAccessSource, any number of threads may call any member at once. A stream allows
/// one call of `entries`, `tree`, `extract`, `test` or `info`, and no random access, unless the option `spool` is set.
class COFFRET_API Reader {
 public:
  /// Opens a file, or a named pipe as a stream.
  explicit Reader(const std::filesystem::path& path, const ReaderOptions& options = {});

  /// The memory or the source outlives the reader.
  explicit Reader(ByteView archive, const ReaderOptions& options = {});
  explicit Reader(const RandomAccessSource& source, const ReaderOptions& options = {});
  explicit Reader(const RandomAccessSource&& source, const ReaderOptions& options = {}) = delete;
  explicit Reader(Source& stream, const ReaderOptions& options = {});

  /// The reader keeps the bytes, or the stream, alive.
  explicit Reader(Bytes&& archive, const ReaderOptions& options = {});
  explicit Reader(std::shared_ptr<Source> stream, const ReaderOptions& options = {});

  /// Reads like a file if the descriptor is at the start of one, else as a stream. It outlives the reader.
  static Reader from_descriptor(int descriptor, const ReaderOptions& options = {});

  Reader(Reader&&) noexcept;
  Reader& operator=(Reader&&) noexcept;
  ~Reader();

  /// Another version of the same archive, without unlocking it again. The result does not outlive this reader.
  Reader at(std::uint32_t version) const;

  /// Whether it is encrypted, and was opened without a passphrase.
  bool is_locked() const;

  ArchiveInfo info() const;

  /// `exclude` is as in ExtractOptions.
  EntryRange entries(const Selection& paths = {}, const std::vector<std::string>& exclude = {}) const;

  /// The same entries, held in memory. One that extraction would refuse is a problem, and is left out.
  EntryTree tree(const Selection& paths = {}, const std::vector<std::string>& exclude = {}) const;

  /// The last entry with exactly this path. Reads only the part of the catalog that can hold it.
  std::optional<Entry> find(std::string_view path) const;

  /// The whole content of a file or a hard link. Throws ErrorCode::not_found if there is no such entry, and
  /// ErrorCode::limit_exceeded if it is larger than `max_bytes`: a tiny archive can hold a hole of any size.
  Bytes read(std::string_view path, std::uint64_t max_bytes = std::uint64_t{1} << 30) const;

  /// Reads from `offset` on, and returns the number of bytes: fewer than `buffer` holds only at the end of the file.
  /// Here and below, `entry` is one that this reader gave.
  std::size_t read(const Entry& entry, std::uint64_t offset, ByteSpan buffer) const;

  /// The content of a file or a hard link, with its holes, for one thread. It does not outlive the reader.
  std::unique_ptr<Source> open(const Entry& entry) const;

  /// The entry that a hard link is another name for, even if a later one has taken its path. Any other entry is itself.
  Entry resolve(const Entry& entry) const;

  /// Where a file or a hard link has holes, in order and with data between them. No block is read.
  std::vector<ByteRange> holes(const Entry& entry) const;

  using OnDifference = std::function<void(const Difference&)>;

  /// Tells, in path order, how what lies below `directory` differs from the archive. Content is compared by its bytes.
  /// What cannot be read is a problem. Like `read`, this is not for a stream.
  void compare(const std::filesystem::path& directory, const CompareOptions& options, const OnDifference& take) const;

  /// The same for another archive, or another version from `at`, whose shared chunks need not be read.
  void compare(const Reader& later, const CompareOptions& options, const OnDifference& take) const;

  /// Restores entries below `directory`, which is made if need be, and never touches anything outside it. If a codec
  /// is missing, ErrorCode::missing_codec is thrown after all else has been extracted.
  ReadSummary extract(const std::filesystem::path& directory, const ExtractOptions& options = {}) const;

  /// Writes the contents of the selected files to `sink`, one after another, and finishes it.
  ReadSummary extract(Sink& sink, const ExtractOptions& options = {}) const;

  /// Verifies every byte, and decodes every file, of this version and all before it. Damage, and each file that it
  /// affects, goes to the observer. Of a locked archive only the stored bytes are verified.
  ReadSummary test() const;

 private:
  friend class EntryRange;
  friend class Writer;
  struct COFFRET_HIDDEN State;
  COFFRET_HIDDEN explicit Reader(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace coffret
