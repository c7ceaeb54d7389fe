#include "disk/restore/planner.hpp"

#include "format/path.hpp"
#include "os/directory.hpp"
#include "os/node.hpp"
#include "os/process.hpp"
#include "os/system_error.hpp"

namespace coffret::disk {

Planner::Planner(Destination& destination, const ExtractOptions& options, std::optional<os::FileIdentity> archive,
                 std::function<void()> settle)
    : destination_{destination},
      options_{options},
      archive_{archive},
      settle_{std::move(settle)},
      cursor_{destination.root(), os::Symlinks::keep, kept_directories()} {}

std::size_t Planner::kept_directories() {
  constexpr std::uint64_t ample_descriptors = 256;
  return os::descriptor_limit() >= ample_descriptors ? 16 : 0;
}

std::string_view Planner::destination_of(std::string_view archive_path) const {
  for (unsigned stripped = 0; stripped < options_.strip_components; ++stripped) {
    const std::size_t slash = archive_path.find('/');
    if (slash == std::string_view::npos) {
      return "";
    }
    archive_path.remove_prefix(slash + 1);
  }
  return archive_path;
}

Planner::Plan Planner::plan(const Entry& entry, const std::string& path) {
  const bool is_path_reused =
      placed_paths().contains(path) || (!implied_paths_.empty() && implied_paths_.contains(path));
  if (is_path_reused) {
    fresh_directory_.reset();
    settle_();
  }

  const auto make_missing = [this](int parent, std::string_view missing) { make_implied_directory(parent, missing); };
  Plan plan{.directory = cursor_.enter(format::parent_of(path), make_missing)->get()};
  if (fresh_directory_ != cursor_.identity() && destination_.is_fresh(cursor_.identity())) {
    fresh_directory_ = cursor_.identity();
  }
  plan.placement = {.path = path, .is_in_fresh_directory = fresh_directory_ == cursor_.identity()};

  if (is_path_reused || !plan.placement.is_in_fresh_directory) {
    plan.existing = os::find_status(plan.directory, plan.placement.name());
  }
  if (plan.existing) {
    resolve_conflict(entry, plan, is_path_reused);
  }

  if (!plan.is_skipped) {
    record_placement(entry, plan.placement, is_path_reused);
  }
  return plan;
}

void Planner::record_placement(const Entry& entry, const Placement& placement, bool is_path_reused) {
  // A hard link in the place of its own target changes nothing there.
  const bool is_new_content =
      is_path_reused && !(entry.type == EntryType::hard_link && destination_of(entry.link_target) == placement.path &&
                          holds_its_place(entry.link_target));
  if (is_new_content) {
    destination_.forget_failure(placement.path);
  }

  placed_sources_.insert(entry.path);
  if (options_.strip_components > 0) {
    placed_paths_.insert(placement.path);
    const bool joins_directory = entry.type == EntryType::directory && placement.replace == Placement::Replace::nothing;
    if (is_new_content && !joins_directory) {
      last_sources_[placement.path] = entry.path;
    }
  }
}

bool Planner::holds_its_place(std::string_view archive_path) const {
  const auto last = last_sources_.find(destination_of(archive_path));
  return last == last_sources_.end() ? placed_sources_.contains(archive_path) : last->second == archive_path;
}

bool Planner::may_displace() const {
  return options_.strip_components > 0 && (options_.ask_if_exists || options_.if_exists == IfExists::overwrite);
}

void Planner::make_implied_directory(int parent, std::string_view path) {
  // A file with this path may still be on its way, and it came first.
  if (placed_paths().contains(path)) {
    settle_();
  }

  const std::string name{format::leaf_of(path)};
  if (const std::error_code failure = os::make_directory(parent, name, 0777); !failure) {
    destination_.record_directory(os::Node{parent, name}.status().identity, false);
    implied_paths_.insert(path);
    fresh_directory_.reset();
  } else if (failure != std::errc::file_exists) {
    throw os::SystemError{"cannot make the directory above it", failure};
  }
}

void Planner::resolve_conflict(const Entry& entry, Plan& plan, bool is_path_reused) {
  const os::FileIdentity identity = plan.existing->identity;
  const bool is_own = plan.placement.is_in_fresh_directory || destination_.is_own(identity);

  if (is_own && !is_path_reused) {
    Destination::fail_name_taken();
  }
  if (entry.type == EntryType::directory && plan.existing->is_directory()) {
    return;
  }
  if (identity == archive_) {
    throw Error{ErrorCode::already_exists, "it would replace the archive that it comes from"};
  }

  if (is_own && placed_sources_.contains(entry.path)) {
    plan.placement.replace = Placement::Replace::anything;
  } else {
    follow_policy(plan, is_own ? Placement::Replace::anything : Placement::Replace::older_file);
  }
}

void Planner::follow_policy(Plan& plan, Placement::Replace replace) const {
  switch (options_.ask_if_exists ? options_.ask_if_exists(plan.placement.path) : options_.if_exists) {
    case IfExists::report:
      throw Error{ErrorCode::already_exists, "it exists, and is left alone", {Remedy::overwrite_or_skip}};
    case IfExists::skip:
      plan.is_skipped = true;
      break;
    case IfExists::overwrite:
      plan.placement.replace = replace;
      break;
  }
}

}  // namespace coffret::disk
