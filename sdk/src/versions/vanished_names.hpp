// A list of the top-level names that the previous version has and the new one lacks. Adding "." replaces everything,
// which the user may not have meant, so a notice names them.
#pragma once

#include <coffret/text.hpp>

#include "catalog/path_set.hpp"

#include <set>
#include <string>
#include <string_view>

namespace coffret::versions {

class VanishedNames {
 public:
  void note_added(std::string_view path) {
    added_.insert(top_of(path));
    if (const auto found = vanished_.find(top_of(path)); found != vanished_.end()) {
      vanished_.erase(found);
    }
  }

  void note_earlier(std::string_view path) {
    if (vanished_.size() <= max_listed && !added_.contains(top_of(path))) {
      vanished_.emplace(top_of(path));
    }
  }

  /// The first few, for a message. Empty if there are none.
  std::string listed() const {
    std::string text;
    std::size_t count = 0;
    for (const std::string& name : vanished_) {
      text += ++count > max_listed ? " and more" : (count > 1 ? ", \"" : "\"") + printable(name) + '"';
    }
    return text;
  }

 private:
  static constexpr std::size_t max_listed = 3;

  static std::string_view top_of(std::string_view path) { return path.substr(0, path.find('/')); }

  catalog::PathSet added_;
  std::set<std::string, std::less<>> vanished_;
};

}  // namespace coffret::versions
