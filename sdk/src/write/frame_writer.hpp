// The last stage of writing: lays coded payloads out as frames, and keeps the index of where they went.
#pragma once

#include <coffret/io.hpp>

#include "codec/payload_encoder.hpp"
#include "format/frame.hpp"
#include "format/index.hpp"

#include <vector>

namespace coffret::write {

struct CodedSegment {
  format::SegmentOutline outline;
  codec::CodedPayload full;
  codec::CodedPayload copy;
};

class FrameWriter {
 public:
  FrameWriter(Sink& sink, const codec::CodingPlan& metadata_plan);

  void write_dictionary(const Dictionary& dictionary);

  /// Writes a segment, the blocks that it covers, and its copy if that costs little.
  void write_stretch(const CodedSegment& segment, const std::vector<codec::CodedPayload>& blocks);

  /// Writes the index and the commit, finishes the sink, and returns the archive's size.
  std::uint64_t finish(std::uint64_t entry_count, std::uint64_t content_bytes);

 private:
  void write_block(const codec::CodedPayload& block);
  void write_block_map();
  void announce(const Codec& codec);

  // These return the frame's offset.
  std::uint64_t write_coded(format::FrameType type, std::uint32_t number, const codec::CodedPayload& payload);
  std::uint64_t write_plain(format::FrameType type, std::uint32_t number, ByteView payload);
  std::uint64_t write_frame(format::FrameHeader header, ByteView payload);

  void put(ByteView bytes);
  void flush();

  Sink& sink_;
  codec::PayloadEncoder metadata_encoder_;
  Bytes pending_;
  std::uint64_t offset_ = 0;

  format::Index index_;
  std::uint64_t index_bytes_ = 0;
  format::BlockMap open_map_;
  format::BlockNumber first_unmapped_block_ = 0;
};

}  // namespace coffret::write
