#include "console/remedies.hpp"

#include <fmt/core.h>

namespace coffret::cli {

std::string advice_for(Remedy remedy) {
  constexpr std::uint64_t mebibyte = 1 << 20;

  switch (remedy.action) {
    case Remedy::salvage:
      return "\n  --salvage reads what is left";
    case Remedy::salvage_blocks:
      return "; try --salvage";
    case Remedy::salvage_key:
      return "\n  --salvage looks for a copy";
    case Remedy::salvage_tail:
      return ", and --salvage reads what they hold";
    case Remedy::repair:
      return "\n  the archive stays damaged: \"coffret repair ARCHIVE OUTPUT\" writes a mended copy";
    case Remedy::repair_or_read_version:
      return fmt::format(
                 "\n  \"coffret repair ARCHIVE OUTPUT\" mends what it can, and --at {} reads the version before",
                 remedy.number) +
             advice_for({Remedy::salvage});
    case Remedy::read_version:
      return fmt::format("\n  --at {} reads the version before", remedy.number);
    case Remedy::choose_version:
      return "\n  choose one with --at, or give the archive as a file";
    case Remedy::add_plugin_directory:
      return "\n  add its folder with --plugin-dir or COFFRET_PLUGIN_PATH";
    case Remedy::give_passphrase:
      return "\n  give its passphrase on a terminal, or with --passphrase-file";
    case Remedy::overwrite_or_skip:
      return " (see --overwrite and --skip-existing)";
    case Remedy::replace_output:
      return "\n  replace it with --force";
    case Remedy::raise_output_limit:
      return "\n  raise the limit with --max-output";
    case Remedy::raise_memory_limit:
      return fmt::format("\n  allow that much with --memory {}M", (remedy.number + mebibyte - 1) / mebibyte);
    case Remedy::give_dictionary:
      return "\n  give that one with --dictionary";
    case Remedy::import_dictionary:
      return "\n  \"coffret dict import\" makes one from a text form";
    case Remedy::name_format:
      return "\n  name any other format, as in -c lzw:format=compress";
    case Remedy::copy_with_recovery:
      return "\n  \"coffret convert ARCHIVE NEW.cft --recovery PERCENT\" covers all";
    case Remedy::rehash:
      return ", unless --rehash stores them anew";
    case Remedy::repair_tail:
      return "\n  if no add was interrupted, a version has lost its end: \"coffret repair ARCHIVE OUTPUT\" keeps what "
             "is left";
    case Remedy::check_path:  // the console's adviser looks for a similar path
    case Remedy::none:
      break;
  }
  return "";
}

std::string full_message(const Error& error) {
  return error.what() + advice_for(error.remedy());
}

}  // namespace coffret::cli
