#include "os/glob.hpp"

#include <fnmatch.h>

#include <clocale>
#include <cstring>

namespace coffret::os {
namespace {

/// Makes fnmatch on this thread read UTF-8, so that '?' is one character, or plain bytes, which is faster.
class MatchingLocale {
 public:
  explicit MatchingLocale(bool needs_utf8) : previous_{uselocale(needs_utf8 ? utf8() : bytes())} {}
  MatchingLocale(const MatchingLocale&) = delete;
  MatchingLocale& operator=(const MatchingLocale&) = delete;
  ~MatchingLocale() { uselocale(previous_); }

 private:
  static locale_t bytes() {
    static const locale_t locale = newlocale(LC_ALL_MASK, "C", nullptr);
    return locale;
  }

  static locale_t utf8() {
    static const locale_t locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return locale != nullptr ? locale : bytes();
  }

  locale_t previous_;
};

}  // namespace

bool glob_matches(const std::string& pattern, const std::string& path, bool anywhere, bool is_utf8) {
  const MatchingLocale locale{is_utf8};

  const char* tail = path.c_str();
  while (fnmatch(pattern.c_str(), tail, FNM_LEADING_DIR) != 0) {
    const char* slash = std::strchr(tail, '/');
    if (!anywhere || slash == nullptr) {
      return false;
    }
    tail = slash + 1;
  }
  return true;
}

}  // namespace coffret::os
