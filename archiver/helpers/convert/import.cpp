#include "import.hpp"

#include <coffret/text.hpp>

#include "members.hpp"

#include <fmt/core.h>

#include <map>
#include <unordered_map>

namespace coffret::cli {
namespace {

class Importer {
 public:
  Importer(ForeignReader& reader, Writer& writer, ConversionReport& report)
      : reader_{reader}, writer_{writer}, report_{report} {}

  void run() {
    while (archive_entry* member = reader_.next()) {
      if (std::optional<Entry> entry = entry_from(member, reader_.family(), report_)) {
        take(*std::move(entry));
      }
    }

    // What is still waiting is empty, unless its content was in the part that is lost.
    while (!waiting_.empty()) {
      const std::string path = waiting_.begin()->first;
      if (reader_.has_reached_end()) {
        store_waiting(path, false);
      } else {
        waiting_.erase(path);
        report_.unreadable(path, {ErrorCode::damaged, "its content was to come with another of its names"});
      }
    }
  }

 private:
  /// What a path stands for at present.
  struct Stored {
    bool can_be_linked = false;
    std::uint64_t file_number = 0;  ///< shared by all its names
    std::uint64_t size = 0;
    const std::string* first_name = nullptr;
  };

  void take(Entry entry) {
    const bool is_link = entry.type == EntryType::hard_link;
    if (!is_link && waiting_.contains(entry.path)) {
      store_waiting(entry.path, false);
    }

    // In cpio, a file's content may come with the last of its names.
    if (reader_.family() == ARCHIVE_FORMAT_CPIO && entry.type == EntryType::file && entry.has_hard_links &&
        entry.size == 0) {
      waiting_[entry.path].push_back(entry);
    } else if (is_link && waiting_.contains(entry.link_target)) {
      std::vector<Entry>& names = waiting_[entry.link_target];
      names.front().size = entry.size;
      names.push_back(entry);
      if (entry.size > 0) {
        store_waiting(entry.link_target, true);
      }
    } else if (is_link) {
      store_link(std::move(entry));
    } else {
      store_new(entry, entry.type == EntryType::file);
    }
  }

  void store_waiting(const std::string& first_name, bool has_content) {
    const std::vector<Entry> names = std::move(waiting_.extract(first_name).mapped());
    store_new(names.front(), has_content);

    for (Entry link : std::span{names}.subspan(1)) {
      link.size = 0;
      store_link(std::move(link));
    }
  }

  void store_link(Entry link) {
    const auto found = stored_.find(link.link_target);
    const Stored target = found != stored_.end() ? found->second : Stored{};

    // Old cpio repeats the content with each name, and its short inode numbers can make strangers look like links.
    if (link.size > 0 && (!target.can_be_linked || link.size != target.size)) {
      link.type = EntryType::file;
      link.link_target.clear();
      store_new(link, true);
      return;
    }
    if (!target.can_be_linked) {
      report_.lost(link.path, fmt::format("left out, since it is a hard link to \"{}\", which is not there",
                                          printable(link.link_target)));
      return;
    }

    // This is how GNU tar stores a file that it was given twice.
    if (link.path == link.link_target) {
      return;
    }

    if (stored_.at(*target.first_name).file_number == target.file_number) {
      link.link_target = *target.first_name;
    }
    link.has_hard_links = false;
    if (write(link, false)) {
      place_of(link) = target;
    }
  }

  void store_new(const Entry& entry, bool has_content) {
    if (!write(entry, has_content)) {
      return;
    }

    // The place comes first, since its key is looked up for the value.
    Stored& place = place_of(entry);
    place = {entry.type != EntryType::directory, ++file_count_, entry.size, &stored_.find(entry.path)->first};
  }

  Stored& place_of(const Entry& entry) {
    const auto [place, is_new] = stored_.try_emplace(entry.path);
    if (!is_new && entry.type != EntryType::directory) {
      report_.adapted(entry.path, "the path occurs again; all are kept, and extraction gives the last");
    }
    return place->second;
  }

  bool write(const Entry& entry, bool has_content) {
    try {
      MemorySource nothing{{}};
      if (entry.type == EntryType::file) {
        writer_.add(entry, has_content ? static_cast<Source&>(reader_) : nothing);
      } else {
        writer_.add(entry);
      }
      return true;
    } catch (const ContentError& error) {
      report_.unreadable(entry.path, error);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::invalid_argument) {
        throw;
      }
      report_.lost("", fmt::format("left out: {}", error.what()));
    }

    // Later links mean this entry, and not an earlier one with its path.
    if (const auto earlier = stored_.find(entry.path); earlier != stored_.end()) {
      earlier->second.can_be_linked = false;
    }
    return false;
  }

  ForeignReader& reader_;
  Writer& writer_;
  ConversionReport& report_;

  std::unordered_map<std::string, Stored> stored_;
  std::uint64_t file_count_ = 0;
  std::map<std::string, std::vector<Entry>> waiting_;  // by first name: the file, then its links
};

}  // namespace

void import_members(ForeignReader& reader, Writer& writer, ConversionReport& report) {
  Importer{reader, writer, report}.run();
}

}  // namespace coffret::cli
