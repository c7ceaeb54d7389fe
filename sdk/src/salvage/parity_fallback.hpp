// What a reader turns to when it meets damage: the restored archive, which is made only then, since that takes a scan.
// The damage is still reported, so that the user knows to repair the archive.
#pragma once

#include "frames/fallback.hpp"
#include "salvage/restored_archive.hpp"

#include <atomic>
#include <memory>
#include <set>

namespace coffret::salvage {

/// Safe to use from several threads.
class ParityFallback final : public frames::Fallback, public std::enable_shared_from_this<ParityFallback> {
 public:
  /// The source and the flag, if there is one, outlive it.
  ParityFallback(const RandomAccessSource& damaged, const CodecRegistry& codecs, const std::atomic<bool>* cancel)
      : damaged_{damaged}, codecs_{codecs}, reporter_{{.cancel = cancel}} {}

  bool read_again(const Error& damage, const std::function<void(const RandomAccessSource&)>& read) override {
    return retry(damage, "parity makes up for it", read);
  }

  /// After `damage` has been met, calls `retry` with the restored archive. Returns false if that meets damage too.
  /// Otherwise the damage is to be reported, followed by `outcome`.
  bool retry(const Error& damage, std::string_view outcome, const std::function<void(const RestoredArchive&)>& retry);

  /// Reports each damage that was got over, once. For the thread that called the SDK.
  void report(const Reporter& reporter);

 private:
  const RestoredArchive* restored();

  const RandomAccessSource& damaged_;
  codec::ArchiveCodecs codecs_;
  Reporter reporter_;

  std::mutex restoring_mutex_;
  std::optional<RestoredArchive> restored_;

  std::mutex reports_mutex_;
  std::set<std::string> known_damage_;
  std::vector<Error> unreported_;
  std::atomic<bool> has_unreported_{false};
};

/// Whether a source without an archive's header may be an archive that has lost it. This reads only its two ends.
bool may_have_lost_header(const RandomAccessSource& source);

}  // namespace coffret::salvage
