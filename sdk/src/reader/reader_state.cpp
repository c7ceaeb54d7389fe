#include "reader/reader_state.hpp"

#include "catalog/indexed_traversal.hpp"
#include "frames/tail.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret {
namespace {

Error pointing_to_salvage(const Error& error) {
  const bool may_help = error.code() == ErrorCode::damaged && error.remedy().action == Remedy::none;
  return may_help ? Error{error.code(), error.what(), {Remedy::salvage}} : error;
}

bool is_encrypted_start(ByteView start) {
  return format::Header::read(start).features.is_encrypted();
}

}  // namespace

Reader::State::State(const ReaderOptions& given_options)
    : options{given_options},
      reporter{options.observer},
      codecs{options.codecs},
      unsealer{options.passphrase, options.ask_passphrase} {
  wipe(options);
}

void Reader::State::open_descriptor(int descriptor) {
  identity = os::status_of(descriptor).identity;

  file = io::FileSource::try_open(descriptor);
  if (file) {
    open_random_access(archive_file.emplace(*file));
  } else {
    open_stream(pipe.emplace(descriptor));
  }
}

void Reader::State::open_stream(Source& stream) {
  Bytes start(format::Header::size_bytes);
  start.resize(io::read_fully(stream, start));

  const bool is_like_file = options.spool || options.salvage || options.version ||
                            (options.allow_locked && is_encrypted_start(start) && !unsealer.passphrase());
  if (!is_like_file) {
    frames.emplace(start, stream, unsealer, reporter);
    return;
  }

  spool.emplace();
  spool->append(start);
  if (start.size() == format::Header::size_bytes) {
    spool->append_all(stream, reporter);
  }
  open_random_access(*spool);
}

void Reader::State::open_random_access(const RandomAccessSource& given_source) {
  if (options.salvage) {
    source = &restored.emplace(given_source, codecs, salvage::ScanDepth::payloads, reporter);
    survivors = std::make_shared<const salvage::Survivors>(
        salvage::find_survivors(*restored, unsealer, options.allow_locked, reporter));
    open_version();
    return;
  }

  // Without an observer, the report of the damage would be thrown anyway.
  source = &given_source;
  if (options.observer.on_problem) {
    fallback = std::make_shared<salvage::ParityFallback>(given_source, options.codecs, options.observer.cancel);
  }

  open_or_restore([this] {
    last_commit = frames::find_last_commit(*source);
    check_tail();

    catalog::declare_encryption(*source, unsealer);
    if (unsealer.is_locked() && (!options.allow_locked || unsealer.passphrase() != nullptr)) {
      catalog::unlock_archive(*source, unsealer);
    }
    open_version();
  });
}

void Reader::State::open_like(const State& other) {
  if (!other.archive) {
    other.fail_without_random_access();
  }

  identity = other.identity;
  unsealer = other.unsealer;
  source = other.source;
  fallback = other.fallback;
  survivors = other.survivors;
  last_commit = other.last_commit;
  commit_list = other.commit_list;
  has_noticed_trailing_bytes = true;

  if (survivors) {
    open_version();
    return;
  }

  open_or_restore([&] {
    if (source != other.source) {
      last_commit = frames::find_last_commit(*source);
    }
    check_tail();
    open_version();
  });
}

void Reader::State::open_or_restore(const std::function<void()>& open) {
  bool has_rebuilt_end = false;
  const auto open_restored = [&](const salvage::RestoredArchive& mended) {
    has_rebuilt_end = mended.has_rebuilt_end();
    source = &mended;
    commit_list = std::make_shared<reader::CommitList>();
    open();

    // Where bytes have moved, a tail may be the remains of a version whose frames could not be placed.
    if (mended.has_moved_bytes() && last_commit.end() != mended.size()) {
      format::fail_damaged("the last version cannot be restored");
    }
  };

  try {
    open();
  } catch (const Error& error) {
    const bool has_lost_header = error.code() == ErrorCode::not_an_archive && salvage::may_have_lost_header(*source);
    if (!has_lost_header && !frames::may_be_damage(error)) {
      throw;
    }

    const Error damage = has_lost_header ? Error{ErrorCode::damaged, "the archive's header is lost"} : error;
    if (!fallback || !fallback->retry(damage, "what can be restored is read", open_restored)) {
      throw pointing_to_salvage(damage);
    }
    if (has_rebuilt_end) {
      warn(std::string{salvage::rebuilt_end_caveat});
    }
  }
}

/// What follows the last commit does not matter to a version that is asked for by its number, and is there.
void Reader::State::check_tail() const {
  if (options.version.value_or(latest_version) > last_commit.version_number()) {
    frames::check_tail(*source, last_commit.header);
  }
}

std::uint32_t Reader::State::last_version_number() const {
  return survivors ? survivors->last_version_number() : last_commit.version_number();
}

std::uint32_t Reader::State::wanted_version_number() const {
  const std::uint32_t wanted = options.version.value_or(latest_version);
  const std::uint32_t number = wanted == latest_version ? last_version_number() : wanted;
  frames::check_version_number(number, last_version_number());
  return number;
}

frames::FoundCommit Reader::State::wanted_commit() const {
  const std::uint32_t number = wanted_version_number();
  return number == last_version_number() ? last_commit : frames::commit_of_version(all_commits(), number);
}

const std::vector<frames::FoundCommit>& Reader::State::all_commits() const {
  if (survivors) {
    return survivors->commits;
  }

  const std::scoped_lock lock{commit_list->mutex};
  if (commit_list->commits.empty()) {
    commit_list->commits = frames::find_commits(*source, last_commit);
  }
  return commit_list->commits;
}

void Reader::State::open_version() {
  if (unsealer.is_locked()) {
    return;
  }

  const catalog::ArchiveAccess access{*source, codecs, unsealer,
                                      last_commit.recovery_bytes > 0 ? fallback.get() : nullptr};
  archive.emplace(access, survivors ? salvage::salvage_layout(access, *survivors, wanted_version_number(), reporter)
                                    : catalog::read_layout(access, wanted_commit()));
  lookup.emplace(*archive, options.cache_bytes, options.read_ahead);
}

std::unique_ptr<reader::OpenTraversal> Reader::State::open_traversal(const Selection& paths, const Reporter& told) {
  auto open = std::make_unique<reader::OpenTraversal>(paths);
  if (archive) {
    open->traversal = std::make_unique<catalog::IndexedTraversal>(*archive, *lookup, open->filter, told);
    return open;
  }

  if (!frames) {
    fail_without_random_access();
  }
  if (std::exchange(is_stream_used, true)) {
    throw Error{ErrorCode::invalid_argument, "a stream can be read only once, unless the option `spool` is set"};
  }
  auto traversal = std::make_unique<catalog::StreamTraversal>(*frames, codecs, unsealer, told);
  open->stream_traversal = traversal.get();
  open->traversal = std::move(traversal);
  return open;
}

reader::JobContext Reader::State::context_of(reader::OpenTraversal& open) {
  return {*open.traversal, open.filter, codecs, reporter, options.threads, unsealer.is_encrypted()};
}

std::uint64_t Reader::State::trailing_byte_count(const reader::OpenTraversal* open) const {
  if (frames) {
    return open->stream_traversal->trailing_byte_count();
  }
  return survivors ? 0 : source->size() - last_commit.end();
}

void Reader::State::warn(const std::string& text, Remedy remedy) const {
  reporter.warning(options.name.empty() ? text : options.name + ": " + text, remedy);
}

void Reader::State::notice_trailing_bytes(const reader::OpenTraversal* open) {
  if (const std::uint64_t count = trailing_byte_count(open); count > 0 && !has_noticed_trailing_bytes.exchange(true)) {
    warn(frames::trailing_bytes(count).what(), {Remedy::repair_tail});
  }
}

void Reader::State::judge_trailing_bytes(const reader::OpenTraversal* open) {
  if (options.version) {
    notice_trailing_bytes(open);
  } else if (const std::uint64_t count = trailing_byte_count(open); count > 0) {
    reporter.archive_problem(frames::trailing_bytes(count));
  }
}

catalog::Lookup& Reader::State::random_access() {
  if (!lookup) {
    fail_without_random_access();
  }
  return *lookup;
}

void Reader::State::fail_without_random_access() const {
  if (unsealer.is_locked()) {
    throw Error{ErrorCode::wrong_passphrase, "the archive is encrypted, and no passphrase was given"};
  }
  throw Error{ErrorCode::invalid_argument, "a stream allows no random access, unless the option `spool` is set"};
}

}  // namespace coffret
