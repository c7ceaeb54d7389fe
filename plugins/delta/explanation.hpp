#pragma once

#include "delta/table.hpp"

#include <string>

namespace coffret::delta {

/// The tables, their fields, and the first numbers of each field with what is stored for them.
std::string explain_tables(const std::vector<Table>& tables, plugin::Input input);

}  // namespace coffret::delta
