// The C functions that extract and test.
#include <coffret/coffret.h>

#include "c_api/arguments.hpp"
#include "c_api/callbacks.hpp"
#include "c_api/handles.hpp"
#include "c_api/replies.hpp"

#include <fmt/core.h>

#include <array>

namespace coffret::c_api {
namespace {

/// `choices` is in the order of the C enum.
template <class Choice, std::size_t count>
Choice chosen(const std::array<Choice, count>& choices, std::uint32_t number, const char* prefix) {
  if (number >= count) {
    throw Error{ErrorCode::invalid_argument, fmt::format("{} is not a {} value", number, prefix)};
  }
  return choices[number];
}

IfExists if_exists_of(std::uint32_t number) {
  return chosen(std::array{IfExists::report, IfExists::skip, IfExists::overwrite}, number, "COFFRET_IF_EXISTS_");
}

RestoreOwners owners_of(std::uint32_t number) {
  constexpr std::array choices{RestoreOwners::by_name, RestoreOwners::by_number, RestoreOwners::never};
  return chosen(choices, number, "COFFRET_OWNERS_");
}

ExtractOptions extract_options_of(const coffret_extract_options* pointer) {
  const coffret_extract_options given = sized_copy(pointer, "coffret_extract_options");

  ExtractOptions options{.paths = items_of<std::string>(given.paths),
                         .exclude = items_of<std::string>(given.exclude),
                         .strip_components = given.strip_components,
                         .if_exists = if_exists_of(given.if_exists),
                         .owners = owners_of(given.owners)};
  set_if_given(options.max_output_bytes, given.max_output_bytes);

  if (given.ask_if_exists != nullptr) {
    options.ask_if_exists = [given](const std::string& path) {
      return if_exists_of(given.ask_if_exists(given.state, path.c_str()));
    };
  }
  return options;
}

coffret_summary summary_of(const ReadSummary& summary) {
  return {.entries = summary.entries, .content_bytes = summary.content_bytes};
}

}  // namespace
}  // namespace coffret::c_api

using namespace coffret;
using namespace coffret::c_api;

coffret_status coffret_reader_extract(const coffret_reader* reader, const char* directory,
                                      const coffret_extract_options* options, coffret_summary* summary) {
  return summarize(summary, [&] {
    return summary_of(reader_of(reader).extract(required(directory, "the directory"), extract_options_of(options)));
  });
}

coffret_status coffret_reader_extract_to_sink(const coffret_reader* reader, const coffret_sink* sink,
                                              const coffret_extract_options* options, coffret_summary* summary) {
  return summarize(summary, [&] {
    CallbackSink output{sink};
    return summary_of(reader_of(reader).extract(output, extract_options_of(options)));
  });
}

coffret_status coffret_reader_test(const coffret_reader* reader, coffret_summary* summary) {
  return summarize(summary, [&] { return summary_of(reader_of(reader).test()); });
}
