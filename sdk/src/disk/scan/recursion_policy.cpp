#include "disk/scan/recursion_policy.hpp"

#include "base/assert.hpp"
#include "format/path.hpp"

#include <algorithm>

namespace coffret::disk {

void RecursionPolicy::start(const Root& root) {
  root_ = &root;
  trail_.clear();
}

RecursionPolicy::Decision RecursionPolicy::decide(const std::string& path, const os::Status& status) {
  COFFRET_ASSERT(root_ != nullptr && status.is_directory());
  if (!follows_symlinks_ && !stays_on_file_system_) {
    return Decision::enter;
  }

  while (!trail_.empty() && !format::is_within(path, std::string_view{path_}.substr(0, trail_.back().path_bytes))) {
    trail_.pop_back();
  }

  const os::FileIdentity identity = status.identity;
  const auto is_same = [&](const Step& step) { return step.identity == identity; };
  if (follows_symlinks_ && std::any_of(trail_.begin(), trail_.end(), is_same)) {
    return Decision::loop;
  }

  const std::vector<std::string>& named = root_->covered_names;
  const bool is_named = trail_.empty() || std::binary_search(named.begin(), named.end(), path, format::path_less);
  const std::uint64_t home_device = is_named ? status.identity.device : trail_.back().home_device;
  trail_.push_back({path.size(), identity, home_device});
  path_ = path;

  if (!stays_on_file_system_ || status.identity.device == home_device) {
    return Decision::enter;
  }
  return leads_to_named_path(path) ? Decision::enter_named_only : Decision::other_file_system;
}

bool RecursionPolicy::leads_to_named_path(const std::string& path) const {
  const std::vector<std::string>& named = root_->covered_names;
  const auto next = std::lower_bound(named.begin(), named.end(), path, format::path_less);
  return next != named.end() && format::is_within(*next, path);
}

}  // namespace coffret::disk
