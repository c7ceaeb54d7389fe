#include "disk/scan/change_detection.hpp"

#include "disk/file_content.hpp"
#include "format/checksum.hpp"
#include "os/status.hpp"

#include <algorithm>
#include <array>
#include <chrono>

namespace coffret::disk {
namespace {

constexpr std::int64_t nanoseconds_per_second = 1'000'000'000;

/// File times come from a clock that moves in ticks of up to 10 ms, and some file systems round them down to as much.
constexpr std::int64_t fine_tick_nanoseconds = 20'000'000;

/// A time without a fraction may have been rounded down to an even second.
constexpr std::int64_t coarse_tick_nanoseconds = 2 * nanoseconds_per_second + fine_tick_nanoseconds;

Timestamp present_time() {
  const std::int64_t now = std::chrono::system_clock::now().time_since_epoch() / std::chrono::nanoseconds{1};
  return {now / nanoseconds_per_second, static_cast<std::uint32_t>(now % nanoseconds_per_second)};
}

/// Whether a write after `moment` must give a file another change time. One in the same tick would not.
bool is_a_tick_before(Timestamp changed, Timestamp moment) {
  const std::int64_t tick = changed.nanoseconds == 0 ? coarse_tick_nanoseconds : fine_tick_nanoseconds;

  // A borrow of three seconds keeps the nanoseconds positive.
  const std::int64_t nanoseconds = moment.nanoseconds + 3 * nanoseconds_per_second - tick;
  return changed < Timestamp{moment.seconds - 3 + nanoseconds / nanoseconds_per_second,
                             static_cast<std::uint32_t>(nanoseconds % nanoseconds_per_second)};
}

}  // namespace

ChangeDetector::ChangeDetector(const TreeOptions& options)
    : records_stamps_{!options.reproducible}, trusts_stamps_{!options.rehash}, start_{present_time()} {}

write::ChangeHints ChangeDetector::hints_of(const Origin& origin) {
  if (!origin.status.is_file()) {
    return {};
  }

  write::ChangeHints hints{.stamp = records_stamps_ ? stamp_of(origin) : format::no_stamp,
                           .trusts_stamp = trusts_stamps_};
  if (origin.file >= 0) {
    hints.reopen = [&origin] { return std::make_unique<FileContent>(origin.file, origin.status); };
  }
  return hints;
}

/// The device number is left out, since it may differ at each mount.
format::Stamp ChangeDetector::stamp_of(const Origin& origin) {
  const Timestamp changed = origin.status.changed;
  if (!is_a_tick_before(changed, start_) || !has_own_change_time(origin)) {
    return format::no_stamp;
  }

  std::array<std::uint8_t, 3 * sizeof(std::uint64_t)> bytes{};
  auto* next = bytes.begin();
  for (const std::uint64_t number : {origin.status.identity.inode, static_cast<std::uint64_t>(changed.seconds),
                                     std::uint64_t{changed.nanoseconds}}) {
    for (unsigned shift = 0; shift < 64; shift += 8) {
      *next++ = static_cast<std::uint8_t>(number >> shift);
    }
  }
  return std::max<format::Stamp>(static_cast<format::Stamp>(format::checksum(bytes)), 1);
}

bool ChangeDetector::has_own_change_time(const Origin& origin) {
  const auto [known, is_new] = change_times_by_device_.try_emplace(origin.status.identity.device);
  if (is_new) {
    known->second = os::change_times_of(origin.file >= 0 ? origin.file : origin.directory);
  }

  const Timestamp changed = origin.status.changed;
  const bool looks_copied = changed == origin.status.modified && changed.nanoseconds == 0;
  return changed.seconds > 0 && known->second != os::ChangeTimes::not_kept &&
         !(known->second == os::ChangeTimes::perhaps_copied && looks_copied);
}

}  // namespace coffret::disk
