#include "disk/accounts.hpp"

#include "format/limits.hpp"
#include "os/accounts.hpp"

namespace coffret::disk {
namespace {

constexpr std::size_t max_remembered = 65536;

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
std::string storable(const std::optional<std::string>& name) {
  return name && name->size() <= format::max_name_bytes ? *name : "";
}

}  // namespace

Owner Accounts::describe(os::LocalOwner local) {
  const auto find_user = [&] { return storable(os::user_name(local.user)); };
  const auto find_group = [&] { return storable(os::group_name(local.group)); };

  return {local.user, local.group, remembered(user_names_, local.user, find_user),
          remembered(group_names_, local.group, find_group)};
}

os::LocalOwner Accounts::resolve(const Owner& owner) {
  const auto find_user = [&] { return os::user_id(owner.user_name); };
  const auto find_group = [&] { return os::group_id(owner.group_name); };

  return {owner.user_name.empty() ? owner.user_id
                                  : remembered(user_ids_, owner.user_name, find_user).value_or(owner.user_id),
          owner.group_name.empty() ? owner.group_id
                                   : remembered(group_ids_, owner.group_name, find_group).value_or(owner.group_id)};
}

}  // namespace coffret::disk
