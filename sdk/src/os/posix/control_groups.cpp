#include "os/posix/control_groups.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <limits>
#include <memory>
#include <sstream>
#include <vector>

namespace coffret::os {
namespace {

constexpr std::uint64_t no_limit = std::numeric_limits<std::uint64_t>::max();

struct Controller {
  std::string_view name;
  std::uint64_t (*limit_in)(const std::string& directory, bool is_version_1);
};

/// Empty if it cannot be read.
std::string text_of_file(const std::string& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file{std::fopen(path.c_str(), "re"), std::fclose};
  std::string text;
  std::array<char, 4096> room{};
  while (const std::size_t count = file ? std::fread(room.data(), 1, room.size(), file.get()) : 0) {
    text.append(room.data(), count);
  }
  return text;
}

std::vector<std::string_view> fields_of(std::string_view text, char separator) {
  std::vector<std::string_view> fields;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos; text.remove_prefix(end + 1)) {
    fields.push_back(text.substr(0, end));
  }
  fields.push_back(text);
  return fields;
}

bool lists_controller(std::string_view names, std::string_view controller) {
  return std::ranges::count(fields_of(names, ','), controller) > 0;
}

/// mountinfo writes a space, a tab, a line end and a backslash as a backslash and three octal digits.
std::string unescaped(std::string_view field) {
  std::string text;
  for (std::size_t position = 0; position < field.size(); ++position) {
    if (field[position] == '\\' && position + 3 < field.size()) {
      text += static_cast<char>(std::strtol(std::string{field.substr(position + 1, 3)}.c_str(), nullptr, 8));
      position += 3;
    } else {
      text += field[position];
    }
  }
  return text;
}

/// The group that has a controller, by its path within its hierarchy.
struct Group {
  bool is_version_1 = false;
  std::string path;
};

/// A line is "ID:CONTROLLERS:PATH". A controller is in one hierarchy only, and that of version 2 lists none.
Group own_group(std::string_view memberships, std::string_view controller) {
  Group group;
  for (const std::string_view line : fields_of(memberships, '\n')) {
    const std::vector<std::string_view> fields = fields_of(line, ':');
    if (fields.size() >= 3 && !group.is_version_1 && (fields[1].empty() || lists_controller(fields[1], controller))) {
      group = {!fields[1].empty(), std::string{line.substr(fields[0].size() + fields[1].size() + 2)}};
    }
  }
  return group;
}

/// Where there is no limit, the quota reads "max" or -1.
std::uint64_t cores_in(const std::string& directory, bool is_version_1) {
  std::istringstream text{is_version_1 ? text_of_file(directory + "/cpu.cfs_quota_us") + ' ' +
                                             text_of_file(directory + "/cpu.cfs_period_us")
                                       : text_of_file(directory + "/cpu.max")};
  std::int64_t quota = 0;
  std::int64_t period = 0;
  return text >> quota >> period && quota > 0 && period > 0 ? (quota - 1) / period + 1 : no_limit;
}

/// Where there is no limit, version 2 reads "max", and version 1 a number near 2^63.
std::uint64_t memory_bytes_in(const std::string& directory, bool is_version_1) {
  std::istringstream text{text_of_file(directory + (is_version_1 ? "/memory.limit_in_bytes" : "/memory.max"))};
  std::int64_t bytes = 0;
  return text >> bytes && bytes > 0 && bytes < std::int64_t{1} << 62 ? bytes : no_limit;
}

/// `line` is "ID PARENT DEVICE TOP MOUNT-POINT OPTIONS... - TYPE SOURCE OPTIONS". In a container, TOP may be the
/// container's own group, and those above it cannot be seen.
std::uint64_t limit_through_mount(std::string_view line, const Group& group, const Controller& controller,
                                  const std::string& root) {
  if (line.find(group.is_version_1 ? " - cgroup " : " - cgroup2 ") == std::string_view::npos) {
    return no_limit;
  }
  const std::vector<std::string_view> fields = fields_of(line, ' ');
  if (fields.size() < 5 || (group.is_version_1 && !lists_controller(fields.back(), controller.name))) {
    return no_limit;
  }

  const std::string top = fields[3] == "/" ? "" : unescaped(fields[3]);
  if (!(group.path + '/').starts_with(top + '/')) {
    return no_limit;
  }

  std::string directory = root + unescaped(fields[4]);
  std::uint64_t lowest = controller.limit_in(directory, group.is_version_1);
  for (const std::string_view part : fields_of(std::string_view{group.path}.substr(top.size()), '/')) {
    if (!part.empty()) {
      directory.append("/").append(part);
      lowest = std::min(lowest, controller.limit_in(directory, group.is_version_1));
    }
  }
  return lowest;
}

std::optional<std::uint64_t> lowest_limit(const Controller& controller, const std::string& root) {
  const Group group = own_group(text_of_file(root + "/proc/self/cgroup"), controller.name);
  const std::string mounts = group.path.empty() ? "" : text_of_file(root + "/proc/self/mountinfo");

  std::uint64_t lowest = no_limit;
  for (const std::string_view line : fields_of(mounts, '\n')) {
    lowest = std::min(lowest, limit_through_mount(line, group, controller, root));
  }
  return lowest == no_limit ? std::nullopt : std::optional{lowest};
}

}  // namespace

std::optional<unsigned> cpu_quota_cores(const std::string& root) {
  const std::optional<std::uint64_t> cores = lowest_limit({"cpu", cores_in}, root);
  return cores < std::numeric_limits<unsigned>::max() ? std::optional<unsigned>{cores} : std::nullopt;
}

std::optional<std::uint64_t> memory_limit_bytes(const std::string& root) {
  return lowest_limit({"memory", memory_bytes_in}, root);
}

}  // namespace coffret::os
