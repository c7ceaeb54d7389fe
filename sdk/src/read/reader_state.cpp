#include "read/reader_state.hpp"

#include "read/indexed_pass.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret {
namespace {

template <class Action>
void pointing_to_salvage(Action&& action) {
  try {
    action();
  } catch (const Error& error) {
    if (error.code() != ErrorCode::damaged) {
      throw;
    }
    throw Error{error.code(), error.what() + std::string{"\n  --salvage reads what is left"}};
  }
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
  identity = io::FileIdentity::of(io::status_of(descriptor));

  file = io::FileSource::try_open(descriptor);
  if (file) {
    open_random_access(*file);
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
    source = &forgiving.emplace(given_source);
    survivors = std::make_shared<const read::Survivors>(
        read::find_survivors(*source, codecs, unsealer, options.allow_locked, reporter));
  } else {
    source = &given_source;
    pointing_to_salvage([this] {
      last_commit = read::find_last_commit(*source);
      read::declare_encryption(*source, unsealer);
      if (unsealer.is_locked() && (!options.allow_locked || unsealer.passphrase())) {
        read::unlock_archive(*source, unsealer);
      }
    });
  }

  if (!unsealer.is_locked()) {
    open_version();
  }
}

void Reader::State::open_like(const State& other) {
  if (!other.archive) {
    other.fail_without_random_access();
  }

  identity = other.identity;
  unsealer = other.unsealer;
  source = other.source;
  survivors = other.survivors;
  last_commit = other.last_commit;
  commit_list = other.commit_list;
  has_noticed_trailing_bytes = true;
  open_version();
}

std::uint32_t Reader::State::last_version_number() const {
  return survivors ? survivors->last_version_number() : last_commit.version_number();
}

std::uint32_t Reader::State::wanted_version_number() const {
  const std::uint32_t wanted = options.version.value_or(latest_version);
  const std::uint32_t number = wanted == latest_version ? last_version_number() : wanted;
  read::check_version_number(number, last_version_number());
  return number;
}

read::FoundCommit Reader::State::wanted_commit() const {
  if (options.version.value_or(latest_version) == latest_version) {
    read::check_is_latest(*source, last_commit);
  }

  const std::uint32_t number = wanted_version_number();
  if (number == last_version_number()) {
    return last_commit;
  }

  const std::scoped_lock lock{commit_list->mutex};
  std::vector<read::FoundCommit>& commits = commit_list->commits;
  if (commits.empty()) {
    commits = read::find_commits(*source, last_commit);
  }

  const auto commit = std::ranges::lower_bound(commits, number, {}, &read::FoundCommit::version_number);
  if (commit == commits.end() || commit->version_number() != number) {
    format::fail_damaged(fmt::format("the commit of version {} is damaged", number));
  }
  return *commit;
}

void Reader::State::open_version() {
  const read::ArchiveAccess access{*source, codecs, unsealer};
  if (survivors) {
    archive.emplace(access, read::salvage_layout(access, *survivors, wanted_version_number(), reporter));
  } else {
    pointing_to_salvage([&] { archive.emplace(access, read::read_layout(access, wanted_commit())); });
  }
  lookup.emplace(*archive, options.cache_bytes, options.read_ahead);
}

std::unique_ptr<read::OpenPass> Reader::State::open_pass(const Selection& paths) {
  auto open = std::make_unique<read::OpenPass>(paths);
  if (archive) {
    open->pass = std::make_unique<read::IndexedPass>(*archive, *lookup, open->filter, reporter);
    return open;
  }

  if (!frames) {
    fail_without_random_access();
  }
  if (std::exchange(is_stream_used, true)) {
    throw Error{ErrorCode::invalid_argument, "a stream can be read only once, unless the option `spool` is set"};
  }
  auto pass = std::make_unique<read::StreamPass>(*frames, codecs, unsealer, reporter);
  open->stream_pass = pass.get();
  open->pass = std::move(pass);
  return open;
}

read::PassContext Reader::State::context_of(read::OpenPass& open) {
  return {*open.pass, open.filter, codecs, reporter, options.threads, unsealer.is_encrypted()};
}

std::uint64_t Reader::State::trailing_byte_count(const read::OpenPass* open) const {
  if (frames) {
    return open->stream_pass->trailing_byte_count();
  }
  return survivors ? 0 : source->size() - last_commit.end();
}

void Reader::State::notice_trailing_bytes(const read::OpenPass* open) {
  if (const std::uint64_t count = trailing_byte_count(open); count > 0 && !has_noticed_trailing_bytes.exchange(true)) {
    const Error warning = read::trailing_bytes(count);
    reporter.notice(options.name.empty() ? warning.what() : warning.within(options.name).what());
  }
}

void Reader::State::judge_trailing_bytes(const read::OpenPass* open) {
  if (options.version) {
    notice_trailing_bytes(open);
  } else if (const std::uint64_t count = trailing_byte_count(open); count > 0) {
    reporter.archive_problem(read::trailing_bytes(count));
  }
}

read::Lookup& Reader::State::random_access() {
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
