// In place of the code that needs utf8proc: names match byte for byte. Where the other form could decide the result,
// Glob and PathFilter say that it is not supported.
#include "base/composed_form.hpp"

namespace coffret {

std::string composed_form(std::string_view path) {
  return std::string{path};
}

bool is_composed(std::string_view /*text*/) {
  return true;
}

}  // namespace coffret
