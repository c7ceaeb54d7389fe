// Making archives in memory, and looking into them.
#pragma once

#include <coffret/reader.hpp>
#include <coffret/writer.hpp>

#include "format/frame.hpp"

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace coffret::test {

using Paths = std::vector<std::string>;

/// Contents by path.
using Files = std::map<std::string, std::string>;

std::string prose(std::size_t size, std::uint64_t seed = 1);
std::string noise(std::size_t size, std::uint64_t seed = 1);
std::string string_of(ByteView bytes);

/// `count` files named f00000, f00001, ..., each with noise of its own.
Files numbered_files(std::size_t count, std::size_t size_bytes);

/// The plugins of this build, loaded once.
const CodecRegistry& built_codecs();

Bytes archive_by(const std::function<void(Writer&)>& fill, const WriterOptions& options = {});
Bytes archive_of(const Files& files, const WriterOptions& options = {});

Paths paths_in(const Reader& reader, const Selection& selection = {});

/// The regular files at any depth, without following symlinks.
Files files_below(const std::filesystem::path& directory);

/// Of an intact archive, in order.
std::vector<format::FrameHeader> frames_of(ByteView archive);
format::FrameHeader frame_of(ByteView archive, format::FrameType type, std::uint32_t number);

}  // namespace coffret::test
