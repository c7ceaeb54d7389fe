// The version that a new one is added after, as the writer sees it: its index, its key and its blocks. This is an
// interface so that write/ need not know how to read an archive; versions/last_version.hpp implements it.
#pragma once

#include <coffret/codec.hpp>
#include <coffret/io.hpp>

#include "base/buffer.hpp"
#include "blocks/stored_block.hpp"
#include "crypto/key.hpp"
#include "format/commit.hpp"
#include "format/index.hpp"
#include "format/recovery_group.hpp"
#include "format/stamps.hpp"
#include "write/chunk_index.hpp"

#include <memory>
#include <optional>

namespace coffret::write {

class PreviousVersion {
 public:
  virtual ~PreviousVersion() = default;

  virtual blocks::StoredBlock stored_block(format::BlockNumber number) = 0;

  /// Takes note that such a block is damaged, or needs a codec that is missing.
  virtual void report_lost_block(const Error& error) = 0;

  /// Makes the chunks of all earlier versions known.
  virtual void index_chunks(ChunkIndex& chunks) = 0;

  /// Its number, if the archive has this dictionary already.
  virtual std::optional<std::uint32_t> find_dictionary(const Dictionary& dictionary) = 0;

  /// Of the segment at this position in the index. Empty if it has none, or they are damaged.
  virtual std::shared_ptr<const format::StampList> stamps_at(std::size_t position) = 0;

  std::uint32_t version_number = 0;
  std::uint64_t commit_offset = 0;
  format::Commit commit;
  format::Index index;  ///< its next numbers are also above those in `tail`
  std::optional<crypto::ArchiveKey> key;

  /// From the end of the last commit to the end of the file: what an unfinished version has left.
  format::ByteRange tail;

  /// What the last frame of the tail lacks. With that filled in, stepping from frame to frame finds the new version.
  std::uint64_t padding_bytes = 0;
};

/// The decoded payload of a dictionary frame.
inline Bytes dictionary_content(const Dictionary& dictionary) {
  format::ByteWriter content;
  content.varint(dictionary.codec().id());
  content.raw(dictionary.serialize());
  return content.take();
}

}  // namespace coffret::write
