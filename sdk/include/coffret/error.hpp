// What the SDK throws. Besides it, only std::bad_alloc and what your own code throws can leave a call.
#pragma once

#include <coffret/export.h>

#include <stdexcept>
#include <string>
#include <string_view>

namespace coffret {

/// The numbers never change. A later release may add codes.
enum class ErrorCode {
  invalid_argument = 1,  ///< an option, a name or a call that makes no sense
  not_an_archive = 2,
  damaged = 3,         ///< a checksum or a rule of the format is broken
  missing_codec = 4,   ///< no plugin has the codec, or its revision
  unsupported = 5,     ///< a newer format, or something that this build, codec, source or destination cannot do
  limit_exceeded = 6,  ///< valid, perhaps, but past a stated limit
  system = 7,          ///< the operating system refused or failed
  already_exists = 8,
  not_found = 9,      ///< no such entry, or no such dictionary
  codec_failed = 10,  ///< a plugin broke its contract
  unsafe_path = 11,   ///< an entry that would lead outside the destination
  changed = 12,       ///< a file changed while it was being read
  cancelled = 13,
  wrong_passphrase = 14,  ///< or none for an encrypted archive, or one for a plain archive
  in_use = 15,            ///< another writer has the archive
};

/// `what()` names the cause. Lines after the first, if any, say what to do. Names in it are already printable.
class COFFRET_API Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message) : std::runtime_error{message}, code_{code} {}

  ErrorCode code() const noexcept { return code_; }

  /// The same error, with "`context`: " in front of its message.
  Error within(std::string_view context) const { return {code_, std::string{context} + ": " + what()}; }

 private:
  ErrorCode code_;
};

}  // namespace coffret
