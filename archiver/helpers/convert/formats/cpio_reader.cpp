// cpio. It marks hard links only by their inode numbers, which are often cut short or made up. So names that each
// bring content count as links only if that content and their attributes are the same.
#include "formats/cpio_header.hpp"
#include "formats/readers.hpp"
#include "streams/digest.hpp"
#include "streams/fields.hpp"
#include "streams/spool.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <map>
#include <numeric>
#include <utility>

namespace coffret::cli {
namespace {

/// Verifies the checksum of `cpio -H crc`, which is only a sum of the bytes.
class SummedStream final : public Source {
 public:
  SummedStream(Stream input, std::uint32_t stated_sum) : input_{std::move(input)}, stated_sum_{stated_sum} {}

  std::size_t read(ByteSpan buffer) override {
    const std::size_t count = input_->read(buffer);
    sum_ = std::accumulate(buffer.data(), buffer.data() + count, sum_);
    if (count == 0 && sum_ != stated_sum_) {
      throw damage("its checksum is wrong");
    }
    return count;
  }

 private:
  Stream input_;
  std::uint32_t stated_sum_;
  std::uint32_t sum_ = 0;
};

/// What two names must have in common to be one file.
std::string identity_of(const CpioHeader& header, ByteView content_digest) {
  return fmt::format("{} {} {} {} {} {} {}", header.mode, header.user_id, header.group_id, header.modified_seconds,
                     header.device.major_number, header.device.minor_number, view_as_text(content_digest));
}

bool look_alike(const Entry& one, const Entry& other) {
  return one.mode == other.mode && one.owner == other.owner && one.modified == other.modified;
}

class CpioReader final : public FormatReader {
 public:
  CpioReader(InputBuffer& input, ReaderContext& context) : input_{input}, context_{context} {}

  std::optional<Entry> next() override {
    content_.reset();
    try {
      while (ready_.empty() && !has_ended_) {
        read_member();
      }
    } catch (const Error& error) {
      if (error.code() == ErrorCode::damaged && context_.report.salvages()) {
        report_waiting_names();
      }
      throw;
    }

    if (ready_.empty()) {
      return std::nullopt;
    }
    Entry entry = std::move(ready_.front());
    ready_.pop_front();
    return entry;
  }

  Stream open_content() override { return content_ ? std::move(content_) : stream_of(""); }

 private:
  /// The members that state one inode number.
  struct Inode {
    std::vector<Entry> waiting;                ///< names that have come before their content
    std::map<std::string, std::string> paths;  ///< of the files so far, by identity
    std::optional<Entry> last_file;            ///< while some of its names are still to come
    std::uint64_t name_count = 0;
  };

  void read_member() {
    input_.skip(member_end_ - input_.position());
    find_header();

    const CpioHeader header = CpioHeader::read(input_);
    member_end_ = input_.position() + header.size + -header.size % header.alignment_bytes;
    if (header.path == "TRAILER!!!") {
      finish();
      return;
    }

    const std::string path = context_.names.decoded(header.path);
    const std::optional<EntryType> type = type_in_mode(header.mode);
    if (!type) {
      report_unknown_type(path, context_.report);
      return;
    }

    content_ = first_bytes(borrowed(input_), header.size);
    if (header.byte_sum && type == EntryType::file && header.size > 0) {
      content_ = std::make_unique<SummedStream>(std::move(content_), *header.byte_sum);
    }

    Entry entry = entry_of(header, path, *type);
    if (type != EntryType::file && type != EntryType::symlink && header.size > 0) {
      report_stray_content(entry, context_.report);
    }
    if (type == EntryType::symlink) {
      if (!read_link_target(*this, entry, context_.report)) {
        return;
      }
      content_ = stream_of(entry.link_target);
      entry.link_target = context_.names.decoded(up_to_nul(entry.link_target));
    }

    if (entry.has_hard_links) {
      add_linked(std::move(entry), header);
    } else {
      ready_.push_back(std::move(entry));
    }
  }

  void find_header() {
    constexpr std::size_t magic_bytes = 6;
    if (view_as_text(input_.peek(magic_bytes)).starts_with("07070X")) {
      throw missing_feature("it has RPM's form of cpio for files of more than 4 GiB");
    }
    if (CpioHeader::is_at(input_.peek(magic_bytes), true)) {
      return;
    }
    if (input_.peek(magic_bytes).size() < magic_bytes) {
      throw truncation();
    }

    context_.report.unreadable("", damage(fmt::format("the cpio header at byte {} is damaged", input_.position())));
    while (!CpioHeader::is_at(input_.peek(magic_bytes), false)) {
      input_.skip(1);
    }
  }

  Entry entry_of(const CpioHeader& header, const std::string& path, EntryType type) const {
    const bool is_device = type == EntryType::character_device || type == EntryType::block_device;
    return {.path = path,
            .type = type,
            .size = header.size,
            .mode = static_cast<std::uint32_t>(header.mode & 07777),
            .modified = {static_cast<std::int64_t>(header.modified_seconds)},
            .owner = Owner{static_cast<std::uint32_t>(header.user_id), static_cast<std::uint32_t>(header.group_id)},
            .has_hard_links = type != EntryType::directory && header.link_count > 1,
            .device = is_device ? header.device : DeviceNumber{}};
  }

  void add_linked(Entry entry, const CpioHeader& header) {
    Inode& inode = inodes_[{header.file_system, header.inode}];
    const bool may_share_content = header.is_newc && entry.type == EntryType::file;

    if (may_share_content && header.size == 0 && inode.last_file && look_alike(entry, *inode.last_file)) {
      add_link(std::move(entry), inode.last_file->path);
    } else if (may_share_content && header.size == 0) {
      inode.waiting.push_back(std::move(entry));
    } else if (may_share_content && !inode.waiting.empty()) {
      inode.waiting.push_back(std::move(entry));
      release_waiting(inode, header.size);
    } else {
      add_file_or_link(std::move(entry), header, inode);
    }

    // Once a file has all its names, the number may be another's.
    if (++inode.name_count >= header.link_count) {
      release_waiting(inode, 0);
      inode.last_file.reset();
      inode.name_count = 0;
    }
  }

  void add_file_or_link(Entry entry, const CpioHeader& header, Inode& inode) {
    // Nothing can be the same as the first, which therefore need not be held back.
    if (inode.paths.empty() && entry.type == EntryType::file && header.size > 0) {
      content_ = digested(std::move(content_), nettle_sha256, [&inode, header, path = entry.path](ByteView digest) {
        inode.paths.try_emplace(identity_of(header, digest), path);
      });
      inode.last_file = entry;
      ready_.push_back(std::move(entry));
      return;
    }

    std::string identity;
    try {
      const auto identify = [&](ByteView digest) { identity = identity_of(header, digest); };
      held_.emplace().append_all(*digested(std::move(content_), nettle_sha256, identify));
    } catch (const Error& error) {
      context_.report.unreadable(entry.path, error);
      return;
    }

    if (const auto [same, is_new] = inode.paths.try_emplace(identity, entry.path); !is_new) {
      add_link(std::move(entry), same->second);
      return;
    }
    content_ = stream_at(*held_, 0, held_->size());
    inode.last_file = entry.type == EntryType::file ? std::optional{entry} : std::nullopt;
    ready_.push_back(std::move(entry));
  }

  void add_link(Entry entry, const std::string& target) {
    entry.type = EntryType::hard_link;
    entry.link_target = target;
    entry.device = {};
    ready_.push_back(std::move(entry));
  }

  /// The first name becomes the file, and the others links to it.
  void release_waiting(Inode& inode, std::uint64_t size_bytes) {
    const std::vector<Entry> names = std::exchange(inode.waiting, {});
    if (names.empty()) {
      return;
    }

    ready_.push_back(names.front());
    ready_.back().size = size_bytes;
    for (const Entry& name : std::span{names}.subspan(1)) {
      add_link(name, names.front().path);
    }
    inode.last_file = names.front();
  }

  /// What is still waiting is empty.
  void finish() {
    has_ended_ = true;
    content_.reset();
    for (auto& [number, inode] : inodes_) {
      release_waiting(inode, 0);
    }
    if (input_.skip_zeros()) {
      report_trailing_data(context_.report);
    }
  }

  void report_waiting_names() {
    for (const auto& [number, inode] : inodes_) {
      for (const Entry& name : inode.waiting) {
        context_.report.unreadable(name.path, damage("its content was to come with another of its names"));
      }
    }
  }

  InputBuffer& input_;
  ReaderContext& context_;
  std::uint64_t member_end_ = 0;
  bool has_ended_ = false;

  std::map<std::pair<std::uint64_t, std::uint64_t>, Inode> inodes_;
  std::deque<Entry> ready_;
  std::optional<Spool> held_;  // a body that had to be seen whole before its entry could be given
  Stream content_;             // of the first in `ready_`; null if that is empty
};

}  // namespace

std::unique_ptr<FormatReader> open_cpio(InputBuffer& input, ReaderContext& context) {
  return std::make_unique<CpioReader>(input, context);
}

}  // namespace coffret::cli
