#include "report.hpp"

#include <coffret/text.hpp>
#include "console/remedies.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::cli {

ConversionReport::ConversionReport(Console& console, std::string input_name, bool salvages)
    : console_{console},
      input_name_{std::move(input_name)},
      salvages_{salvages},
      observer_{console.observer(input_name_)} {
  observer_.on_problem = [this](const Problem& problem) { unreadable(problem.path, problem.error); };
}

void ConversionReport::lost(std::string_view path, const std::string& what) {
  console_.problem(path.empty() ? input_name_ : printable(path), {ErrorCode::unsupported, what});
}

void ConversionReport::adapted(std::string_view path, std::string_view how) {
  auto known = std::ranges::find(adaptations_, how, &Adaptation::how);
  if (known == adaptations_.end()) {
    known = adaptations_.insert(known, {std::string{how}, std::string{path}});
  }
  known->count += 1;
}

void ConversionReport::unreadable(std::string_view path, const Error& error) {
  // The SDK's errors may have either name already, at their start or after the version.
  std::string cause = ": " + full_message(error);
  std::string place;
  for (const std::string& name : {input_name_, printable(path)}) {
    if (const std::size_t at = cause.find(": " + name + ": "); !name.empty() && at != std::string::npos) {
      cause.erase(at, name.size() + 2);
    }
    place += name.empty() ? "" : name + ": ";
  }

  const std::string message = place + cause.substr(2);
  if (error.code() != ErrorCode::damaged) {
    throw Error{error.code(), message};
  }
  if (!salvages_) {
    // A reader's own report comes here a second time, on its way out.
    constexpr std::string_view advice = "\n  --salvage converts what can be read";
    throw Error{ErrorCode::damaged, message.ends_with(advice) ? message : message + std::string{advice}};
  }
  console_.fail({ErrorCode::damaged, message});
}

Error ConversionReport::named_once(const Error& error) const {
  const std::string prefix = input_name_ + ": ";
  std::string_view message = error.what();
  while (message.starts_with(prefix)) {
    message.remove_prefix(prefix.size());
  }
  return {error.code(), prefix + std::string{message}, error.remedy()};
}

void ConversionReport::say_adaptations() {
  for (const auto& [how, first_path, count] : adaptations_) {
    const std::string others = count > 1 ? fmt::format(" and {} more", count - 1) : "";
    console_.note(fmt::format("{}{}: {}", first_path.empty() ? input_name_ : printable(first_path), others, how));
  }
}

}  // namespace coffret::cli
