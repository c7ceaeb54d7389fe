#include "format/checksum.hpp"

#include <xxhash.h>

// This header redirects the calls below to versions that pick their vector code at run time.
#ifdef COFFRET_XXHASH_DISPATCH
#include <xxh_x86dispatch.h>
#endif

namespace coffret::format {

std::uint64_t checksum(ByteView bytes) {
  return XXH3_64bits(bytes.data(), bytes.size());
}

Digest digest(ByteView bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return {hash.low64, hash.high64};
}

RunningChecksum::RunningChecksum() : state_{XXH3_createState(), XXH3_freeState} {
  if (XXH3_64bits_reset(state_.get()) != XXH_OK) {
    throw std::bad_alloc{};
  }
}

void RunningChecksum::add(ByteView bytes) {
  XXH3_64bits_update(state_.get(), bytes.data(), bytes.size());
}

std::uint64_t RunningChecksum::value() const {
  return XXH3_64bits_digest(state_.get());
}

namespace {

// The dispatcher sets itself up on its first long input, without a lock. This makes that call before threads exist.
[[maybe_unused]] const std::uint64_t dispatcher_is_ready = checksum(Bytes(1024));

}  // namespace
}  // namespace coffret::format
