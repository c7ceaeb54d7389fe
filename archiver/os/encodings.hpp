// Converting text between encodings, for saved lists and passphrases, and for the names in foreign archives.
#pragma once

#include <memory>
#include <span>
#include <string_view>

namespace coffret::cli::os {

class EncodingConverter {
 public:
  /// The names are those of "iconv --list".
  EncodingConverter(const char* from, const char* to);

  /// False if the system lacks one of the two.
  explicit operator bool() const { return handle_ != nullptr; }

  /// Moves `text` past what is valid and fits `room`, and returns how much of that it has filled.
  std::size_t convert(std::string_view& text, std::span<char> room) const;

 private:
  std::unique_ptr<void, int (*)(void*)> handle_;
};

/// While it lives, this thread's locale is the one named. libarchive converts names between the locale's encoding and
/// the archive's, so this makes the result the same for every user.
class NameLocale {
 public:
  enum Encoding { bytes, utf8 };

  explicit NameLocale(Encoding encoding);
  NameLocale(const NameLocale&) = delete;
  NameLocale& operator=(const NameLocale&) = delete;
  ~NameLocale();

 private:
  void* before_;
};

}  // namespace coffret::cli::os
