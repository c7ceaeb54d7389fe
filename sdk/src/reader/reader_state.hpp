// The inside of a Reader. disk/ extracts through it.
#pragma once

#include <coffret/reader.hpp>

#include "base/error_context.hpp"
#include "catalog/indexed_archive.hpp"
#include "catalog/lookup.hpp"
#include "catalog/stream_traversal.hpp"
#include "frames/frame_stream.hpp"
#include "io/file_source.hpp"
#include "io/temporary_file.hpp"
#include "os/descriptor.hpp"
#include "reader/job_context.hpp"
#include "salvage/parity_fallback.hpp"
#include "salvage/survivors.hpp"

#include <atomic>
#include <mutex>
#include <optional>

namespace coffret {

namespace reader {

/// A traversal, with the filter that it consults.
struct OpenTraversal {
  explicit OpenTraversal(const Selection& paths) : filter{paths} {}

  catalog::PathFilter filter;
  std::unique_ptr<catalog::Traversal> traversal;
  catalog::StreamTraversal* stream_traversal = nullptr;  ///< the same, if it is over a stream
};

/// The commits of an archive, found on first use and shared by the readers of its versions.
struct CommitList {
  std::mutex mutex;
  std::vector<frames::FoundCommit> commits;
};

}  // namespace reader

/// Once it is open, it has either `archive` and `lookup`, or `frames`; or none of them if it is locked.
struct Reader::State {
  explicit State(const ReaderOptions& given_options);

  void open_descriptor(int descriptor);
  void open_stream(Source& stream);
  void open_random_access(const RandomAccessSource& given_source);

  /// Opens the version in `options` of an archive that `other` has open. That one outlives this.
  void open_like(const State& other);

  // These are not for a stream.
  std::uint32_t last_version_number() const;
  std::uint32_t wanted_version_number() const;
  frames::FoundCommit wanted_commit() const;
  const std::vector<frames::FoundCommit>& all_commits() const;
  void check_tail() const;
  void open_version();

  /// Runs `open`. If that meets damage, runs it once more with the restored archive as the source.
  void open_or_restore(const std::function<void()>& open);

  std::unique_ptr<reader::OpenTraversal> open_traversal(const Selection& paths) {
    return open_traversal(paths, reporter);
  }
  std::unique_ptr<reader::OpenTraversal> open_traversal(const Selection& paths, const Reporter& told);
  reader::JobContext context_of(reader::OpenTraversal& open);

  void warn(const std::string& text, Remedy remedy = {}) const;

  /// For a stream, after its traversal has ended.
  std::uint64_t trailing_byte_count(const reader::OpenTraversal* open) const;
  void notice_trailing_bytes(const reader::OpenTraversal* open);

  /// A test calls them damage, unless it is of one version and not of the whole file.
  void judge_trailing_bytes(const reader::OpenTraversal* open);

  /// Decodes this version's files and verifies every frame up to it. `after_damage` runs if that finds any.
  ReadSummary test(const Reporter& told, const std::function<void()>& after_damage = {});

  /// The same, and names what the damage costs in the earlier versions.
  ReadSummary test_all_versions();

  catalog::Lookup& random_access();
  [[noreturn]] void fail_without_random_access() const;

  /// Runs `action`, naming the archive in any Error, and reports the damage that it has got over.
  template <class Action>
  decltype(auto) named(Action&& action) const {
    return with_context(options.name, [&]() -> decltype(action()) {
      if constexpr (std::is_void_v<decltype(action())>) {
        action();
        report_restored_damage();
      } else {
        decltype(auto) result = action();
        report_restored_damage();
        return result;
      }
    });
  }

  void report_restored_damage() const {
    if (fallback) {
      fallback->report(reporter);
    }
  }

  SelfWiping<ReaderOptions> options;  ///< without the passphrase
  Reporter reporter;
  codec::ArchiveCodecs codecs;
  crypto::Unsealer unsealer;
  std::atomic<bool> has_noticed_trailing_bytes{false};

  os::Descriptor own_file;
  Bytes own_bytes;
  std::shared_ptr<Source> own_stream;
  std::optional<os::FileIdentity> identity;
  std::optional<MemorySource> memory;
  std::optional<io::FileSource> file;
  std::optional<DescriptorSource> pipe;
  std::optional<io::Spool> spool;
  std::optional<frames::ArchiveFile> archive_file;
  std::optional<salvage::RestoredArchive> restored;   ///< for salvage
  std::shared_ptr<salvage::ParityFallback> fallback;  ///< otherwise, if somebody observes problems

  const RandomAccessSource* source = nullptr;
  frames::FoundCommit last_commit;
  std::shared_ptr<reader::CommitList> commit_list = std::make_shared<reader::CommitList>();
  std::shared_ptr<const salvage::Survivors> survivors;  ///< in its place, for salvage

  std::optional<catalog::IndexedArchive> archive;
  std::optional<catalog::Lookup> lookup;

  std::optional<frames::FrameStream> frames;
  bool is_stream_used = false;
};

}  // namespace coffret
