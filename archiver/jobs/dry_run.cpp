#include "jobs/dry_run.hpp"

#include <coffret/preview.hpp>
#include <coffret/text.hpp>

#include "console/quantities.hpp"

#include <fmt/core.h>

namespace coffret::cli {
namespace {

std::filesystem::file_type type_on_disk(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::symlink_status(path, ignored).type();
}

/// Prints the lines of a dry run, and sums them up.
class DryRunOutput {
 public:
  explicit DryRunOutput(Console& console) : console_{console} {}

  void print(std::string_view label, const std::string& path, std::uint64_t content_bytes) {
    console_.print(fmt::format("{}{}\n", label, printable(path)));
    entries_ += 1;
    content_bytes_ += content_bytes;
  }

  void finish() {
    console_.sum_up(fmt::format("dry run, nothing written: {}, {}", format_count(entries_, "entry", "entries"),
                                format_size(content_bytes_)));
  }

 private:
  Console& console_;
  std::uint64_t entries_ = 0;
  std::uint64_t content_bytes_ = 0;
};

/// Empty if nothing is left.
std::string without_leading_parts(std::string_view path, unsigned count) {
  for (; count > 0 && !path.empty(); --count) {
    path.remove_prefix(std::min(path.find('/'), path.size() - 1) + 1);
  }
  return std::string{path};
}

}  // namespace

void dry_run_create(const std::vector<std::filesystem::path>& paths, const TreeOptions& tree,
                    const Arguments& arguments, Console& console) {
  const std::string& archive = arguments.operands().front();
  DryRunOutput output{console};
  preview_trees(paths, tree, [&](const Entry& entry) { output.print("", entry.path, entry.size); },
                {.archive = archive == "-" ? "" : archive, .observer = console.observer(printable(archive))});
  output.finish();
}

void dry_run_add(const Reader& last, const std::vector<std::filesystem::path>& paths, const TreeOptions& tree,
                 const Arguments& arguments, const Observer& observer, Console& console) {
  DryRunOutput output{console};
  const auto print = [&](Change change, const Entry& entry) {
    if (change == Change::removed) {
      output.print("removed ", entry.path, 0);
    } else {
      output.print(change == Change::added ? "added   " : "changed ", entry.path, entry.size);
    }
  };

  Writer::preview_version(last, paths, tree, {print, arguments.texts("delete"), observer});
  output.finish();
}

void dry_run_extract(const Reader& reader, const std::filesystem::path& directory, const ExtractOptions& options,
                     Console& console) {
  using std::filesystem::file_type;
  if (std::error_code failure;
      !std::filesystem::exists(directory / ".", failure) && type_on_disk(directory) != file_type::not_found) {
    throw Error{ErrorCode::system, printable(directory.native()) + ": cannot be entered as a directory"};
  }

  DryRunOutput output{console};

  for (const Entry& entry : reader.entries(options.paths, options.exclude)) {
    if (entry.path.empty() || entry.path != stored_name(entry.path)) {
      console.problem(printable(entry.path), {ErrorCode::damaged, "the path would be refused, since it is not safe"});
      continue;
    }

    const std::string path = without_leading_parts(entry.path, options.strip_components);
    if (path.empty()) {
      continue;
    }

    const file_type existing = type_on_disk(directory / path);
    const bool is_in_the_way = existing != file_type::not_found && existing != file_type::none &&
                               !(existing == file_type::directory && entry.type == EntryType::directory);
    if (!is_in_the_way || options.if_exists == IfExists::overwrite) {
      output.print("", path, entry.size);
    } else if (options.if_exists == IfExists::report) {
      console.problem(printable(path),
                      {ErrorCode::already_exists, "it exists, and would be left alone (see --overwrite)"});
    }
  }
  output.finish();
}

}  // namespace coffret::cli
