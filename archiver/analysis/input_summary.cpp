#include "analysis/input_summary.hpp"

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include "analysis/sampler.hpp"
#include "console/console.hpp"
#include "files/input_file.hpp"
#include "os/system_error.hpp"

#include <algorithm>
#include <filesystem>

namespace coffret::cli {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_reading(const std::string& path, const std::error_code& failure) {
  throw os::system_error(printable(path) + ": cannot read", failure);
}

std::vector<std::string> sorted_children(const std::string& directory) {
  std::vector<std::string> paths;
  std::error_code failure;
  for (fs::directory_iterator at{directory, failure}; at != fs::directory_iterator{}; at.increment(failure)) {
    paths.push_back(at->path().string());
  }
  if (failure) {
    fail_reading(directory, failure);
  }

  std::sort(paths.begin(), paths.end());
  return paths;
}

std::optional<std::uint64_t> size_of_regular_file(const std::string& path) {
  std::error_code failure;
  const std::uint64_t bytes = fs::file_size(path, failure);
  return path == "-" || failure ? std::nullopt : std::optional{bytes};
}

struct InputReader {
  void add_file(const std::string& path) {
    InputFile file{path};
    while (const std::size_t count = file.read(buffer)) {
      const ByteView bytes = ByteView{buffer}.first(count);
      histogram.add(bytes);
      sampler.add(bytes);
      console.show_progress(
          {.entries = file_count, .content_bytes = histogram.total, .total_content_bytes = total_bytes, .path = path});
    }
    ++file_count;
  }

  void add_directory(const std::string& directory) {
    for (const std::string& path : sorted_children(directory)) {
      try {
        add_child(path);
      } catch (const Error& error) {
        console.skip(error);
      }
    }
  }

  /// Symlinks, FIFOs and devices have no content that an archive would code.
  void add_child(const std::string& path) {
    std::error_code failure;
    const fs::file_status status = fs::symlink_status(path, failure);

    if (failure) {
      fail_reading(path, failure);
    } else if (fs::is_directory(status)) {
      add_directory(path);
    } else if (fs::is_regular_file(status)) {
      add_file(path);
    }
  }

  Console& console;
  Sampler sampler;
  std::optional<std::uint64_t> total_bytes;
  Histogram histogram;
  std::uint64_t file_count = 0;
  Bytes buffer = Bytes(std::size_t{256} * 1024);
};

}  // namespace

std::string InputSummary::name() const {
  return path == "-" ? "standard input" : printable(path);
}

std::optional<InputSummary> summarize_input(const std::string& path, std::size_t sample_budget_bytes,
                                            Console& console) {
  std::error_code ignored;
  const bool is_directory = path != "-" && fs::is_directory(path, ignored);

  InputReader reader{console, Sampler{sample_budget_bytes}, size_of_regular_file(path)};
  try {
    if (is_directory) {
      reader.add_directory(path);
    } else {
      reader.add_file(path);
    }
  } catch (const Error& error) {
    console.skip(error);
    return std::nullopt;
  }

  return InputSummary{.path = path,
                      .file_count = is_directory ? std::optional{reader.file_count} : std::nullopt,
                      .histogram = reader.histogram,
                      .sample = reader.sampler.take()};
}

}  // namespace coffret::cli
