#include "read/reader_state.hpp"

#include "read/frame_file.hpp"
#include "read/indexed_pass.hpp"

namespace coffret {

Reader::State::State(const ReaderOptions& given_options)
    : options{given_options}, reporter{options.observer}, codecs{options.codecs} {}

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
  if (!options.spool && !options.salvage) {
    frames.emplace(stream, reporter);
    return;
  }

  spool.emplace();
  Buffer buffer{format::mebibyte};
  while (const std::size_t count = stream.read(buffer.span())) {
    reporter.check_cancelled();
    spool->append(buffer.view().first(count));
  }
  open_random_access(*spool);
}

void Reader::State::open_random_access(const RandomAccessSource& source) {
  if (options.salvage) {
    forgiving.emplace(source);
    archive.emplace(*forgiving, codecs, read::salvage_layout(*forgiving, codecs, reporter));
  } else {
    archive.emplace(source, codecs, read::read_layout(source, codecs));
  }
  lookup.emplace(*archive, options.cache_bytes);
}

std::unique_ptr<read::OpenPass> Reader::State::open_pass(const Selection& paths) {
  auto open = std::make_unique<read::OpenPass>(paths);
  if (archive) {
    open->pass = std::make_unique<read::IndexedPass>(*archive, *lookup, open->filter, reporter);
    return open;
  }

  if (std::exchange(is_stream_used, true)) {
    throw Error{ErrorCode::invalid_argument, "a stream can be read only once, unless the option `spool` is set"};
  }
  auto pass = std::make_unique<read::StreamPass>(*frames, codecs, reporter);
  open->stream_pass = pass.get();
  open->pass = std::move(pass);
  return open;
}

read::PassContext Reader::State::context_of(read::OpenPass& open) {
  return {*open.pass, open.filter, codecs, reporter, options.threads};
}

std::uint64_t Reader::State::trailing_byte_count(const read::OpenPass& open) const {
  return archive ? archive->source().size() - archive->layout().end_bytes : open.stream_pass->trailing_byte_count();
}

void Reader::State::notice_trailing_bytes(const read::OpenPass& open) const {
  if (const std::uint64_t count = trailing_byte_count(open); count > 0) {
    const Error warning = read::trailing_bytes(count);
    reporter.notice(options.name.empty() ? warning.what() : warning.within(options.name).what());
  }
}

read::Lookup& Reader::State::random_access() {
  if (!lookup) {
    throw Error{ErrorCode::invalid_argument, "a stream allows no random access, unless the option `spool` is set"};
  }
  return *lookup;
}

}  // namespace coffret
