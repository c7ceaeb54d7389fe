#include "import.hpp"

#include <coffret/text.hpp>
#include "console/remedies.hpp"

#include <fmt/core.h>

#include <unordered_map>

namespace coffret::cli {
namespace {

class Importer {
 public:
  Importer(ForeignReader& reader, Writer& writer, ConversionReport& report)
      : reader_{reader}, writer_{writer}, report_{report} {}

  void run() {
    while (std::optional<Entry> entry = reader_.next()) {
      if (entry->type == EntryType::hard_link) {
        store_link(*std::move(entry));
      } else {
        store_new(*entry);
      }
    }
  }

 private:
  /// What a path stands for at present.
  struct Stored {
    bool can_be_linked = false;
    std::uint64_t file_number = 0;  ///< shared by all its names
    const std::string* first_name = nullptr;
  };

  void store_link(Entry link) {
    const auto found = stored_.find(link.link_target);
    const Stored target = found != stored_.end() ? found->second : Stored{};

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
    if (write(link)) {
      place_of(link) = target;
    }
  }

  void store_new(const Entry& entry) {
    if (!write(entry)) {
      return;
    }

    // The place comes first, since its key is looked up for the value.
    Stored& place = place_of(entry);
    place = {entry.type != EntryType::directory, ++file_count_, &stored_.find(entry.path)->first};
  }

  Stored& place_of(const Entry& entry) {
    const auto [place, is_new] = stored_.try_emplace(entry.path);
    if (!is_new && entry.type != EntryType::directory) {
      report_.adapted(entry.path, "the path occurs again; all are kept, and extraction gives the last");
    }
    return place->second;
  }

  bool write(const Entry& entry) {
    try {
      if (entry.type == EntryType::file) {
        writer_.add(entry, *reader_.open_content());
      } else {
        writer_.add(entry);
      }
      return true;
    } catch (const ContentError& error) {
      report_unreadable(entry.path, error);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::invalid_argument) {
        throw;
      }
      report_.lost("", fmt::format("left out: {}", full_message(error)));
    }

    // Later links mean this entry, and not an earlier one with its path.
    if (const auto earlier = stored_.find(entry.path); earlier != stored_.end()) {
      earlier->second.can_be_linked = false;
    }
    return false;
  }

  /// The other members may not need the feature that this one does.
  void report_unreadable(const std::string& path, const Error& error) {
    if (error.code() != ErrorCode::unsupported) {
      report_.unreadable(path, error);
    } else if (report_.salvages()) {
      report_.lost(path, fmt::format("left out: {}", full_message(error)));
    } else {
      report_.unreadable(path,
                         {error.code(), fmt::format("{}\n  --salvage converts the other files", full_message(error))});
    }
  }

  ForeignReader& reader_;
  Writer& writer_;
  ConversionReport& report_;

  std::unordered_map<std::string, Stored> stored_;
  std::uint64_t file_count_ = 0;
};

}  // namespace

void import_members(ForeignReader& reader, Writer& writer, ConversionReport& report) {
  Importer{reader, writer, report}.run();
}

}  // namespace coffret::cli
