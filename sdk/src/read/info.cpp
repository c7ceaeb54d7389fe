// An archive's summary, from its index.
#include <coffret/reader.hpp>

#include "format/header.hpp"
#include "read/reader_state.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace coffret {
namespace {

std::string chain_name(const format::ChainUsage& usage, const std::vector<format::CodecRecord>& codecs) {
  std::vector<std::string> names;
  for (const std::uint64_t id : usage.codec_ids) {
    const auto record = std::find_if(codecs.begin(), codecs.end(), [id](const auto& codec) { return codec.id == id; });
    names.push_back(record != codecs.end() ? record->name : fmt::format("{:016x}", id));
  }
  return names.empty() ? "stored" : fmt::to_string(fmt::join(names, "+"));
}

ArchiveInfo summarize(const format::Index& index, std::uint64_t archive_bytes) {
  ArchiveInfo info{
      .format_version = format::format_version,
      .archive_bytes = archive_bytes,
      .entries = index.entry_count,
      .content_bytes = index.content_bytes,
      .catalog_segments = index.segments.size(),
      .catalog_bytes = index.catalog_bytes,
      .dictionary_bytes = index.dictionary_bytes,
  };

  for (const format::CodecRecord& record : index.codecs) {
    info.codecs.push_back({record.id, record.revision, record.name});
  }
  for (const format::ChainUsage& usage : index.chains) {
    info.chains.push_back({chain_name(usage, index.codecs), usage.blocks, usage.decoded_bytes, usage.stored_bytes});
  }
  return info;
}

}  // namespace

ArchiveInfo Reader::info() const {
  return state_->named([this] {
    const std::unique_ptr<read::OpenPass> open = state_->open_pass({});
    while (open->stream_pass != nullptr && open->pass->next_segment()) {
    }
    state_->notice_trailing_bytes(*open);

    if (state_->archive) {
      return summarize(state_->archive->layout().index, state_->archive->source().size());
    }
    if (!open->stream_pass->index()) {
      format::fail_damaged("the archive has no intact index");
    }
    return summarize(*open->stream_pass->index(), state_->frames->position());
  });
}

}  // namespace coffret
