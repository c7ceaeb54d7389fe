#include "jobs/store_trees.hpp"

#include <coffret/preview.hpp>

#include <atomic>
#include <optional>
#include <thread>

namespace coffret::cli {
namespace {

/// Adds up the files' sizes on another thread, for the progress bar.
class SizeCounter {
 public:
  SizeCounter(const std::vector<std::filesystem::path>& paths, const TreeOptions& options, Console& console) {
    try {
      thread_ = std::jthread{[this, &paths, &options, &console] { run(paths, options, console); }};
    } catch (const std::system_error&) {
      console.expect_content(0);
    }
  }

  SizeCounter(const SizeCounter&) = delete;
  SizeCounter& operator=(const SizeCounter&) = delete;
  ~SizeCounter() { is_cancelled_ = true; }

 private:
  /// What is wrong with the input is for the real walk to report; the bar then goes without a total.
  void run(const std::vector<std::filesystem::path>& paths, const TreeOptions& options, Console& console) const {
    std::uint64_t total_bytes = 0;
    try {
      preview_trees(paths, options, [&](const Entry& entry) { total_bytes += entry.size; },
                    {.status_only = true, .observer = {.on_problem = [](const Problem&) {}, .cancel = &is_cancelled_}});
    } catch (const std::exception&) {
      total_bytes = 0;
    }
    console.expect_content(total_bytes);
  }

  std::atomic<bool> is_cancelled_{false};
  std::jthread thread_;
};

}  // namespace

void check_writer_options(const WriterOptions& options) {
  DescriptorSink never_written{-1};
  const Writer trial{never_written, options};
}

void store_trees(Writer& writer, const std::vector<std::filesystem::path>& paths, const TreeOptions& options,
                 const Arguments& arguments, Console& console) {
  std::optional<SizeCounter> counter;
  if (console.shows_progress()) {
    counter.emplace(paths, options, console);
  }

  if (arguments.has("train")) {
    console.show_step(training_step);
    writer.train(paths, options);
    clear_status_line();
  }
  writer.add_trees(paths, options);
}

}  // namespace coffret::cli
