// RAR 4 and 5. libarchive decodes the members, and the headers are read apart from it to correct what it says of them.
#include <coffret/text.hpp>

#include "formats/rar_headers.hpp"
#include "formats/readers.hpp"
#include "streams/spool.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

namespace coffret::cli {
namespace {

class RarReader final : public FormatReader {
 public:
  RarReader(const RandomAccessSource& file, ReaderContext& context)
      : file_{file},
        context_{context},
        headers_{RarHeaders::read(file)},
        members_{open_by_libarchive(InputFormat::rar, file, context)} {
    for (const RarMember& member : headers_.members) {
      if (member.link == RarMember::copy) {
        originals_[member.link_target];
      } else if (member.link == RarMember::hard_link) {
        linked_paths_.insert(member.link_target);
      }
    }
  }

  std::optional<Entry> next() override {
    while (std::optional<Entry> entry = members_->next()) {
      member_ = member_count_ < headers_.members.size() ? headers_.members[member_count_] : RarMember{};
      member_count_ += 1;

      // libarchive composes accents.
      if (member_.unicode_name && !is_ascii(*member_.unicode_name)) {
        entry->path = *member_.unicode_name;
      }
      if (!entry->link_target.empty() && !member_.link_target.empty()) {
        entry->link_target = member_.link_target;
      }
      entry->has_hard_links = linked_paths_.contains(entry->path);
      path_ = entry->path;
      size_ = entry->size;

      if (member_.link != RarMember::junction) {
        return entry;
      }
      context_.report.lost(path_, "left out, since it is a junction of Windows");
    }

    if (!headers_.end || member_count_ < headers_.members.size()) {
      throw damage("the RAR archive is truncated, or a header is damaged");
    }
    if (has_data_from(file_, *headers_.end)) {
      report_trailing_data(context_.report);
    }
    return std::nullopt;
  }

  Stream open_content() override {
    if (member_.link == RarMember::copy) {
      return kept_content(member_.link_target);
    }

    const auto original = originals_.find(path_);
    if (original == originals_.end()) {
      return checked_content();
    }

    const std::uint64_t offset = kept_.size();
    original->second.reset();
    kept_.append_all(*checked_content());
    original->second = {offset, kept_.size() - offset};
    return kept_content(path_);
  }

 private:
  struct Kept {
    std::uint64_t offset;
    std::uint64_t size_bytes;
  };

  /// libarchive does not verify the CRC of every kind of member.
  Stream checked_content() { return checked_stream(members_->open_content(), size_, member_.crc); }

  Stream kept_content(const std::string& path) const {
    const std::optional<Kept>& kept = originals_.at(path);
    if (!kept) {
      throw damage(fmt::format("it is a reference to \"{}\", which is not there", printable(path)));
    }
    return stream_at(kept_, kept->offset, kept->size_bytes);
  }

  const RandomAccessSource& file_;
  ReaderContext& context_;
  RarHeaders headers_;
  std::unique_ptr<FormatReader> members_;
  std::set<std::string> linked_paths_;

  // `rar -oi` stores a file once and its copies as references, so the originals are kept as they pass.
  std::map<std::string, std::optional<Kept>> originals_;
  Spool kept_;

  std::size_t member_count_ = 0;
  RarMember member_;
  std::string path_;
  std::uint64_t size_ = 0;
};

}  // namespace

std::unique_ptr<FormatReader> open_rar(const RandomAccessSource& file, ReaderContext& context) {
  return std::make_unique<RarReader>(file, context);
}

}  // namespace coffret::cli
