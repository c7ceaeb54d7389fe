#include "formats/rpm_payload.hpp"

#include "streams/digest.hpp"
#include "streams/fields.hpp"

#include <fmt/format.h>

namespace coffret::cli {
namespace {

/// An index of 16-byte entries, each with a tag, a type, an offset into the data and a count; and then that data.
class RpmHeader {
 public:
  explicit RpmHeader(InputBuffer& input) {
    const std::string start = input.take(16);
    if (!start.starts_with("\x8E\xAD\xE8")) {
      throw damage("a header of the RPM package is damaged");
    }
    index_ = input.take(entry_bytes * big_endian(start.substr(8, 4)));
    data_ = input.take(big_endian(start.substr(12, 4)));
  }

  /// The first string that this tag has; empty if there is none.
  std::string text_of(std::uint32_t tag) const {
    for (Fields entries{index_}; !entries.empty();) {
      const std::string_view entry = entries.take(entry_bytes);
      if (const std::size_t offset = big_endian(entry.substr(8, 4));
          big_endian(entry.substr(0, 4)) == tag && offset < data_.size()) {
        return up_to_nul(std::string_view{data_}.substr(offset));
      }
    }
    return {};
  }

 private:
  static constexpr std::size_t entry_bytes = 16;

  std::string index_;
  std::string data_;
};

}  // namespace

Stream rpm_payload(std::unique_ptr<InputBuffer> package) {
  constexpr std::size_t lead_bytes = 96;
  constexpr std::uint32_t payload_digest_tag = 5092;

  package->skip(lead_bytes);
  const RpmHeader signatures{*package};
  package->skip(-package->position() % 8);

  const std::string stated = RpmHeader{*package}.text_of(payload_digest_tag);
  if (stated.size() != 2 * nettle_sha256.digest_size) {
    return package;
  }
  return digested(std::move(package), nettle_sha256, [stated](ByteView digest) {
    if (fmt::format("{:02x}", fmt::join(digest, "")) != stated) {
      throw damage("the digest of the RPM package's payload is wrong");
    }
  });
}

}  // namespace coffret::cli
