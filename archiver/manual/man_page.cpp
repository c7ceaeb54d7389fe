#include "manual/man_page.hpp"

#include <coffret/version.hpp>

#include "manual/help.hpp"
#include "parsing/tar_options.hpp"

#include <fmt/format.h>

#include <span>

namespace coffret::cli {
namespace {

constexpr std::string_view man_introduction = R"(.nh
.ad l
.SH NAME
coffret \- store files in compressed, checksummed archives
.SH SYNOPSIS
.B coffret
.IR COMMAND " [" OPTION "...] [" OPERAND ...]
.br
.B coffret
.RB [ \- ]{ c | x | t | r | u | d }[ v ] f
.IR ARCHIVE " [" OPTION "...] [" PATH ...]
.SH DESCRIPTION
Coffret stores trees of files, with all their attributes, in one archive.
Any file can be read without the rest, and every byte is verified before it is used.
An archive can hold several versions, be encrypted, and carry parity to mend damage.
.PP
.I ARCHIVE
is used as given, and \- is standard input or output.
A
.I SIZE
may be written 65536, 64K, 64KiB or 1.5mb; every unit is a power of 1024.
On a terminal, long work shows a progress bar and ends with a summary.
)";

constexpr std::string_view man_environment = R"(.SH ENVIRONMENT
.TP
.B COFFRET_PLUGIN_PATH
More folders to search for codec plugins, separated by colons.
.TP
.B COFFRET_CPU
Caps the instructions that codecs use at portable, avx2 or avx512.
.TP
.B NO_COLOR
Turns colour off, unless it is empty.
.TP
.B SOURCE_DATE_EPOCH
The latest time that \-\-reproducible stores, in seconds.
.TP
.B TMPDIR
Where a pipe is spooled, if it must be.
.SH SEE ALSO
.BR tar (1)
)";

/// Text that roff prints as it is, so that an example can be copied.
std::string in_roff(std::string_view text) {
  std::string escaped = text.starts_with('.') ? "\\&" : "";
  for (const char letter : text) {
    constexpr std::string_view special = "\\-'\"~^`";
    constexpr std::array<std::string_view, 7> names{"\\e", "\\-", "\\(aq", "\\(dq", "\\(ti", "\\(ha", "\\(ga"};

    const std::size_t position = special.find(letter);
    escaped += position == std::string_view::npos ? std::string_view{&letter, 1} : names[position];
  }
  return escaped;
}

std::string roff_item(std::string_view tag, std::string_view text) {
  return fmt::format(".TP\n{}\n{}\n", tag, in_roff(text));
}

std::string roff_spellings(char letter, std::string_view name) {
  return fmt::format("{}\\fB\\-\\-{}\\fR", letter == '\0' ? "" : fmt::format("\\fB\\-{}\\fR, ", letter), in_roff(name));
}

std::string roff_options(const std::vector<Option>& options) {
  std::string text;
  for (const Option& option : options) {
    const std::string value = option.value_name.empty() ? "" : fmt::format(" \\fI{}\\fR", in_roff(option.value_name));
    text += roff_item(roff_spellings(option.letter, option.name) + value, option.help);
  }
  return text;
}

std::string roff_examples(std::span<const std::string_view> examples) {
  std::string text = ".PP\n.EX\n";
  for (const std::string_view example : examples) {
    text += in_roff(example) + '\n';
  }
  return text + ".EE\n";
}

std::string roff_command(const Command& command) {
  return fmt::format(".SS coffret {} {}\n{}\n", command.name, in_roff(command.operands), in_roff(command.description)) +
         roff_options(command.options) + roff_examples(command.examples);
}

std::string tar_option_meaning(const TarOption& option) {
  switch (option.kind) {
    case TarOption::Kind::mode:
      return fmt::format("coffret {}", option.text);
    case TarOption::Kind::archive:
      return "takes ARCHIVE; without it, standard input or output is used";
    case TarOption::Kind::renamed:
      return option.text == option.name ? "as after a command" : fmt::format("--{}", option.text);
    case TarOption::Kind::needless:
      return fmt::format("accepted, and changes nothing: {}", option.text);
    case TarOption::Kind::refused:
      break;
  }
  return fmt::format("refused: {}", option.text);
}

/// Options that follow one another with the same meaning share an item.
std::string roff_tar_spellings() {
  std::string text =
      ".SH SPELLINGS FROM TAR\nThese go in place of a command, and that command's long options may follow.\n"
      "After a command, \\-c means \\-\\-codec.\n" +
      roff_examples(tar_spelling_examples);

  for (std::size_t next = 0; next < tar_options.size();) {
    const std::string meaning = tar_option_meaning(tar_options[next]);
    std::vector<std::string> spellings;
    for (; next < tar_options.size() && tar_option_meaning(tar_options[next]) == meaning; ++next) {
      spellings.push_back(roff_spellings(tar_options[next].letter, tar_options[next].name));
    }
    text += roff_item(fmt::to_string(fmt::join(spellings, ", ")), meaning);
  }
  return text;
}

}  // namespace

std::string man_page(const std::vector<Command>& commands) {
  std::string text =
      fmt::format(".TH COFFRET 1 \"\" \"Coffret {}\" \"User Commands\"\n{}", library_version(), man_introduction);

  text += ".SH COMMANDS\n.PD 0\n";
  for (const Command& command : commands) {
    text += fmt::format(".TP 15\n.B {}\n{}\n", command.name, in_roff(command.summary));
  }
  text += ".PD\n.PP\nEvery command takes these options:\n" + roff_options(common_options);
  for (const Command& command : commands) {
    text += roff_command(command);
  }

  text += roff_tar_spellings() + ".SH EXIT STATUS\nIf several apply, the highest is given.\n";
  for (std::size_t status = 0; status < exit_status_meanings.size(); ++status) {
    text += roff_item(fmt::format(".B {}", status), exit_status_meanings[status]);
  }
  return text + std::string{man_environment};
}

}  // namespace coffret::cli
