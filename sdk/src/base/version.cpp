#include <coffret/version.hpp>

namespace coffret {

std::string_view version() {
  return COFFRET_VERSION;
}

}  // namespace coffret
