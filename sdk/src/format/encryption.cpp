#include "format/encryption.hpp"

namespace coffret::format {

void KeyRecord::check_costs(ErrorCode if_invalid) const {
  constexpr std::uint32_t min_memory_kibibytes = 8;
  if (passes == 0 || memory_kibibytes < min_memory_kibibytes) {
    throw Error{if_invalid, "Argon2 needs at least one pass and 8 KiB of memory"};
  }

  check_limit(passes, max_key_passes, "the number of Argon2 passes");
  check_limit(memory_kibibytes * kibibyte, max_key_memory_bytes, "the memory for Argon2");
}

Bytes KeyRecord::associated_data() const {
  ByteWriter out;
  out.raw(archive_header);
  out.fixed(passes);
  out.fixed(memory_kibibytes);
  out.raw(salt);
  out.raw(nonce);
  return out.take();
}

void KeyRecord::write(ByteWriter& out) const {
  out.raw(associated_data());
  out.raw(wrapped_key);
}

KeyRecord KeyRecord::read(ByteReader& in) {
  KeyRecord record;
  in.fill(record.archive_header);
  record.passes = in.fixed<std::uint32_t>();
  record.memory_kibibytes = in.fixed<std::uint32_t>();
  in.fill(record.salt);
  in.fill(record.nonce);
  in.fill(record.wrapped_key);
  in.expect_end();

  record.check_costs(ErrorCode::damaged);
  return record;
}

}  // namespace coffret::format
