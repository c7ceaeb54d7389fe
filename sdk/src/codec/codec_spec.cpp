#include <coffret/codec.hpp>

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include <fmt/core.h>

namespace coffret {
namespace {

std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(' ');
  return first == std::string_view::npos ? "" : text.substr(first, text.find_last_not_of(' ') + 1 - first);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos; text.remove_prefix(end + 1)) {
    parts.push_back(trimmed(text.substr(0, end)));
  }
  parts.push_back(trimmed(text));
  return parts;
}

}  // namespace

std::vector<CodecSpec> parse_codec_chain(std::string_view text) {
  const auto require = [text](bool condition, std::string_view fault) {
    if (!condition) {
      throw Error{ErrorCode::invalid_argument,
                  fmt::format("the codec \"{}\" {}\n  write name[:key=value,...], and join a chain with '+'",
                              printable(text), fault)};
    }
  };

  std::vector<CodecSpec> chain;
  for (const std::string_view step : split(text, '+')) {
    const std::vector<std::string_view> halves = split(step, ':');
    require(!halves[0].empty(), "lacks a name");
    require(halves.size() <= 2, "has more than one ':' in a step");
    CodecSpec& spec = chain.emplace_back(CodecSpec{std::string{halves[0]}});

    for (const std::string_view option : halves.size() == 2 ? split(halves[1], ',') : std::vector<std::string_view>{}) {
      const std::vector<std::string_view> sides = split(option, '=');
      require(sides.size() == 2 && !sides[0].empty() && !sides[1].empty(), "has an option that is not key=value");
      require(spec.options.emplace(sides[0], sides[1]).second, "sets an option twice");
    }
  }
  return chain;
}

}  // namespace coffret
