#include "disk/restore/tree_restorer.hpp"

#include "base/assert.hpp"
#include "disk/restore/file_restorer.hpp"
#include "format/path.hpp"
#include "os/accounts.hpp"
#include "os/descriptor.hpp"
#include "os/directory.hpp"
#include "os/node.hpp"
#include "os/system_error.hpp"

#include <fmt/core.h>

namespace coffret::disk {
namespace {

constexpr std::size_t max_waiting_links = 8192;

}  // namespace

TreeRestorer::TreeRestorer(const reader::JobContext& context, const std::filesystem::path& directory,
                           const ExtractOptions& options, std::optional<os::FileIdentity> archive)
    : options_{options},
      reporter_{context.reporter},
      destination_{directory},
      planner_{destination_, options, archive, [this] { settle(); }},
      is_root_{os::current_user() == 0},
      worker_cursors_(WorkerPool::size_for(context.threads), DirectoryCursor{destination_.root()}),
      link_cursor_{destination_.root()},
      target_cursor_{destination_.root()},
      extraction_{context, extract::ContentDelivery::Mode::on_workers, options.max_output_bytes} {}

ReadSummary TreeRestorer::run() {
  extraction_.run([this](const format::Piece& piece) { restore(piece); });
  settle();
  directories_.finish(worker_cursors_, extraction_.outcomes());
  return extraction_.finish();
}

void TreeRestorer::restore(const format::Piece& piece) {
  const Entry& entry = piece.entry;
  const std::string& path = path_.assign(planner_.destination_of(entry.path));

  Planner::Plan plan;
  const bool is_placed =
      !path.empty() && extraction_.attempt(path, [&] { plan = planner_.plan(entry, path); }) && !plan.is_skipped;
  if (!is_placed || planner_.may_displace()) {
    extraction_.keep_for_links();
  }

  if (!is_placed) {
    // Links that follow mean this entry, and not an earlier one with its path.
    if (planner_.holds_its_place(entry.path)) {
      destination_.record_failure(path);
    }
  } else if (entry.type == EntryType::directory) {
    restore_directory(entry, plan);
  } else if (entry.type == EntryType::hard_link) {
    restore_hard_link(entry, plan);
  } else {
    restore_content(piece, path, std::move(plan));
  }
}

template <class Step>
bool TreeRestorer::attempt_to_make(const std::string& path, Step&& step) {
  const bool is_made = extraction_.attempt(path, step);
  if (!is_made) {
    destination_.record_failure(path);
  }
  return is_made;
}

/// `path` is the same as the plan's, which a file's receiver takes over.
void TreeRestorer::restore_content(const format::Piece& piece, const std::string& path, Planner::Plan plan) {
  if (piece.entry.type == EntryType::file) {
    Attributes attributes = attributes_of(piece.entry, plan.placement);
    extraction_.send_file(piece, path,
                          std::make_unique<FileRestorer>(destination_, worker_cursors_, std::move(plan.placement),
                                                         std::move(attributes)));
    return;
  }

  extract::Remarks remarks;
  if (attempt_to_make(path, [&] { remarks = make_special(piece.entry, plan); })) {
    extraction_.outcomes().succeed(path, 0, remarks);
  }
}

/// If the target was not extracted, or has been displaced, the first link to it stands in for it.
void TreeRestorer::restore_hard_link(const Entry& link, const Planner::Plan& plan) {
  std::string target{planner_.destination_of(link.link_target)};

  if (!planner_.holds_its_place(link.link_target)) {
    format::Piece original;
    if (!attempt_to_make(plan.placement.path, [&] { original = extraction_.link_target(link); })) {
      return;
    }

    std::string& stand_in = stand_ins_[original.entry.locator];
    if (stand_in.empty() || !planner_.holds_its_place(stand_in)) {
      stand_in = link.path;
      restore_content(original, plan.placement.path, plan);
      return;
    }
    target = planner_.destination_of(stand_in);
  }

  links_.push_back({plan.placement, std::move(target)});
  if (links_.size() == max_waiting_links) {
    settle();
  }
}

void TreeRestorer::restore_directory(const Entry& entry, const Planner::Plan& plan) {
  const std::string& path = plan.placement.path;

  bool gets_attributes = false;
  if (extraction_.attempt(path, [&] { gets_attributes = make_directory(entry, plan); })) {
    extraction_.outcomes().announce(path);
    if (!gets_attributes) {
      extraction_.outcomes().record(path, 0, {});
    }
  }
}

/// Returns false if the directory was there, and keeps its attributes.
bool TreeRestorer::make_directory(const Entry& entry, const Planner::Plan& plan) {
  const std::string name = plan.placement.name();
  const os::Node node{plan.directory, name};
  const bool is_there = plan.existing && plan.existing->is_directory();

  if (!is_there) {
    if (const std::error_code failure = plan.existing ? os::remove_name(plan.directory, name) : std::error_code{}) {
      throw os::SystemError{"cannot replace", failure};
    }
    if (plan.existing && plan.existing->is_symlink()) {
      reporter_.notice(printable(plan.placement.path) +
                       ": the symlink is replaced by a directory, and what it led to is left as it was");
    }
    Destination::make(plan.directory, {plan.placement.path}, [&](const std::string& free_name) {
      if (const std::error_code failure = os::make_directory(plan.directory, free_name, 0700)) {
        throw os::SystemError{"cannot create", failure};
      }
    }).keep();
  }

  const os::Status status = is_there ? *plan.existing : node.status();
  const os::FileIdentity identity = status.identity;
  if (is_there && !destination_.is_own(identity) && options_.if_exists != IfExists::overwrite) {
    return false;
  }

  if ((status.mode & 0700) != 0700) {
    node.set_mode(status.mode | 0700);
  }

  Attributes attributes = attributes_of(entry, plan.placement);
  if (!is_there) {
    // An ACL that it has inherited goes now, before it is passed on.
    if (std::exchange(attributes.may_have_inherited_acls, false)) {
      remove_acls(node, entry.type);
    }
    destination_.record_directory(identity, true);
  }
  directories_.add(plan.placement.path, identity, std::move(attributes));
  return true;
}

extract::Remarks TreeRestorer::make_special(const Entry& entry, const Planner::Plan& plan) {
  const Attributes attributes = attributes_of(entry, plan.placement);

  io::TemporaryName made = Destination::make(plan.directory, plan.placement, [&](const std::string& name) {
    os::make_special_file(plan.directory, name, entry, attributes.initial_mode());
  });

  extract::Remarks remarks = attributes.apply_to(os::Node{plan.directory, made.get()});
  destination_.publish(std::move(made), plan.directory, plan.placement);
  return remarks;
}

/// Links only to what this extraction made, so that no file that was there before gains a name.
void TreeRestorer::make_link(const WaitingLink& link) {
  const int from = target_cursor_.enter(format::parent_of(link.target))->get();
  const std::string from_name{format::leaf_of(link.target)};

  const std::optional<os::Status> target = os::find_status(from, from_name);
  const bool is_there = target && !destination_.has_failed(link.target);
  if (is_there && target->is_directory()) {
    throw catalog::dangling_link({.link_target = link.target});
  }
  if (!is_there || !(destination_.is_fresh(target_cursor_.identity()) || destination_.is_own(target->identity))) {
    throw Error{ErrorCode::not_found,
                fmt::format("it is a hard link to \"{}\", which was not extracted", printable(link.target))};
  }

  const int to = link_cursor_.enter(format::parent_of(link.placement.path))->get();
  const auto create = [&](const std::string& name) { os::make_hard_link(from, from_name, to, name); };
  destination_.publish(Destination::make(to, link.placement, create), to, link.placement);
}

void TreeRestorer::settle() {
  extraction_.drain();

  for (const WaitingLink& link : std::exchange(links_, {})) {
    if (attempt_to_make(link.placement.path, [&] { make_link(link); })) {
      extraction_.outcomes().succeed(link.placement.path, 0);
    }
  }

  link_cursor_.reset();
  target_cursor_.reset();
  for (DirectoryCursor& cursor : worker_cursors_) {
    cursor.reset();
  }
}

Attributes TreeRestorer::attributes_of(const Entry& entry, const Placement& placement) {
  Attributes attributes{.type = entry.type,
                        .mode = entry.mode,
                        .modified = entry.modified,
                        .may_have_inherited_acls = !placement.is_in_fresh_directory,
                        .extended = entry.attributes};

  if (entry.owner) {
    attributes.restores_owner = is_root_ && options_.owners != RestoreOwners::never;
    attributes.owner = options_.owners == RestoreOwners::by_number
                           ? os::LocalOwner{entry.owner->user_id, entry.owner->group_id}
                           : accounts_.resolve(*entry.owner);
  }
  return attributes;
}

}  // namespace coffret::disk
