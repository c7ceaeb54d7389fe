#include <coffret/encryption.hpp>

#include <cstring>

namespace coffret {

void wipe(std::string& secret) noexcept {
  // Within its capacity a string stays where it is.
  secret.resize(secret.capacity());
  explicit_bzero(secret.data(), secret.size());
  secret.clear();
}

}  // namespace coffret
