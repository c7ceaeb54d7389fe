#include "sdk/support/archives.hpp"

#include "format/header.hpp"
#include "support/sample_data.hpp"

#include <fmt/core.h>

#include <fstream>
#include <sstream>

namespace coffret::test {

std::string prose(std::size_t size, std::uint64_t seed) {
  return string_of(text_bytes(size, seed));
}

std::string noise(std::size_t size, std::uint64_t seed) {
  return string_of(random_bytes(size, seed));
}

std::string string_of(ByteView bytes) {
  return std::string{view_as_text(bytes)};
}

Files numbered_files(std::size_t count, std::size_t size_bytes) {
  const std::string all = noise(count * size_bytes);

  Files files;
  for (std::size_t number = 0; number < count; ++number) {
    files[fmt::format("f{:05}", number)] = all.substr(number * size_bytes, size_bytes);
  }
  return files;
}

const CodecRegistry& built_codecs() {
  static const CodecRegistry registry{
      {.plugin_directories = {COFFRET_BUILT_PLUGINS}, .search_standard_directories = false}};
  return registry;
}

Bytes archive_by(const std::function<void(Writer&)>& fill, const WriterOptions& options) {
  MemorySink sink;
  Writer writer{sink, options};
  fill(writer);
  writer.close();
  return std::move(sink.bytes());
}

Bytes archive_of(const Files& files, const WriterOptions& options) {
  const auto add_all = [&files](Writer& writer) {
    for (const auto& [path, content] : files) {
      writer.add_bytes(path, content);
    }
  };
  return archive_by(add_all, options);
}

Paths paths_in(const Reader& reader, const Selection& selection) {
  Paths paths;
  for (const Entry& entry : reader.entries(selection)) {
    paths.push_back(entry.path);
  }
  return paths;
}

Files files_below(const std::filesystem::path& directory) {
  Files files;
  for (const auto& found : std::filesystem::recursive_directory_iterator{directory}) {
    if (!found.is_symlink() && found.is_regular_file()) {
      std::ostringstream content;
      content << std::ifstream{found.path(), std::ios::binary}.rdbuf();
      files[found.path().native().substr(directory.native().size() + 1)] = content.str();
    }
  }
  return files;
}

std::vector<format::FrameHeader> frames_of(ByteView archive) {
  std::vector<format::FrameHeader> frames;
  for (std::size_t offset = format::Header::size_bytes; offset < archive.size();) {
    frames.push_back(format::FrameHeader::read(archive.subspan(offset)).value());
    offset += frames.back().frame_bytes();
  }
  return frames;
}

format::FrameHeader frame_of(ByteView archive, format::FrameType type, std::uint32_t number) {
  for (const format::FrameHeader& frame : frames_of(archive)) {
    if (frame.type == type && frame.number == number) {
      return frame;
    }
  }
  throw std::out_of_range{"the archive lacks " + format::describe_frame(type, number)};
}

}  // namespace coffret::test
