#include "crypto/unsealer.hpp"

#include "base/features.hpp"
#include "crypto/seal.hpp"

#include <algorithm>

namespace coffret::crypto {
namespace {

format::KeyRecord key_record_of(const format::Frame& frame) {
  const format::FrameHeader& header = frame.header;
  if (header.flags != format::FrameHeader::critical || header.decoded_bytes != header.stored_bytes) {
    header.refuse("is not valid");
  }

  format::ByteReader in{frame.payload.view()};
  return format::KeyRecord::read(in);
}

std::shared_ptr<const SelfWiping<std::string>> own_copy(const std::optional<std::string>& passphrase) {
  return passphrase ? std::make_shared<const SelfWiping<std::string>>(*passphrase) : nullptr;
}

}  // namespace

Unsealer::Unsealer(const std::optional<std::string>& passphrase, AskPassphrase ask)
    : passphrase_{own_copy(passphrase)}, is_passphrase_given_{passphrase.has_value()}, ask_{std::move(ask)} {}

void Unsealer::declare(bool is_encrypted) {
  if (is_passphrase_given_ && !is_encrypted) {
    throw Error{ErrorCode::wrong_passphrase,
                "a passphrase was given, but the archive is not encrypted\n"
                "  if it should be, it has been replaced; otherwise leave the passphrase out"};
  }
  is_encrypted_ = is_encrypted;
}

const std::string* Unsealer::passphrase() {
  if (!passphrase_ && ask_) {
    passphrase_ = own_copy(SelfWiping<std::optional<std::string>>{std::exchange(ask_, nullptr)()});
  }
  return passphrase_.get();
}

void Unsealer::unlock(const format::Frame& key_frame, ByteView archive_header) {
  encryption_feature.require();

  const format::KeyRecord record = key_record_of(key_frame);
  if (!archive_header.empty() && !std::ranges::equal(archive_header, record.archive_header)) {
    format::fail_damaged("the archive's header is not the one that its key was made for");
  }
  if (key_ && key_->record == record) {
    return;
  }
  if (passphrase() == nullptr) {
    throw Error{ErrorCode::wrong_passphrase, "the archive is encrypted", {Remedy::give_passphrase}};
  }

  key_ = ArchiveKey::unwrap(record, *passphrase_);
  passphrase_.reset();
  ask_ = nullptr;
}

void Unsealer::open(format::Frame& frame, std::optional<format::Session>& session) const {
  const format::FrameHeader& header = frame.header;
  check_seal_flag(header, is_encrypted_);
  if (header.type == format::FrameType::key && (!key_ || key_record_of(frame) != key_->record)) {
    header.refuse("does not belong to this archive");
  }
  if (!header.is_sealed()) {
    return;
  }

  const format::Session found = unseal(frame, key_.value().key);
  if (session.value_or(found) != found) {
    header.refuse("comes from another copy of the archive");
  }
  session = found;
}

}  // namespace coffret::crypto
