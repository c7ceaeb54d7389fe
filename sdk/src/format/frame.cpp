#include "format/frame.hpp"

#include "format/checksum.hpp"
#include "format/newer_frame.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace coffret::format {
namespace {

// 0xF5 and 0xC1 never occur in UTF-8.
constexpr std::string_view sync_marker{"\xF5\x63\x66\xC1"};
constexpr std::size_t checked_frame_header_bytes = FrameHeader::size_bytes - sizeof(std::uint32_t);

struct KnownType {
  std::string_view name;
  std::uint64_t max_decoded_bytes;
};

/// In the order of FrameType.
constexpr std::array<KnownType, 12> known_types{{
    {"codec record", 64 * kibibyte},
    {"dictionary", max_dictionary_bytes},
    {"block", max_block_bytes},
    {"catalog segment", max_segment_bytes},
    {"copy of catalog segment", max_segment_bytes},
    {"block map", 64 * kibibyte},
    {"index", max_index_bytes},
    {"commit", 64 * kibibyte},
    {"key frame", 64 * kibibyte},
    {"recovery frame", 64 * kibibyte},
    {"stamp list of catalog segment", 64 * kibibyte},
    {"feature frame", 64 * kibibyte},
}};

const KnownType* find_type(FrameType type) {
  const std::size_t position = static_cast<std::size_t>(type) - 1;
  return position < known_types.size() ? &known_types[position] : nullptr;
}

}  // namespace

bool is_known(FrameType type) {
  return find_type(type) != nullptr;
}

std::string describe_frame(FrameType type, std::uint32_t number) {
  const KnownType* known = find_type(type);
  return known != nullptr ? fmt::format("{} {}", known->name, number)
                          : fmt::format("a frame of type {}", static_cast<unsigned>(type));
}

void FrameHeader::check_readable(bool allows_large_blocks) const {
  const KnownType* known = find_type(type);
  if (known == nullptr ? (flags & critical) != 0 : flags > (critical | sealed)) {
    throw NewerFrame{fmt::format("{} at byte {}", describe(), offset)};
  }

  const std::uint64_t block_limit = allows_large_blocks ? max_block_bytes : max_small_block_bytes;
  const std::uint64_t decoded_limit = std::min(known != nullptr ? known->max_decoded_bytes : block_limit, block_limit);
  if (stored_bytes > decoded_limit + max_coding_overhead_bytes) {
    check_limit(stored_bytes, decoded_limit + max_coding_overhead_bytes, "the stored size of " + describe());
  }
  if (known != nullptr && decoded_bytes > decoded_limit) {
    check_limit(decoded_bytes, decoded_limit, "the size of " + describe());
  }
}

void FrameHeader::refuse(std::string_view fault) const {
  fail_damaged(fmt::format("{} at byte {} {}", describe(), offset, fault));
}

void FrameHeader::verify(ByteView payload) const {
  if (checksum(payload) != payload_checksum) {
    refuse("is damaged: its checksum does not match");
  }
}

void FrameHeader::write_description(ByteWriter& out) const {
  out.fixed(static_cast<std::uint16_t>(type));
  out.fixed(flags);
  out.fixed(offset);
  out.fixed(number);
  out.fixed(stored_bytes);
  out.fixed(decoded_bytes);
}

void FrameHeader::write(ByteWriter& out) const {
  out.raw(view_as_bytes(sync_marker));
  write_description(out);
  out.fixed(payload_checksum);
  out.fixed(static_cast<std::uint32_t>(checksum(out.view().last(checked_frame_header_bytes))));
}

std::optional<FrameHeader> FrameHeader::read(ByteView bytes) {
  if (bytes.size() < size_bytes || !view_as_text(bytes).starts_with(sync_marker)) {
    return std::nullopt;
  }

  ByteReader in{bytes.subspan(sync_marker.size())};
  const FrameHeader header{
      .type = FrameType{in.fixed<std::uint16_t>()},
      .flags = in.fixed<std::uint16_t>(),
      .offset = in.fixed<std::uint64_t>(),
      .number = in.fixed<std::uint32_t>(),
      .stored_bytes = in.fixed<std::uint32_t>(),
      .decoded_bytes = in.fixed<std::uint32_t>(),
      .payload_checksum = in.fixed<std::uint64_t>(),
  };

  const bool is_intact =
      in.fixed<std::uint32_t>() == static_cast<std::uint32_t>(checksum(bytes.first(checked_frame_header_bytes)));
  return is_intact ? std::optional{header} : std::nullopt;
}

std::optional<std::size_t> FrameHeader::search(ByteView bytes) {
  const std::string_view text = view_as_text(bytes);
  for (auto at = text.find(sync_marker); at != std::string_view::npos; at = text.find(sync_marker, at + 1)) {
    if (read(bytes.subspan(at))) {
      return at;
    }
  }
  return std::nullopt;
}

}  // namespace coffret::format
