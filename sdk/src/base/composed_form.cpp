#include "base/composed_form.hpp"

#include "os/memory.hpp"

#include <utf8proc.h>

#include <cstdlib>
#include <cstring>
#include <memory>
#include <vector>

namespace coffret {
namespace {

constexpr auto composing = static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE);

std::string compose_part(std::string_view part) {
  utf8proc_uint8_t* composed = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(part.data()),
                                             static_cast<utf8proc_ssize_t>(part.size()), &composed, composing);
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

bool is_composed(std::string_view text) {
  const auto decompose = [text](utf8proc_int32_t* room, utf8proc_ssize_t room_size) {
    return utf8proc_decompose(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                              static_cast<utf8proc_ssize_t>(text.size()), room, room_size, composing);
  };
  const utf8proc_ssize_t count = decompose(nullptr, 0);
  if (count <= 0) {
    return true;
  }

  // The code points turn into UTF-8 in place, with a zero after them.
  std::vector<utf8proc_int32_t> room(count + 1);
  const utf8proc_ssize_t size = utf8proc_reencode(room.data(), decompose(room.data(), count), composing);
  const bool is_same = size >= 0 && text == std::string_view(reinterpret_cast<const char*>(room.data()), size);

  os::wipe_memory(room.data(), room.size() * sizeof room.front());
  return is_same;
}

}  // namespace coffret
