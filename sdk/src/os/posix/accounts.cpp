#include "os/accounts.hpp"

#include "os/posix/conventions.hpp"
#include "os/posix/system_calls.hpp"

#include <vector>

namespace coffret::os {
namespace {

/// Calls one of the getpw*_r and getgr*_r functions, and copies one field of the record while its strings are alive.
template <class Value, class Record, class Key, class Field>
std::optional<Value> look_up(int (*call)(Key, Record*, char*, std::size_t, Record**), Key key, Field Record::*field) {
  Record record{};
  Record* found = nullptr;
  std::vector<char> strings(1024);

  int failure = 0;
  while ((failure = call(key, &record, strings.data(), strings.size(), &found)) == ERANGE) {
    strings.resize(2 * strings.size());
  }

  // Any other failure means "no such account" on one system or another.
  if (const SystemError error{"cannot look up a user or a group", error_of(failure)}; error.is_exhaustion()) {
    throw SystemError{error};
  }
  return found != nullptr ? std::optional<Value>{record.*field} : std::nullopt;
}

}  // namespace

std::uint32_t current_user() {
  return geteuid();
}

std::uint32_t current_group() {
  return getegid();
}

std::optional<std::string> user_name(std::uint32_t user) {
  return look_up<std::string>(getpwuid_r, user, &passwd::pw_name);
}

std::optional<std::string> group_name(std::uint32_t group) {
  return look_up<std::string>(getgrgid_r, group, &::group::gr_name);
}

std::optional<std::uint32_t> user_id(const std::string& name) {
  return look_up<std::uint32_t>(sys::getpwnam_r, name.c_str(), &passwd::pw_uid);
}

std::optional<std::uint32_t> group_id(const std::string& name) {
  return look_up<std::uint32_t>(sys::getgrnam_r, name.c_str(), &group::gr_gid);
}

}  // namespace coffret::os
