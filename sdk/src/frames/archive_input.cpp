#include "frames/archive_input.hpp"

#include "format/header.hpp"
#include "frames/bad_sectors.hpp"
#include "io/temporary_file.hpp"

namespace coffret::frames {

ArchiveInput::ArchiveInput(const std::filesystem::path& path)
    : own_file_{os::Descriptor::open(path, os::OpenFor::reading)} {
  take(own_file_.get());
}

ArchiveInput::ArchiveInput(int descriptor) {
  take(descriptor);
}

ArchiveInput::ArchiveInput(ByteView bytes)
    : own_source_{std::make_unique<MemorySource>(bytes)}, source_{own_source_.get()} {}

ArchiveInput::ArchiveInput(const RandomAccessSource& source, std::optional<os::FileIdentity> identity)
    : identity_{identity}, source_{&source} {}

void ArchiveInput::take(int descriptor) {
  identity_ = os::status_of(descriptor).identity;

  if (const std::optional<io::FileSource> file = io::FileSource::try_open(descriptor)) {
    is_file_ = true;
    own_source_ = std::make_unique<ArchiveFile>(*file);
    source_ = own_source_.get();
  } else {
    own_stream_ = std::make_unique<DescriptorSource>(descriptor);
    stream_ = own_stream_.get();
  }
}

const RandomAccessSource& ArchiveInput::random_access(const Reporter& reporter, std::optional<ByteView> start) {
  if (stream_ != nullptr) {
    auto spool = std::make_unique<io::Spool>();
    spool->append(start.value_or(ByteView{}));

    // A terminal that has ended once would wait for more.
    if (!start || start->size() == format::Header::size_bytes) {
      spool->append_all(*stream_, reporter);
    }

    own_source_ = std::move(spool);
    source_ = own_source_.get();
    stream_ = nullptr;
  }
  return *source_;
}

std::optional<Timestamp> ArchiveInput::modified() const {
  return own_file_ && is_file_ ? std::optional{os::status_of(own_file_.get()).modified} : std::nullopt;
}

}  // namespace coffret::frames
