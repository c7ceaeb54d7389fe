#include "base/pattern.hpp"

#include <fnmatch.h>
#include <utf8proc.h>

#include <algorithm>
#include <clocale>
#include <cstdlib>
#include <cstring>
#include <memory>

namespace coffret {
namespace {

std::string compose_part(std::string_view part) {
  utf8proc_uint8_t* composed = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(part.data()), static_cast<utf8proc_ssize_t>(part.size()),
                   &composed, static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner{composed, std::free};

  return size < 0 ? std::string{part} : std::string{composed, composed + size};
}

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

bool is_ascii(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](char byte) { return (byte & 0x80) == 0; });
}

std::string composed_form(std::string_view path) {
  if (is_ascii(path)) {
    return std::string{path};
  }

  std::string composed;
  for (std::size_t slash = 0; (slash = path.find('/')) != std::string_view::npos; path.remove_prefix(slash + 1)) {
    composed += compose_part(path.substr(0, slash)) + '/';
  }
  return composed + compose_part(path);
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
