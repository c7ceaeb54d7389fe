// An archive's last version, opened so that a new one can be added after it. It is the writer's PreviousVersion.
#pragma once

#include <coffret/writer.hpp>

#include "base/reporter.hpp"
#include "versions/earlier_catalog.hpp"
#include "write/previous_version.hpp"

namespace coffret::versions {

class LastVersion final : public write::PreviousVersion {
 public:
  /// The source outlives it. Throws unless the archive can be added to with these options.
  LastVersion(const RandomAccessSource& source, const WriterOptions& options)
      : LastVersion{source, options, {options.passphrase, options.ask_passphrase}} {}

  /// If `unsealer` has the key already, that is not worked out again.
  LastVersion(const RandomAccessSource& source, const WriterOptions& options, crypto::Unsealer unsealer);

  blocks::StoredBlock stored_block(format::BlockNumber number) override { return archive_->stored_block(number); }
  void report_lost_block(const Error& error) override;
  void index_chunks(write::ChunkIndex& chunks) override;
  std::optional<std::uint32_t> find_dictionary(const Dictionary& dictionary) override;
  std::shared_ptr<const format::StampList> stamps_at(std::size_t position) override {
    return catalog_->stamps_at(position);
  }

  const crypto::Unsealer& unsealer() const { return unsealer_; }
  EarlierCatalog& catalog() { return *catalog_; }

 private:
  void inspect_tail();
  void with_decoded_block(format::BlockNumber number, const std::function<void(ByteView)>& use);

  const RandomAccessSource& source_;
  Reporter reporter_;
  codec::ArchiveCodecs codecs_;
  crypto::Unsealer unsealer_;
  std::optional<catalog::IndexedArchive> archive_;
  std::optional<catalog::Lookup> lookup_;
  std::optional<EarlierCatalog> catalog_;
};

}  // namespace coffret::versions
