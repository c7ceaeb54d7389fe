#include "jobs/entry_suggestions.hpp"

#include "parsing/suggestions.hpp"

namespace coffret::cli {

EntrySuggestions::EntrySuggestions(const Reader& reader, Console& console)
    : reader_{reader},
      console_{console},
      other_adviser_{console.exchange_adviser(
          [this](const Error& error, const std::string& path) { return advise(error, path); })} {}

EntrySuggestions::~EntrySuggestions() {
  console_.exchange_adviser(std::move(other_adviser_));
}

std::string EntrySuggestions::advise(const Error& error, const std::string& path) {
  // Each takes a traversal of the catalog.
  constexpr unsigned max_suggestions = 3;

  const bool is_wanted = error.code() == ErrorCode::not_found && error.remedy().action == Remedy::check_path &&
                         !path.empty() && ++count_ <= max_suggestions;
  return (other_adviser_ ? other_adviser_(error, path) : "") + (is_wanted ? suggest_entry(path, reader_) : "");
}

}  // namespace coffret::cli
