// tar: V7, ustar, GNU and pax, read as GNU tar reads them.
#include <coffret/text.hpp>

#include "acl.hpp"
#include "formats/pax.hpp"
#include "formats/readers.hpp"
#include "formats/tar_header.hpp"
#include "formats/tar_sparse.hpp"
#include "streams/fields.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::cli {
namespace {

/// What the headers before a member's own say of it.
struct TarExtensions {
  PaxRecords records;
  std::optional<std::string> long_path;
  std::optional<std::string> long_link_target;
  bool is_malformed = false;
  bool awaits_member = false;
};

/// As POSIX asks, an unknown type is a file. 'D' is a directory in GNU's incremental archives.
EntryType tar_entry_type(char type, const std::string& path) {
  switch (type) {
    case '1':
      return EntryType::hard_link;
    case '2':
      return EntryType::symlink;
    case '3':
      return EntryType::character_device;
    case '4':
      return EntryType::block_device;
    case '5':
    case 'D':
      return EntryType::directory;
    case '6':
      return EntryType::fifo;
    default:
      return path.ends_with('/') ? EntryType::directory : EntryType::file;
  }
}

Error later_volume(const std::string& path) {
  return {ErrorCode::unsupported,
          fmt::format("it is a later volume of a multi-volume tar, and starts in the middle of \"{}\"\n"
                      "  volumes cannot be converted; extract them all with tar --multi-volume",
                      printable(path))};
}

/// Nothing in a first volume says that another follows.
Error early_end() {
  return damage("the archive is truncated, or is only the first volume of a multi-volume tar");
}

/// What is left of a member's data.
class TarData final : public Source {
 public:
  TarData(InputBuffer& input, std::uint64_t end) : input_{input}, end_{end} {}

  std::size_t read(ByteSpan buffer) override {
    buffer = buffer.first(std::min<std::uint64_t>(buffer.size(), end_ - input_.position()));
    const std::size_t count = buffer.empty() ? 0 : input_.read(buffer);
    if (count == 0 && !buffer.empty()) {
      throw early_end();
    }
    return count;
  }

 private:
  InputBuffer& input_;
  std::uint64_t end_;
};

bool is_all_zeros(ByteView bytes) {
  return view_as_text(bytes).find_first_not_of('\0') == std::string_view::npos;
}

class TarReader final : public FormatReader {
 public:
  TarReader(InputBuffer& input, ReaderContext& context) : input_{input}, context_{context} {}

  std::optional<Entry> next() override {
    TarExtensions extensions;
    while (find_header(extensions)) {
      const std::string block = input_.take(tar_block_bytes);
      const TarHeader header = TarHeader::read(block);
      if (!take_extension(header, extensions)) {
        extensions.records.inherit(global_records_);
        return read_member(block, header, extensions);
      }
    }
    return std::nullopt;
  }

  Stream open_content() override {
    const std::uint64_t data_bytes = data_end_ - input_.position();
    Stream data = std::make_unique<TarData>(input_, data_end_);
    return sparse_map_ ? with_holes(std::move(data), data_bytes, *std::move(sparse_map_)) : std::move(data);
  }

 private:
  ByteView peek_block() {
    const ByteView ahead = input_.peek(tar_block_bytes);
    return ahead.first(std::min(ahead.size(), tar_block_bytes));
  }

  /// Moves to the next sound header. False at the end.
  bool find_header(TarExtensions& extensions) {
    input_.skip(data_end_ - input_.position());
    const std::size_t padding_bytes = -input_.position() % tar_block_bytes;
    input_.consume(std::min(padding_bytes, input_.peek(padding_bytes).size()));

    const ByteView block = peek_block();
    if (is_tar_header(block)) {
      return true;
    }
    if (is_all_zeros(block) && !extensions.awaits_member) {
      check_ending(block.size());
      return false;
    }
    if (block.size() < tar_block_bytes) {
      throw early_end();
    }

    context_.report.unreadable("", damage(fmt::format("the tar header at byte {} is damaged", input_.position())));
    extensions = {};
    while (peek_block().size() == tar_block_bytes && !is_tar_header(peek_block())) {
      input_.consume(tar_block_bytes);
    }
    return is_tar_header(peek_block());
  }

  void check_ending(std::size_t marker_bytes) {
    if (marker_bytes < tar_block_bytes) {
      context_.report.lost(
          "",
          "it has no end marker, so it may be cut short or be a first volume; every member that it has is converted");
    } else if (input_.skip_zeros()) {
      report_trailing_data(context_.report);
    }
  }

  void expect_data(std::int64_t size_bytes) {
    if (size_bytes < 0) {
      throw damage("a tar header states a negative size");
    }
    data_end_ = input_.position() + size_bytes;
  }

  /// False if the header is a member's own.
  bool take_extension(const TarHeader& header, TarExtensions& extensions) {
    if (std::string_view{"xXgLKAV"}.find(header.type) == std::string_view::npos) {
      return false;
    }

    expect_data(header.size);
    const std::string body = input_.take(header.size);
    extensions.awaits_member = header.type != 'g' && header.type != 'V';

    if (header.type == 'x' || header.type == 'X') {
      extensions.is_malformed = !extensions.records.parse(body) || extensions.is_malformed;
    } else if (header.type == 'g') {
      take_global_records(body);
    } else if (header.type == 'L') {
      extensions.long_path = up_to_nul(body);
    } else if (header.type == 'K') {
      extensions.long_link_target = up_to_nul(body);
    } else if (header.type == 'A') {
      take_solaris_acl(body, extensions);
    } else {
      extensions = {};  // they were those of the volume's label
    }
    return true;
  }

  void take_global_records(const std::string& body) {
    if (!global_records_.parse(body)) {
      context_.report.lost("", "a global pax header is malformed, and not all of it is applied");
    }
    if (const std::string* const continued = global_records_.find("GNU.volume.filename")) {
      throw later_volume(*continued);
    }
  }

  /// An octal number, which is 01000000 plus a count for a POSIX ACL; then a NUL, and the text.
  static void take_solaris_acl(std::string_view body, TarExtensions& extensions) {
    const std::size_t end = body.find('\0');
    const bool is_posix = end != std::string_view::npos && tar_number(body.substr(0, end + 1)) >> 18 == 1;
    extensions.records.set(is_posix ? "SCHILY.acl.access" : "SCHILY.acl.ace",
                           up_to_nul(is_posix ? body.substr(end + 1) : body));
  }

  /// A record is UTF-8 unless it says otherwise, or plainly is not.
  std::string text_of(const PaxRecords& records, std::string_view keyword, const std::string& in_header) const {
    const std::string* const value = records.find(keyword);
    if (value == nullptr) {
      return context_.names.decoded(in_header);
    }

    const std::string* const charset = records.find("hdrcharset");
    const bool is_binary = (charset != nullptr && *charset == "BINARY") || !is_valid_utf8(*value);
    return is_binary ? context_.names.decoded(*value) : *value;
  }

  Entry read_member(std::string_view block, const TarHeader& header, const TarExtensions& extensions) {
    const PaxRecords& records = extensions.records;
    Entry entry;
    entry.path = text_of(records, records.find("GNU.sparse.name") != nullptr ? "GNU.sparse.name" : "path",
                         extensions.long_path.value_or(header.path));
    if (header.type == 'M') {
      throw later_volume(entry.path);
    }
    if (extensions.is_malformed) {
      context_.report.lost(entry.path, "its header is not fully understood: a pax record is malformed");
    }

    entry.type = tar_entry_type(header.type, entry.path);
    entry.mode = header.mode & 07777;
    entry.modified = records.time("mtime").value_or(Timestamp{header.modified_seconds});
    if (entry.type == EntryType::symlink || entry.type == EntryType::hard_link) {
      entry.link_target = text_of(records, "linkpath", extensions.long_link_target.value_or(header.link_target));
    } else if (entry.type == EntryType::character_device || entry.type == EntryType::block_device) {
      entry.device = {static_cast<std::uint32_t>(records.number("SCHILY.devmajor").value_or(header.device_major)),
                      static_cast<std::uint32_t>(records.number("SCHILY.devminor").value_or(header.device_minor))};
    }

    set_owner_and_attributes(entry, header, records);
    locate_data(entry, block, header, records);

    // A tar does not say which names will be linked to, and the flag is only a hint that some may be.
    entry.has_hard_links = entry.type != EntryType::directory;
    return entry;
  }

  void set_owner_and_attributes(Entry& entry, const TarHeader& header, const PaxRecords& records) const {
    entry.owner = checked_owner(records.number("uid").value_or(header.user_id),
                                records.number("gid").value_or(header.group_id), entry.path, context_.report);
    if (entry.owner) {
      entry.owner->user_name = text_of(records, "uname", header.user_name);
      entry.owner->group_name = text_of(records, "gname", header.group_name);
    }

    entry.attributes = records.attributes();
    import_acls(records.find("SCHILY.acl.access"), records.find("SCHILY.acl.default"), entry, context_.report);
    if (records.find("SCHILY.acl.ace") != nullptr) {
      context_.report.lost(entry.path, "its NFSv4 ACL is not kept");
    }
    if (records.find("SCHILY.fflags") != nullptr) {
      context_.report.adapted(entry.path, "file flags are not kept");
    }
  }

  void locate_data(Entry& entry, std::string_view block, const TarHeader& header, const PaxRecords& records) {
    sparse_map_.reset();
    if (header.type == 'S' && !header.is_gnu) {
      throw missing_feature("it has a sparse file in star's format");
    }
    if (header.type == 'S') {
      sparse_map_ = read_gnu_sparse_map(block, input_);
    }

    // Some programs state a size for a link or a directory, and store no data.
    std::int64_t size = records.number("size").value_or(header.size);
    if (header.type >= '1' && header.type <= '6' && size != 0 &&
        (is_tar_header(peek_block()) || (is_all_zeros(peek_block()) && records.find("size") == nullptr))) {
      size = 0;
    }
    expect_data(size);

    if (entry.type == EntryType::hard_link && size > 0) {
      context_.report.adapted(entry.path, "a hard link that has content of its own is stored as a file");
      entry.type = EntryType::file;
      entry.link_target.clear();
    }
    if (entry.type != EntryType::file) {
      // The data of type 'D' is only a list of the directory's names.
      if (size > 0 && header.type != 'D') {
        report_stray_content(entry, context_.report);
      }
      return;
    }

    if (!sparse_map_) {
      sparse_map_ = read_pax_sparse_map(records, input_);
    }
    if (input_.position() > data_end_) {
      throw damage("the map of a sparse file is longer than its member");
    }
    entry.size = sparse_map_ ? sparse_map_->file_bytes : size;
  }

  InputBuffer& input_;
  ReaderContext& context_;
  PaxRecords global_records_;
  std::uint64_t data_end_ = 0;
  std::optional<SparseMap> sparse_map_;
};

}  // namespace

std::unique_ptr<FormatReader> open_tar(InputBuffer& input, ReaderContext& context) {
  return std::make_unique<TarReader>(input, context);
}

}  // namespace coffret::cli
