#include "compare/aspects.hpp"

#include "base/assert.hpp"

#include <algorithm>
#include <tuple>

namespace coffret::compare {
namespace {

/// Names decide where both sides have them, as they do in extraction. A side without an owner agrees with any.
bool have_same_owner(const Entry& before, const Entry& after) {
  if (!before.owner || !after.owner) {
    return true;
  }

  const auto is_same = [&](std::string Owner::*name, std::uint32_t Owner::*id) {
    const Owner& left = *before.owner;
    const Owner& right = *after.owner;
    return (left.*name).empty() || (right.*name).empty() ? left.*id == right.*id : left.*name == right.*name;
  };
  return is_same(&Owner::user_name, &Owner::user_id) && is_same(&Owner::group_name, &Owner::group_id);
}

std::vector<ExtendedAttribute> in_order(std::vector<ExtendedAttribute> attributes) {
  std::sort(attributes.begin(), attributes.end(), [](const auto& left, const auto& right) {
    return std::tie(left.name, left.value) < std::tie(right.name, right.value);
  });
  return attributes;
}

bool keeps_partner(std::map<Identity, Identity>& partners, const Item& item, const Item& partner) {
  return !item.has_other_names ||
         partners.try_emplace(item.identity, partner.identity).first->second == partner.identity;
}

}  // namespace

std::vector<Aspect> differing_fields(const Entry& before, const Entry& after) {
  COFFRET_ASSERT(before.type == after.type);

  std::vector<Aspect> aspects;
  const auto check = [&aspects](Aspect aspect, bool is_same) {
    if (!is_same) {
      aspects.push_back(aspect);
    }
  };

  check(Aspect::target, before.link_target == after.link_target);
  check(Aspect::device, before.device == after.device);
  check(Aspect::mode, before.mode == after.mode || before.type == EntryType::symlink);
  check(Aspect::owner, have_same_owner(before, after));
  check(Aspect::time, before.modified == after.modified);
  check(Aspect::attributes, in_order(before.attributes) == in_order(after.attributes));
  return aspects;
}

bool LinkPairing::pair(const Item& before, const Item& after) {
  const bool is_kept = keeps_partner(after_by_before_, before, after);
  return keeps_partner(before_by_after_, after, before) && is_kept;
}

}  // namespace coffret::compare
