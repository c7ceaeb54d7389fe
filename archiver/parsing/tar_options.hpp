// The options that people know from tar, and what becomes of each.
#pragma once

#include <array>
#include <string_view>

namespace coffret::cli {

struct TarOption {
  enum class Kind {
    mode,      ///< `text` is the command
    archive,   ///< -f
    renamed,   ///< `text` is the command's option, which says whether there is a value
    needless,  ///< it is accepted; `text` says why it changes nothing
    refused,   ///< `text` says what to do instead
  };

  char letter;
  std::string_view name;
  Kind kind;
  std::string_view text;
};

inline constexpr auto tar_options = [] {
  using enum TarOption::Kind;
  constexpr std::string_view compressed = "an archive is compressed anyway, and --codec chooses how";
  constexpr std::string_view kept = "modes, owners, ACLs, extended attributes and holes are always kept";
  constexpr std::string_view globs = "a PATH that names nothing is tried as a glob";
  constexpr std::string_view use_reproducible = "--reproducible sets every owner to 0, and times by SOURCE_DATE_EPOCH";
  constexpr std::string_view use_add = "\"coffret add\" stores only what has changed, as a new version";

  return std::to_array<TarOption>({
      {'c', "create", mode, "create"},
      {'x', "extract", mode, "extract"},
      {'\0', "get", mode, "extract"},
      {'t', "list", mode, "list"},
      {'r', "append", mode, "add"},
      {'u', "update", mode, "add"},
      {'d', "diff", mode, "diff"},
      {'\0', "compare", mode, "diff"},
      {'f', "file", archive, "the archive is the first operand, without -f"},

      {'C', "directory", renamed, "directory"},
      {'T', "files-from", renamed, "files-from"},
      {'X', "exclude-from", renamed, "exclude-from"},
      {'v', "verbose", renamed, "verbose"},
      {'q', "quiet", renamed, "quiet"},
      {'h', "dereference", renamed, "dereference"},
      {'O', "to-stdout", renamed, "stdout"},
      {'o', "no-same-owner", renamed, "no-same-owner"},
      {'U', "unlink-first", renamed, "overwrite"},
      {'\0', "skip-old-files", renamed, "skip-existing"},
      {'\0', "strip", renamed, "strip-components"},

      {'z', "gzip", needless, compressed},
      {'j', "bzip2", needless, compressed},
      {'J', "xz", needless, compressed},
      {'Z', "compress", needless, compressed},
      {'a', "auto-compress", needless, compressed},
      {'\0', "zstd", needless, compressed},
      {'\0', "lzma", needless, compressed},
      {'\0', "lzip", needless, compressed},
      {'p', "preserve-permissions", needless, kept},
      {'S', "sparse", needless, kept},
      {'\0', "same-permissions", needless, kept},
      {'\0', "same-owner", needless, kept},
      {'\0', "acls", needless, kept},
      {'\0', "xattrs", needless, kept},
      {'\0', "selinux", needless, kept},
      {'k', "keep-old-files", needless, "a file that exists is left alone, unless --overwrite is given"},
      {'\0', "wildcards", needless, globs},
      {'\0', "sort=name", needless, "entries are always sorted by name"},
      {'\0', "force-local", needless, "an archive is always a local file"},
      {'\0', "ignore-failed-read", needless, "a file that cannot be read is named, and the job goes on"},

      {'A', "concatenate", refused, "extract the other archive, and give its files to \"coffret add\""},
      {'\0', "delete", refused, "to leave PATH out of a new version, use \"coffret add ARCHIVE --delete PATH\""},
      {'P', "absolute-names", refused, "names are always relative; extract with -C / to restore them in place"},
      {'I', "use-compress-program", refused,
       "--codec chooses the compression; \"coffret plugin list\" shows the codecs"},
      {'W', "verify", refused, "run \"coffret test ARCHIVE\" afterwards"},
      {'m', "touch", refused, "times are always restored; run touch afterwards"},
      {'M', "multi-volume", refused, "write to \"-\" and pipe that into split"},
      {'H', "format", refused, "\"coffret convert\" writes tar and zip files"},
      {'g', "listed-incremental", refused, use_add},
      {'G', "incremental", refused, use_add},
      {'N', "newer", refused, use_add},
      {'\0', "owner", refused, use_reproducible},
      {'\0', "group", refused, use_reproducible},
      {'\0', "mtime", refused, use_reproducible},
      {'\0', "transform", refused, "-C chooses where names start, and --strip-components shortens them on extraction"},
      {'\0', "no-recursion", refused, "a directory is stored with all below it; name only files, or use --exclude"},
      {'\0', "exclude-vcs-ignores", refused, "pipe \"git ls-files -z\" into --null --files-from -"},
      {'\0', "exclude-caches", refused, "name the caches with --exclude"},
      {'\0', "no-same-permissions", refused, "modes are always restored; run chmod afterwards"},
      {'\0', "remove-files", refused, "remove them yourself, once \"coffret test ARCHIVE\" has passed"},
      {'\0', "totals", refused, "\"coffret info ARCHIVE\" gives the sizes"},
      {'\0', "checkpoint", refused, "progress is shown anyway, on a terminal"},
  });
}();

/// With some commands, people mean something else by one of tar's options than tar does.
struct CommandAdvice {
  std::string_view command;
  std::string_view option;
  std::string_view text;
};

inline constexpr auto advice_by_command = [] {
  constexpr std::string_view keeps_archive = "ARCHIVE is always kept; remove it yourself, once the status is 0";
  constexpr std::string_view keeps_input =
      "INPUT is always kept, and converted whole; remove it yourself, once the status is 0";

  return std::to_array<CommandAdvice>({
      {"extract", "delete",
       "extract removes neither ARCHIVE nor the files that it lacks\n"
       "  \"coffret diff ARCHIVE . -C DIR\" lists those as added; for an exact copy, extract into an empty directory"},
      {"extract", "remove-files", keeps_archive},
      {"convert", "delete", keeps_input},
      {"convert", "remove-files", keeps_input},
      {"repair", "delete", keeps_archive},
      {"repair", "remove-files", keeps_archive},
      {"create", "delete",
       "the files are always kept; remove them yourself, once \"coffret test ARCHIVE\" has passed\n"
       "  --exclude leaves paths out of the archive"},
      {"encode", "delete", "the input is always kept; remove it yourself, once the status is 0"},
      {"decode", "delete", "the input is always kept; remove it yourself, once the status is 0"},
  });
}();

}  // namespace coffret::cli
