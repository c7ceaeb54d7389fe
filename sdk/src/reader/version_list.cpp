#include "reader/version_list.hpp"

namespace coffret::reader {

frames::FoundCommit VersionList::commit_of(std::uint32_t number) const {
  return frames::commit_of_version(commits(), number);
}

std::uint32_t VersionList::wanted_number(const ReaderOptions& options) const {
  const std::uint32_t wanted = options.version.value_or(latest_version);
  const std::uint32_t number = wanted == latest_version ? last_number() : wanted;
  frames::check_version_number(number, last_number());
  return number;
}

const std::vector<frames::FoundCommit>& CommittedVersions::commits() const {
  const std::scoped_lock lock{mutex_};
  if (commits_.empty()) {
    commits_ = frames::find_commits(source_, last_);
  }
  return commits_;
}

frames::FoundCommit CommittedVersions::commit_of(std::uint32_t number) const {
  return number == last_number() ? last_ : VersionList::commit_of(number);
}

catalog::Layout CommittedVersions::layout_of(const catalog::ArchiveAccess& access, std::uint32_t number,
                                             const Reporter& /*reporter*/) const {
  return catalog::read_layout(access, commit_of(number));
}

SalvagedVersions::SalvagedVersions(const RandomAccessSource& damaged, ReadContext& context)
    : restored_{damaged, context.codecs, salvage::ScanDepth::payloads, context.reporter},
      survivors_{salvage::find_survivors(restored_, context.unsealer, context.options.allow_locked, context.reporter)} {
}

catalog::Layout SalvagedVersions::layout_of(const catalog::ArchiveAccess& access, std::uint32_t number,
                                            const Reporter& reporter) const {
  return salvage::salvage_layout(access, survivors_, number, reporter);
}

}  // namespace coffret::reader
