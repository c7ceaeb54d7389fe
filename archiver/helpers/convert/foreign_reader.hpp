// The members of a tar, zip or other archive, one after another.
#pragma once

#include <coffret/encryption.hpp>
#include <coffret/writer.hpp>

#include "decompression.hpp"
#include "files/archive_input.hpp"
#include "library.hpp"
#include "report.hpp"

#include <cstdio>
#include <optional>
#include <string>

namespace coffret::cli {

struct ForeignOptions {
  std::optional<std::string> name_encoding;
  AskPassphrase ask_passphrase;
};

/// As a Source, it gives the content of the current member, and throws ContentError.
class ForeignReader final : public Source {
 public:
  ForeignReader(ArchiveInput& input, const ForeignOptions& options, ConversionReport& report);

  /// Null at the end, or where nothing more can be salvaged. Valid until the next call.
  archive_entry* next();

  /// False if reading has stopped at damage.
  bool has_reached_end() const { return has_reached_end_; }

  /// ARCHIVE_FORMAT_TAR or the like, once there has been a member.
  int family() const { return archive_format(library_.get()) & ARCHIVE_FORMAT_BASE_MASK; }

  std::size_t read(ByteSpan buffer) override;
  std::uint64_t skip_hole() override;

 private:
  void open(ArchiveInput& input);

  /// `descriptor` is -1 unless the archive can be read at any offset.
  void choose_formats(int descriptor);
  std::string passphrase();

  bool read_header();
  void judge_warning();
  void check_ending();
  void fetch_block();

  ForeignOptions options_;
  ConversionReport& report_;
  std::unique_ptr<Decompressed> stream_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> spool_{nullptr, std::fclose};
  std::optional<NameLocale> locale_;
  LibraryReader library_;

  bool has_asked_passphrase_ = false;
  bool has_members_ = false;
  bool is_resyncing_ = false;
  bool is_dead_ = false;
  bool has_reached_end_ = false;

  archive_entry* member_ = nullptr;
  std::uint64_t position_ = 0;  // in the member's content
  std::uint64_t block_offset_ = 0;
  ByteView block_;
  bool has_content_ended_ = false;
};

}  // namespace coffret::cli
