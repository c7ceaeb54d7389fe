#include "output_format.hpp"

#include <coffret/text.hpp>

#include "console/lower_case.hpp"

#include <fmt/format.h>

#include <array>

namespace coffret::cli {
namespace {

constexpr std::array output_formats{
    OutputFormat{"cft", OutputFormat::cft},
    OutputFormat{"zip", OutputFormat::zip},
    OutputFormat{"tar", OutputFormat::tar},
    OutputFormat{"tar.gz", OutputFormat::tar, "gzip"},
    OutputFormat{"tgz", OutputFormat::tar, "gzip"},
    OutputFormat{"tar.bz2", OutputFormat::tar, "bzip2"},
    OutputFormat{"tbz2", OutputFormat::tar, "bzip2"},
    OutputFormat{"tar.xz", OutputFormat::tar, "xz"},
    OutputFormat{"txz", OutputFormat::tar, "xz"},
    OutputFormat{"tar.zst", OutputFormat::tar, "zstd"},
    OutputFormat{"tzst", OutputFormat::tar, "zstd"},
    OutputFormat{"tar.lz4", OutputFormat::tar, "lz4"},
    OutputFormat{"tar.lz", OutputFormat::tar, "lzip"},
};

}  // namespace

OutputFormat output_format(const Arguments& arguments) {
  const std::optional<std::string> given = arguments.text("format");
  const std::string& path = arguments.operands().back();
  const std::string wanted = in_lower_case(given.value_or(path));

  std::vector<std::string_view> names;
  for (const OutputFormat& format : output_formats) {
    const std::string suffix = fmt::format(".{}", format.name);
    if (given ? wanted == format.name || wanted == suffix : wanted.ends_with(suffix)) {
      return format;
    }
    names.push_back(format.name);
  }

  const std::string trouble =
      given ? fmt::format("\"{}\" is not a format that can be written", printable(*given))
            : fmt::format("\"{}\" does not end in the suffix of a format that can be written", printable(path));
  throw UsageError{fmt::format("{}\n  --format takes {}", trouble, fmt::join(names, ", "))};
}

}  // namespace coffret::cli
