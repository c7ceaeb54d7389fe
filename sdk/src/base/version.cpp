#include <coffret/version.hpp>

namespace coffret {

std::string_view library_version() {
  return COFFRET_VERSION;
}

}  // namespace coffret
