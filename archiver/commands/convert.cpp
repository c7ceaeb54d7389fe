// The work is done in helpers/convert.
#include "commands/commands.hpp"
#include "options/passphrase.hpp"
#include "options/writing.hpp"
#include "program/helper_program.hpp"

namespace coffret::cli {
namespace {

std::vector<Option> convert_options() {
  std::vector<Option> options{
      {"format", '\0', "FORMAT", "write cft, zip, tar, tar.gz, tar.bz2, tar.xz, tar.zst, tar.lz4 or tar.lz"},
      {"at", '\0', "VERSION", "keep only this version: a number from 1, or \"latest\""},
      {"input-encoding", '\0', "NAME", "the code page of names that do not state theirs, such as CP437"},
      {"salvage", '\0', "", "keep what can be read of a damaged INPUT"},
      {"recovery", '\0', "PERCENT", "add this much parity: 1 to 100, or 0 for none (default: as INPUT has)"},
      {"encrypt", '\0', "", "hide contents and names behind a new passphrase"},
      {"decrypt", '\0', "", "let OUTPUT be plain, though INPUT is encrypted"},
      passphrase_file_option,
      {"new-passphrase-file", '\0', "FILE", "encrypt OUTPUT with the passphrase in FILE instead"},
      {"force", '\0', "", "replace OUTPUT if it exists, even if it is INPUT"},
  };

  const std::vector<Option> coding = coding_options();
  options.insert(options.end(), coding.begin(), coding.end());
  options.insert(options.end(), {verbose_option, quiet_option});
  return options;
}

}  // namespace

Command convert_command() {
  return {
      .name = "convert",
      .operands = "INPUT OUTPUT",
      .min_operands = 2,
      .max_operands = 2,
      .reads_first_operand = true,
      .summary = "convert from or to tar and zip, or recode an archive",
      .description =
          "Makes a Coffret archive of a tar, zip, 7z, cpio, RAR or ISO; or a tar or zip of a Coffret archive; or "
          "one Coffret archive of another, with every version, to change its codec, parity or passphrase. INPUT is "
          "known by its content, and OUTPUT by its suffix or --format. Either may be \"-\". Nothing is unpacked, and "
          "OUTPUT appears only once it is complete.",
      .options = convert_options(),
      .examples = {"coffret convert linux.tar.xz linux.cft", "coffret convert photos.cft photos.zip",
                   "coffret convert site.cft - --format tar | ssh host tar -xf -",
                   "coffret convert home.cft home.cft --force --at latest"},
      .run = start_helper_program,
  };
}

}  // namespace coffret::cli
