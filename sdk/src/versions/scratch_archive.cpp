#include "versions/scratch_archive.hpp"

#include "io/staged_file.hpp"

namespace coffret::versions {
namespace {

os::Descriptor make_nameless_file(const std::filesystem::path& place) {
  const os::Descriptor directory = os::Descriptor::open_directory(place);
  os::Descriptor file;
  const io::TemporaryName removed_on_return = io::TemporaryName::create(directory.get(), [&](const std::string& name) {
    file = os::Descriptor::create(directory.get(), name, os::OpenFor::updating_file, 0600);
  });
  return file;
}

class ScratchEnd final : public Sink {
 public:
  ScratchEnd(int descriptor, std::uint64_t& size_bytes) : descriptor_{descriptor}, size_bytes_{size_bytes} {}

  void write(ByteView bytes) override {
    os::write_all_at(descriptor_, size_bytes_, bytes);
    size_bytes_ += bytes.size();
  }

  bool can_read_back() const override { return true; }

  void read_back(std::uint64_t offset, ByteSpan buffer) const override {
    io::FileSource{descriptor_, size_bytes_}.read_at(offset, buffer);
  }

 private:
  int descriptor_;
  std::uint64_t& size_bytes_;
};

}  // namespace

ScratchArchive::ScratchArchive(const std::filesystem::path& directory, std::uint64_t chunk_index_bytes)
    : file_{make_nameless_file(directory)}, chunks_{chunk_index_bytes} {}

std::unique_ptr<Sink> ScratchArchive::open_end() {
  return std::make_unique<ScratchEnd>(file_.get(), size_bytes_);
}

std::unique_ptr<LastVersion> ScratchArchive::open_last_version(const WriterOptions& options) {
  const io::FileSource& source = finished_bytes_.emplace(file_.get(), size_bytes_);
  auto last = unsealer_ ? std::make_unique<LastVersion>(source, options, *unsealer_)
                        : std::make_unique<LastVersion>(source, options);
  unsealer_.emplace(last->unsealer());
  return last;
}

void ScratchArchive::copy_to(Sink& sink, const Reporter& reporter) const {
  io::copy_all(io::FileSource{file_.get(), size_bytes_}, size_bytes_, sink, reporter);
}

}  // namespace coffret::versions
