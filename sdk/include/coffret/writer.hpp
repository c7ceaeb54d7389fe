// Writing an archive.
//
//   coffret::Writer writer{"site.cft", {.codec = "lzw"}};
//   writer.add_tree("public");
//   writer.add_bytes("VERSION", version_text);
//   writer.close();
#pragma once

#include <coffret/export.h>
#include <coffret/bytes.hpp>
#include <coffret/codec_registry.hpp>
#include <coffret/encryption.hpp>
#include <coffret/entry.hpp>
#include <coffret/io.hpp>
#include <coffret/observer.hpp>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coffret {

class Reader;
struct VersionPreview;

struct WriterOptions {
  static constexpr std::uint64_t default_block_bytes = std::uint64_t{4} << 20;

  /// As `block_bytes`, it lets `auto` use the size that suits the level, which is up to 256 MiB. With another codec it
  /// is the default. Levels 6 to 9 need it to do their best, and it is what the archiver uses.
  static constexpr std::uint64_t block_bytes_by_level = 0;

  /// `auto`, `stored`, or up to four codecs joined by '+', each as `name[:key=value,...]`.
  std::string codec = "auto";
  int level = default_level;  ///< min_level (fastest) to max_level (smallest)

  /// How many code blocks: 0 for one a core, and no more than 256. If several, others read files and write the archive.
  /// The bytes stay the same, whatever the number.
  unsigned threads = 0;

  std::uint64_t block_bytes = default_block_bytes;  ///< 1 KiB to 256 MiB, or block_bytes_by_level
  bool solid = true;                                ///< false gives each file blocks of its own

  /// Stored in the archive, and used by the codec that it belongs to. With `auto`, that codec is the one in use.
  std::optional<Dictionary> dictionary{};

  /// Stores equal chunks of content once. The index that finds them takes 16 bytes a chunk, up to the bound below,
  /// which may be any size; past that, older chunks are forgotten and less is shared.
  bool deduplicate = true;
  std::uint64_t chunk_index_bytes = std::uint64_t{32} << 20;

  /// Parity, from 1 to 100 percent of the archive, or 0 for none. By default as in the version before, if any.
  std::optional<double> recovery_percent{};

  /// Encrypts a new archive, or opens an encrypted one that is added to. It cannot be empty. `key_cost` serves only the
  /// first case, and `ask_passphrase` only the second.
  std::optional<std::string> passphrase{};
  AskPassphrase ask_passphrase{};
  KeyCost key_cost{};

  bool replace = false;  ///< whether an existing file may be replaced, once the new archive is complete
  CodecRegistry codecs{};
  Observer observer{};

  /// Codecs or chains, each written like `codec`, that compete in `auto` with the ones that ship with Coffret.
  std::vector<std::string> tried_codecs{};

  /// A bound on memory. Fewer threads work rather than pass it, which does not change the bytes. Content that needs
  /// more on one thread is refused with ErrorCode::limit_exceeded. With 0, the bound is half of the machine's or the
  /// cgroup's memory, and only content that needs more than all of that is refused.
  std::uint64_t memory_bytes = 0;
};

struct TreeOptions {
  /// Where relative paths start; empty for the working directory. It is no part of the stored names.
  std::filesystem::path directory{};

  /// Globs for what to leave out, with all below it. Each is tried on the stored name and on every tail of it that
  /// follows a '/'; one that starts with "/", "./" or "../" loses that start as a path does, and is tried only on the
  /// whole name.
  std::vector<std::string> exclude{};

  /// Stores every owner as 0:0 without names, and leaves out what differs between two copies of one tree: which
  /// zeros are holes, and security labels. If the first thing added has this, a sink that cannot read back gets the
  /// same bytes as a file would; a copy of them is kept in TMPDIR meanwhile.
  bool reproducible = false;

  /// Later times are stored as this one.
  std::optional<Timestamp> latest_time{};

  /// When a version is added, reads every file. Otherwise one is not read if its size, times and inode number are as
  /// the version before has recorded them.
  bool rehash = false;

  /// Stores what each symlink leads to. One that leads nowhere, or back to a directory above it, is stored as a symlink
  /// and is a problem.
  bool dereference = false;

  /// A directory on another file system than the path given is stored without its contents, unless it is given too.
  bool one_file_system = false;
};

struct WriteSummary {
  std::uint64_t entries = 0;
  std::uint64_t content_bytes = 0;
  std::uint64_t archive_bytes = 0;  ///< with all earlier versions
  std::uint64_t shared_bytes = 0;   ///< of the content that was read, what was stored already
  std::uint32_t version = 1;        ///< that was written
};

/// Thrown by the Source of a file's content, it costs only that file: Writer::add leaves the file out and passes the
/// exception on, and the writer can go on.
class COFFRET_API ContentError : public Error {
 public:
  explicit ContentError(const Error& cause) : Error{cause} {}
};

/// Use it from one thread at a time. If a path is added twice, the later entry replaces the earlier on extraction.
/// An Entry or a path that is refused as not valid changes nothing. After any other exception but a ContentError, the
/// writer can only be destroyed.
class COFFRET_API Writer {
 public:
  /// The archive appears under `path` when `close` succeeds, and not before.
  explicit Writer(const std::filesystem::path& path, const WriterOptions& options = {});

  /// `sink` outlives the writer.
  explicit Writer(Sink& sink, const WriterOptions& options = {});

  /// Adds a version to an archive, and holds a lock on it meanwhile. The new version is the last one with what is added
  /// in place of what was there, and it exists when `close` succeeds.
  ///
  /// Old and new entries are merged in path order, in bounded memory. So give paths in that order, as `add_trees` does,
  /// or `remove` the ones to be replaced first. Replacing what has been passed already is an error.
  static Writer append(const std::filesystem::path& path, const WriterOptions& options = {});

  /// Writes a new archive with these options, which has every version of `source` up to the one that it reads. What
  /// cannot be read goes to the observer, and so does each kind of data of a later release, which is not copied.
  static WriteSummary copy_versions(const Reader& source, const std::filesystem::path& path,
                                    const WriterOptions& options = {});

  /// The same into a sink. Several versions are first gathered in a file in `scratch_directory`; by default, in TMPDIR.
  static WriteSummary copy_versions(const Reader& source, Sink& sink, const WriterOptions& options = {},
                                    const std::filesystem::path& scratch_directory = {});

  /// Looks at trees as `add_trees` would for a version after `last`, which allows random access, and writes nothing.
  /// VersionPreview is in <coffret/preview.hpp>.
  static void preview_version(const Reader& last, const std::vector<std::filesystem::path>& paths,
                              const TreeOptions& trees, const VersionPreview& preview);

  Writer(Writer&&) noexcept;
  Writer& operator=(Writer&&) noexcept;

  /// Without `close`, abandons the archive, or the version.
  ~Writer();

  /// Learns a dictionary from a sample of these trees, as Dictionary::train_in_chain does; with `auto`, for zstd. It
  /// is then used like WriterOptions::dictionary. Call it before adding anything. If there is too little to learn
  /// from, the observer gets a notice and the archive goes without.
  void train(const std::vector<std::filesystem::path>& paths, const TreeOptions& options = {});

  /// Adds a file, or a directory with all below it, with every attribute, as `stored_name(path)`. What cannot be read
  /// goes to the observer. A path that names a descriptor, such as /dev/stdin or /dev/fd/3, is read to its end and
  /// stored as a file.
  ///
  /// In a new version, what is no longer on disk is dropped, even `path` itself. But if `path`, or a mount point below
  /// it, held files and is missing or empty, it stays as it was and is a problem. Call `remove` first to drop it.
  /// The same goes for a former mount point that has only other files. If the archive records no mount points, any
  /// directory below `path` that has become empty is a problem too, though its files are dropped.
  void add_tree(const std::filesystem::path& path, const TreeOptions& options = {});

  /// Adds several trees in sorted order, storing once what they have in common.
  void add_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& options = {});

  /// These add a file with mode 0644, time 0 and no owner. A stream is read to its end.
  void add_bytes(std::string_view path, ByteView content);
  void add_bytes(std::string_view path, std::string_view content);
  void add_stream(std::string_view path, Source& content);

  /// Adds an entry of any type, without content. The target of a hard link comes first, with `has_hard_links` set.
  void add(const Entry& entry);

  /// Adds a file with these attributes. `entry.size` is only a hint: the content is read to its end.
  void add(const Entry& entry, Source& content);

  /// Adds all entries of another archive, which allows random access. Trouble is reported as by `copy_versions`.
  void add_archive(const Reader& source);

  /// Leaves this path, with all below it, out of the new version unless it is added again. Throws ErrorCode::not_found,
  /// and changes nothing, if the version before does not have it.
  void remove(std::string_view path);

  /// Completes the archive. Errors that other threads met may first be seen here. No call may follow.
  WriteSummary close();

 private:
  struct COFFRET_HIDDEN State;
  COFFRET_HIDDEN explicit Writer(std::unique_ptr<State> state);

  COFFRET_HIDDEN void add_archive(const Reader& source, const Reader* version_before);
  COFFRET_HIDDEN WriteSummary close_with_versions_of(const Reader& source,
                                                     const std::filesystem::path& scratch_directory);

  std::unique_ptr<State> state_;
};

}  // namespace coffret
