// A file of one archive as the content for another, and the table of the chunks that have been copied, by which later
// versions share them without reading them.
#pragma once

#include "catalog/file_content.hpp"
#include "write/copied_source.hpp"

#include <deque>
#include <unordered_map>

namespace coffret::versions {

/// Where the chunks of the source lie in the copy. It goes by their places, and never by a hash. An encrypted archive
/// splits a few chunks, so a run of originals stands for a run of copies, though mostly each is one chunk.
class CopiedChunks {
 public:
  using Extents = std::span<const format::Extent>;

  struct Run {
    Extents originals;
    Extents copies;
  };

  /// The run that `extents` start with. It is valid until the next `insert`.
  std::optional<Run> find(Extents extents) const;
  void insert(const Run& run);

 private:
  struct Row {
    std::uint32_t start;
    std::uint8_t original_count;
    std::uint8_t copy_count;
  };

  std::vector<format::Extent> extents_;
  std::unordered_map<std::uint64_t, Row> by_first_place_;
};

/// A failure to read it is a ContentError, which costs that entry alone.
class CopiedContent final : public write::CopiedSource {
 public:
  /// Without `copied`, every chunk is read.
  CopiedContent(catalog::Lookup& lookup, const Entry& file, CopiedChunks* copied);

  std::size_t read(ByteSpan buffer) override;
  std::uint64_t skip_hole() override;
  std::optional<format::Extent> skip_stored_chunk() override;
  void note_stored(std::uint64_t offset, const format::Extent& extent) override;

 private:
  struct ReadChunk {
    std::uint64_t end;  ///< in the file
    format::Extent extent;
  };

  /// Empty unless the position is at the start of a run that has been copied.
  std::optional<CopiedChunks::Run> copied_run();

  catalog::FileContent content_;
  CopiedChunks* copied_;

  std::deque<format::Extent> skipped_;  // the copies of a run, which are yet to be handed over
  std::deque<ReadChunk> unstored_;      // that the writer has begun to read

  // Since the last offset at which an original and a copy both ended.
  std::vector<format::Extent> originals_;
  std::vector<format::Extent> copies_;
};

}  // namespace coffret::versions
