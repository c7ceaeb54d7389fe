// How the blocks that a chain of codecs made are shown, in a table and in JSON.
#pragma once

#include <coffret/archive_info.hpp>

#include "console/json_line.hpp"
#include "console/page_layout.hpp"

#include <string>
#include <vector>

namespace coffret::cli {

std::string chain_table(const std::string& heading, const std::vector<ChainInfo>& chains, const PageLayout& page);

/// Each row is named by its kind and its chain, and the one with the most content comes first.
std::string choice_table(const std::string& heading, const std::vector<ChoiceInfo>& choices, const PageLayout& page);

std::vector<JsonLine> json_chains(const std::vector<ChainInfo>& chains);
std::vector<JsonLine> json_choices(const std::vector<ChoiceInfo>& choices);

}  // namespace coffret::cli
