#include "base/pattern.hpp"

#include "base/composed_form.hpp"
#include "base/features.hpp"

#include <fnmatch.h>

#include <clocale>
#include <cstring>

namespace coffret {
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

Glob::Glob(std::string_view pattern) : pattern_{composed_form(pattern)} {
  if (!is_ascii(pattern)) {
    unicode_feature.require();
  }
}

bool Glob::matches_start(const std::string& path) const {
  return matches(path, false);
}

bool Glob::matches_anywhere(const std::string& path) const {
  return matches(path, true);
}

bool Glob::matches(const std::string& path, bool anywhere) const {
  const std::string composed = composed_form(path);
  const MatchingLocale locale{!is_ascii(composed) || !is_ascii(pattern_)};

  const char* tail = composed.c_str();
  while (fnmatch(pattern_.c_str(), tail, FNM_LEADING_DIR) != 0) {
    const char* slash = std::strchr(tail, '/');
    if (!anywhere || slash == nullptr) {
      return false;
    }
    tail = slash + 1;
  }
  return true;
}

}  // namespace coffret
