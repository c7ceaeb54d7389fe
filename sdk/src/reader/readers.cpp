#include "reader/readers.hpp"

#include "base/assert.hpp"

namespace coffret::reader {
namespace {

catalog::IndexedArchive open_version(const VersionList& versions, std::uint32_t number, ReadContext& context) {
  const catalog::ArchiveAccess access{versions.source(), context.codecs, context.unsealer,
                                      versions.fallback_for_frames()};
  return {access, versions.layout_of(access, number, context.reporter)};
}

}  // namespace

IndexedReader::IndexedReader(std::shared_ptr<const VersionList> all_versions, ReadContext& context)
    : versions{std::move(all_versions)},
      version_number{versions->wanted_number(context.options)},
      archive{open_version(*versions, version_number, context)},
      lookup{archive, context.options.cache_bytes, context.options.read_ahead} {}

StreamedReader::StreamedReader(Source& stream, ByteView start, ReadContext& context)
    : context_{context}, header_{format::Header::read(start)}, frames_{stream, start.size(), context.reporter} {
  context.unsealer.declare(header_.features.is_encrypted());
  if (context.unsealer.is_locked()) {
    context.unsealer.unlock(read_key_frame(), start);
  }
}

format::Frame StreamedReader::read_key_frame() {
  const std::optional<frames::FoundFrame> found = frames_.next_in_place();
  if (found && found->header.type == format::FrameType::key && found->header.number == 0 &&
      found->position == format::Header::size_bytes) {
    found->header.check_readable();
    if (std::optional<Buffer> payload = frames_.read_payload()) {
      found->header.verify(payload->view());
      return {found->header, *std::move(payload)};
    }
  }
  throw Error{ErrorCode::damaged, "the archive's key frame is damaged", {Remedy::salvage_key}};
}

std::shared_ptr<catalog::StreamTraversal> StreamedReader::traverse(const Reporter& reporter) {
  if (traversal_) {
    throw Error{ErrorCode::invalid_argument, "a stream can be read only once, unless the option `spool` is set"};
  }

  auto traversal =
      std::make_shared<catalog::StreamTraversal>(frames_, header_, context_.codecs, context_.unsealer, reporter);
  traversal_ = traversal;
  return traversal;
}

std::uint64_t StreamedReader::tail_bytes() const {
  COFFRET_ASSERT(traversal_ && !traversal_->expired());
  return traversal_->lock()->trailing_byte_count();
}

}  // namespace coffret::reader
