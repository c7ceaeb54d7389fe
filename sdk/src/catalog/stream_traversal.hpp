// A traversal over a stream, which verifies every frame and holds only the blocks within reach (container.md, "Pipes").
#pragma once

#include "base/reporter.hpp"
#include "blocks/stream_window.hpp"
#include "catalog/index_validator.hpp"
#include "catalog/link_store.hpp"
#include "catalog/traversal.hpp"
#include "codec/payload_decoder.hpp"
#include "crypto/unsealer.hpp"
#include "format/commit.hpp"
#include "format/header.hpp"
#include "frames/frame_cursor.hpp"

#include <optional>
#include <set>
#include <vector>

namespace coffret::catalog {

class StreamTraversal final : public Traversal {
 public:
  StreamTraversal(frames::FrameCursor& frames, const format::Header& archive_header, codec::ArchiveCodecs& codecs,
                  const crypto::Unsealer& unsealer, const Reporter& reporter);

  void look_ahead(Preview preview) override { preview_ = std::move(preview); }
  std::shared_ptr<const format::Segment> next_segment() override;
  blocks::StoredBlock block(format::BlockNumber number) override;
  bool is_within_reach(format::BlockNumber number) const override { return blocks_.has(number); }
  bool can_fetch_ahead() const override { return false; }
  std::uint64_t held_bytes() const override { return blocks_.memory_bytes(); }
  bool free_memory() override { return blocks_.free_memory(); }
  void keep_for_links(const format::Piece& piece) override;
  void forget_for_links(const std::string& path) override { links_.forget(path); }
  format::Piece link_target(const Entry& link, std::uint64_t start_bytes) override;

  // Known once `next_segment` has returned null.
  const std::optional<format::Index>& index() const { return index_; }
  const format::Commit& commit() const { return commit_; }
  std::uint64_t trailing_byte_count() const { return trailing_byte_count_; }

 private:
  /// Takes in one frame.
  void pull();
  std::optional<format::Frame> receive();
  void accept(format::Frame frame);
  void meet_features(const format::Features& features);
  void accept_segment(const format::Frame& frame);
  template <class Check>
  void validate(Check&& check);
  void hold_block(format::BlockNumber number, blocks::StoredBlock handle);
  void refuse_block(const format::FrameHeader& header);
  bool has_intact_payload(const format::FrameHeader& header);
  void read_past_commit(const format::FrameHeader& commit);
  void report_damage(const Error& error);

  frames::FrameCursor& frames_;
  codec::ArchiveCodecs& codecs_;
  const crypto::Unsealer& unsealer_;
  std::optional<format::Session> session_;
  const Reporter& reporter_;
  codec::DecoderPool decoders_;
  LinkStore links_;

  std::shared_ptr<const format::Segment> arrived_segment_;
  bool arrived_segment_is_copy_ = false;
  Preview preview_;  // if it is not set, no block is wanted
  blocks::StreamWindow blocks_;

  IndexValidator validator_;
  std::set<std::uint32_t> seen_segments_;
  std::uint64_t dictionary_count_ = 0;

  std::optional<format::Index> index_;
  format::Commit commit_;
  std::uint64_t trailing_byte_count_ = 0;
  bool has_met_damage_ = false;
  bool has_ended_ = false;
};

}  // namespace coffret::catalog
