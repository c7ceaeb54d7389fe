#include "salvage/parity_fallback.hpp"

#include "frames/frame_cursor.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::salvage {

const RestoredArchive* ParityFallback::restored() {
  const std::scoped_lock lock{restoring_mutex_};
  if (!restored_ && frames::is_partly_readable(damaged_)) {
    restored_.emplace(damaged_, codecs_, ScanDepth::headers, reporter_);
  }
  return restored_ ? &*restored_ : nullptr;
}

bool ParityFallback::retry(const Error& damage, std::string_view outcome,
                           const std::function<void(const RestoredArchive&)>& retry) {
  try {
    const RestoredArchive* archive = restored();
    if (archive == nullptr || archive->is_mostly_lost()) {
      return false;
    }
    retry(*archive);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::damaged && error.code() != ErrorCode::not_an_archive) {
      throw;
    }
    return false;
  }

  const std::string_view message = damage.what();
  const std::string cause{message.substr(0, message.find('\n'))};

  const std::scoped_lock lock{reports_mutex_};
  if (known_damage_.insert(cause).second) {
    const Remedy repair{known_damage_.size() == 1 ? Remedy::repair : Remedy::none};
    unreported_.emplace_back(damage.code(), fmt::format("{}; {}", cause, outcome), repair);
    has_unreported_ = true;
  }
  return true;
}

void ParityFallback::report(const Reporter& reporter) {
  if (!has_unreported_) {
    return;
  }

  std::unique_lock lock{reports_mutex_};
  const std::vector<Error> errors = std::exchange(unreported_, {});
  has_unreported_ = false;
  lock.unlock();

  for (const Error& error : errors) {
    reporter.archive_problem(error);
  }
}

bool may_have_lost_header(const RandomAccessSource& source) {
  constexpr std::uint64_t end_bytes = 128 * format::kibibyte;
  Bytes window(std::min(source.size(), end_bytes));

  for (const std::uint64_t start : {source.size() - window.size(), std::uint64_t{0}}) {
    if (!window.empty()) {
      frames::read_around_damage(source, start, window);
    }

    // The frames of an archive in a tar or a zip lie further on than they state, and do not end the file.
    const MemorySource part{window};
    for (frames::FrameCursor cursor{part, 0}; const auto found = cursor.next();) {
      const bool ends_the_file =
          found->header.type == format::FrameType::commit && start + found->end() == source.size();
      if (ends_the_file || found->header.offset >= start + found->position) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace coffret::salvage
