#include "console/chain_format.hpp"

#include "console/quantities.hpp"

#include <algorithm>

namespace coffret::cli {
namespace {

void add_chain(const ChainInfo& chain, JsonLine& object) {
  object.text("chain", chain.chain)
      .number("blocks", chain.blocks)
      .number("decoded_bytes", chain.decoded_bytes)
      .number("stored_bytes", chain.stored_bytes);
}

}  // namespace

std::string chain_table(const std::string& heading, const std::vector<ChainInfo>& chains, const PageLayout& page) {
  std::vector<std::vector<std::string>> rows{{heading, "Blocks", "Content", "Stored", "Share"}};
  for (const ChainInfo& chain : chains) {
    rows.push_back({chain.chain, std::to_string(chain.blocks), format_size(chain.decoded_bytes),
                    format_size(chain.stored_bytes), format_share(chain.stored_bytes, chain.decoded_bytes)});
  }
  return page.table(rows);
}

std::string choice_table(const std::string& heading, const std::vector<ChoiceInfo>& choices, const PageLayout& page) {
  std::vector<ChainInfo> rows;
  for (const ChoiceInfo& choice : choices) {
    rows.emplace_back(choice.blocks).chain.insert(0, choice.kind + ": ");
  }

  std::ranges::stable_sort(rows, std::greater{}, &ChainInfo::decoded_bytes);
  return chain_table(heading, rows, page);
}

std::vector<JsonLine> json_chains(const std::vector<ChainInfo>& chains) {
  std::vector<JsonLine> objects;
  for (const ChainInfo& chain : chains) {
    add_chain(chain, objects.emplace_back());
  }
  return objects;
}

std::vector<JsonLine> json_choices(const std::vector<ChoiceInfo>& choices) {
  std::vector<JsonLine> objects;
  for (const ChoiceInfo& choice : choices) {
    add_chain(choice.blocks, objects.emplace_back().text("kind", choice.kind));
  }
  return objects;
}

}  // namespace coffret::cli
