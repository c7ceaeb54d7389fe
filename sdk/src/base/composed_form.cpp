#include "base/composed_form.hpp"

#include <utf8proc.h>

#include <cstdlib>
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

}  // namespace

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

}  // namespace coffret
