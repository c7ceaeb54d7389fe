// Uses every name that release 1.1 added to the C++ API, with the fields of each new struct in their order. It is
// compiled and never run.
#include <coffret/archive_info.hpp>
#include <coffret/preview.hpp>
#include <coffret/reader.hpp>
#include <coffret/writer.hpp>

#include <optional>

using namespace coffret;

namespace user {

std::optional<int> level_of(const ArchiveInfo& info, const VersionInfo& version) {
  return info.level ? info.level : version.level;
}

void preview_a_version(const Reader& last) {
  const VersionPreview preview{.on_change = [](Change, const Entry&) {}, .removed = {"old"}, .observer = Observer{}};
  Writer::preview_version(last, {"tree"}, TreeOptions{}, preview);
}

}  // namespace user
