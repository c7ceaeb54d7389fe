#include "extract/outcomes.hpp"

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
  progress_.content_bytes += bytes;
  progress_.path = path;
  reporter_.progress(progress_);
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
  return summary_;
}

}  // namespace coffret::extract
