#include "frames/bad_sectors.hpp"

#include "os/system_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace coffret::frames {
namespace {

using ErrorTest = bool (*)(const Error&);

bool try_read(const RandomAccessSource& source, std::uint64_t offset, ByteSpan buffer, ErrorTest is_bad_sector) {
  try {
    source.read_at(offset, buffer);
    return true;
  } catch (const Error& error) {
    if (!is_bad_sector(error)) {
      throw;
    }
    return false;
  }
}

void read_around(const RandomAccessSource& source, std::uint64_t offset, ByteSpan buffer, ErrorTest is_bad_sector) {
  constexpr std::uint64_t sector_bytes = 4096;
  if (try_read(source, offset, buffer, is_bad_sector)) {
    return;
  }

  while (!buffer.empty()) {
    const ByteSpan sector = buffer.first(std::min<std::uint64_t>(buffer.size(), sector_bytes - offset % sector_bytes));
    if (!try_read(source, offset, sector, is_bad_sector)) {
      std::ranges::fill(sector, 0);
    }
    buffer = buffer.subspan(sector.size());
    offset += sector.size();
  }
}

}  // namespace

void ArchiveFile::read_at(std::uint64_t offset, ByteSpan buffer) const {
  try {
    file_.read_at(offset, buffer);
  } catch (const os::SystemError& error) {
    if (!error.is_medium_error()) {
      throw;
    }
    throw Error{ErrorCode::damaged, fmt::format("the disk fails to read bytes {} to {}: {}", offset,
                                                offset + buffer.size() - 1, error.cause().message())};
  }
}

void read_around_damage(const RandomAccessSource& source, std::uint64_t offset, ByteSpan buffer) {
  read_around(source, offset, buffer, [](const Error& error) { return error.code() == ErrorCode::damaged; });
}

void ForgivingSource::read_at(std::uint64_t offset, ByteSpan buffer) const {
  read_around(source_, offset, buffer, may_be_damage);
}

bool is_partly_readable(const RandomAccessSource& source) {
  constexpr std::uint64_t samples = 16;
  std::array<std::uint8_t, 1> byte{};

  for (std::uint64_t sample = 0; sample < samples && source.size() > 0; ++sample) {
    if (try_read(source, source.size() / samples * sample, byte, may_be_damage)) {
      return true;
    }
  }
  return false;
}

}  // namespace coffret::frames
