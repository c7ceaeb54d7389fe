#include "listing/difference_format.hpp"

#include <coffret/text.hpp>

#include "console/json_line.hpp"
#include "listing/entry_format.hpp"

#include <fmt/core.h>

#include <optional>

namespace coffret::cli {
namespace {

/// Printable; empty for an aspect that has no short value.
std::string aspect_value(Aspect aspect, const Entry& entry) {
  switch (aspect) {
    case Aspect::type:
      return std::string{type_word(entry.type)};
    case Aspect::content:
      return std::to_string(entry.size);
    case Aspect::target:
      return printable(entry.link_target);
    case Aspect::device:
      return fmt::format("{},{}", entry.device.major_number, entry.device.minor_number);
    case Aspect::mode:
      return fmt::format("{:04o}", entry.mode);
    case Aspect::owner:
      return owner_text(entry.owner);
    case Aspect::time:
    case Aspect::attributes:
    case Aspect::hard_links:
      break;
  }
  return "";
}

std::string describe_aspect(Aspect aspect, const Entry& before, const Entry& after) {
  const std::string_view word = aspect_words.at(static_cast<std::size_t>(aspect));
  const std::string from = aspect_value(aspect, before);
  const std::string to = aspect_value(aspect, after);
  return from == to ? std::string{word}
                    : fmt::format("{} {} -> {}{}", word, from, to, aspect == Aspect::content ? " bytes" : "");
}

}  // namespace

std::string difference_line(const Difference& difference, const PageLayout& page) {
  static constexpr std::array inks{Colour::green, Colour::red, Colour::yellow, Colour::cyan};
  const auto change = static_cast<std::size_t>(difference.change);

  std::string details;
  if (difference.before && difference.after) {
    for (const Aspect aspect : difference.aspects) {
      details += details.empty() ? "  (" : ", ";
      details += describe_aspect(aspect, *difference.before, *difference.after);
    }
    details += ')';
  }

  const std::optional<Entry>& latest = difference.after ? difference.after : difference.before;
  const bool is_directory = latest && latest->type == EntryType::directory;
  return fmt::format("{}  {}{}{}\n", page.coloured(inks.at(change), fmt::format("{:<8}", change_words.at(change))),
                     printable(difference.path), is_directory ? "/" : "", page.coloured(Colour::faint, details));
}

std::string difference_json_line(const Difference& difference) {
  JsonLine json;
  json.text("path", difference.path).text("change", change_words.at(static_cast<std::size_t>(difference.change)));

  std::vector<std::string_view> aspects;
  aspects.reserve(difference.aspects.size());
  for (const Aspect aspect : difference.aspects) {
    aspects.push_back(aspect_words.at(static_cast<std::size_t>(aspect)));
  }
  json.words("aspects", aspects);

  if (difference.before) {
    json.object("before", json_object(*difference.before));
  }
  if (difference.after) {
    json.object("after", json_object(*difference.after));
  }
  return json.line();
}

}  // namespace coffret::cli
