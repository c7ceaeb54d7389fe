#include "format/stream.hpp"

#include "format/checksum.hpp"

#include <fmt/core.h>

namespace coffret::format {
namespace {

constexpr std::string_view stream_magic{
    "\x89"
    "CFS"};
constexpr std::uint8_t stream_version = 1;
constexpr std::size_t check_bytes = sizeof(std::uint32_t);

std::uint32_t short_checksum(ByteView first, ByteView second = {}) {
  ByteWriter joined;
  joined.raw(first);
  joined.raw(second);
  return static_cast<std::uint32_t>(checksum(joined.view()));
}

/// Whether `bytes` ends with the short checksum of `previous` and its own other bytes.
bool ends_with_its_checksum(ByteView bytes, ByteView previous = {}) {
  return ByteReader{bytes.last(check_bytes)}.fixed<std::uint32_t>() ==
         short_checksum(previous, bytes.first(bytes.size() - check_bytes));
}

}  // namespace

Bytes StreamHeader::write() const {
  ByteWriter body;
  body.varint(codecs.size());
  for (const CodecRecord& record : codecs) {
    record.write(body);
  }
  body.fixed(static_cast<std::uint8_t>(dictionary_checksum.has_value()));
  if (dictionary_checksum) {
    body.fixed(*dictionary_checksum);
  }

  ByteWriter out;
  out.raw(view_as_bytes(stream_magic));
  out.fixed(stream_version);
  out.fixed(static_cast<std::uint16_t>(body.view().size()));
  out.raw(body.view());
  out.fixed(short_checksum(out.view()));
  return out.take();
}

std::size_t StreamHeader::size_from_lead(ByteView lead) {
  if (lead.empty()) {
    throw Error{ErrorCode::not_an_archive, "not an encoded stream: it is empty"};
  }
  if (!stream_magic.starts_with(view_as_text(lead).substr(0, stream_magic.size()))) {
    throw Error{ErrorCode::not_an_archive, "not a framed stream", {Remedy::name_format}};
  }
  return lead.size() < lead_bytes ? lead_bytes
                                  : lead_bytes + ByteReader{lead.last(2)}.fixed<std::uint16_t>() + check_bytes;
}

StreamHeader StreamHeader::read(ByteView whole) {
  const std::uint8_t version = whole[stream_magic.size()];
  if (!ends_with_its_checksum(whole) || version == 0) {
    fail_damaged("the stream's header is damaged");
  }
  if (version > stream_version) {
    throw Error{ErrorCode::unsupported, fmt::format("the stream has version {}, which needs a newer Coffret", version)};
  }

  ByteReader in{whole.subspan(lead_bytes, whole.size() - lead_bytes - check_bytes)};
  StreamHeader header;
  for (std::size_t left = in.limited(max_codecs, "the number of codecs"); left > 0; --left) {
    header.codecs.push_back(CodecRecord::read(in));
  }
  if (in.fixed<std::uint8_t>() != 0) {
    header.dictionary_checksum = in.fixed<std::uint64_t>();
  }
  return header;
}

Bytes StreamBlockHead::write(ByteView previous) const {
  ByteWriter out;
  out.fixed(static_cast<std::uint8_t>(is_last));
  out.fixed(stored_bytes);
  out.fixed(decoded_bytes);
  out.fixed(payload_checksum);
  out.fixed(short_checksum(previous, out.view()));
  return out.take();
}

StreamBlockHead StreamBlockHead::read(ByteView bytes, ByteView previous) {
  if (!ends_with_its_checksum(bytes, previous) || bytes.front() > 1) {
    fail_damaged("its head is damaged, or a block before it is missing");
  }

  ByteReader in{bytes};
  const StreamBlockHead head{in.fixed<std::uint8_t>() == 1, in.fixed<std::uint32_t>(), in.fixed<std::uint32_t>(),
                             in.fixed<std::uint64_t>()};
  check_limit(head.stored_bytes, max_small_stored_bytes, "its stored size");
  check_limit(head.decoded_bytes, max_small_block_bytes, "its size");
  return head;
}

}  // namespace coffret::format
