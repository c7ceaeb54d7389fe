#include "format/header.hpp"

#include "format/checksum.hpp"

#include <fmt/core.h>

#include <array>

namespace coffret::format {
namespace {

constexpr std::array<std::uint8_t, 8> magic{0x89, 'C', 'F', 'T', '\r', '\n', 0x1A, '\n'};
constexpr std::size_t checked_header_bytes = Header::size_bytes - sizeof(std::uint64_t);

}  // namespace

void Features::check_readable() const {
  constexpr std::uint32_t known = shared_chunks | encryption | later_version | large_blocks;
  if (const std::uint32_t unknown = needed_to_read & ~known; unknown != 0) {
    throw Error{ErrorCode::unsupported,
                fmt::format("the archive uses features ({:#x}) that need a newer Coffret", unknown)};
  }
}

void Features::check_writable() const {
  if (const std::uint32_t unknown = needed_to_write & ~recovery; unknown != 0) {
    throw Error{ErrorCode::unsupported,
                fmt::format("the archive uses features ({:#x}) that only a newer Coffret can add to", unknown)};
  }
}

void Features::write(ByteWriter& out) const {
  out.fixed(ignorable);
  out.fixed(needed_to_write);
  out.fixed(needed_to_read);
}

Features Features::read(ByteReader& in) {
  return {in.fixed<std::uint32_t>(), in.fixed<std::uint32_t>(), in.fixed<std::uint32_t>()};
}

Features Features::of_feature_frame(ByteView payload) {
  ByteReader in{payload};
  const Features features = read(in);
  features.check_readable();
  return features;
}

void Header::write(ByteWriter& out) const {
  out.raw(magic);
  out.fixed(version);
  features.write(out);
  out.fixed(reach_bytes);
  out.fixed(checksum(out.view().last(checked_header_bytes)));
}

bool Header::has_magic(ByteView start) {
  const std::size_t compared = std::min(start.size(), magic.size());
  return compared > 0 && std::equal(magic.begin(), magic.begin() + compared, start.begin());
}

Header Header::read(ByteView start) {
  if (!has_magic(start)) {
    throw Error{ErrorCode::not_an_archive,
                start.empty() ? "not a Coffret archive: it is empty" : "not a Coffret archive"};
  }
  if (start.size() < size_bytes) {
    fail_damaged("the archive is truncated: it ends inside its header");
  }

  ByteReader in{start.subspan(magic.size())};
  const Header header{in.fixed<std::uint32_t>(), Features::read(in), in.fixed<std::uint64_t>()};
  if (in.fixed<std::uint64_t>() != checksum(start.first(checked_header_bytes)) || header.version == 0) {
    fail_damaged("the archive's header is damaged");
  }

  if (header.version > format_version) {
    throw Error{ErrorCode::unsupported,
                fmt::format("the archive has format version {}, which needs a newer Coffret", header.version)};
  }
  header.features.check_readable();
  if (header.reach_bytes != 0 && (header.features.needed_to_read & Features::shared_chunks) == 0) {
    fail_damaged("the archive's header gives a reach, though no chunks are shared");
  }
  return header;
}

}  // namespace coffret::format
