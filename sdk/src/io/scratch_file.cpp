#include "io/scratch_file.hpp"

#include "base/assert.hpp"
#include "base/error_context.hpp"
#include "io/file_source.hpp"
#include "io/temporary_file.hpp"

namespace coffret::io {
namespace {

constexpr std::uint64_t max_quota_bytes = std::uint64_t{4} << 30;

}  // namespace

ScratchFile::ScratchFile(bool is_secret) {
  if (is_secret) {
    cipher_.emplace();
  }
}

int ScratchFile::descriptor() {
  if (!file_) {
    file_ = make_temporary_file();
  }
  return file_.get();
}

std::uint64_t ScratchFile::reserve(std::uint64_t size_bytes) {
  const int file = descriptor();
  with_context(temporary_file_context, [&] { os::allocate_range(file, end_, size_bytes); });

  used_bytes_ += size_bytes;
  return std::exchange(end_, end_ + size_bytes);
}

std::optional<std::uint64_t> ScratchFile::try_reserve(std::uint64_t size_bytes) {
  try {
    if (!quota_bytes_) {
      // The folder may well be in memory, or be the one that is being extracted to.
      quota_bytes_ = std::min(max_quota_bytes, os::free_bytes(descriptor()) / 4);
    }
    return used_bytes_ + size_bytes <= *quota_bytes_ ? std::optional{reserve(size_bytes)} : std::nullopt;
  } catch (const Error&) {
    quota_bytes_ = 0;
    return std::nullopt;
  }
}

void ScratchFile::release(std::uint64_t offset, std::uint64_t size_bytes) {
  COFFRET_ASSERT(offset + size_bytes <= end_ && size_bytes <= used_bytes_);
  if (os::try_punch_hole(file_.get(), offset, size_bytes)) {
    used_bytes_ -= size_bytes;
  }
}

void ScratchFile::write(std::uint64_t offset, ByteView bytes) const {
  constexpr std::size_t max_part_bytes = std::size_t{1} << 20;

  Bytes encrypted;
  for (std::size_t start = 0; start < bytes.size(); start += max_part_bytes) {
    ByteView part = bytes.subspan(start, std::min(max_part_bytes, bytes.size() - start));
    if (cipher_) {
      encrypted.assign(part.begin(), part.end());
      cipher_->apply(offset + start, encrypted);
      part = encrypted;
    }
    with_context(temporary_file_context, [&] { os::write_all_at(file_.get(), offset + start, part); });
  }
}

void ScratchFile::read(std::uint64_t offset, ByteSpan buffer) const {
  with_context(temporary_file_context, [&] {
    FileSource{file_.get(), offset + buffer.size()}.read_at(offset, buffer);
  });
  if (cipher_) {
    cipher_->apply(offset, buffer);
  }
}

}  // namespace coffret::io
