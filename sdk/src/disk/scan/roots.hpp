// From the paths that a user gives to the trees that are walked, and the names that they are stored under.
#pragma once

#include <coffret/writer.hpp>

#include "base/reporter.hpp"
#include "os/status.hpp"

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace coffret::disk {

struct Root {
  std::string source;  ///< as given: absolute, or relative to the base directory
  std::string name;    ///< empty for "." or "/", whose contents are stored but not the directory itself

  std::vector<std::string> covered_names;  ///< of the other paths given that its walk comes upon, sorted
};

/// Sorted by name. A path that another one covers is dropped, and one that is missing is reported. Throws if no path
/// exists, or if two different files could get the same name.
std::vector<Root> plan_roots(int base_directory, const std::vector<std::filesystem::path>& paths, os::Symlinks symlinks,
                             const Reporter& reporter);

}  // namespace coffret::disk
