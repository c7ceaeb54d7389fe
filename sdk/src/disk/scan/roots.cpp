#include "disk/scan/roots.hpp"

#include "disk/directory_cursor.hpp"
#include "format/path.hpp"
#include "os/descriptor.hpp"
#include "os/node.hpp"
#include "os/system_error.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::disk {
namespace {

struct Candidate {
  Root root;
  os::FileIdentity identity;
};

/// In a list of names, and in a message, nobody sees it.
bool has_outer_space(std::string_view source) {
  constexpr std::string_view spaces = " \t";
  return source.find_first_of(spaces) == 0 || source.find_last_of(spaces) == source.size() - 1;
}

Error with_likely_cause(const Error& error, std::string_view source) {
  if (has_outer_space(source)) {
    return error.within("the name starts or ends with white space");
  }
  return is_valid_utf8(source) ? error : error.within("the name is not UTF-8");
}

void notice_dropped_starts(const std::vector<Candidate>& candidates, const Reporter& reporter) {
  const auto any_source = [&](auto&& predicate) {
    return std::any_of(candidates.begin(), candidates.end(),
                       [&](const Candidate& each) { return predicate(each.root); });
  };

  if (any_source([](const Root& root) { return format::tidy_path(root.source) != root.name; })) {
    reporter.notice("names are stored without what leads up to their last \"..\"");
  } else if (any_source([](const Root& root) { return root.source.starts_with('/'); })) {
    reporter.notice("names are stored without their leading '/'");
  }
}

std::vector<Candidate> examine(int base, const std::vector<std::filesystem::path>& paths, os::Symlinks symlinks,
                               const Reporter& reporter) {
  std::vector<Candidate> candidates;
  std::vector<Problem> missing;

  for (const std::filesystem::path& path : paths) {
    const std::string& source = path.native();
    if (source.empty() || source.find('\0') != std::string::npos) {
      throw Error{ErrorCode::invalid_argument, "a path to add is empty, or has a zero byte"};
    }

    try {
      const os::Status status = os::Node{base, source}.status(symlinks);
      candidates.push_back({{source, stored_name(source)}, status.identity});
    } catch (const Error& error) {
      missing.push_back({source, with_likely_cause(error, source)});
    }
  }

  if (candidates.empty() && !missing.empty()) {
    throw missing.front().error.within("nothing to archive: " + printable(missing.front().path));
  }
  for (const Problem& problem : missing) {
    reporter.problem(problem.path, problem.error);
  }
  return candidates;
}

/// Tells how a root that is being kept bears on later ones whose names lie within its own.
class OuterRoot {
 public:
  OuterRoot(int base, Candidate outer, os::Symlinks symlinks)
      : base_{base}, outer_{std::move(outer)}, symlinks_{symlinks} {}

  const Root& root() const { return outer_.root; }

  /// True if the walk of this root comes upon `inner`, and false if it never gives anything that name.
  bool covers(const Candidate& inner) {
    std::optional<os::FileIdentity> namesake;
    try {
      namesake = find(inner.root.name);
    } catch (const os::SystemError& error) {
      if (error.cause() == std::errc::not_a_directory) {
        fail_clash(inner);
      }
      if (!error.is_refusal()) {
        throw;
      }
    } catch (const Error&) {
      fail_clash(inner);
    }

    if (namesake && *namesake != inner.identity) {
      fail_clash(inner);
    }
    return namesake.has_value();
  }

 private:
  /// What the walk would store under `name`. Throws if the way there is not one of directories.
  std::optional<os::FileIdentity> find(std::string_view name) {
    if (name == root().name) {
      return outer_.identity;
    }

    if (!cursor_) {
      os::Descriptor top = os::Descriptor::open(base_, root().source, os::OpenFor::entering, symlinks_);
      cursor_.emplace(std::make_shared<os::Descriptor>(std::move(top)), symlinks_);
    }

    name.remove_prefix(root().name.empty() ? 0 : root().name.size() + 1);
    const int directory = cursor_->enter(format::parent_of(name))->get();
    const std::string leaf{format::leaf_of(name)};
    return os::find_status(directory, leaf) ? std::optional{os::Node{directory, leaf}.status(symlinks_).identity}
                                            : std::nullopt;
  }

  [[noreturn]] void fail_clash(const Candidate& inner) const {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("\"{}\" and \"{}\" cannot both be stored, since their names in the archive would clash",
                            printable(root().source), printable(inner.root.source))};
  }

  int base_;
  Candidate outer_;
  os::Symlinks symlinks_;
  std::optional<DirectoryCursor> cursor_;
};

}  // namespace

std::vector<Root> plan_roots(int base_directory, const std::vector<std::filesystem::path>& paths, os::Symlinks symlinks,
                             const Reporter& reporter) {
  std::vector<Candidate> candidates = examine(base_directory, paths, symlinks, reporter);
  std::stable_sort(candidates.begin(), candidates.end(), [](const Candidate& left, const Candidate& right) {
    return format::path_less(left.root.name, right.root.name);
  });

  std::vector<Root> roots;
  std::vector<std::pair<OuterRoot, std::size_t>> around;  // each with its place in `roots`
  for (const Candidate& candidate : candidates) {
    while (!around.empty() && !format::is_within(candidate.root.name, around.back().first.root().name)) {
      around.pop_back();
    }

    if (!around.empty() && around.back().first.covers(candidate)) {
      roots[around.back().second].covered_names.push_back(candidate.root.name);
    } else {
      around.emplace_back(OuterRoot{base_directory, candidate, symlinks}, roots.size());
      roots.push_back(candidate.root);
    }
  }

  notice_dropped_starts(candidates, reporter);
  return roots;
}

}  // namespace coffret::disk
