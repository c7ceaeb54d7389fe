// One command's arguments, parsed. Whatever is wrong with them is thrown as a UsageError.
#pragma once

#include <coffret/codec_registry.hpp>
#include <coffret/error.hpp>

#include "parsing/command.hpp"

#include <cstdint>
#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace coffret::cli {

class UsageError : public Error {
 public:
  explicit UsageError(const std::string& message) : Error{ErrorCode::invalid_argument, message} {}
};

class Arguments {
 public:
  Arguments(const Command& command, const std::vector<std::string>& words);

  std::string_view command_name() const { return command_name_; }

  /// As they were given.
  const std::vector<std::string>& words() const { return words_; }

  const std::vector<std::string>& operands() const { return operands_; }

  /// The operands after the first.
  std::vector<std::string> later_operands() const { return {operands_.begin() + 1, operands_.end()}; }

  bool has(std::string_view option) const { return values_.contains(option); }
  std::optional<std::string> text(std::string_view option) const;
  std::vector<std::string> texts(std::string_view option) const;

  /// Of all options together.
  std::vector<std::string> option_values() const;

  std::optional<unsigned> number(std::string_view option, unsigned minimum, unsigned maximum) const;
  std::optional<std::uint64_t> size_bytes(std::string_view option) const;

  /// "5", "5%" or "2.5 %".
  std::optional<double> percent(std::string_view option) const;

  void allow_one_of(std::initializer_list<std::string_view> options) const;

  int level() const;

  /// 0 for one a core.
  unsigned threads() const;

  /// Searches each --plugin-dir first.
  CodecRegistry codecs() const;

 private:
  std::string_view command_name_;
  std::vector<std::string> words_;
  std::vector<std::string> operands_;
  std::map<std::string, std::vector<std::string>, std::less<>> values_;
};

}  // namespace coffret::cli
