#include "io/scratch_file.hpp"

#include "base/error_context.hpp"
#include "io/file_source.hpp"
#include "io/system_error.hpp"
#include "io/temporary_file.hpp"

#include <fcntl.h>
#include <sys/statvfs.h>

namespace coffret::io {
namespace {

/// The folder may well be in memory, or be the one that is being extracted to.
std::uint64_t allowance_of(int descriptor) {
  constexpr std::uint64_t max_allowance_bytes = std::uint64_t{4} << 30;

  struct statvfs volume {};
  checked(fstatvfs(descriptor, &volume), "cannot examine");
  return std::min<std::uint64_t>(max_allowance_bytes, volume.f_bavail * volume.f_frsize / 4);
}

}  // namespace

ScratchFile::ScratchFile(bool is_secret) {
  if (is_secret) {
    veil_.emplace();
  }
}

int ScratchFile::descriptor() {
  if (!file_) {
    file_ = make_temporary_file();
  }
  return file_.get();
}

std::uint64_t ScratchFile::reserve(std::uint64_t size_bytes) {
  if (fallocate(descriptor(), 0, static_cast<off_t>(end_), static_cast<off_t>(size_bytes)) != 0 &&
      !is_unsupported(errno) && errno != EPERM) {
    throw SystemError{"cannot write"}.within(temporary_file_context);
  }

  used_bytes_ += size_bytes;
  return std::exchange(end_, end_ + size_bytes);
}

std::optional<std::uint64_t> ScratchFile::try_reserve(std::uint64_t size_bytes) {
  try {
    if (!allowance_bytes_) {
      allowance_bytes_ = allowance_of(descriptor());
    }
    return used_bytes_ + size_bytes <= *allowance_bytes_ ? std::optional{reserve(size_bytes)} : std::nullopt;
  } catch (const Error&) {
    allowance_bytes_ = 0;
    return std::nullopt;
  }
}

void ScratchFile::release(std::uint64_t offset, std::uint64_t size_bytes) {
  if (fallocate(file_.get(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, static_cast<off_t>(offset),
                static_cast<off_t>(size_bytes)) == 0) {
    used_bytes_ -= size_bytes;
  }
}

void ScratchFile::write(std::uint64_t offset, ByteView bytes) const {
  Bytes hidden;
  if (veil_) {
    hidden.assign(bytes.begin(), bytes.end());
    veil_->apply(offset, hidden);
    bytes = hidden;
  }
  with_context(temporary_file_context, [&] { write_all_at(file_.get(), offset, bytes); });
}

void ScratchFile::read(std::uint64_t offset, ByteSpan buffer) const {
  with_context(temporary_file_context, [&] {
    FileSource{file_.get(), offset + buffer.size()}.read_at(offset, buffer);
  });
  if (veil_) {
    veil_->apply(offset, buffer);
  }
}

}  // namespace coffret::io
