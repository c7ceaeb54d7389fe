#include "streams/spool.hpp"

#include "os/files.hpp"

#include <sodium.h>

#include <algorithm>
#include <array>

namespace coffret::cli {
namespace {

constexpr std::size_t spool_memory_bytes = std::size_t{1} << 20;
constexpr std::string_view spool_context = "the temporary file (TMPDIR sets its place)";

}  // namespace

Spool::~Spool() {
  sodium_free(key_);
}

void Spool::append(ByteView bytes) {
  const ByteView kept = bytes.first(std::min(bytes.size(), spool_memory_bytes - in_memory_.size()));
  in_memory_.insert(in_memory_.end(), kept.begin(), kept.end());
  if (kept.size() == bytes.size()) {
    return;
  }

  try {
    if (!file_) {
      open_file();
    }
    Bytes encrypted(bytes.begin() + std::ssize(kept), bytes.end());
    apply_cipher(file_bytes_, encrypted);
    DescriptorSink{temporary_->descriptor()}.write(encrypted);
    file_bytes_ += encrypted.size();
  } catch (const Error& error) {
    throw error.within(spool_context);
  }
}

void Spool::append_all(Source& input) {
  std::array<std::uint8_t, std::size_t{64} * 1024> buffer;
  while (const std::size_t count = input.read(buffer)) {
    check_interrupt();
    append(ByteView{buffer}.first(count));
  }
}

void Spool::read_at(std::uint64_t offset, ByteSpan buffer) const {
  if (offset < in_memory_.size()) {
    const std::size_t count = std::min<std::size_t>(buffer.size(), in_memory_.size() - offset);
    std::copy_n(in_memory_.data() + offset, count, buffer.data());
    buffer = buffer.subspan(count);
    offset += count;
  }

  if (!buffer.empty()) {
    file_->read_at(offset - in_memory_.size(), buffer);
    apply_cipher(offset - in_memory_.size(), buffer);
  }
}

void Spool::open_file() {
  key_ = sodium_init() < 0 ? nullptr : static_cast<std::uint8_t*>(sodium_malloc(crypto_stream_chacha20_KEYBYTES));
  if (key_ == nullptr) {
    throw std::bad_alloc{};
  }
  crypto_stream_chacha20_keygen(key_);

  file_.emplace(temporary_.emplace(os::File::create_temporary()).descriptor());
}

/// The key serves one file, in which no offset is written twice, so the nonce can be constant.
void Spool::apply_cipher(std::uint64_t file_offset, ByteSpan bytes) const {
  constexpr std::size_t cipher_block_bytes = 64;
  constexpr std::array<std::uint8_t, crypto_stream_chacha20_NONCEBYTES> nonce{};

  // The key stream can be entered only at one of its blocks.
  const std::size_t lead_bytes = file_offset % cipher_block_bytes;
  Bytes aligned(lead_bytes + bytes.size());
  std::ranges::copy(bytes, aligned.data() + lead_bytes);
  crypto_stream_chacha20_xor_ic(aligned.data(), aligned.data(), aligned.size(), nonce.data(),
                                file_offset / cipher_block_bytes, key_);
  std::copy_n(aligned.data() + lead_bytes, bytes.size(), bytes.data());
}

}  // namespace coffret::cli
