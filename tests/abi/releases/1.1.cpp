// Uses every name that release 1.1 added to the C++ API, with the fields of each new struct in their order. It is
// compiled and never run.
#include <coffret/archive_info.hpp>
#include <coffret/encryption.hpp>
#include <coffret/io.hpp>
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

void keep_no_passphrase(std::string text, std::optional<std::string> answer) {
  SelfWiping<ReaderOptions> options = ReaderOptions{.passphrase = answer};
  wipe(options);
  wipe(answer);
  wipe(text);
}

void hear_of_more(const std::function<void(const std::string&)>& hear) {
  const Observer observer{.cancel = nullptr, .on_unused_exclude = hear, .on_warning = hear};
  const FileSink sink{"a.cft", true, hear};
}

}  // namespace user
