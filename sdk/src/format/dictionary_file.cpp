#include "format/dictionary_file.hpp"

#include "format/checksum.hpp"

#include <fmt/core.h>

namespace coffret::format {
namespace {

constexpr std::string_view dictionary_magic{
    "\x89"
    "CFD\r\n\x1A\n"};
constexpr std::uint32_t dictionary_file_version = 1;

}  // namespace

Bytes DictionaryFile::write() const {
  ByteWriter body;
  codec.write(body);
  body.raw(content);
  check_limit(body.view().size(), max_dictionary_bytes, "the size of the dictionary");

  ByteWriter out;
  out.raw(view_as_bytes(dictionary_magic));
  out.fixed(dictionary_file_version);
  out.fixed(static_cast<std::uint32_t>(body.view().size()));
  out.raw(body.view());
  out.fixed(checksum(out.view()));
  return out.take();
}

DictionaryFile DictionaryFile::read(ByteView file) {
  constexpr std::size_t head_bytes = 16;
  constexpr std::size_t framing_bytes = head_bytes + sizeof(std::uint64_t);

  if (file.empty() || !dictionary_magic.starts_with(view_as_text(file).substr(0, dictionary_magic.size()))) {
    throw Error{ErrorCode::not_an_archive, "not a dictionary file", {Remedy::import_dictionary}};
  }
  if (file.size() < framing_bytes) {
    fail_damaged("the dictionary file is truncated");
  }

  ByteReader in{file.subspan(dictionary_magic.size())};
  const auto version = in.fixed<std::uint32_t>();
  const std::uint64_t stated_bytes = framing_bytes + in.fixed<std::uint32_t>();
  if (file.size() != stated_bytes) {
    fail_damaged(fmt::format("the dictionary file is {}: it has {} bytes and states {}",
                             file.size() < stated_bytes ? "truncated" : "damaged", file.size(), stated_bytes));
  }

  const ByteView body = in.raw(stated_bytes - framing_bytes);
  if (in.fixed<std::uint64_t>() != checksum(file.first(head_bytes + body.size())) || version == 0) {
    fail_damaged("the dictionary file is damaged: its checksum does not match");
  }
  if (version > dictionary_file_version) {
    throw Error{ErrorCode::unsupported,
                fmt::format("the dictionary file has version {}, which needs a newer Coffret", version)};
  }
  check_limit(body.size(), max_dictionary_bytes, "the size of the dictionary");

  ByteReader fields{body};
  return {CodecRecord::read(fields), fields.rest()};
}

}  // namespace coffret::format
