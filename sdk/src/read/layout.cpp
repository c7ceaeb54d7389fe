#include "read/layout.hpp"

#include "codec/payload_decoder.hpp"
#include "format/commit.hpp"
#include "read/frame_file.hpp"

#include <array>

namespace coffret::read {
namespace {

using format::Commit;
using format::FrameType;

std::optional<format::Frame> read_if_commit(const RandomAccessSource& source, const std::optional<FoundFrame>& found) {
  if (!found || !found->is_in_place() || found->header.type != FrameType::commit) {
    return std::nullopt;
  }

  try {
    return read_frame(source, *found);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::damaged) {
      throw;
    }
    return std::nullopt;
  }
}

std::optional<format::Frame> commit_at_end(const RandomAccessSource& source) {
  std::array<std::uint8_t, sizeof(Commit::FrameSize)> tail{};
  if (source.size() < tail.size()) {
    return std::nullopt;
  }

  source.read_at(source.size() - tail.size(), tail);
  const auto frame_bytes = format::ByteReader{tail}.fixed<Commit::FrameSize>();
  const std::optional<FoundFrame> found = frame_at(source, source.size() - frame_bytes);
  return found && found->end() == source.size() ? read_if_commit(source, found) : std::nullopt;
}

/// For an archive that is cut short, or has other bytes after it.
format::Frame search_last_commit(const RandomAccessSource& source) {
  std::optional<format::Frame> last;
  for (auto found = search_frame_in_place(source, format::Header::size_bytes); found;
       found = search_frame_in_place(source, found->end())) {
    if (std::optional<format::Frame> commit = read_if_commit(source, found)) {
      last = std::move(commit);
    }
  }

  if (!last) {
    format::fail_damaged("the archive is truncated, or its end is damaged");
  }
  return *std::move(last);
}

Layout read_intact_layout(const RandomAccessSource& source, codec::ArchiveCodecs& codecs) {
  std::optional<format::Frame> commit = commit_at_end(source);
  const Bytes start = read_start(source);
  if (commit && !format::Header::has_magic(start)) {
    format::fail_damaged("the archive's header is damaged");
  }

  format::Header::read(start);
  if (!commit) {
    commit = search_last_commit(source);
  }

  const std::optional<FoundFrame> index = frame_at(source, Commit::read(*commit).index_offset);
  if (!index || !index->is_in_place() || index->header.type != FrameType::index ||
      index->header.number != commit->header.number) {
    format::fail_damaged("the archive's index is damaged");
  }

  return {.index = codec::PayloadDecoder{codecs}.parse<format::Index>(read_frame(source, *index)),
          .version_number = commit->header.number,
          .end_bytes = commit->header.offset + commit->header.frame_bytes()};
}

}  // namespace

Layout read_layout(const RandomAccessSource& source, codec::ArchiveCodecs& codecs) {
  try {
    return read_intact_layout(source, codecs);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::damaged) {
      throw;
    }
    throw Error{error.code(), error.what() + std::string{"\n  --salvage reads what is left"}};
  }
}

}  // namespace coffret::read
