#include "disk/accounts.hpp"

#include "format/limits.hpp"
#include "io/system_error.hpp"

#include <grp.h>
#include <pwd.h>

#include <vector>

namespace coffret::disk {
namespace {

constexpr std::size_t max_remembered = 65536;

/// Calls one of the getpw*_r and getgr*_r functions, and gives `extract` the record while its strings are alive.
template <class Record, class Key, class Extract>
auto look_up(int (*call)(Key, Record*, char*, std::size_t, Record**), Key key, Extract&& extract) {
  Record record{};
  Record* found = nullptr;
  std::vector<char> strings(1024);

  int failure = 0;
  while ((failure = call(key, &record, strings.data(), strings.size(), &found)) == ERANGE) {
    strings.resize(2 * strings.size());
  }

  // Any other failure means "no such account" on one system or another.
  if (const io::SystemError error{"cannot look up a user or a group", failure}; error.is_exhaustion()) {
    throw io::SystemError{error};
  }
  return found != nullptr ? std::optional{extract(record)} : std::nullopt;
}

template <class Key, class Value, class Find>
const Value& remembered(std::map<Key, Value>& known, const Key& key, Find&& find) {
  if (const auto row = known.find(key); row != known.end()) {
    return row->second;
  }

  if (known.size() == max_remembered) {
    known.clear();
  }
  return known.emplace(key, find()).first->second;
}

/// A name too long for the format is left out; the number still stands.
std::string storable(const char* name) {
  return std::string_view{name}.size() <= format::max_name_bytes ? name : "";
}

}  // namespace

Owner Accounts::describe(LocalOwner local) {
  const auto find_user = [&] {
    return look_up(getpwuid_r, local.user, [](const passwd& user) { return storable(user.pw_name); }).value_or("");
  };
  const auto find_group = [&] {
    return look_up(getgrgid_r, local.group, [](const group& found) { return storable(found.gr_name); }).value_or("");
  };

  return {local.user, local.group, remembered(user_names_, local.user, find_user),
          remembered(group_names_, local.group, find_group)};
}

LocalOwner Accounts::resolve(const Owner& owner) {
  const auto find_user = [&] {
    return look_up(getpwnam_r, owner.user_name.c_str(), [](const passwd& user) { return user.pw_uid; });
  };
  const auto find_group = [&] {
    return look_up(getgrnam_r, owner.group_name.c_str(), [](const group& found) { return found.gr_gid; });
  };

  return {owner.user_name.empty() ? owner.user_id
                                  : remembered(user_ids_, owner.user_name, find_user).value_or(owner.user_id),
          owner.group_name.empty() ? owner.group_id
                                   : remembered(group_ids_, owner.group_name, find_group).value_or(owner.group_id)};
}

}  // namespace coffret::disk
