#include "disk/children.hpp"

#include "io/system_error.hpp"

#include <dirent.h>

#include <algorithm>
#include <memory>

namespace coffret::disk {

std::vector<Child> list_children(io::Descriptor directory) {
  const std::unique_ptr<DIR, int (*)(DIR*)> stream{fdopendir(directory.get()), closedir};
  if (!stream) {
    throw io::SystemError{"cannot list"};
  }
  directory.release();

  std::vector<Child> children;
  for (errno = 0; const dirent* row = readdir(stream.get()); errno = 0) {
    if (const std::string_view name = row->d_name; name != "." && name != "..") {
      children.push_back({std::string{name}, row->d_type == DT_REG});
    }
  }
  if (errno != 0) {
    throw io::SystemError{"cannot list"};
  }

  std::sort(children.begin(), children.end(),
            [](const Child& left, const Child& right) { return left.name < right.name; });
  return children;
}

}  // namespace coffret::disk
