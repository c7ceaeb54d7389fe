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

struct WriterOptions {
  /// `auto`, `stored`, or up to four codecs joined by '+', each as `name[:key=value,...]`.
  std::string codec = "auto";
  int level = default_level;                           ///< min_level (fastest) to max_level (smallest)
  unsigned threads = 0;                                ///< that code blocks; 0 for one a core. The bytes stay the same.
  std::uint64_t block_bytes = std::uint64_t{4} << 20;  ///< 1 KiB to 64 MiB
  bool solid = true;                                   ///< false gives each file blocks of its own

  /// Stored in the archive, and used by the codec that it belongs to. With `auto`, that codec is the one in use.
  std::optional<Dictionary> dictionary;

  bool replace = false;  ///< whether an existing file may be replaced, once the new archive is complete
  CodecRegistry codecs;
  Observer observer;
};

struct TreeOptions {
  /// Where relative paths start; empty for the working directory. It is no part of the stored names.
  std::filesystem::path directory;

  /// Globs for what to leave out, with all below it. Each is tried on the stored name and on every tail of it that
  /// follows a '/'; one that starts with "/", "./" or "../" loses that start as a path does, and is tried only on the
  /// whole name.
  std::vector<std::string> exclude;

  /// Stores every owner as 0:0 without names, and leaves out what differs between two copies of one tree: which
  /// zeros are holes, and security labels.
  bool reproducible = false;

  /// Later times are stored as this one.
  std::optional<Timestamp> latest_time;
};

struct WriteSummary {
  std::uint64_t entries = 0;
  std::uint64_t content_bytes = 0;
  std::uint64_t archive_bytes = 0;
};

/// Use it from one thread at a time. If a path is added twice, the later entry replaces the earlier on extraction.
/// An Entry or a path that is refused as not valid changes nothing. After any other exception, the writer can only be
/// destroyed.
class COFFRET_API Writer {
 public:
  /// The archive appears under `path` when `close` succeeds, and not before.
  explicit Writer(const std::filesystem::path& path, const WriterOptions& options = {});

  /// `sink` outlives the writer.
  explicit Writer(Sink& sink, const WriterOptions& options = {});

  Writer(Writer&&) noexcept;
  Writer& operator=(Writer&&) noexcept;

  /// Without `close`, abandons the archive.
  ~Writer();

  /// Learns a dictionary from a sample of these trees, for the first codec of the chain or, with `auto`, for zstd. It
  /// is then used like WriterOptions::dictionary. Call it before adding anything. If there is too little to learn
  /// from, the observer gets a notice and the archive goes without.
  void train(const std::vector<std::filesystem::path>& paths, const TreeOptions& options = {});

  /// Adds a file, or a directory with all below it, with every attribute and without following symlinks. The stored
  /// name is `path` without a leading '/' and without anything up to its last "..".
  /// What cannot be read goes to the observer.
  void add_tree(const std::filesystem::path& path, const TreeOptions& options = {});

  /// Adds several trees in sorted order, storing once what they have in common.
  void add_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& options = {});

  /// These add a file with mode 0644, time 0 and no owner. A stream is read to its end.
  void add_bytes(std::string_view path, ByteView content);
  void add_bytes(std::string_view path, std::string_view content);
  void add_stream(std::string_view path, Source& content);

  /// Adds an entry of any type, without content.
  void add(const Entry& entry);

  /// Adds a file with these attributes. `entry.size` is only a hint: the content is read to its end.
  void add(const Entry& entry, Source& content);

  /// Completes the archive. Errors that other threads met may first be seen here.
  WriteSummary close();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace coffret
