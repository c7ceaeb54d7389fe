#include "parsing/arguments.hpp"

#include <coffret/text.hpp>

#include "console/quantities.hpp"
#include "parsing/suggestions.hpp"

#include <fmt/core.h>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include <algorithm>
#include <charconv>

namespace coffret::cli {
namespace {

namespace po = boost::program_options;

po::options_description describe_for_parser(const std::vector<Option>& options) {
  po::options_description known;
  for (const Option& option : options) {
    const std::string names =
        option.letter == '\0' ? std::string{option.name} : fmt::format("{},{}", option.name, option.letter);
    known.add_options()(names.c_str(), new po::untyped_value{option.value_name.empty()});
  }
  return known;
}

/// Whether the next word cannot be this one's value.
bool ends_argument(const std::string& word) {
  return !word.starts_with('-') || (word.starts_with("--") && word.find('=') != std::string::npos);
}

/// The parser passes over the "--" that ends the options, and keeps one that is a value or an operand.
bool has_end_of_options(const std::vector<std::string>& words, const std::vector<po::option>& parsed) {
  std::ptrdiff_t kept = 0;
  for (const po::option& option : parsed) {
    kept += std::ranges::count(option.original_tokens, "--");
  }
  return std::ranges::count(words, "--") > kept;
}

/// The parser's time grows with the square of the number of words, so it gets a few at a time.
std::vector<po::option> parse_in_batches(const po::options_description& known, const std::vector<std::string>& words) {
  constexpr std::size_t batch_words = 32;

  // An abbreviation that works today would break when an option is added.
  const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;

  std::vector<po::option> all;
  std::vector<std::string> batch;
  bool has_only_operands = false;
  for (const std::string& word : words) {
    batch.push_back(word);
    if (&word == &words.back() || (batch.size() >= batch_words && (has_only_operands || ends_argument(word)))) {
      const std::vector<po::option> parsed = po::command_line_parser{batch}.options(known).style(style).run().options;
      all.insert(all.end(), parsed.begin(), parsed.end());

      has_only_operands = has_end_of_options(batch, parsed);
      batch.assign(has_only_operands ? 1 : 0, "--");
    }
  }
  return all;
}

std::vector<po::option> parse(std::string_view command, const std::vector<Option>& options,
                              const std::vector<std::string>& words) {
  try {
    return parse_in_batches(describe_for_parser(options), words);
  } catch (const po::unknown_option& error) {
    const std::string typed = error.get_option_name().substr(0, error.get_option_name().find('='));
    throw UsageError{
        fmt::format("{} has no option {}{}", command, printable(typed), suggest_option(typed, command, options))};
  } catch (const po::error& error) {
    throw UsageError{printable(error.what())};
  }
}

/// An empty word is usually a shell variable that was not set, and must not be taken for the working directory.
bool has_empty_word(const std::vector<std::string>& words) {
  return std::find(words.begin(), words.end(), "") != words.end();
}

}  // namespace

Arguments::Arguments(const Command& command, const std::vector<std::string>& words)
    : command_name_{command.name}, words_{words} {
  const std::vector<Option> options = all_options(command);

  for (const po::option& found : parse(command.name, options, words)) {
    std::vector<std::string>& values = found.string_key.empty() ? operands_ : values_[found.string_key];
    values.insert(values.end(), found.value.begin(), found.value.end());
  }
  if (has("help")) {
    return;
  }

  for (const Option& option : options) {
    if (!option.repeats && texts(option.name).size() > 1) {
      throw UsageError{fmt::format("--{} is given more than once", option.name)};
    }
    if (has_empty_word(texts(option.name))) {
      throw UsageError{fmt::format("the {} of --{} is empty", option.value_name, option.name)};
    }
  }
  if (has_empty_word(operands_)) {
    throw UsageError{"an operand is empty"};
  }
  if (operands_.size() < command.min_operands) {
    throw UsageError{fmt::format("{} needs {}", command.name, command.operands)};
  }
  if (operands_.size() > command.max_operands) {
    throw UsageError{
        fmt::format("{} does not expect \"{}\"", command.name, printable(operands_[command.max_operands]))};
  }
}

std::vector<std::string> Arguments::texts(std::string_view option) const {
  const auto found = values_.find(option);
  return found == values_.end() ? std::vector<std::string>{} : found->second;
}

std::vector<std::string> Arguments::option_values() const {
  std::vector<std::string> all;
  for (const auto& [option, values] : values_) {
    all.insert(all.end(), values.begin(), values.end());
  }
  return all;
}

std::optional<std::string> Arguments::text(std::string_view option) const {
  const std::vector<std::string> values = texts(option);
  return values.empty() ? std::nullopt : std::optional{values.front()};
}

std::optional<unsigned> Arguments::number(std::string_view option, unsigned minimum, unsigned maximum) const {
  const std::optional<std::string> given = text(option);
  if (!given) {
    return std::nullopt;
  }

  unsigned value = 0;
  const char* const end = given->data() + given->size();
  const auto [stop, failure] = std::from_chars(given->data(), end, value);
  if (failure != std::errc{} || stop != end || value < minimum || value > maximum) {
    throw UsageError{
        fmt::format("--{} takes a number from {} to {}, not \"{}\"", option, minimum, maximum, printable(*given))};
  }
  return value;
}

std::optional<std::uint64_t> Arguments::size_bytes(std::string_view option) const {
  const std::optional<std::string> given = text(option);
  const std::optional<std::uint64_t> size = given ? parse_size(*given) : std::nullopt;
  if (given && !size) {
    throw UsageError{
        fmt::format("--{} takes a size such as 65536, 512K or 1.5GiB, not \"{}\"", option, printable(*given))};
  }
  return size;
}

std::optional<double> Arguments::percent(std::string_view option) const {
  const std::optional<std::string> given = text(option);
  const std::optional<double> share = given ? parse_percent(*given) : std::nullopt;
  if (given && !share) {
    throw UsageError{fmt::format("--{} takes a percentage such as 5 or 2.5%, not \"{}\"", option, printable(*given))};
  }
  return share;
}

void Arguments::allow_one_of(std::initializer_list<std::string_view> options) const {
  const auto is_given = [this](std::string_view option) { return has(option); };
  const auto* first = std::find_if(options.begin(), options.end(), is_given);
  const auto* second = first == options.end() ? first : std::find_if(first + 1, options.end(), is_given);

  if (second != options.end()) {
    throw UsageError{fmt::format("--{} and --{} do not go together", *first, *second)};
  }
}

int Arguments::level() const {
  return static_cast<int>(number("level", min_level, max_level).value_or(default_level));
}

unsigned Arguments::threads() const {
  return number("threads", 0, 1024).value_or(0);
}

CodecRegistry Arguments::codecs() const {
  const std::vector<std::string> directories = texts("plugin-dir");
  return CodecRegistry{{.plugin_directories = {directories.begin(), directories.end()}}};
}

}  // namespace coffret::cli
