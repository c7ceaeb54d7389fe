// An archive's summary, from its index.
#include <coffret/reader.hpp>

#include "format/header.hpp"
#include "reader/reader_state.hpp"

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

VersionInfo describe_version(std::uint32_t number, const format::Index& index, const format::Commit& commit,
                             std::uint64_t stored_bytes) {
  return {.number = number,
          .entries = index.entry_count,
          .content_bytes = index.content_bytes,
          .stored_bytes = stored_bytes,
          .newest_time = {index.newest_seconds},
          .recovery_percent = commit.recovery_permyriad / 100.0,
          .level = index.extension.level};
}

std::vector<VersionInfo> describe_versions(const catalog::ArchiveAccess& access,
                                           const std::vector<frames::FoundCommit>& commits, const Reporter& reporter) {
  std::vector<VersionInfo> versions;
  std::uint64_t end = 0;

  for (const frames::FoundCommit& commit : commits) {
    reporter.check_cancelled();
    const std::uint64_t stored_bytes = commit.end() - std::exchange(end, commit.end());
    frames::survives([&] {
      versions.push_back(
          describe_version(commit.version_number(), catalog::read_layout(access, commit).index, commit, stored_bytes));
    });
  }

  if (const std::size_t all = commits.empty() ? 0 : commits.back().version_number(); versions.size() < all) {
    reporter.archive_problem({ErrorCode::damaged, fmt::format("{} of the {} versions are too damaged to be listed",
                                                              all - versions.size(), all)});
  }
  return versions;
}

ArchiveInfo summarize(const format::Index& index, const format::Commit& commit, std::uint64_t archive_bytes) {
  ArchiveInfo info{
      .format_version = format::format_version,
      .archive_bytes = archive_bytes,
      .entries = index.entry_count,
      .content_bytes = index.content_bytes,
      .catalog_segments = index.segments.size(),
      .catalog_bytes = index.catalog_bytes,
      .dictionary_bytes = index.dictionary_bytes,
      .shared_bytes = index.shared_bytes,
      .recovery_bytes = commit.recovery_bytes,
      .recovery_percent = commit.recovery_permyriad / 100.0,
      .level = index.extension.level,
  };

  for (const format::CodecRecord& record : index.codecs) {
    info.codecs.push_back({record.id, record.revision, record.name});
  }

  const auto describe = [&index](const format::ChainUsage& usage) {
    return ChainInfo{chain_name(usage, index.codecs), usage.blocks, usage.decoded_bytes, usage.stored_bytes};
  };
  for (const format::ChainUsage& usage : index.chains) {
    info.chains.push_back(describe(usage));
  }
  for (const format::KindUsage& kind : index.extension.kinds) {
    for (const format::ChainUsage& usage : kind.chains) {
      info.choices.push_back({kind.name, describe(usage)});
    }
  }
  return info;
}

ArchiveInfo describe_indexed(const reader::IndexedReader& indexed, const Reporter& reporter) {
  const catalog::Layout& layout = indexed.archive.layout();
  ArchiveInfo info = summarize(layout.index, layout.commit, indexed.archive.source().size());
  info.version = layout.commit.version_number();
  info.versions = describe_versions(indexed.archive.access(), indexed.versions->commits(), reporter);
  return info;
}

ArchiveInfo describe_streamed(const catalog::StreamTraversal& ended, std::uint64_t archive_bytes) {
  const std::optional<format::Index>& index = ended.index();
  if (!index) {
    format::fail_damaged("the archive has no intact index");
  }

  ArchiveInfo info = summarize(*index, ended.commit(), archive_bytes);
  info.versions = {describe_version(1, *index, ended.commit(), archive_bytes - ended.trailing_byte_count())};
  return info;
}

}  // namespace

ArchiveInfo Reader::info() const {
  return state_->named([this] {
    const reader::ReadContext& context = state_->context();

    ArchiveInfo info;
    if (auto* const streamed = state_->as<reader::StreamedReader>()) {
      const std::shared_ptr<catalog::StreamTraversal> traversal = streamed->traverse(context.reporter);
      while (traversal->next_segment()) {
      }
      state_->warn_of_tail();
      info = describe_streamed(*traversal, streamed->bytes_read());
    } else {
      const reader::IndexedReader& indexed = state_->indexed();
      state_->warn_of_tail();
      info = describe_indexed(indexed, context.reporter);
    }

    info.is_encrypted = context.unsealer.is_encrypted();
    if (const std::optional<crypto::ArchiveKey>& key = context.unsealer.key()) {
      info.key_cost = {key->record.passes, key->record.memory_kibibytes};
    }
    return info;
  });
}

}  // namespace coffret
