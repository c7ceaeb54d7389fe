#include "disk/children.hpp"

#include "os/directory.hpp"

#include <algorithm>

namespace coffret::disk {

std::vector<Child> list_children(os::Descriptor directory) {
  std::vector<Child> children;
  os::list_directory(std::move(directory), [&](std::string_view name, bool is_file) {
    children.push_back({std::string{name}, is_file});
    return true;
  });

  std::sort(children.begin(), children.end(),
            [](const Child& left, const Child& right) { return left.name < right.name; });
  return children;
}

}  // namespace coffret::disk
