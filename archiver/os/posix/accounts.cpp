#include "os/accounts.hpp"

#include <grp.h>
#include <pwd.h>

namespace coffret::cli::os {

std::optional<std::uint32_t> user_id_of(const char* name) {
  const passwd* const user = getpwnam(name);
  return user != nullptr ? std::optional{user->pw_uid} : std::nullopt;
}

std::optional<std::uint32_t> group_id_of(const char* name) {
  const group* const found = getgrnam(name);
  return found != nullptr ? std::optional{found->gr_gid} : std::nullopt;
}

}  // namespace coffret::cli::os
