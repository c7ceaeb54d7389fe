#include "extract/outcomes.hpp"

#include "base/memory_bound.hpp"
#include "codec/archive_codecs.hpp"
#include "format/newer_frame.hpp"
#include "os/system_error.hpp"

#include <fmt/core.h>

namespace coffret::extract {

void Outcomes::succeed(const std::string& path, std::uint64_t content_bytes, const Remarks& remarks) {
  announce(path);
  record(path, content_bytes, remarks);
}

void Outcomes::announce(const std::string& path) {
  progress_.entries += 1;
  reporter_.entry_done(path);
  advance(0, path);
}

void Outcomes::expect_content(std::uint64_t bytes) {
  progress_.total_content_bytes = progress_.total_content_bytes.value_or(0) + bytes;
}

void Outcomes::advance(std::uint64_t bytes, std::string_view path) {
  done_bytes_ += bytes;
  anticipated_bytes_ -= std::min(anticipated_bytes_, bytes);

  // The last quarter is for writing it.
  progress_.content_bytes = std::max(progress_.content_bytes, done_bytes_ + anticipated_bytes_ / 4 * 3);
  progress_.path = path;
  reporter_.progress(progress_);
}

void Outcomes::anticipate(std::uint64_t bytes) {
  anticipated_bytes_ += bytes;
  anticipated_bytes_ = std::min(anticipated_bytes_, remaining_bytes().value_or(anticipated_bytes_));
  advance(0, "");
}

void Outcomes::drop_anticipation() {
  if (progress_.content_bytes != done_bytes_) {
    anticipated_bytes_ = 0;
    progress_.content_bytes = done_bytes_;
    advance(0, "");
  }
}

std::optional<std::uint64_t> Outcomes::remaining_bytes() const {
  const std::optional<std::uint64_t>& total = progress_.total_content_bytes;
  return total ? std::optional{*total - std::min(*total, done_bytes_)} : std::nullopt;
}

void Outcomes::record(const std::string& path, std::uint64_t content_bytes, const Remarks& remarks) {
  summary_.entries += remarks.problems.empty() ? 1 : 0;
  summary_.content_bytes += content_bytes;

  for (const Error& error : remarks.problems) {
    reporter_.problem(path, error);
  }
  for (const std::string& notice : remarks.notices) {
    reporter_.notice(printable(path) + ": " + notice);
  }
}

void Outcomes::fail(const std::string& path, const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const format::NewerFrame&) {
    throw;
  } catch (const codec::MissingCodec& missing) {
    files_by_need_[missing.need()] += 1;
  } catch (const Error& error) {
    const auto* system = dynamic_cast<const os::SystemError*>(&error);
    if (error.code() == ErrorCode::cancelled) {
      throw;
    }
    if (MemoryBound::is_refusal(error)) {
      files_short_of_memory_ += 1;
      if (!worst_memory_refusal_ || error.remedy().number > worst_memory_refusal_->remedy().number) {
        worst_memory_refusal_ = error;
      }
      return;
    }
    if (system != nullptr && system->is_exhaustion()) {
      throw error.within(printable(path));
    }

    if (error.code() == ErrorCode::system && (system == nullptr || !system->is_refusal()) && !first_system_failure_) {
      first_system_failure_ = error;
    }
    failed_paths_.insert(path);
    reporter_.problem(path, error);
  }
}

ReadSummary Outcomes::finish() const {
  if (first_system_failure_) {
    throw first_system_failure_->within("not everything was done");
  }

  std::string needs;
  for (const auto& [need, count] : files_by_need_) {
    needs +=
        fmt::format("{}{} {} {}", needs.empty() ? "" : "\n", count, count == 1 ? "file needs" : "files need", need);
  }
  if (!needs.empty()) {
    throw Error{ErrorCode::missing_codec, needs, {Remedy::add_plugin_directory}};
  }
  if (worst_memory_refusal_) {
    const std::uint64_t count = files_short_of_memory_;
    throw worst_memory_refusal_->within(count == 1 ? "1 file is left out"
                                                   : fmt::format("{} files are left out", count));
  }
  return summary_;
}

}  // namespace coffret::extract
