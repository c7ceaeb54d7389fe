#include "base/loss_report.hpp"

#include <fmt/format.h>

#include <cstring>

namespace coffret {
namespace {

using VersionRuns = std::map<std::uint32_t, std::uint32_t>;

/// A message may go on to say what was done about it.
std::string cause_of(const Error& error) {
  const std::string_view message = error.what();
  return std::string{message.substr(0, message.find(';'))};
}

/// Of two reports of one loss, the one that says more is kept.
std::pair<std::size_t, bool> detail_of(const Error& error) {
  return {std::strlen(error.what()), error.remedy().action != Remedy::none};
}

void add_version(VersionRuns& runs, std::uint32_t version) {
  const auto after = runs.upper_bound(version);
  auto run = after == runs.begin() ? runs.end() : std::prev(after);
  if (run == runs.end() || run->second + 1 < version) {
    run = runs.emplace(version, version).first;
  }

  run->second = std::max(run->second, version);
  if (after != runs.end() && after->first == run->second + 1) {
    run->second = after->second;
    runs.erase(after);
  }
}

/// "in versions 1 to 3, 7"
std::string describe_versions(const VersionRuns& runs) {
  std::vector<std::string> parts;
  for (const auto& [first, last] : runs) {
    parts.push_back(first == last ? std::to_string(first) : fmt::format("{} to {}", first, last));
  }

  const bool is_one = runs.size() == 1 && runs.begin()->first == runs.begin()->second;
  return fmt::format("in {} {}", is_one ? "version" : "versions", fmt::join(parts, ", "));
}

}  // namespace

void LossReport::add(std::uint32_t version, const Problem& problem) {
  const auto [row, is_new] = rows_.try_emplace({problem.path, cause_of(problem.error)}, losses_.size());
  if (is_new) {
    losses_.push_back({problem});
  }

  Loss& loss = losses_[row->second];
  if (detail_of(problem.error) > detail_of(loss.problem.error)) {
    loss.problem = problem;
  }
  add_version(loss.versions, version);
}

void LossReport::send(const Reporter& reporter, std::uint32_t last_version) {
  const std::vector<Loss> losses = std::exchange(losses_, {});
  rows_.clear();

  std::set<std::pair<std::string_view, Remedy::Action>> told_by_files;
  for (const auto& [problem, versions] : losses) {
    if (!problem.path.empty()) {
      told_by_files.emplace(problem.error.what(), problem.error.remedy().action);
    }
  }

  for (const auto& [problem, versions] : losses) {
    if (problem.path.empty() && told_by_files.contains({problem.error.what(), problem.error.remedy().action})) {
      continue;
    }

    const std::uint32_t telling_version = problem.path.empty() ? versions.rbegin()->second : versions.begin()->first;
    reporter.problem(problem.path, telling_version == last_version ? problem.error
                                                                   : problem.error.within(describe_versions(versions)));
  }
}

}  // namespace coffret
