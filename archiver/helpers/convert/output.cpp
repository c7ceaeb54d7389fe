#include "output.hpp"

#include <coffret/text.hpp>

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cctype>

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

std::string in_lower_case(std::string text) {
  std::ranges::transform(text, text.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return text;
}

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

  const std::string trouble = given ? fmt::format("\"{}\" is not a format that can be written", printable(*given))
                                    : fmt::format("\"{}\" has no suffix that tells what to write", printable(path));
  throw UsageError{fmt::format("{}\n  --format takes {}", trouble, fmt::join(names, ", "))};
}

template <class Action>
void ConvertedOutput::named(Action&& action) const {
  try {
    action();
  } catch (const Error& error) {
    throw error.within(name_);
  }
}

ConvertedOutput::ConvertedOutput(const std::string& path, bool replace)
    : path_{path}, name_{path == "-" ? "standard output" : printable(path)} {
  if (path != "-") {
    named([&] { sink_ = std::make_unique<FileSink>(path, replace); });
  } else if (isatty(STDOUT_FILENO) == 0) {
    sink_ = std::make_unique<DescriptorSink>(STDOUT_FILENO);
  } else {
    throw UsageError{"standard output is a terminal; name an archive, or redirect it"};
  }
}

std::filesystem::path ConvertedOutput::directory() const {
  return can_read_back() ? std::filesystem::absolute(path_).parent_path() : "";
}

bool ConvertedOutput::is_same_file_as(int descriptor) const {
  struct stat own {};
  struct stat other {};
  return (path_ == "-" ? fstat(STDOUT_FILENO, &own) : stat(path_.c_str(), &own)) == 0 &&
         fstat(descriptor, &other) == 0 && (S_ISREG(own.st_mode) || S_ISBLK(own.st_mode)) &&
         own.st_dev == other.st_dev && own.st_ino == other.st_ino;
}

void ConvertedOutput::write(ByteView bytes) {
  named([&] { sink_->write(bytes); });
  written_bytes_ += bytes.size();
}

void ConvertedOutput::read_back(std::uint64_t offset, ByteSpan buffer) const {
  named([&] { sink_->read_back(offset, buffer); });
}

void ConvertedOutput::publish() {
  named([&] { sink_->finish(); });
}

}  // namespace coffret::cli
