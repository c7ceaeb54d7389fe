#include "parsing/nearest.hpp"

#include <coffret/text.hpp>

#include "console/lower_case.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace coffret::cli {
namespace {

// What each kind of likeness costs; the cheapest wins.
constexpr std::size_t cost_of_missing_start = 1;
constexpr std::size_t cost_of_edit = 2;
constexpr std::size_t cost_of_missing_end = 3;
constexpr std::size_t cost_of_other_directory = 7;

constexpr std::size_t min_prefix_letters = 3;

std::string_view last_part_of(std::string_view path) {
  return path.substr(path.rfind('/') + 1);
}

/// How many letters must be added, dropped, changed or swapped with a neighbour; anything above `limit` if more.
std::size_t edit_distance(std::string_view one, std::string_view other, std::size_t limit) {
  if (one.size() > other.size() + limit || other.size() > one.size() + limit) {
    return limit + 1;
  }

  std::vector<std::size_t> row(other.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;

  for (std::size_t i = 1; i <= one.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;

    for (std::size_t j = 1; j <= other.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (one[i - 1] == other[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && one[i - 1] == other[j - 2] && one[i - 2] == other[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
    if (*std::min_element(row.begin(), row.end()) > limit) {
      return limit + 1;
    }
  }
  return row.back();
}

bool is_on_disk(const std::filesystem::path& path) {
  std::error_code failure;
  return std::filesystem::symlink_status(path, failure).type() != std::filesystem::file_type::not_found;
}

std::string nearest_in_directory(const std::filesystem::path& directory, const std::string& typed) {
  Nearest nearest{typed};
  std::error_code failure;
  for (std::filesystem::directory_iterator each{directory / ".", failure}, end; each != end; each.increment(failure)) {
    nearest.consider(each->path().filename().native());
  }
  return nearest.best();
}

}  // namespace

Nearest::Nearest(std::string_view typed)
    : typed_{in_lower_case(typed)},
      max_edits_{std::min<std::size_t>({typed.size() / 3, last_part_of(typed).size() / 3 + 1, 3})} {}

void Nearest::consider(std::string_view name) {
  const std::size_t cost = cost_of(in_lower_case(name));
  const bool wins_tie =
      cost == best_cost_ && std::pair{name.size(), name} < std::pair{best_.size(), std::string_view{best_}};

  if (cost < best_cost_ || wins_tie) {
    best_ = name;
    best_cost_ = cost;
  }
}

std::size_t Nearest::cost_of(std::string_view name) const {
  const std::size_t edits = edit_distance(typed_, name, max_edits_);
  std::size_t cost = edits <= max_edits_ ? edits * cost_of_edit : too_far;

  const bool is_prefix =
      name.starts_with(typed_) && (typed_.size() >= min_prefix_letters || name.substr(typed_.size()) == ".cft");
  if (is_prefix && name.find('/', typed_.size()) == std::string_view::npos) {
    cost = std::min(cost, cost_of_missing_end);
  }
  if (last_part_of(name) == last_part_of(typed_)) {
    cost = std::min(cost, name.ends_with(typed_) ? cost_of_missing_start : cost_of_other_directory);
  }
  return cost;
}

/// Only one part is mended, so that a file to be written is never taken for one that exists.
std::string nearest_on_disk(const std::filesystem::path& base, const std::filesystem::path& typed) {
  std::filesystem::path meant;
  bool is_mended = false;

  for (const std::filesystem::path& part : typed) {
    if (is_mended || part.empty() || is_on_disk(base / meant / part)) {
      meant /= part;
    } else if (const std::string name = nearest_in_directory(base / meant, part.native()); !name.empty()) {
      meant /= name;
      is_mended = true;
    } else {
      return "";
    }
  }
  return is_mended && is_on_disk(base / meant.parent_path() / ".") ? meant.native() : "";
}

std::string did_you_mean(std::string_view meant) {
  return meant.empty() ? "" : fmt::format("\n  did you mean \"{}\"?", printable(meant));
}

}  // namespace coffret::cli
