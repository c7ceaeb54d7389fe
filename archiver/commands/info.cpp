#include "commands/commands.hpp"
#include "console/chain_format.hpp"
#include "console/json_line.hpp"
#include "console/page_layout.hpp"
#include "console/quantities.hpp"
#include "jobs/open_archive.hpp"
#include "listing/entry_format.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::cli {
namespace {

/// A version's files may lie in the bytes of any version before it, so all of them count.
std::string describe_recovery(const ArchiveInfo& info) {
  const std::string text = fmt::format("{}%, {}", info.recovery_percent, format_size(info.recovery_bytes));

  std::uint64_t bare_bytes = 0;
  for (const VersionInfo& version : info.versions) {
    bare_bytes += version.recovery_percent == 0 ? version.stored_bytes : 0;
  }
  return bare_bytes == 0 ? text : fmt::format("{}; {} of the archive has no parity", text, format_size(bare_bytes));
}

std::string summary_fields(const ArchiveInfo& info, const PageLayout& page) {
  std::string text;
  const auto add = [&](std::string_view label, const std::string& value) { text += page.field(label, value); };

  add("Format", fmt::format("version {}", info.format_version));
  add("Version",
      fmt::format("{} of {}", info.version, info.versions.empty() ? info.version : info.versions.back().number));
  add("Entries", std::to_string(info.entries));
  add("Content", format_size(info.content_bytes));

  // The content is that of one version, and the archive holds them all.
  const bool has_ratio = info.content_bytes > 0 && info.versions.size() <= 1;
  add("Archive", has_ratio ? fmt::format("{}, {} of the content", format_size(info.archive_bytes),
                                         format_share(info.archive_bytes, info.content_bytes))
                           : format_size(info.archive_bytes));
  add("Catalog", fmt::format("{} in {}", format_size(info.catalog_bytes),
                             format_count(info.catalog_segments, "segment", "segments")));
  if (info.level) {
    add("Level", std::to_string(*info.level));
  }
  if (info.dictionary_bytes > 0) {
    add("Dictionary", format_size(info.dictionary_bytes));
  }
  if (info.shared_bytes > 0) {
    add("Shared", format_size(info.shared_bytes) + " of repeated content");
  }
  if (info.recovery_bytes > 0) {
    add("Recovery", describe_recovery(info));
  }
  if (info.is_encrypted) {
    add("Encryption", "XChaCha20-Poly1305, with Argon2id");
  }

  for (const CodecInfo& codec : info.codecs) {
    add("Codec", fmt::format("{} (id {:016x}, revision {})", codec.name, codec.id, codec.revision));
  }
  return text;
}

/// They add up to the size of the archive.
std::vector<Bar> archive_parts(const ArchiveInfo& info) {
  std::uint64_t later_bytes = 0;
  for (const VersionInfo& version : info.versions) {
    later_bytes += version.number > info.version ? version.stored_bytes : 0;
  }

  std::vector<Bar> parts;
  parts.reserve(info.chains.size());
  for (const ChainInfo& chain : info.chains) {
    parts.push_back({chain.chain, chain.stored_bytes, Colour::blue});
  }
  std::ranges::stable_sort(parts, std::greater{}, &Bar::bytes);

  parts.push_back({"catalog", info.catalog_bytes, Colour::yellow});
  parts.push_back({"dictionary", info.dictionary_bytes, Colour::cyan});
  parts.push_back({"parity", info.recovery_bytes, Colour::magenta});
  parts.push_back({"later versions", later_bytes, Colour::faint});

  std::uint64_t rest_bytes = info.archive_bytes;
  for (const Bar& part : parts) {
    rest_bytes -= std::min(rest_bytes, part.bytes);
  }
  parts.push_back({"the rest", rest_bytes, Colour::faint});

  std::erase_if(parts, [](const Bar& part) { return part.bytes == 0; });
  return parts;
}

std::vector<Bar> content_parts(const ArchiveInfo& info) {
  std::uint64_t unique_bytes = 0;
  for (const ChainInfo& chain : info.chains) {
    unique_bytes += chain.decoded_bytes;
  }
  return {{"unique", unique_bytes, Colour::blue}, {"saved", info.shared_bytes, Colour::green}};
}

/// The chains are those of all versions so far, and the choices those of one. In the first they are the same blocks.
std::string coding_tables(const ArchiveInfo& info, const PageLayout& page) {
  if (info.version == 1 && !info.choices.empty()) {
    return '\n' + choice_table("Coded with", info.choices, page);
  }

  std::string text = info.chains.empty() ? "" : '\n' + chain_table("Coded with", info.chains, page);
  if (!info.choices.empty()) {
    text += '\n' + choice_table(fmt::format("New in version {}", info.version), info.choices, page);
  }
  return text;
}

std::string version_table(const std::vector<VersionInfo>& versions, const PageLayout& page) {
  std::vector<std::vector<std::string>> rows{{"Version", "Entries", "Content", "Added", "Newest entry"}};
  for (const VersionInfo& version : versions) {
    rows.push_back({std::to_string(version.number), std::to_string(version.entries), format_size(version.content_bytes),
                    format_size(version.stored_bytes),
                    version.entries > 0 ? local_time_text(version.newest_time.seconds) : "-"});
  }
  return page.table(rows);
}

std::string as_text(const ArchiveInfo& info) {
  const PageLayout page;
  std::string text = summary_fields(info, page) + "\nWhere the bytes went\n" + page.bars(archive_parts(info));
  if (info.shared_bytes > 0) {
    text += "\nDeduplication, before coding\n" + page.bars(content_parts(info));
  }
  return text + coding_tables(info, page) + '\n' + version_table(info.versions, page);
}

void add_level(std::optional<int> level, JsonLine& object) {
  if (level) {
    object.signed_number("level", *level);
  }
}

std::string as_json(const ArchiveInfo& info) {
  std::vector<JsonLine> codecs;
  for (const CodecInfo& codec : info.codecs) {
    codecs.emplace_back()
        .text("name", codec.name)
        .text("id", fmt::format("{:016x}", codec.id))
        .number("revision", codec.revision);
  }

  std::vector<JsonLine> versions;
  for (const VersionInfo& version : info.versions) {
    versions.emplace_back()
        .number("version", version.number)
        .number("entries", version.entries)
        .number("content_bytes", version.content_bytes)
        .number("stored_bytes", version.stored_bytes)
        .signed_number("newest_mtime", version.newest_time.seconds)
        .real("recovery_percent", version.recovery_percent);
    add_level(version.level, versions.back());
  }

  JsonLine summary;
  summary.number("format_version", info.format_version)
      .number("version", info.version)
      .number("entries", info.entries)
      .number("content_bytes", info.content_bytes)
      .number("archive_bytes", info.archive_bytes)
      .number("catalog_segments", info.catalog_segments)
      .number("catalog_bytes", info.catalog_bytes)
      .number("dictionary_bytes", info.dictionary_bytes)
      .number("shared_bytes", info.shared_bytes)
      .number("recovery_bytes", info.recovery_bytes)
      .real("recovery_percent", info.recovery_percent)
      .boolean("encrypted", info.is_encrypted)
      .objects("versions", versions)
      .objects("codecs", codecs)
      .objects("chains", json_chains(info.chains))
      .objects("choices", json_choices(info.choices));
  add_level(info.level, summary);
  return summary.line();
}

void run_info(const Arguments& arguments, Console& console) {
  const ArchiveInfo info = open_archive(arguments, console).info();
  console.print(arguments.has("json") ? as_json(info) : as_text(info));
}

}  // namespace

Command info_command() {
  return {
      .name = "info",
      .operands = "ARCHIVE",
      .min_operands = 1,
      .max_operands = 1,
      .reads_first_operand = true,
      .summary = "summarize an archive",
      .description =
          "Shows an archive's versions, where its bytes went and the codecs that it needs, from its indexes alone.",
      .options = {json_option, at_option, passphrase_file_option, quiet_option},
      .examples = {"coffret info photos.cft"},
      .run = run_info,
  };
}

}  // namespace coffret::cli
