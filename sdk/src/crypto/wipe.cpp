#include <coffret/encryption.hpp>

#include "os/memory.hpp"

namespace coffret {

void wipe(std::string& secret) noexcept {
  // Within its capacity a string stays where it is.
  secret.resize(secret.capacity());
  os::wipe_memory(secret.data(), secret.size());
  secret.clear();
}

}  // namespace coffret
