// Archives that no Writer would make. Their checksums hold, so a reader has to judge what they say.
#pragma once

#include "format/frame.hpp"
#include "format/header.hpp"
#include "format/index.hpp"

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace coffret::test {

/// Valid unless told otherwise. Nothing in it is compressed, and each chunk is a block.
class HandMadeArchive {
 public:
  enum class Catalog { once, twice, copy_only };

  /// Sees a frame before its checksums are computed. A `stored_bytes` that it leaves at 0 is filled in.
  using FrameEdit = std::function<void(format::FrameHeader&, Bytes& payload)>;

  explicit HandMadeArchive(const format::Header& header);
  HandMadeArchive() : HandMadeArchive{format::Header{}} {}

  /// These apply to every later frame of the type. Content is what a coded payload decodes to.
  HandMadeArchive& edit_frames(format::FrameType type, FrameEdit edit);
  HandMadeArchive& edit_content(format::FrameType type, std::function<void(Bytes&)> edit);

  /// Adds a block to the open stretch.
  format::Extent chunk(std::string_view content);

  /// A file gets `content`, and any other type of entry ignores it.
  HandMadeArchive& add(Entry entry, std::string_view content = "");
  HandMadeArchive& add_piece(format::Piece piece);
  HandMadeArchive& end_stretch(Catalog catalog = Catalog::once);

  HandMadeArchive& add_frame(format::FrameHeader header, Bytes payload);
  HandMadeArchive& add_codec(const format::CodecRecord& record);
  HandMadeArchive& add_dictionary(Bytes content);

  Bytes finish(const std::function<void(format::Index&)>& edit_index = {});

 private:
  std::uint64_t write_coded(format::FrameType type, std::uint32_t number, Bytes content);
  void write_block_map();

  format::ByteWriter out_;
  std::map<format::FrameType, FrameEdit> frame_edits_;
  std::map<format::FrameType, std::function<void(Bytes&)>> content_edits_;

  format::Segment segment_;
  std::vector<Bytes> waiting_blocks_;
  format::BlockNumber written_blocks_ = 0;
  format::BlockMap map_;
  format::Index index_;
};

Entry directory_entry(std::string path);
Entry symlink_entry(std::string path, std::string target);
Entry hard_link_entry(std::string path, std::string target);

}  // namespace coffret::test
