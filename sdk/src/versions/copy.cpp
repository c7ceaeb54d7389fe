// Writing the entries, and the versions, of one archive into another.
#include <coffret/reader.hpp>
#include <coffret/writer.hpp>

#include "format/path.hpp"
#include "io/staged_file.hpp"
#include "read/path_set.hpp"
#include "read/reader_state.hpp"
#include "write/writer_state.hpp"

#include <fcntl.h>
#include <fmt/core.h>

namespace coffret {
namespace {

/// A failure to read an entry, which costs that entry alone; unlike a failure to write the new archive.
class LostContent : public Error {
 public:
  explicit LostContent(const Error& cause) : Error{cause} {}
};

class GuardedContent final : public Source {
 public:
  GuardedContent(const Reader& reader, const Entry& entry) : reader_{reader}, entry_{entry} {}

  std::size_t read(ByteSpan buffer) override {
    return guarded([&](Source& content) { return content.read(buffer); });
  }

  std::uint64_t skip_hole() override {
    return guarded([](Source& content) { return content.skip_hole(); });
  }

 private:
  template <class Use>
  std::uint64_t guarded(Use&& use) {
    try {
      if (!content_) {
        content_ = reader_.open(entry_);
      }
      return use(*content_);
    } catch (const Error& error) {
      throw LostContent{error};
    }
  }

  const Reader& reader_;
  const Entry& entry_;
  std::unique_ptr<Source> content_;
};

/// Whether the version before has the file in the very same chunks.
bool has_same_chunks(const Entry& file, read::Lookup& lookup, read::Lookup& lookup_before) {
  bool is_same = false;
  read::survives([&] {
    const std::optional<Entry> before = lookup_before.find(file.path);
    bool agrees = before && before->type == EntryType::file && before->size == file.size;

    for (std::uint64_t offset = 0; agrees && offset < file.size;) {
      const format::Piece piece = lookup.piece_at(file, offset);
      agrees = piece.extents == lookup_before.piece_at(*before, offset).extents;
      offset = piece.entry.size;
    }
    is_same = agrees;
  });
  return is_same;
}

void check_copyable(const Entry& entry, const read::PathSet& linkable) {
  if (!format::is_safe_path(entry.path)) {
    throw LostContent{{ErrorCode::damaged, "the path is refused, since it is not safe"}};
  }
  if (entry.type == EntryType::hard_link && !linkable.contains(entry.link_target)) {
    throw LostContent{
        {ErrorCode::damaged, fmt::format("it is a hard link to \"{}\", which is lost", printable(entry.link_target))}};
  }
}

}  // namespace

void Writer::add_archive(const Reader& source) {
  add_archive(source, nullptr);
}

void Writer::add_archive(const Reader& source, const Reader* version_before) {
  read::Lookup& lookup = source.state_->random_access();
  read::PathSet linkable;

  const auto copy = [&](const Entry& entry) {
    check_copyable(entry, linkable);
    const bool is_file = entry.type == EntryType::file;
    const bool is_known =
        is_file && version_before != nullptr && has_same_chunks(entry, lookup, *version_before->state_->lookup);

    GuardedContent content{source, entry};
    state_->add(entry, is_file ? &content : nullptr, is_known ? write::Trust::size_and_time : write::Trust::nothing);
    if (entry.type != EntryType::directory) {
      linkable.insert(entry.path);
    }
  };

  for (const Entry& entry : source.entries()) {
    state_->run([&] {
      try {
        copy(entry);
      } catch (const LostContent& error) {
        state_->reporter.problem(entry.path, error);
      }
    });
  }
}

WriteSummary Writer::copy_versions(const Reader& source, const std::filesystem::path& path,
                                   const WriterOptions& options) {
  source.state_->random_access();
  const std::uint32_t last_number = source.state_->wanted_version_number();
  Writer result{path, options};
  if (last_number == 1) {
    result.add_archive(source);
    return result.close();
  }

  // Versions are added in place, so they are gathered under a passing name first.
  const io::Descriptor directory = io::Descriptor::open_directory(path.parent_path());
  const io::PassingName passing = io::PassingName::create(directory.get(), [&](const std::string& name) {
    io::Descriptor::open(directory.get(), name, O_WRONLY | O_CREAT | O_EXCL, "cannot create", 0600);
  });
  const std::filesystem::path draft = path.parent_path() / passing.get();

  WriteSummary summary;
  std::optional<Reader> before;
  for (std::uint32_t number = 1; number <= last_number; ++number) {
    WriterOptions each = options;
    each.replace = true;
    each.observer.on_problem = [&](const Problem& problem) {
      result.state_->reporter.problem(problem.path, problem.error.within(fmt::format("in version {}", number)));
    };

    Reader version = source.at(number);
    Writer writer = number == 1 ? Writer{draft, each} : append(draft, each);
    writer.state_->name = result.state_->name;
    if (number > 1) {
      writer.state_->merger->drop("");
    }
    writer.add_archive(version, before ? &*before : nullptr);
    summary = writer.close();
    before = std::move(version);
  }

  result.state_->run([&] {
    const io::Descriptor file = io::Descriptor::open(directory.get(), passing.get(), O_RDONLY, "cannot open");
    io::copy_all(io::FileSource{file.get(), summary.archive_bytes}, summary.archive_bytes, *result.state_->sink,
                 result.state_->reporter);
  });
  return summary;
}

}  // namespace coffret
