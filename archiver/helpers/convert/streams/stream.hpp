// Streams that own what they read from, so that decoders can be stacked, and the simplest of them.
#pragma once

#include <coffret/error.hpp>
#include <coffret/io.hpp>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace coffret::cli {

using Stream = std::unique_ptr<Source>;

inline Error damage(const std::string& what) {
  return {ErrorCode::damaged, what};
}

inline Error truncation() {
  return damage("the archive is truncated");
}

/// For a sound archive that needs what is not here. `what` is a clause, such as "it uses the method Shrink".
inline Error missing_feature(const std::string& what) {
  return {ErrorCode::unsupported, what + ", which cannot be read"};
}

/// Throws ErrorCode::cancelled if the user has asked to stop.
void check_interrupt();

/// `source` outlives the result.
Stream borrowed(Source& source);

Stream stream_of(std::string bytes);

/// The first `size_bytes` of `input`, which is truncated if it has fewer.
Stream first_bytes(Stream input, std::uint64_t size_bytes);

/// All of `input`, which is damaged unless it has this size and this CRC-32. That is known when `read` would return 0.
Stream checked_stream(Stream input, std::uint64_t size_bytes, std::optional<std::uint32_t> crc);

std::uint32_t crc32_of(ByteView bytes, std::uint32_t crc_so_far = 0);

/// Fills `buffer`, unless the input ends first. Returns the count.
std::size_t read_fully(Source& input, ByteSpan buffer);

/// Throws ErrorCode::limit_exceeded if there is more than `max_bytes`.
std::string read_to_end(Source& input, std::uint64_t max_bytes);

/// Reads to the end, which is where checksums are verified.
void drain(Source& input);

}  // namespace coffret::cli
