// Opening a Reader, and its random access.
#include <coffret/reader.hpp>

#include "format/path.hpp"
#include "reader/reader_state.hpp"

namespace coffret {
namespace {

/// This is on the way of every small read, so the entry is not copied, and its path is made printable only on failure.
template <class Use>
auto with_file_behind(catalog::Lookup& lookup, const Entry& entry, Use&& use) {
  try {
    return entry.type == EntryType::file ? use(entry) : use(lookup.file_behind(entry));
  } catch (const Error& error) {
    throw error.within(printable(entry.path));
  }
}

}  // namespace

Reader::Reader(std::unique_ptr<State> state) : state_{std::move(state)} {}

Reader::Reader(const std::filesystem::path& path, const ReaderOptions& options)
    : Reader{std::make_unique<State>(path, options, printable(path.string()))} {}

Reader::Reader(ByteView archive, const ReaderOptions& options) : Reader{std::make_unique<State>(archive, options)} {}

Reader::Reader(const RandomAccessSource& source, const ReaderOptions& options)
    : Reader{std::make_unique<State>(source, options)} {}

Reader::Reader(Source& stream, const ReaderOptions& options) : Reader{std::make_unique<State>(stream, options)} {}

Reader::Reader(Bytes&& archive, const ReaderOptions& options) : Reader{ByteView{archive}, options} {
  // Moving a vector leaves its bytes where they are.
  state_->keep(std::make_shared<Bytes>(std::move(archive)));
}

Reader::Reader(std::shared_ptr<Source> stream, const ReaderOptions& options) : Reader{*stream, options} {
  state_->keep(std::move(stream));
}

Reader Reader::from_descriptor(int descriptor, const ReaderOptions& options) {
  return Reader{std::make_unique<State>(descriptor, options)};
}

Reader::Reader(Reader&&) noexcept = default;
Reader& Reader::operator=(Reader&&) noexcept = default;
Reader::~Reader() = default;

Reader Reader::at(std::uint32_t version) const {
  return Reader{std::make_unique<State>(*state_, version)};
}

bool Reader::is_locked() const {
  return state_->as<reader::LockedReader>() != nullptr;
}

std::optional<Entry> Reader::find(std::string_view path) const {
  return state_->named([&] { return state_->indexed().lookup.find(format::tidy_path(path)); });
}

Entry Reader::resolve(const Entry& entry) const {
  return state_->named([&] {
    catalog::Lookup& lookup = state_->indexed().lookup;
    return with_context(printable(entry.path), [&] { return lookup.resolve(entry); });
  });
}

Bytes Reader::read(std::string_view path, std::uint64_t max_bytes) const {
  const std::optional<Entry> entry = find(path);

  return state_->named([&] {
    return with_context(printable(path), [&] {
      if (!entry) {
        throw Error{ErrorCode::not_found, "not in the archive", {Remedy::check_path}};
      }

      const Entry file = state_->indexed().lookup.file_behind(*entry);
      format::check_limit(file.size, max_bytes, "the size of a file to be read whole");

      // The size is the archive's word, so memory is taken only as the content proves to be there.
      constexpr std::uint64_t step_bytes = 16 * format::mebibyte;
      Bytes content;
      for (std::size_t done = 0; done < file.size; done = content.size()) {
        content.resize(std::min(file.size, done + step_bytes));
        state_->indexed().lookup.read(file, done, ByteSpan{content}.subspan(done));
      }
      return content;
    });
  });
}

std::size_t Reader::read(const Entry& entry, std::uint64_t offset, ByteSpan buffer) const {
  return state_->named([&] {
    catalog::Lookup& lookup = state_->indexed().lookup;
    return with_file_behind(lookup, entry, [&](const Entry& file) { return lookup.read(file, offset, buffer); });
  });
}

std::vector<ByteRange> Reader::holes(const Entry& entry) const {
  return state_->named([&] {
    catalog::Lookup& lookup = state_->indexed().lookup;
    return with_file_behind(lookup, entry, [&](const Entry& file) { return lookup.holes(file); });
  });
}

}  // namespace coffret
