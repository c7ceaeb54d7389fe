#include "catalog/layout.hpp"

#include "codec/payload_decoder.hpp"

namespace coffret::catalog {

std::optional<frames::FoundFrame> expected_frame(const RandomAccessSource& source, std::uint64_t offset,
                                                 format::FrameType type, std::uint32_t number) {
  const std::optional<frames::FoundFrame> found = frames::frame_at(source, offset);
  const bool is_it = found && found->is_in_place() && found->header.type == type && found->header.number == number;
  return is_it ? found : std::nullopt;
}

format::Frame ArchiveAccess::read(const frames::FoundFrame& found, std::optional<format::Session> session) const {
  format::Frame frame = frames::read_frame(source, found);
  unsealer.open(frame, session);
  return frame;
}

void declare_encryption(const RandomAccessSource& source, crypto::Unsealer& unsealer) {
  unsealer.declare(format::Header::read(frames::read_start(source)).features.is_encrypted());
}

void unlock_archive(const RandomAccessSource& source, crypto::Unsealer& unsealer) {
  const auto found = expected_frame(source, format::Header::size_bytes, format::FrameType::key, 0);
  if (!found) {
    format::fail_damaged("the archive's key frame is damaged");
  }
  unsealer.unlock(frames::read_frame(source, *found), frames::read_start(source));
}

Layout read_layout(const ArchiveAccess& access, const frames::FoundCommit& commit) {
  std::optional<format::Session> session;
  format::Frame commit_frame = frames::read_frame(access.source, {commit.header.offset, commit.header});
  access.unsealer.open(commit_frame, session);

  const auto index = expected_frame(access.source, commit.index_offset, format::FrameType::index, commit.header.number);
  if (!index) {
    format::fail_damaged("the archive's index is damaged");
  }
  return {codec::PayloadDecoder{access.codecs}.parse<format::Index>(access.read(*index, session)), commit};
}

}  // namespace coffret::catalog
