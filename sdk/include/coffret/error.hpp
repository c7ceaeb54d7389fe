// What the SDK throws. Besides it, only std::bad_alloc and what your own code throws can leave a call.
#pragma once

#include <coffret/export.h>

#include <cstdint>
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

/// What the caller could do about an error or a notice. It is a value, and no part of the message, so that each program
/// can offer it in its own terms: a flag, a button, a second try.
struct Remedy {
  /// The numbers never change. A later release may add actions.
  enum Action : std::int32_t {
    none = 0,
    salvage = 1,                 ///< read what is left of the archive, with the option `salvage`
    salvage_blocks = 2,          ///< salvage, which finds blocks without their block map
    salvage_key = 3,             ///< salvage, which looks for a copy of the key frame
    salvage_tail = 4,            ///< salvage, which reads what follows the last commit
    repair = 5,                  ///< write a mended copy of the archive
    repair_or_read_version = 6,  ///< repair the archive, or open the intact version `number`
    read_version = 7,            ///< open version `number`, which has what the new one lacks
    choose_version = 8,          ///< name a version, or open the archive as a file
    check_path = 9,              ///< nothing has that path, so it may be misspelt
    add_plugin_directory = 10,   ///< have the folder of the codec's plugin searched
    give_passphrase = 11,        ///< give the archive's passphrase
    overwrite_or_skip = 12,      ///< say what extraction does with files that exist
    replace_output = 13,         ///< allow the output file to be replaced
    raise_output_limit = 14,     ///< allow more output
    give_dictionary = 15,        ///< give the dictionary that the stream was encoded with
    import_dictionary = 16,      ///< if this is a dictionary's text form, import it
    name_format = 17,            ///< name the codec and the format of a stream that is not framed
    copy_with_recovery = 18,     ///< copy the archive to a new one with recovery records
    rehash = 19,                 ///< add again, reading the files that seem unchanged too
    repair_tail = 20,            ///< if no add was interrupted, repair the archive, which keeps what its tail holds
    raise_memory_limit = 21,     ///< allow `number` bytes of memory, or more
  };

  Action action = none;
  std::uint64_t number = 0;  ///< for the actions that mention it

  bool operator==(const Remedy&) const = default;
};

/// `what()` names the cause. Lines after the first, if any, say more. Names in it are already printable.
class COFFRET_API Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message) : Error{code, message, Remedy{}} {}
  Error(ErrorCode code, const std::string& message, Remedy remedy)
      : std::runtime_error{message}, code_{code}, remedy_{remedy} {}

  ErrorCode code() const noexcept { return code_; }
  Remedy remedy() const noexcept { return remedy_; }

  /// The same error, with "`context`: " in front of its message.
  Error within(std::string_view context) const { return {code_, std::string{context} + ": " + what(), remedy_}; }

 private:
  ErrorCode code_;
  Remedy remedy_;
};

}  // namespace coffret
