// The ways in which two things of one name can differ, besides their content.
#pragma once

#include <coffret/compare.hpp>

#include "compare/side.hpp"

#include <map>
#include <vector>

namespace coffret::compare {

/// All but `type`, `content` and `hard_links`, for two entries of one type.
std::vector<Aspect> differing_fields(const Entry& before, const Entry& after);

/// Follows which file of one side has become which of the other. Names that are not compared do not count.
class LinkPairing {
 public:
  /// Whether these two share their earlier names. A link that was made or broken shows at the later name.
  bool pair(const Item& before, const Item& after);

 private:
  std::map<Identity, Identity> after_by_before_;
  std::map<Identity, Identity> before_by_after_;
};

}  // namespace coffret::compare
