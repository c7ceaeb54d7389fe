#include "export.hpp"

#include <coffret/entry.hpp>
#include <coffret/text.hpp>

#include "library.hpp"
#include "members.hpp"
#include "os/encodings.hpp"
#include "streams/stream.hpp"
#include "zstd_sink.hpp"

#include <algorithm>

namespace coffret::cli {
namespace {

constexpr std::size_t step_bytes = std::size_t{1} << 20;

/// GNU tar warns of the keyword that can hold any name, so that is written only if some name needs it.
bool has_unusual_attribute_names(const Reader& reader) {
  const auto is_escaped = [](unsigned char byte) { return byte <= ' ' || byte > '~' || byte == '%' || byte == '='; };

  for (const Entry& entry : reader.entries()) {
    for (const ExtendedAttribute& attribute : entry.attributes) {
      if (std::ranges::any_of(attribute.name, is_escaped)) {
        return true;
      }
    }
  }
  return false;
}

class Exporter {
 public:
  Exporter(const Reader& reader, const ExportOptions& options, ConversionReport& report)
      : reader_{reader}, options_{options}, report_{report}, is_zip_{options.format.container == OutputFormat::zip} {
    archive* const handle = library_.get();
    library_.check(is_zip_ ? archive_write_set_format_zip(handle) : archive_write_set_format_pax(handle),
                   ErrorCode::system);
    if (!is_zip_ && !report.salvages() && !has_unusual_attribute_names(reader)) {
      archive_write_set_format_option(handle, "pax", "xattrheader", "SCHILY");
    }

    if (options.format.filter != nullptr && !is_zstd()) {
      library_.check(archive_write_add_filter_by_name(handle, options.format.filter), ErrorCode::unsupported);
    }

    // Each of these is passed over by the formats that do not know it.
    archive_write_set_filter_option(handle, "gzip", "timestamp", nullptr);
    if (options.level) {
      archive_write_set_option(handle, nullptr, "compression-level", std::to_string(*options.level).c_str());
    }
    if (options.threads) {
      archive_write_set_filter_option(handle, nullptr, "threads", std::to_string(*options.threads).c_str());
    }
  }

  ReadSummary run(Sink& output) {
    library_.open(is_zstd() ? zstd_.emplace(output, options_.level, options_.threads) : output);

    for (const Entry& entry : reader_.entries()) {
      if (const std::optional<Entry> original = readable_original(entry)) {
        is_zip_ ? add_to_zip(entry, *original) : add_to_tar(entry);
      }
      tell_progress(entry);
    }
    library_.check(archive_write_close(library_.get()), ErrorCode::system);
    if (zstd_) {
      zstd_->finish();
    }
    return {progress_.entries, progress_.content_bytes};
  }

 private:
  bool is_zstd() const {
    return options_.format.filter != nullptr && options_.format.filter == std::string_view{"zstd"};
  }

  /// The entry itself, or the one that it is a hard link to. A header cannot be called back, so this comes first.
  std::optional<Entry> readable_original(const Entry& entry) {
    try {
      const bool is_link = entry.type == EntryType::hard_link;
      if (entry.path.empty() || stored_name(entry.path) != entry.path ||
          (is_link && stored_name(entry.link_target) != entry.link_target)) {
        throw Error{ErrorCode::damaged, "the path is refused, since it is not safe"};
      }

      Entry original = reader_.resolve(entry);
      if (report_.salvages() && original.type == EntryType::file) {
        read_content(
            original, [](ByteView) {}, [](std::uint64_t) {});
      }
      return original;
    } catch (const Error& error) {
      report_.unreadable(entry.path, error);
      return std::nullopt;
    }
  }

  void add_to_tar(const Entry& entry) {
    const bool is_file = entry.type == EntryType::file;
    const os::NameLocale locale{os::NameLocale::utf8};
    write(tar_member_from(entry, is_file ? reader_.holes(entry) : std::vector<ByteRange>{}, report_), entry.path,
          entry);
  }

  void add_to_zip(const Entry& entry, const Entry& original) {
    const EntryType type = original.type;
    if (type != EntryType::file && type != EntryType::directory && type != EntryType::symlink) {
      report_.lost(entry.path, "left out, since zip has no devices and no FIFOs");
      return;
    }

    if (entry.type == EntryType::hard_link) {
      report_.adapted(entry.path, "zip has no hard links, so this is a copy");
    }
    if (type == EntryType::file && !reader_.holes(original).empty()) {
      report_.adapted(entry.path, "zip has no holes, so they are written as zeros");
    }

    Entry renamed = original;
    renamed.path = entry.path;

    // The locale decides whether the name is marked as UTF-8.
    const os::NameLocale locale{is_valid_utf8(entry.path) ? os::NameLocale::utf8 : os::NameLocale::bytes};
    write(zip_member_from(renamed, report_), entry.path, original);
  }

  void write(const Member& member, const std::string& path, const Entry& original) {
    const int status = archive_write_header(library_.get(), member.get());
    library_.check(status == ARCHIVE_FATAL ? status : ARCHIVE_OK, ErrorCode::system);

    // A name that is not UTF-8 gets a warning, and is then stored as the bytes that it is.
    if (status != ARCHIVE_OK && (status != ARCHIVE_WARN || !library_.message().starts_with("Can't translate"))) {
      report_.lost(path, (status == ARCHIVE_WARN ? "" : "left out: ") + library_.message());
    }
    if (status == ARCHIVE_FAILED) {
      return;
    }

    if (original.type == EntryType::file) {
      write_content(original);
    }
    progress_.entries += 1;
    if (report_.observer().on_entry) {
      report_.observer().on_entry(path);
    }
  }

  void write_content(const Entry& original) {
    const auto write_data = [&](ByteView bytes) {
      const la_ssize_t count = archive_write_data(library_.get(), bytes.data(), bytes.size());
      library_.check(count == std::ssize(bytes) ? ARCHIVE_OK : ARCHIVE_FATAL, ErrorCode::system);
      progress_.content_bytes += bytes.size();
      tell_progress(original);
    };

    // libarchive wants the zeros even of the holes that it leaves out.
    const auto write_zeros = [&](std::uint64_t count) {
      for (; count > 0; count -= std::min<std::uint64_t>(count, zeros_.size())) {
        write_data(ByteView{zeros_}.first(std::min<std::uint64_t>(count, zeros_.size())));
      }
    };

    try {
      read_content(original, write_data, write_zeros);
    } catch (const Error& error) {
      if (error.code() == ErrorCode::damaged) {
        report_.unreadable(original.path, error);
      }
      throw;
    }
  }

  template <class OnData, class OnHole>
  void read_content(const Entry& file, OnData&& on_data, OnHole&& on_hole) {
    const std::unique_ptr<Source> content = reader_.open(file);
    while (true) {
      if (const std::size_t count = content->read(buffer_); count > 0) {
        on_data(ByteView{buffer_}.first(count));
      } else if (const std::uint64_t hole_bytes = content->skip_hole(); hole_bytes > 0) {
        on_hole(hole_bytes);
      } else {
        return;
      }
    }
  }

  void tell_progress(const Entry& entry) {
    check_interrupt();
    if (report_.observer().on_progress) {
      progress_.path = entry.path;
      report_.observer().on_progress(progress_);
    }
  }

  const Reader& reader_;
  ExportOptions options_;
  ConversionReport& report_;
  bool is_zip_;
  std::optional<ZstdSink> zstd_;
  LibraryWriter library_;
  Bytes buffer_ = Bytes(step_bytes);
  const Bytes zeros_ = Bytes(step_bytes);
  Progress progress_;
};

}  // namespace

ReadSummary export_entries(const Reader& reader, Sink& output, const ExportOptions& options, ConversionReport& report) {
  return Exporter{reader, options, report}.run(output);
}

}  // namespace coffret::cli
