// The work is done in helpers/mount.
#include "commands/commands.hpp"
#include "jobs/open_archive.hpp"
#include "program/helper_program.hpp"

namespace coffret::cli {

Command mount_command() {
  return {
      .name = "mount",
      .operands = "ARCHIVE DIR",
      .min_operands = 2,
      .max_operands = 2,
      .reads_first_operand = true,
      .summary = "show an archive as a read-only file system",
      .description =
          "Mounts the archive on DIR with FUSE, and returns once it is there. \"fusermount3 -u DIR\" unmounts it. "
          "A file that is damaged gives an I/O error; --foreground says why.",
      .options =
          {
              {"foreground", 'f', "", "stay until DIR is unmounted, and unmount it on Ctrl-C"},
              {"cache-size", '\0', "SIZE", "keep this much of decoded blocks in memory (default: 256M)"},
              {"allow-other", '\0', "", "let other users in, as far as the stored owners and modes allow"},
              at_option,
              passphrase_file_option,
              salvage_option,
              memory_option,
              quiet_option,
          },
      .examples = {"coffret mount photos.cft /mnt", "coffret mount --at 1 --foreground photos.cft old"},
      .run = start_helper_program,
  };
}

}  // namespace coffret::cli
